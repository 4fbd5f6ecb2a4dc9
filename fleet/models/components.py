from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models.record import AMOUNT, NamedRecord, Problems
from fleet.models.units import InUnit, unit_problems
from fleet.models.vehicles import VehicleType

MOST_POSITIONS = 500
INTERVAL: dict[str, Any] = AMOUNT | {
    "null": True,
    "blank": True,
    "validators": [MinValueValidator(Decimal("0.01"))],
}


class Family(models.TextChoices):
    WEIBULL = "weibull", _("Weibull")
    EXPONENTIAL = "exponential", _("Exponential")
    GAMMA = "gamma", _("Gamma")
    LOGNORMAL = "lognormal", _("Lognormal")
    NORMAL = "normal", _("Normal")


class Component(NamedRecord):
    log_summary = {"highest": models.Max("position"), "events": models.Count("pk")}
    in_unit = InUnit("type", ("current_interval", "longest_interval"))

    type = models.ForeignKey(
        VehicleType, models.PROTECT, related_name="components", verbose_name=_("vehicle type")
    )
    name = models.CharField(_("name"), max_length=100)
    count = models.IntegerField(
        _("number per vehicle"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_POSITIONS)],
        help_text=_("Their positions are numbered from 1."),
    )
    assembly = models.CharField(_("assembly"), max_length=100, blank=True)
    cost_failure = models.DecimalField(
        _("cost of a failure"),
        null=True,
        blank=True,
        help_text=_(
            "For one part, without the cost of withdrawing the vehicle. "
            "Empty takes the average of the logged costs."
        ),
        **AMOUNT,
    )
    cost_planned = models.DecimalField(
        _("cost of a planned replacement"),
        null=True,
        blank=True,
        help_text=_("Likewise."),
        **AMOUNT,
    )
    repair_hours = models.DecimalField(
        _("hours out of service after a failure"),
        null=True,
        blank=True,
        help_text=_("Used where the log gives no downtime."),
        **AMOUNT,
    )
    current_interval = models.DecimalField(
        _("current interval"),
        help_text=_(
            "In the type's unit. Leave it empty if the part runs until it fails. "
            "It holds until a programme is adopted for the part."
        ),
        **INTERVAL,
    )
    longest_interval = models.DecimalField(
        _("longest interval allowed"),
        help_text=_("Set by law or by the maker. No advice will exceed it."),
        **INTERVAL,
    )
    least_reliability_percent = models.DecimalField(
        _("least reliability (%)"),
        null=True,
        blank=True,
        max_digits=4,
        decimal_places=2,
        validators=[MinValueValidator(1)],
        help_text=_("For safety: the share of parts that must last to the interval, such as 99."),
    )
    repaired = models.BooleanField(
        _("repaired, not renewed, after a failure"),
        default=False,
        help_text=_("A repair leaves it as old as it was. Only a planned overhaul makes it new."),
    )
    family = models.CharField(
        _("lifetime model"),
        max_length=12,
        choices=Family,
        blank=True,
        help_text=_("Leave this empty, and Resurs chooses."),
    )

    class Meta:
        ordering = ["type__key", "key"]
        verbose_name = _("component")
        verbose_name_plural = _("components")
        constraints = [
            models.UniqueConstraint(fields=["type", "key"], name="one_component_per_name")
        ]

    @property
    def unit(self) -> str:
        return self.type.unit

    @property
    def limits(self) -> dict[str, Any]:
        """As the numerics take them."""
        longest, percent = self.longest_interval, self.least_reliability_percent
        return {
            "longest_interval": float(longest) if longest else None,
            "least_reliability": float(percent / 100) if percent else None,
        }

    def get_absolute_url(self) -> str:
        return reverse("component", args=[self.pk])

    def peers(self) -> models.QuerySet["Component"]:
        return Component.objects.filter(type=self.type_id)

    def affected_types(self) -> Iterable[int]:
        return [self.type_id]

    def problems(self) -> Problems:
        yield from super().problems()
        if not self.pk:
            return
        log = self.logged(self.events)
        if log["highest"] and self.count and self.count < log["highest"]:
            yield "count", _("The log has events at position %d.") % log["highest"]
        if log["events"] and self.type_id != self.stored("type"):
            yield "type", _("The component has events on vehicles of its present type.")
        else:
            yield from unit_problems(self, "type")
