import datetime

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("fleet", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Analysis",
            fields=[
                (
                    "component",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="analysis",
                        serialize=False,
                        to="fleet.component",
                    ),
                ),
                ("computed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("error", models.TextField(blank=True)),
                ("observed_until", models.DateField(null=True)),
                ("basis", models.JSONField(default=dict)),
                ("life_rows", models.JSONField(default=list)),
                ("left_out_rows", models.JSONField(default=list)),
                ("as_system", models.BooleanField(default=False)),
                ("whole_set", models.BooleanField(default=False)),
                ("failures", models.BigIntegerField(default=0)),
                ("censored", models.BigIntegerField(default=0)),
                ("running", models.BigIntegerField(default=0)),
                ("oldest", models.FloatField(default=0)),
                ("exposure", models.FloatField(default=0)),
                ("left_out", models.JSONField(default=dict)),
                ("distribution", models.JSONField(null=True)),
                ("supplied", models.BooleanField(default=False)),
                ("fits", models.JSONField(default=list)),
                ("not_fitted", models.JSONField(default=list)),
                ("shape_lower", models.FloatField(null=True)),
                ("shape_upper", models.FloatField(null=True)),
                ("details", models.JSONField(default=dict)),
                ("cautions", models.JSONField(default=list)),
            ],
        ),
        migrations.CreateModel(
            name="Availability",
            fields=[
                (
                    "type",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="availability",
                        serialize=False,
                        to="fleet.vehicletype",
                    ),
                ),
                ("computed_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("error", models.TextField(blank=True)),
                (
                    "obstacle",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no_log", "Nothing is logged for this type yet."),
                            (
                                "no_failures",
                                "No failures are logged, so there is no failure rate yet.",
                            ),
                            (
                                "no_repair_time",
                                "Repair times are unknown. Log downtime, or give the components their repair hours.",
                            ),
                            ("no_vehicles", "Every vehicle of this type is retired."),
                            ("never_fit", "The logged downtime covers all of the time observed."),
                            ("pending", "The first analysis is on its way."),
                            ("failed", "The analysis failed."),
                        ],
                        max_length=20,
                    ),
                ),
                ("observed_from", models.DateField(null=True)),
                ("observed_until", models.DateField(null=True)),
                ("fleet_hours", models.FloatField(default=0)),
                ("downtime_hours", models.FloatField(null=True)),
                ("failures", models.IntegerField(default=0)),
                ("logged_repairs", models.IntegerField(default=0)),
                ("unknown_downtimes", models.IntegerField(default=0)),
                ("late_vehicles", models.IntegerField(default=0)),
                ("vehicle_availability", models.FloatField(null=True)),
                ("failure_availability", models.FloatField(null=True)),
                ("by_year", models.JSONField(default=dict)),
                ("vehicles", models.IntegerField(default=0)),
                ("required", models.IntegerField(default=0)),
                ("crews", models.IntegerField(default=1)),
                ("reserve", models.CharField(default="none", max_length=4)),
                ("failure_rate", models.FloatField(null=True)),
                ("repair_rate", models.FloatField(null=True)),
                ("fleet_availability", models.FloatField(null=True)),
                ("by_reserve", models.JSONField(default=dict)),
            ],
            options={
                "ordering": ["type__key"],
            },
        ),
        migrations.CreateModel(
            name="Assumptions",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                (
                    "distribution",
                    models.JSONField(blank=True, null=True, verbose_name="supplied distribution"),
                ),
                (
                    "date_from",
                    models.DateField(
                        blank=True,
                        help_text="Parts fitted earlier count from the age that they had reached.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="from",
                    ),
                ),
                (
                    "date_to",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="until",
                    ),
                ),
                (
                    "pooled_types",
                    models.JSONField(blank=True, default=list, verbose_name="pooled with"),
                ),
                (
                    "cause",
                    models.ForeignKey(
                        blank=True,
                        help_text="A failure with another cause then counts as a part removed in good order.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.causecode",
                        verbose_name="cause",
                    ),
                ),
                (
                    "component",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assumptions",
                        to="fleet.component",
                    ),
                ),
                (
                    "depot",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only the vehicles that are there now.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.depot",
                        verbose_name="depot",
                    ),
                ),
            ],
            options={
                "verbose_name": "analysis settings",
                "verbose_name_plural": "analysis settings",
                "ordering": ["component"],
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("unconfirmed", "Odometer looks mistyped"),
                            ("duplicate", "May be logged twice"),
                            ("uncoded", "Not coded yet"),
                            ("no_component", "Names no component"),
                            ("no_position", "Names no position"),
                            ("contradictory", "Odometer disagrees with the readings"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="fleet.event",
                    ),
                ),
                (
                    "twin",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fleet.event",
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fleet.vehicletype",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalAssumptions",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "distribution",
                    models.JSONField(blank=True, null=True, verbose_name="supplied distribution"),
                ),
                (
                    "date_from",
                    models.DateField(
                        blank=True,
                        help_text="Parts fitted earlier count from the age that they had reached.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="from",
                    ),
                ),
                (
                    "date_to",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="until",
                    ),
                ),
                (
                    "pooled_types",
                    models.JSONField(blank=True, default=list, verbose_name="pooled with"),
                ),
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
                    "cause",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="A failure with another cause then counts as a part removed in good order.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.causecode",
                        verbose_name="cause",
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.component",
                    ),
                ),
                (
                    "depot",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Only the vehicles that are there now.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.depot",
                        verbose_name="depot",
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
                "verbose_name": "historical analysis settings",
                "verbose_name_plural": "historical analysis settings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
