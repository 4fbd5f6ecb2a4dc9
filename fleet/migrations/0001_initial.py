import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.db.models.manager
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Component",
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
                (
                    "count",
                    models.IntegerField(
                        default=1,
                        help_text="Their positions are numbered from 1.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="number per vehicle",
                    ),
                ),
                ("assembly", models.CharField(blank=True, max_length=100, verbose_name="assembly")),
                (
                    "cost_failure",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For one part, without the cost of withdrawing the vehicle. Empty takes the average of the logged costs.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of a failure",
                    ),
                ),
                (
                    "cost_planned",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Likewise.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of a planned replacement",
                    ),
                ),
                (
                    "repair_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Used where the log gives no downtime.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours out of service after a failure",
                    ),
                ),
                (
                    "current_interval",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="In the type's unit. Leave it empty if the part runs until it fails. It holds until a programme is adopted for the part.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="current interval",
                    ),
                ),
                (
                    "longest_interval",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Set by law or by the maker. No advice will exceed it.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="longest interval allowed",
                    ),
                ),
                (
                    "least_reliability_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For safety: the share of parts that must last to the interval, such as 99.",
                        max_digits=4,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="least reliability (%)",
                    ),
                ),
                (
                    "repaired",
                    models.BooleanField(
                        default=False,
                        help_text="A repair leaves it as old as it was. Only a planned overhaul makes it new.",
                        verbose_name="repaired, not renewed, after a failure",
                    ),
                ),
                (
                    "family",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("weibull", "Weibull"),
                            ("exponential", "Exponential"),
                            ("gamma", "Gamma"),
                            ("lognormal", "Lognormal"),
                            ("normal", "Normal"),
                        ],
                        help_text="Leave this empty, and Resurs chooses.",
                        max_length=12,
                        verbose_name="lifetime model",
                    ),
                ),
            ],
            options={
                "verbose_name": "component",
                "verbose_name_plural": "components",
                "ordering": ["type__key", "key"],
            },
        ),
        migrations.CreateModel(
            name="Mapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=20)),
                ("headings", models.JSONField()),
                ("options", models.JSONField()),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="CauseCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                ("key", models.TextField(blank=True, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="meaning")),
                ("active", models.BooleanField(default=True, verbose_name="offered in the form")),
            ],
            options={
                "verbose_name": "cause code",
                "verbose_name_plural": "cause codes",
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("key",), name="one_causecode_per_code")
                ],
            },
        ),
        migrations.CreateModel(
            name="Depot",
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
            ],
            options={
                "verbose_name": "depot",
                "verbose_name_plural": "depots",
                "ordering": ["key"],
                "constraints": [
                    models.UniqueConstraint(fields=("key",), name="one_depot_per_name")
                ],
            },
        ),
        migrations.CreateModel(
            name="EffectCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                ("key", models.TextField(blank=True, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="meaning")),
                ("active", models.BooleanField(default=True, verbose_name="offered in the form")),
                (
                    "safety_related",
                    models.BooleanField(default=False, verbose_name="safety-related"),
                ),
                (
                    "service_affecting",
                    models.BooleanField(default=False, verbose_name="affects the service"),
                ),
            ],
            options={
                "verbose_name": "effect code",
                "verbose_name_plural": "effect codes",
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("key",), name="one_effectcode_per_code")
                ],
            },
        ),
        migrations.CreateModel(
            name="EventCode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                ("key", models.TextField(blank=True, editable=False)),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="meaning")),
                ("active", models.BooleanField(default=True, verbose_name="offered in the form")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("failure", "Failure"),
                            ("planned", "Planned renewal"),
                            ("inspection", "Inspection"),
                            ("reading", "Odometer reading"),
                            ("meter_change", "Odometer replaced"),
                            ("other", "Other"),
                        ],
                        help_text="Only a failure or a planned renewal ends a part's life.",
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
            ],
            options={
                "verbose_name": "event code",
                "verbose_name_plural": "event codes",
                "ordering": ["key"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("key",), name="one_eventcode_per_code")
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCauseCode",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="meaning")),
                ("active", models.BooleanField(default=True, verbose_name="offered in the form")),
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
                "verbose_name": "historical cause code",
                "verbose_name_plural": "historical cause codes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDepot",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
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
                "verbose_name": "historical depot",
                "verbose_name_plural": "historical depots",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalEffectCode",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="meaning")),
                ("active", models.BooleanField(default=True, verbose_name="offered in the form")),
                (
                    "safety_related",
                    models.BooleanField(default=False, verbose_name="safety-related"),
                ),
                (
                    "service_affecting",
                    models.BooleanField(default=False, verbose_name="affects the service"),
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
                "verbose_name": "historical effect code",
                "verbose_name_plural": "historical effect codes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalEventCode",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=50, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="meaning")),
                ("active", models.BooleanField(default=True, verbose_name="offered in the form")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("failure", "Failure"),
                            ("planned", "Planned renewal"),
                            ("inspection", "Inspection"),
                            ("reading", "Odometer reading"),
                            ("meter_change", "Odometer replaced"),
                            ("other", "Other"),
                        ],
                        help_text="Only a failure or a planned renewal ends a part's life.",
                        max_length=12,
                        verbose_name="kind",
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
                "verbose_name": "historical event code",
                "verbose_name_plural": "historical event codes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalVehicleType",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "unit",
                    models.CharField(
                        choices=[("km", "km"), ("mi", "mi"), ("h", "h"), ("days", "days")],
                        default="km",
                        help_text="With days, no odometer is needed. Changing the unit converts no readings.",
                        max_length=4,
                        verbose_name="unit of use",
                    ),
                ),
                (
                    "required",
                    models.IntegerField(
                        blank=True,
                        help_text="How many the service needs at once. Empty means all, with no reserve.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="vehicles required",
                    ),
                ),
                (
                    "reserve",
                    models.CharField(
                        choices=[
                            ("hot", "Hot: spare vehicles work too"),
                            ("cold", "Cold: spare vehicles stand by"),
                        ],
                        default="hot",
                        max_length=4,
                        verbose_name="reserve",
                    ),
                ),
                (
                    "crews",
                    models.IntegerField(
                        default=1,
                        help_text="How many failed vehicles can be under repair at once.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="repair crews",
                    ),
                ),
                (
                    "withdrawal_cost_failure",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Towing, lost trips and penalties. It is added to each component's cost.",
                        max_digits=14,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of withdrawing a failed vehicle",
                    ),
                ),
                (
                    "withdrawal_cost_planned",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=14,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of withdrawing a vehicle as planned",
                    ),
                ),
                (
                    "daily_limit",
                    models.IntegerField(
                        blank=True,
                        help_text="Catches slipped digits. Empty means 2,000 km, 1,243 mi or 24 h.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="most use in a day",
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
                "verbose_name": "historical vehicle type",
                "verbose_name_plural": "historical vehicle types",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(default="events", max_length=20)),
                ("file_name", models.CharField(max_length=255)),
                ("started_at", models.DateTimeField(auto_now_add=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("checking", "Being checked"),
                            ("checked", "Checked, not imported yet"),
                            ("importing", "Being imported"),
                            ("refused", "Refused"),
                            ("done", "Imported"),
                            ("undoing", "Being undone"),
                            ("undone", "Undone"),
                        ],
                        default="checking",
                        max_length=10,
                    ),
                ),
                ("options", models.JSONField(default=dict)),
                ("report", models.JSONField(default=dict)),
                ("progress", models.FloatField(default=0)),
                ("attempt", models.UUIDField(null=True)),
                ("committed", models.BooleanField(default=False)),
                ("modified_at", models.DateTimeField(null=True)),
                ("changes", models.JSONField(default=list)),
                (
                    "undone_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="ImportChunk",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[("upload", "Upload"), ("set_aside", "Set Aside")], max_length=10
                    ),
                ),
                ("packed", models.BinaryField()),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="chunks",
                        to="fleet.import",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Vehicle",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                ("key", models.TextField(blank=True, editable=False)),
                ("number", models.CharField(max_length=50, verbose_name="number")),
                (
                    "in_service",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="entered service",
                    ),
                ),
                (
                    "in_service_odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Its parts count as new at this reading. Empty means 0.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="odometer on entering service",
                    ),
                ),
                (
                    "log_start",
                    models.DateField(
                        blank=True,
                        help_text="Fill this in if the vehicle was already in use when its log began.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="log starts",
                    ),
                ),
                (
                    "log_start_odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="odometer when the log starts",
                    ),
                ),
                (
                    "original_parts",
                    models.BooleanField(
                        default=False,
                        verbose_name="still had its original parts when the log started",
                    ),
                ),
                (
                    "retired",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="retired",
                    ),
                ),
                (
                    "depot",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vehicles",
                        to="fleet.depot",
                        verbose_name="depot",
                    ),
                ),
            ],
            options={
                "verbose_name": "vehicle",
                "verbose_name_plural": "vehicles",
                "ordering": ["key"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalEvent",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="date",
                    ),
                ),
                ("time", models.TimeField(blank=True, null=True, verbose_name="time")),
                (
                    "odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="odometer",
                    ),
                ),
                (
                    "odometer_confirmed",
                    models.BooleanField(default=False, verbose_name="odometer confirmed"),
                ),
                (
                    "new_odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only where the odometer was replaced or rolled over.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="new odometer",
                    ),
                ),
                (
                    "position",
                    models.IntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="position",
                    ),
                ),
                (
                    "downtime_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours out of service",
                    ),
                ),
                (
                    "labour_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours of labour",
                    ),
                ),
                (
                    "cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(20000)],
                        verbose_name="description",
                    ),
                ),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(20000)],
                        verbose_name="notes",
                    ),
                ),
                (
                    "not_duplicate",
                    models.BooleanField(default=False, verbose_name="confirmed as no duplicate"),
                ),
                ("voided", models.BooleanField(default=False, verbose_name="voided")),
                (
                    "void_reason",
                    models.CharField(blank=True, max_length=200, verbose_name="reason for voiding"),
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
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.causecode",
                        verbose_name="cause",
                    ),
                ),
                (
                    "code",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.eventcode",
                        verbose_name="event",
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
                        verbose_name="component",
                    ),
                ),
                (
                    "effect",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.effectcode",
                        verbose_name="effect",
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
                "verbose_name": "historical event",
                "verbose_name_plural": "historical events",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="VehicleType",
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
                (
                    "unit",
                    models.CharField(
                        choices=[("km", "km"), ("mi", "mi"), ("h", "h"), ("days", "days")],
                        default="km",
                        help_text="With days, no odometer is needed. Changing the unit converts no readings.",
                        max_length=4,
                        verbose_name="unit of use",
                    ),
                ),
                (
                    "required",
                    models.IntegerField(
                        blank=True,
                        help_text="How many the service needs at once. Empty means all, with no reserve.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="vehicles required",
                    ),
                ),
                (
                    "reserve",
                    models.CharField(
                        choices=[
                            ("hot", "Hot: spare vehicles work too"),
                            ("cold", "Cold: spare vehicles stand by"),
                        ],
                        default="hot",
                        max_length=4,
                        verbose_name="reserve",
                    ),
                ),
                (
                    "crews",
                    models.IntegerField(
                        default=1,
                        help_text="How many failed vehicles can be under repair at once.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="repair crews",
                    ),
                ),
                (
                    "withdrawal_cost_failure",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        help_text="Towing, lost trips and penalties. It is added to each component's cost.",
                        max_digits=14,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of withdrawing a failed vehicle",
                    ),
                ),
                (
                    "withdrawal_cost_planned",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0"),
                        max_digits=14,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of withdrawing a vehicle as planned",
                    ),
                ),
                (
                    "daily_limit",
                    models.IntegerField(
                        blank=True,
                        help_text="Catches slipped digits. Empty means 2,000 km, 1,243 mi or 24 h.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="most use in a day",
                    ),
                ),
            ],
            options={
                "verbose_name": "vehicle type",
                "verbose_name_plural": "vehicle types",
                "ordering": ["key"],
                "constraints": [models.UniqueConstraint(fields=("key",), name="one_type_per_name")],
            },
        ),
        migrations.AddField(
            model_name="vehicle",
            name="type",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="vehicles",
                to="fleet.vehicletype",
                verbose_name="type",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalVehicle",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("number", models.CharField(max_length=50, verbose_name="number")),
                (
                    "in_service",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="entered service",
                    ),
                ),
                (
                    "in_service_odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Its parts count as new at this reading. Empty means 0.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="odometer on entering service",
                    ),
                ),
                (
                    "log_start",
                    models.DateField(
                        blank=True,
                        help_text="Fill this in if the vehicle was already in use when its log began.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="log starts",
                    ),
                ),
                (
                    "log_start_odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="odometer when the log starts",
                    ),
                ),
                (
                    "original_parts",
                    models.BooleanField(
                        default=False,
                        verbose_name="still had its original parts when the log started",
                    ),
                ),
                (
                    "retired",
                    models.DateField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="retired",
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
                    "depot",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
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
                (
                    "type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.vehicletype",
                        verbose_name="type",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical vehicle",
                "verbose_name_plural": "historical vehicles",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalComponent",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "count",
                    models.IntegerField(
                        default=1,
                        help_text="Their positions are numbered from 1.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="number per vehicle",
                    ),
                ),
                ("assembly", models.CharField(blank=True, max_length=100, verbose_name="assembly")),
                (
                    "cost_failure",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For one part, without the cost of withdrawing the vehicle. Empty takes the average of the logged costs.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of a failure",
                    ),
                ),
                (
                    "cost_planned",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Likewise.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost of a planned replacement",
                    ),
                ),
                (
                    "repair_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Used where the log gives no downtime.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours out of service after a failure",
                    ),
                ),
                (
                    "current_interval",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="In the type's unit. Leave it empty if the part runs until it fails. It holds until a programme is adopted for the part.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="current interval",
                    ),
                ),
                (
                    "longest_interval",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Set by law or by the maker. No advice will exceed it.",
                        max_digits=14,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="longest interval allowed",
                    ),
                ),
                (
                    "least_reliability_percent",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="For safety: the share of parts that must last to the interval, such as 99.",
                        max_digits=4,
                        null=True,
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="least reliability (%)",
                    ),
                ),
                (
                    "repaired",
                    models.BooleanField(
                        default=False,
                        help_text="A repair leaves it as old as it was. Only a planned overhaul makes it new.",
                        verbose_name="repaired, not renewed, after a failure",
                    ),
                ),
                (
                    "family",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("weibull", "Weibull"),
                            ("exponential", "Exponential"),
                            ("gamma", "Gamma"),
                            ("lognormal", "Lognormal"),
                            ("normal", "Normal"),
                        ],
                        help_text="Leave this empty, and Resurs chooses.",
                        max_length=12,
                        verbose_name="lifetime model",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="fleet.vehicletype",
                        verbose_name="vehicle type",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical component",
                "verbose_name_plural": "historical components",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.AddField(
            model_name="component",
            name="type",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="components",
                to="fleet.vehicletype",
                verbose_name="vehicle type",
            ),
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("modified_at", models.DateTimeField(auto_now=True, null=True)),
                (
                    "date",
                    models.DateField(
                        validators=[
                            django.core.validators.MinValueValidator(datetime.date(1850, 1, 1))
                        ],
                        verbose_name="date",
                    ),
                ),
                ("time", models.TimeField(blank=True, null=True, verbose_name="time")),
                (
                    "odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="odometer",
                    ),
                ),
                (
                    "odometer_confirmed",
                    models.BooleanField(default=False, verbose_name="odometer confirmed"),
                ),
                (
                    "new_odometer",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Only where the odometer was replaced or rolled over.",
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="new odometer",
                    ),
                ),
                (
                    "position",
                    models.IntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(500),
                        ],
                        verbose_name="position",
                    ),
                ),
                (
                    "downtime_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours out of service",
                    ),
                ),
                (
                    "labour_hours",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="hours of labour",
                    ),
                ),
                (
                    "cost",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=14,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0, "This cannot be negative.")
                        ],
                        verbose_name="cost",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(20000)],
                        verbose_name="description",
                    ),
                ),
                (
                    "notes",
                    models.TextField(
                        blank=True,
                        validators=[django.core.validators.MaxLengthValidator(20000)],
                        verbose_name="notes",
                    ),
                ),
                (
                    "not_duplicate",
                    models.BooleanField(default=False, verbose_name="confirmed as no duplicate"),
                ),
                ("voided", models.BooleanField(default=False, verbose_name="voided")),
                (
                    "void_reason",
                    models.CharField(blank=True, max_length=200, verbose_name="reason for voiding"),
                ),
                ("submission", models.UUIDField(blank=True, editable=False, null=True)),
                (
                    "cause",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.causecode",
                        verbose_name="cause",
                    ),
                ),
                (
                    "component",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.component",
                        verbose_name="component",
                    ),
                ),
                (
                    "effect",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.effectcode",
                        verbose_name="effect",
                    ),
                ),
                (
                    "code",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.eventcode",
                        verbose_name="event",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.import",
                    ),
                ),
                (
                    "vehicle",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="fleet.vehicle",
                        verbose_name="vehicle",
                    ),
                ),
            ],
            options={
                "verbose_name": "event",
                "verbose_name_plural": "events",
                "ordering": ["-date", "-id"],
                "base_manager_name": "with_hidden",
                "indexes": [
                    models.Index(fields=["vehicle", "date"], name="fleet_event_vehicle_a0705d_idx"),
                    models.Index(fields=["date", "id"], name="fleet_event_date_69e706_idx"),
                    models.Index(
                        condition=models.Q(("modified_at__isnull", False)),
                        fields=["modified_at"],
                        name="events_by_modification",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("submission__isnull", False)),
                        fields=("submission",),
                        name="one_event_per_submission",
                    )
                ],
            },
            managers=[
                ("objects", django.db.models.manager.Manager()),
                ("with_hidden", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddConstraint(
            model_name="vehicle",
            constraint=models.UniqueConstraint(fields=("key",), name="one_vehicle_per_number"),
        ),
        migrations.AddConstraint(
            model_name="component",
            constraint=models.UniqueConstraint(
                fields=("type", "key"), name="one_component_per_name"
            ),
        ),
    ]
