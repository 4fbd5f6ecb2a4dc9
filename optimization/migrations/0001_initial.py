import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("fleet", "0001_initial"),
        ("reliability", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Advice",
            fields=[
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("replace", "Replace at an interval"),
                            ("overhaul", "Overhaul at an interval"),
                            ("grouped", "Follow the vehicle's strategy"),
                            ("limited", "Renew at the limit"),
                            ("gains_little", "Planning gains next to nothing"),
                            ("does_not_pay", "Planned replacement does not pay"),
                            ("no_wear_evidence", "No evidence of wear yet"),
                            ("no_failures", "No failures yet"),
                            ("too_few_failures", "Too few failures"),
                            ("no_costs", "Costs are missing"),
                            ("no_fit", "No model fits"),
                            ("no_positions", "Positions are missing"),
                            ("pending", "Not analysed yet"),
                            ("failed", "The analysis failed"),
                        ],
                        max_length=20,
                    ),
                ),
                ("policy", models.CharField(default="run_to_failure", max_length=20)),
                ("strategy", models.CharField(blank=True, max_length=5)),
                (
                    "grade",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("strong", "Strong evidence"),
                            ("fair", "Fair evidence"),
                            ("weak", "Weak evidence"),
                            ("assumed", "Assumed life"),
                        ],
                        max_length=10,
                    ),
                ),
                ("interval", models.FloatField(null=True)),
                ("certainty", models.JSONField(null=True)),
                ("cost_failure", models.FloatField(null=True)),
                ("cost_planned", models.FloatField(null=True)),
                ("current_interval", models.FloatField(null=True)),
                ("saving_share", models.FloatField(null=True)),
                ("saving_per_year", models.FloatField(null=True)),
                ("cautions", models.JSONField(default=list)),
                (
                    "analysis",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="advice",
                        serialize=False,
                        to="reliability.analysis",
                    ),
                ),
                ("adopted", models.BooleanField(default=False)),
                ("rounded_interval", models.FloatField(null=True)),
                ("near_best", models.JSONField(null=True)),
                ("policies", models.JSONField(null=True)),
                ("limit", models.FloatField(null=True)),
                ("limit_price", models.JSONField(null=True)),
                (
                    "cost_failure_source",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("planner", "your figure"),
                            ("log", "average of the logged costs"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "cost_planned_source",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("planner", "your figure"),
                            ("log", "average of the logged costs"),
                        ],
                        max_length=10,
                    ),
                ),
                ("cost_rate", models.FloatField(null=True)),
                ("current_cost_rate", models.FloatField(null=True)),
                ("yearly_use", models.FloatField(null=True)),
            ],
            options={
                "ordering": ["analysis__component__type__key", "analysis__component__key"],
            },
        ),
        migrations.CreateModel(
            name="StrategyRanking",
            fields=[
                (
                    "type",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="fleet.vehicletype",
                    ),
                ),
                ("computed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("error", models.TextField(blank=True)),
                ("yearly_use", models.FloatField(null=True)),
                ("members", models.JSONField(default=list)),
                ("excluded", models.JSONField(default=list)),
                ("vehicle", models.JSONField(null=True)),
                ("comparison", models.JSONField(null=True)),
                ("cycle", models.JSONField(null=True)),
            ],
            options={
                "ordering": ["type__key"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalScenario",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("study", models.CharField(max_length=30)),
                ("inputs", models.JSONField()),
                ("saved_at", models.DateTimeField(blank=True, editable=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical scenario",
                "verbose_name_plural": "historical scenarios",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="PastResult",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("replace", "Replace at an interval"),
                            ("overhaul", "Overhaul at an interval"),
                            ("grouped", "Follow the vehicle's strategy"),
                            ("limited", "Renew at the limit"),
                            ("gains_little", "Planning gains next to nothing"),
                            ("does_not_pay", "Planned replacement does not pay"),
                            ("no_wear_evidence", "No evidence of wear yet"),
                            ("no_failures", "No failures yet"),
                            ("too_few_failures", "Too few failures"),
                            ("no_costs", "Costs are missing"),
                            ("no_fit", "No model fits"),
                            ("no_positions", "Positions are missing"),
                            ("pending", "Not analysed yet"),
                            ("failed", "The analysis failed"),
                        ],
                        max_length=20,
                    ),
                ),
                ("policy", models.CharField(default="run_to_failure", max_length=20)),
                ("strategy", models.CharField(blank=True, max_length=5)),
                (
                    "grade",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("strong", "Strong evidence"),
                            ("fair", "Fair evidence"),
                            ("weak", "Weak evidence"),
                            ("assumed", "Assumed life"),
                        ],
                        max_length=10,
                    ),
                ),
                ("interval", models.FloatField(null=True)),
                ("certainty", models.JSONField(null=True)),
                ("cost_failure", models.FloatField(null=True)),
                ("cost_planned", models.FloatField(null=True)),
                ("current_interval", models.FloatField(null=True)),
                ("saving_share", models.FloatField(null=True)),
                ("saving_per_year", models.FloatField(null=True)),
                ("cautions", models.JSONField(default=list)),
                ("computed_at", models.DateTimeField()),
                ("failures", models.BigIntegerField()),
                ("censored", models.BigIntegerField()),
                ("distribution", models.JSONField(null=True)),
                ("basis", models.JSONField()),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="past_results",
                        to="fleet.component",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Scenario",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                ("key", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("study", models.CharField(max_length=30)),
                ("inputs", models.JSONField()),
                ("saved_at", models.DateTimeField(auto_now=True)),
            ],
            options={
                "ordering": ["key"],
                "constraints": [
                    models.UniqueConstraint(fields=("key",), name="one_scenario_per_name")
                ],
            },
        ),
    ]
