from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models import VehicleType


class Retirement(models.Model):
    """One vehicle type's cost curves and economic life. Each analysis rewrites it."""

    class Obstacle(models.TextChoices):
        NO_COSTS = "no_costs", _("The log gives no costs.")
        FEW_COSTS = "few_costs", _("Too few events give a cost.")
        NO_AGES = "no_ages", _("The vehicles' ages are unknown.")
        FEW_YEARS = "few_years", _("Too few vehicles have been watched for long enough.")
        NO_PRICE = "no_price", _("The price of a new vehicle is missing.")
        PENDING = "pending", _("The first analysis is on its way.")
        FAILED = "failed", _("The analysis failed.")

    type = models.OneToOneField(VehicleType, models.CASCADE, primary_key=True, related_name="+")
    computed_at = models.DateTimeField(default=timezone.now)
    error = models.TextField(blank=True)
    obstacle = models.CharField(max_length=20, choices=Obstacle, blank=True)  # to the economic life
    observed_from = models.DateField(null=True)
    observed_until = models.DateField(null=True)
    events = models.IntegerField(default=0)  # that have a cost, logged or estimated
    price_rise = models.FloatField(null=True)  # a year, as stated or found; null if unknown
    cautions = models.JSONField(default=list)
    # The rows of `RunningCosts`.
    by_age = models.JSONField(default=list)
    by_use = models.JSONField(default=list)
    # The type's economic life, and the vehicles in service, with theirs where it differs.
    life = models.JSONField(null=True)
    vehicles = models.JSONField(default=list)

    class Meta:
        ordering = ["type__key"]

    def __str__(self) -> str:
        return str(self.type)

    def get_absolute_url(self) -> str:
        return reverse("type-retirement", args=[self.pk])

    @property
    def yearly_costs(self) -> list[float]:
        """From the first year to the last that is known."""
        return [row["cost"] for row in self.by_age if row["cost"] is not None]
