import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import planning.models.programme
import planning.models.schedule


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("fleet", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Forecast",
            fields=[
                ("computed_at", models.DateTimeField(editable=False, null=True)),
                ("inputs", models.CharField(blank=True, editable=False, max_length=40)),
                ("asked_for", models.CharField(blank=True, editable=False, max_length=40)),
                ("result", models.JSONField(default=dict, editable=False)),
                (
                    "type",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="forecast",
                        serialize=False,
                        to="fleet.vehicletype",
                    ),
                ),
                ("components", models.JSONField(default=list)),
                ("paths", models.BinaryField(default=b"")),
                ("demand", models.BinaryField(default=b"")),
            ],
            options={
                "ordering": ["type__key"],
            },
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "weeks",
                    models.IntegerField(
                        default=12,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(26),
                        ],
                        verbose_name="weeks ahead",
                    ),
                ),
                (
                    "seconds",
                    models.IntegerField(
                        default=60,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(600),
                        ],
                        verbose_name="most seconds to search",
                    ),
                ),
                ("solved_at", models.DateTimeField(editable=False, null=True)),
                ("inputs", models.CharField(blank=True, editable=False, max_length=100)),
                ("result", models.JSONField(editable=False, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Backtest",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("computed_at", models.DateTimeField(editable=False, null=True)),
                ("inputs", models.CharField(blank=True, editable=False, max_length=40)),
                ("asked_for", models.CharField(blank=True, editable=False, max_length=40)),
                ("result", models.JSONField(default=dict, editable=False)),
                (
                    "fitted_until",
                    models.DateField(
                        help_text="The forecast sees nothing after this day.",
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="use the log up to",
                    ),
                ),
                (
                    "compared_until",
                    models.DateField(
                        blank=True,
                        help_text="Empty means the end of the log, or five years at most.",
                        null=True,
                        verbose_name="compare up to",
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="backtests",
                        to="fleet.vehicletype",
                        verbose_name="vehicle type",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("advice", "A recommendation"),
                            ("strategy", "A strategy"),
                            ("cycle", "The nested cycle"),
                            ("typed", "Typed intervals"),
                        ],
                        max_length=10,
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=500)),
                ("changes", models.JSONField()),
                ("expected_saving", models.FloatField(null=True)),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="fleet.vehicletype",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-date", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Feed",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("hint", models.CharField(max_length=4)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "depot",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.depot",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="feeds",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTask",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "strategy",
                    models.CharField(
                        choices=planning.models.programme.strategy_choices,
                        default="3.1",
                        max_length=3,
                        verbose_name="how",
                    ),
                ),
                (
                    "every_use",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="every",
                    ),
                ),
                (
                    "every_days",
                    models.IntegerField(
                        blank=True,
                        help_text="With both, it is due at whichever comes first.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(36500),
                        ],
                        verbose_name="or every so many days",
                    ),
                ),
                (
                    "legal",
                    models.BooleanField(
                        default=False, verbose_name="this is a limit that must never be passed"
                    ),
                ),
                (
                    "labour_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For the schedule. Empty takes the average of the logged ones.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours of labour for one part",
                    ),
                ),
                (
                    "since",
                    models.DateField(
                        blank=True, editable=False, null=True, verbose_name="in force since"
                    ),
                ),
                ("owed", models.JSONField(blank=True, default=dict, editable=False)),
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
                "verbose_name": "historical task",
                "verbose_name_plural": "historical tasks",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWorkOrder",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("scheduled", "Scheduled"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("opened_on", models.DateField(verbose_name="opened on")),
                (
                    "scheduled_for",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="scheduled for",
                    ),
                ),
                ("closed_on", models.DateField(blank=True, null=True, verbose_name="closed on")),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(20000)],
                        verbose_name="notes",
                    ),
                ),
                (
                    "cancel_reason",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="reason for cancelling"
                    ),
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
                    "failure",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.event",
                        verbose_name="failure",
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
                (
                    "vehicle",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.vehicle",
                        verbose_name="vehicle",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical work order",
                "verbose_name_plural": "historical work orders",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWorkshop",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "bays",
                    models.IntegerField(
                        default=2,
                        help_text="How many vehicles can be in for planned work on one day.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="bays",
                    ),
                ),
                (
                    "labour_hours",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("24"),
                        help_text="Leave out what you keep free for failures.",
                        max_digits=7,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.5"))],
                        verbose_name="hours of labour in a day",
                    ),
                ),
                (
                    "hours_per_vehicle",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("16"),
                        help_text="A longer job takes several days.",
                        max_digits=7,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.5"))],
                        verbose_name="most hours on one job in a day",
                    ),
                ),
                (
                    "working_days",
                    models.JSONField(
                        default=planning.models.schedule.weekdays, verbose_name="working days"
                    ),
                ),
                ("closed_on", models.JSONField(blank=True, default=list, verbose_name="closed on")),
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
                    "depot",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.depot",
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
                "verbose_name": "historical workshop",
                "verbose_name_plural": "historical workshops",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Task",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                (
                    "strategy",
                    models.CharField(
                        choices=planning.models.programme.strategy_choices,
                        default="3.1",
                        max_length=3,
                        verbose_name="how",
                    ),
                ),
                (
                    "every_use",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="every",
                    ),
                ),
                (
                    "every_days",
                    models.IntegerField(
                        blank=True,
                        help_text="With both, it is due at whichever comes first.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(36500),
                        ],
                        verbose_name="or every so many days",
                    ),
                ),
                (
                    "legal",
                    models.BooleanField(
                        default=False, verbose_name="this is a limit that must never be passed"
                    ),
                ),
                (
                    "labour_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For the schedule. Empty takes the average of the logged ones.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours of labour for one part",
                    ),
                ),
                (
                    "since",
                    models.DateField(
                        blank=True, editable=False, null=True, verbose_name="in force since"
                    ),
                ),
                ("owed", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "component",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="task",
                        to="fleet.component",
                    ),
                ),
            ],
            options={
                "verbose_name": "task",
                "ordering": ["component"],
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("scheduled", "Scheduled"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="open",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("opened_on", models.DateField(verbose_name="opened on")),
                (
                    "scheduled_for",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="scheduled for",
                    ),
                ),
                ("closed_on", models.DateField(blank=True, null=True, verbose_name="closed on")),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(20000)],
                        verbose_name="notes",
                    ),
                ),
                (
                    "cancel_reason",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="reason for cancelling"
                    ),
                ),
                (
                    "failure",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_orders",
                        to="fleet.event",
                        verbose_name="failure",
                    ),
                ),
                (
                    "vehicle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.vehicle",
                        verbose_name="vehicle",
                    ),
                ),
            ],
            options={
                "verbose_name": "work order",
                "verbose_name_plural": "work orders",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="WorkLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.IntegerField()),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.component",
                    ),
                ),
                (
                    "event",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_line",
                        to="fleet.event",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="planning.workorder",
                    ),
                ),
            ],
            options={
                "ordering": ["component_id", "position"],
            },
        ),
        migrations.CreateModel(
            name="Workshop",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                (
                    "bays",
                    models.IntegerField(
                        default=2,
                        help_text="How many vehicles can be in for planned work on one day.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="bays",
                    ),
                ),
                (
                    "labour_hours",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("24"),
                        help_text="Leave out what you keep free for failures.",
                        max_digits=7,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.5"))],
                        verbose_name="hours of labour in a day",
                    ),
                ),
                (
                    "hours_per_vehicle",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("16"),
                        help_text="A longer job takes several days.",
                        max_digits=7,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.5"))],
                        verbose_name="most hours on one job in a day",
                    ),
                ),
                (
                    "working_days",
                    models.JSONField(
                        default=planning.models.schedule.weekdays, verbose_name="working days"
                    ),
                ),
                ("closed_on", models.JSONField(blank=True, default=list, verbose_name="closed on")),
                (
                    "depot",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fleet.depot",
                    ),
                ),
            ],
            options={
                "verbose_name": "workshop",
                "ordering": ["depot__key"],
            },
        ),
        migrations.CreateModel(
            name="DueItem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.IntegerField()),
                ("visit", models.CharField(max_length=40)),
                ("due_odometer", models.FloatField(null=True)),
                ("calendar_date", models.DateField(null=True)),
                ("due_date", models.DateField(null=True)),
                ("soon_date", models.DateField(null=True)),
                ("passed", models.BooleanField(default=False)),
                ("limit_date", models.DateField(null=True)),
                ("interval_days", models.FloatField(null=True)),
                ("odometer", models.FloatField(null=True)),
                ("read_on", models.DateField(null=True)),
                ("daily_use", models.FloatField(null=True)),
                ("pace_assumed", models.BooleanField(default=False)),
                ("age", models.FloatField()),
                ("age_known", models.BooleanField(default=True)),
                (
                    "component",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fleet.component",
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
                (
                    "vehicle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fleet.vehicle",
                    ),
                ),
            ],
            options={
                "ordering": [
                    models.OrderBy(models.F("due_date"), nulls_last=True),
                    "vehicle_id",
                    "component_id",
                    "position",
                ],
                "indexes": [
                    models.Index(fields=["due_date"], name="planning_du_due_dat_f6d465_idx"),
                    models.Index(fields=["soon_date"], name="planning_du_soon_da_95b139_idx"),
                ],
            },
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["state"], name="planning_wo_state_a3be76_idx"),
        ),
    ]
