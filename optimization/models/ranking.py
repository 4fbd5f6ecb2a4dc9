from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models import VehicleType


class Exclusion(models.TextChoices):
    NO_ADVICE = "no_advice", _("It has no usable fit, or no costs.")
    NO_WEAR = "no_wear_evidence", _("Its wear is not established.")
    DOUBTED = "doubted", _("Its lives do not follow its model.")
    REPAIRED = "repaired", _("It is repaired, not renewed.")
    MIXED = "mixed", _("Some of its failures are repaired, and renew nothing.")
    NARROWED = "narrowed", _("Its analysis is of one depot or one cause.")


class StrategyRanking(models.Model):
    """One vehicle type's strategies and cycle. The worker rewrites it with each analysis."""

    type = models.OneToOneField(VehicleType, models.CASCADE, primary_key=True, related_name="+")
    computed_at = models.DateTimeField(default=timezone.now)
    error = models.TextField(blank=True)
    yearly_use = models.FloatField(null=True)
    members = models.JSONField(default=list)  # the ids of the vehicle's components, in order
    excluded = models.JSONField(default=list)  # pairs of a component's id and an Exclusion
    # What optimization.advice.comparison makes. All are null where no component is a member.
    vehicle = models.JSONField(null=True)
    comparison = models.JSONField(null=True)
    cycle = models.JSONField(null=True)

    class Meta:
        ordering = ["type__key"]

    def __str__(self) -> str:
        return str(self.type)

    @property
    def best(self) -> Any:
        strategies = self.comparison["strategies"]
        return next(each for each in strategies if each["id"] == self.comparison["best"])
