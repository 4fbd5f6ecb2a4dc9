from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models import VehicleType


class Availability(models.Model):
    """One vehicle type's availability, with the inputs behind it."""

    class Obstacle(models.TextChoices):
        NO_LOG = "no_log", _("Nothing is logged for this type yet.")
        NO_FAILURES = "no_failures", _("No failures are logged, so there is no failure rate yet.")
        NO_REPAIR_TIME = (
            "no_repair_time",
            _("Repair times are unknown. Log downtime, or give the components their repair hours."),
        )
        NO_VEHICLES = "no_vehicles", _("Every vehicle of this type is retired.")
        NEVER_FIT = "never_fit", _("The logged downtime covers all of the time observed.")
        PENDING = "pending", _("The first analysis is on its way.")
        FAILED = "failed", _("The analysis failed.")

    type = models.OneToOneField(
        VehicleType, models.CASCADE, primary_key=True, related_name="availability"
    )
    computed_at = models.DateTimeField(default=timezone.now)
    error = models.TextField(blank=True)
    obstacle = models.CharField(max_length=20, choices=Obstacle, blank=True)
    observed_from = models.DateField(null=True)
    observed_until = models.DateField(null=True)

    fleet_hours = models.FloatField(default=0)
    downtime_hours = models.FloatField(null=True)
    failures = models.IntegerField(default=0)
    logged_repairs = models.IntegerField(default=0)  # failures whose downtime is in the log
    unknown_downtimes = models.IntegerField(default=0)  # planned renewals that give none
    late_vehicles = models.IntegerField(default=0)  # in service long before the first event
    vehicle_availability = models.FloatField(null=True)
    failure_availability = models.FloatField(null=True)  # counting failures alone
    by_year = models.JSONField(default=dict)

    vehicles = models.IntegerField(default=0)
    required = models.IntegerField(default=0)
    crews = models.IntegerField(default=1)
    reserve = models.CharField(max_length=4, default="none")
    failure_rate = models.FloatField(null=True)
    repair_rate = models.FloatField(null=True)
    fleet_availability = models.FloatField(null=True)
    by_reserve = models.JSONField(default=dict)

    class Meta:
        ordering = ["type__key"]

    def __str__(self) -> str:
        return str(self.type)

    @property
    def spares(self) -> int:
        return self.vehicles - self.required

    @property
    def estimated_repairs(self) -> int:
        return self.failures - self.logged_repairs

    @property
    def repair_hours(self) -> float | None:
        return 1 / self.repair_rate if self.repair_rate else None

    @property
    def hours_between_failures(self) -> float | None:
        return 1 / self.failure_rate if self.failure_rate else None
