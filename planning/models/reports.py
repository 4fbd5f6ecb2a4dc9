"""What the monthly report needs stored: a planner's targets, and the counts of work on time."""

from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from fleet.models import Depot, Record, Unit, VehicleType
from fleet.models.record import Problems


class Target(Record):
    """What a figure should reach. With no type and no depot, it is the company's.

    It names its own unit, so it never comes to be read in another.
    """

    class Figure(models.TextChoices):
        USE_BETWEEN_FAILURES = "use_between_failures", _("Use between failures")
        AVAILABILITY = "availability", _("Availability")
        COST_PER_USE = "cost_per_use", _("Cost per unit of use")
        REPEATS = "repeats", _("Repeat repairs")
        ON_TIME = "on_time", _("Planned work on time")

    PER_UNIT = Figure.USE_BETWEEN_FAILURES, Figure.COST_PER_USE  # the others are shares

    type = models.ForeignKey(
        VehicleType, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("type")
    )
    depot = models.ForeignKey(
        Depot, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=_("depot")
    )
    figure = models.CharField(_("figure"), max_length=20, choices=Figure)
    unit = models.CharField(_("unit"), max_length=4, choices=Unit, blank=True)
    value = models.DecimalField(
        _("target"),
        max_digits=16,
        decimal_places=6,
        validators=[MinValueValidator(Decimal(0), _("This cannot be negative."))],
    )

    class Meta:
        ordering = ["id"]
        verbose_name = _("target")
        verbose_name_plural = _("targets")
        constraints = [
            models.UniqueConstraint(
                *(
                    Coalesce(name, 0, output_field=models.BigIntegerField())
                    for name in ("type", "depot")
                ),
                *("figure", "unit"),
                name="one_target",
                violation_error_message=_(
                    "This figure has a target here already. Change that one."
                ),
            )
        ]

    def __str__(self) -> str:
        return ", ".join(str(e) for e in (self.get_figure_display(), self.type, self.depot) if e)

    def problems(self) -> Problems:
        if self.figure not in self.PER_UNIT:
            if self.unit:
                yield "unit", _("This figure is a share, and has no unit.")
            if self.value and self.value > 1:
                yield "value", _("Give a share from 0 to 1, such as 0.95 for 95%.")
        elif not self.unit:
            yield "unit", _("Say which unit of use the target is in.")
        elif self.type and self.unit != self.type.unit:
            text = _("The type %(type)s counts in %(unit)s.")
            yield "unit", text % {"type": self.type, "unit": self.type.unit}


class Punctuality(models.Model):
    """How much of a type's planned work was on time. Each analysis counts it again."""

    type = models.OneToOneField(VehicleType, models.CASCADE, primary_key=True, related_name="+")
    has_programme = models.BooleanField()  # some component has had an interval to judge work by
    # By depot id and by month, such as 2024-03: the jobs on time, late, and overdue at its end.
    counts = models.JSONField()

    def __str__(self) -> str:
        return str(self.type)
