"""Results are derived: the worker rewrites them from the log. Only Assumptions is people's own."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Event, Record, VehicleType
from fleet.models.record import Problems
from reliability.inputs import explain
from reliability.lives import LeftOut, Life, Omission
from reliability.numerics.distributions import Distribution, from_dict, usable_life
from reliability.numerics.errors import InvalidInput

FEWEST_FAILURES = 5  # for the log to speak for itself


class Assumptions(Record):
    """What a planner tells the analysis about one component, beyond the log."""

    component = models.OneToOneField(Component, models.PROTECT, related_name="assumptions")
    distribution = models.JSONField(_("supplied distribution"), null=True, blank=True)

    class Meta:
        ordering = ["component"]
        verbose_name = verbose_name_plural = _("analysis settings")

    def __str__(self) -> str:
        return str(self.component)

    @classmethod
    def of(cls, component: Component) -> "Assumptions":
        return getattr(component, "assumptions", None) or cls(component=component)

    def affected_types(self) -> Iterable[int]:
        return [self.component.type_id]

    def problems(self) -> Problems:
        if self.distribution is not None:
            try:
                usable_life(from_dict(self.distribution))
            except InvalidInput as error:
                yield "distribution", explain(error)


class Analysis(models.Model):
    """One component's lives, and what was fitted to them."""

    component = models.OneToOneField(
        Component, models.CASCADE, primary_key=True, related_name="analysis"
    )
    computed_at = models.DateTimeField(default=timezone.now)
    error = models.TextField(blank=True)
    observed_until = models.DateField(null=True)

    life_rows = models.JSONField(default=list)
    left_out_rows = models.JSONField(default=list)
    as_system = models.BooleanField(default=False)
    failures = models.IntegerField(default=0)
    censored = models.IntegerField(default=0)
    running = models.IntegerField(default=0)
    oldest = models.FloatField(default=0)
    exposure = models.FloatField(default=0)  # the use that all the lives were watched for
    left_out = models.JSONField(default=dict)  # reason → how many

    distribution = models.JSONField(null=True)
    supplied = models.BooleanField(default=False)  # the distribution is the planner's, not a fit
    fits = models.JSONField(default=list)
    not_fitted = models.JSONField(default=list)
    shape_lower = models.FloatField(null=True)  # one-sided 95% bounds on the Weibull shape
    shape_upper = models.FloatField(null=True)
    cautions = models.JSONField(default=list)

    def __str__(self) -> str:
        return str(self.component)

    @property
    def law(self) -> Distribution | None:
        return from_dict(self.distribution) if self.distribution else None

    @property
    def is_telling(self) -> bool:
        """The distribution rests on enough failures, or on the planner's word."""
        return self.supplied or self.failures >= FEWEST_FAILURES

    @property
    def wears_out(self) -> bool:
        return self.shape_lower is not None and self.shape_lower > 1

    @property
    def lives(self) -> list[Life]:
        return [Life(*row) for row in self.life_rows]

    @property
    def omitted(self) -> list[LeftOut]:
        return [LeftOut(*row) for row in self.left_out_rows]

    @property
    def omissions(self) -> list[tuple[Any, int]]:
        return [(Omission(why).label, n) for why, n in Counter(self.left_out).most_common()]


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


class Finding(models.Model):
    """An event that a planner should look at."""

    class Reason(models.TextChoices):
        UNCONFIRMED = "unconfirmed", _("Odometer looks mistyped")
        UNCODED = "uncoded", _("Not coded yet")
        NO_COMPONENT = "no_component", _("Names no component")
        NO_POSITION = "no_position", _("Names no position")
        CONTRADICTORY = "contradictory", _("Odometer disagrees with the readings")

    type = models.ForeignKey(VehicleType, models.CASCADE, related_name="+")
    event = models.ForeignKey(Event, models.CASCADE, related_name="findings")
    reason = models.CharField(max_length=20, choices=Reason)

    def __str__(self) -> str:
        return self.get_reason_display()
