from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models import Depot, Record
from fleet.models.record import Problems

HOURS: dict[str, Any] = {
    "max_digits": 7,
    "decimal_places": 2,
    "validators": [MinValueValidator(Decimal("0.5"))],
}


def weekdays() -> list[int]:
    return [1, 2, 3, 4, 5]


class Workshop(Record):
    """What a depot can give to planned work. Vehicles with no depot share one with none."""

    depot = models.OneToOneField(Depot, models.PROTECT, null=True, blank=True, related_name="+")
    bays = models.IntegerField(
        _("bays"),
        default=2,
        validators=[MinValueValidator(1), MaxValueValidator(1000)],
        help_text=_("How many vehicles can be in for planned work on one day."),
    )
    labour_hours = models.DecimalField(
        _("hours of labour in a day"),
        default=Decimal(24),
        help_text=_("Leave out what you keep free for failures."),
        **HOURS,
    )
    hours_per_vehicle = models.DecimalField(
        _("most hours on one job in a day"),
        default=Decimal(16),
        help_text=_("A longer job takes several days."),
        **HOURS,
    )
    working_days = models.JSONField(_("working days"), default=weekdays)  # Monday is 1
    closed_on = models.JSONField(_("closed on"), default=list, blank=True)  # ISO dates

    class Meta:
        ordering = ["depot__key"]
        verbose_name = _("workshop")

    def __str__(self) -> str:
        return str(self.depot or _("No depot"))

    @classmethod
    def of(cls, depot: Depot | None) -> "Workshop":
        """An unsaved one holds assumed figures."""
        return cls.objects.filter(depot=depot).first() or cls(depot=depot)

    @classmethod
    def of_each(cls, depots: Iterable[Depot | None]) -> list["Workshop"]:
        stored = {each.depot: each for each in cls.objects.select_related("depot").order_by("-pk")}
        return [stored.get(depot) or cls(depot=depot) for depot in depots]

    def is_open(self, day: date) -> bool:
        return day.isoweekday() in self.working_days and day.isoformat() not in self.closed_on

    def opens_by(self, last: date, today: date) -> bool:
        """Whether a limit on that last day can still be kept."""
        return any(self.is_open(today + timedelta(n)) for n in range((last - today).days + 1))

    def problems(self) -> Problems:
        if not set(self.working_days or ()) <= set(range(1, 8)):
            yield "working_days", _("Give days from 1, for Monday, to 7.")
        for day in self.closed_on or ():
            if not _is_day(day):
                yield "closed_on", _("“%s” is not a date such as 2024-12-25.") % day


def _is_day(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


class Schedule(models.Model):
    """The coming weeks' visits. There is one, which each solving replaces."""

    ONLY = 1

    weeks = models.IntegerField(
        _("weeks ahead"), default=12, validators=[MinValueValidator(1), MaxValueValidator(26)]
    )
    seconds = models.IntegerField(
        _("most seconds to search"),
        default=60,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
    )
    solved_at = models.DateTimeField(null=True, editable=False)
    inputs = models.CharField(max_length=100, blank=True, editable=False)  # tells when it is stale
    result = models.JSONField(null=True, editable=False)

    def __str__(self) -> str:
        return str(_("Schedule"))

    @classmethod
    def current(cls) -> "Schedule":
        return cls.objects.first() or cls(pk=cls.ONLY)
