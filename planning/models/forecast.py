"""Stored forecasts and backtests. The worker can compute each again from the records."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models import VehicleType
from fleet.models.record import NOT_ANCIENT


class Computed(models.Model):
    computed_at = models.DateTimeField(null=True, editable=False)
    # The state of the records that it was computed from, and that it was last asked for in.
    inputs = models.CharField(max_length=40, blank=True, editable=False)
    asked_for = models.CharField(max_length=40, blank=True, editable=False)
    result = models.JSONField(default=dict, editable=False)

    class Meta:
        abstract = True


class Forecast(Computed):
    type = models.OneToOneField(
        VehicleType, models.CASCADE, primary_key=True, related_name="forecast"
    )
    components = models.JSONField(default=list)
    paths = models.BinaryField(default=b"")  # of the type's totals, to be summed over types
    demand = models.BinaryField(default=b"")  # of each component's parts by week, for the stock

    class Meta:
        ordering = ["type__key"]

    def __str__(self) -> str:
        return str(self.type)

    def get_absolute_url(self) -> str:
        return reverse("type-forecast", args=[self.pk])


class Backtest(Computed):
    type = models.ForeignKey(
        VehicleType, models.CASCADE, related_name="backtests", verbose_name=_("vehicle type")
    )
    fitted_until = models.DateField(
        _("use the log up to"),
        validators=[NOT_ANCIENT],
        help_text=_("The forecast sees nothing after this day."),
    )
    compared_until = models.DateField(
        _("compare up to"),
        null=True,
        blank=True,
        help_text=_("Empty means the end of the log, or five years at most."),
    )

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.type}, {self.fitted_until}"

    def get_absolute_url(self) -> str:
        return reverse("backtest", args=[self.pk])
