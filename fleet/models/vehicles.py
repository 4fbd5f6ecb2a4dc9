from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models.record import AMOUNT, NOT_ANCIENT, NamedRecord, Problems
from fleet.models.units import InUnit, unit_problems

FURTHEST_DELIVERY = timedelta(days=1826)  # a vehicle may be entered while it is on order
HEAD_COUNT = [MinValueValidator(1), MaxValueValidator(100_000)]
MONEY: dict[str, Any] = {"null": True, "blank": True, **AMOUNT}
UP_TO_100 = [MinValueValidator(0), MaxValueValidator(100)]
PERCENT: dict[str, Any] = {**MONEY, "max_digits": 5, "validators": UP_TO_100}


class Unit(models.TextChoices):
    KM = "km", _("km")
    MI = "mi", _("mi")
    H = "h", _("h")
    DAYS = "days", _("days")


class Reserve(models.TextChoices):
    HOT = "hot", _("Hot: spare vehicles work too")
    COLD = "cold", _("Cold: spare vehicles stand by")


UNIT_LABELS = dict(Unit.choices)
DAILY_LIMITS: dict[str, float] = {Unit.KM: 2000, Unit.MI: 1243, Unit.H: 24, Unit.DAYS: 1}


class Depot(NamedRecord):
    name = models.CharField(_("name"), max_length=100)

    class Meta:
        ordering = ["key"]
        verbose_name = _("depot")
        verbose_name_plural = _("depots")
        constraints = [models.UniqueConstraint(fields=["key"], name="one_depot_per_name")]


class VehicleType(NamedRecord):
    in_unit = InUnit("", ("daily_limit",))

    name = models.CharField(_("name"), max_length=100)
    unit = models.CharField(
        _("unit of use"),
        max_length=4,
        choices=Unit,
        default=Unit.KM,
        help_text=_("With days, no odometer is needed. Changing the unit converts no readings."),
    )
    required = models.IntegerField(
        _("vehicles required"),
        null=True,
        blank=True,
        validators=HEAD_COUNT,
        help_text=_("How many the service needs at once. Empty means all, with no reserve."),
    )
    reserve = models.CharField(_("reserve"), max_length=4, choices=Reserve, default=Reserve.HOT)
    crews = models.IntegerField(
        _("repair crews"),
        default=1,
        validators=HEAD_COUNT,
        help_text=_("How many failed vehicles can be under repair at once."),
    )
    withdrawal_cost_failure = models.DecimalField(
        _("cost of withdrawing a failed vehicle"),
        default=Decimal(0),
        help_text=_("Towing, lost trips and penalties. It is added to each component's cost."),
        **AMOUNT,
    )
    withdrawal_cost_planned = models.DecimalField(
        _("cost of withdrawing a vehicle as planned"), default=Decimal(0), **AMOUNT
    )
    daily_limit = models.IntegerField(
        _("most use in a day"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(1_000_000)],
        help_text=_("Catches slipped digits. Empty means 2,000 km, 1,243 mi or 24 h."),
    )
    price = models.DecimalField(
        _("price of a new vehicle"), help_text=_("At today's prices."), **MONEY
    )
    depreciation_percent = models.DecimalField(
        _("value lost each year (%)"),
        help_text=_("Empty means that it falls to the least resale value at once."),
        **PERCENT,
    )
    resale_value = models.DecimalField(
        _("least resale value"), help_text=_("What even an old one sells for."), **MONEY
    )
    discount_rate_percent = models.DecimalField(
        _("discount rate (%)"), help_text=_("The yearly interest, above inflation."), **PERCENT
    )
    downtime_cost = models.DecimalField(
        _("cost of an hour out of service"),
        help_text=_("Beyond the cost of withdrawing the vehicle, and that of the repair."),
        **MONEY,
    )
    inflation_percent = models.DecimalField(
        _("yearly rise in prices (%)"),
        help_text=_("Over the years of the log. Empty means that it is estimated from the log."),
        **PERCENT,
    )

    class Meta:
        ordering = ["key"]
        verbose_name = _("vehicle type")
        verbose_name_plural = _("vehicle types")
        constraints = [models.UniqueConstraint(fields=["key"], name="one_type_per_name")]

    def get_absolute_url(self) -> str:
        return reverse("vehicle-type", args=[self.pk])

    def get_unit_display(self) -> str:  # type: ignore[no-redef]
        """Django's own builds the table anew each time, and a page may ask a thousand times."""
        return str(UNIT_LABELS.get(self.unit, self.unit))

    @property
    def has_meter(self) -> bool:
        return self.unit != Unit.DAYS

    @property
    def most_daily_use(self) -> float:
        return self.daily_limit or DAILY_LIMITS[self.unit]

    def affected_types(self) -> Iterable[int]:
        return [self.pk]

    def problems(self) -> Problems:
        yield from super().problems()
        yield from unit_problems(self, "unit")
        yield from _price_problems(self)


class Vehicle(NamedRecord):
    name_field = "number"
    in_unit = InUnit("type", ("in_service_odometer", "log_start_odometer"))
    log_summary = {
        "first": models.Min("date"),
        "last": models.Max("date"),
        "with_component": models.Count("component"),
    }

    number = models.CharField(_("number"), max_length=50)
    type = models.ForeignKey(
        VehicleType, models.PROTECT, related_name="vehicles", verbose_name=_("type")
    )
    depot = models.ForeignKey(
        Depot,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="vehicles",
        verbose_name=_("depot"),
    )
    in_service = models.DateField(
        _("entered service"), null=True, blank=True, validators=[NOT_ANCIENT]
    )
    in_service_odometer = models.DecimalField(
        _("odometer on entering service"),
        null=True,
        blank=True,
        help_text=_("Its parts count as new at this reading. Empty means 0."),
        **AMOUNT,
    )
    log_start = models.DateField(
        _("log starts"),
        null=True,
        blank=True,
        validators=[NOT_ANCIENT],
        help_text=_("Fill this in if the vehicle was already in use when its log began."),
    )
    log_start_odometer = models.DecimalField(
        _("odometer when the log starts"), null=True, blank=True, **AMOUNT
    )
    original_parts = models.BooleanField(
        _("still had its original parts when the log started"), default=False
    )
    retired = models.DateField(_("retired"), null=True, blank=True, validators=[NOT_ANCIENT])
    from_log = models.BooleanField(default=False, editable=False)  # a file of events added it
    # Each of these takes the place of its type's.
    price = models.DecimalField(
        _("price of a new vehicle"), help_text=_("Of one to replace this, today."), **MONEY
    )
    depreciation_percent = models.DecimalField(_("value lost each year (%)"), **PERCENT)
    resale_value = models.DecimalField(_("least resale value"), **MONEY)
    discount_rate_percent = models.DecimalField(_("discount rate (%)"), **PERCENT)

    class Meta:
        ordering = ["key"]
        verbose_name = _("vehicle")
        verbose_name_plural = _("vehicles")
        constraints = [models.UniqueConstraint(fields=["key"], name="one_vehicle_per_number")]

    def get_absolute_url(self) -> str:
        return reverse("vehicle", args=[self.pk])

    @property
    def unit(self) -> str:
        return self.type.unit

    @property
    def is_listed(self) -> bool:
        """Someone has said that it exists, so its number is never doubted."""
        facts = self.in_service, self.log_start, self.log_start_odometer, self.retired
        return not self.from_log or any([*facts, self.depot_id])

    def affected_types(self) -> Iterable[int]:
        return [self.type_id]

    def problems(self) -> Problems:
        yield from super().problems()
        for name in ("in_service", "log_start"):
            day = getattr(self, name)
            # A date that is stored already does not stand in the way of other changes.
            if day and day > timezone.now().date() + FURTHEST_DELIVERY and day != self.stored(name):
                yield name, _("%s is more than five years from now. Check the year.") % day
        if self.in_service and self.log_start and self.log_start < self.in_service:
            yield "log_start", _("This is before the vehicle entered service. Leave it empty.")
        began = self.log_start or self.in_service
        if began and self.retired and self.retired < began:
            yield "retired", _("This is before its service or its log began, on %s.") % began
        at_log_start = self.log_start_odometer
        if at_log_start is not None and at_log_start < (self.in_service_odometer or 0):
            yield "log_start_odometer", _("This is below the odometer on entering service.")
        yield from _price_problems(self)
        if self.pk:
            yield from self._conflicts_with_log()

    def _conflicts_with_log(self) -> Problems:
        log = self.logged(self.events)
        if self.in_service and log["first"] and log["first"] < self.in_service:
            yield "in_service", _("The log has an earlier event, on %s.") % log["first"]
        if self.retired and log["last"] and log["last"] > self.retired:
            yield "retired", _("The log has a later event, on %s.") % log["last"]
        if log["with_component"] and self.type_id != self.stored("type"):
            yield "type", _("The vehicle's events name components of its present type.")
        else:
            yield from unit_problems(self, "type")


def _price_problems(record: VehicleType | Vehicle) -> Problems:
    if record.price == 0:
        yield "price", _("This must be above zero. Leave it empty if it is not known.")
    elif record.price and record.resale_value and record.resale_value > record.price:
        yield "resale_value", _("This is more than the price of a new vehicle.")
