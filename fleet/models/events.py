from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any, ClassVar

from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet.models.codes import CauseCode, EffectCode, EventCode, Kind
from fleet.models.components import MOST_POSITIONS, Component
from fleet.models.imports import Import
from fleet.models.record import AMOUNT, NOT_ANCIENT, Problems, Record
from fleet.models.units import InUnit
from fleet.models.vehicles import Vehicle

OPTIONAL_LINK: dict[str, Any] = {
    "on_delete": models.PROTECT,
    "null": True,
    "blank": True,
    "related_name": "events",
}
NOT_A_BOOK = MaxLengthValidator(20_000)
COST: dict[str, Any] = AMOUNT | {"null": True, "blank": True, "validators": []}  # < 0 is a credit
COST_PARTS = ("cost_parts", "cost_labour", "cost_outside")
ROUNDING = Decimal("0.02")  # by which a total may miss its parts, each rounded to a cent
MOST_COST = 10 ** (AMOUNT["max_digits"] - AMOUNT["decimal_places"])
# A credit pays money back for such work, and is not that work done again. Its kind is "other".
WORK = (Kind.FAILURE.value, Kind.PLANNED.value)
CREDITED = models.Q(cost__lt=0, code__kind__in=WORK)
KIND = models.Case(models.When(CREDITED, then=models.Value(Kind.OTHER.value)), default="code__kind")


def sum_of_parts(values: Mapping[str, Any]) -> Decimal | None:
    """Add up the parts of an event's cost, given its values by field. None if it has none."""
    given = [values[name] for name in COST_PARTS if values.get(name) is not None]
    return sum(given, Decimal(0)) if given else None


def of_kind(kind: str) -> models.Q:
    """The condition that `Event.kind` is this."""
    coded = models.Q(code__kind=kind)
    if kind in WORK:
        return coded & ~models.Q(cost__lt=0)
    return coded | CREDITED if kind == Kind.OTHER else coded


class EventRows(models.QuerySet["Event"]):
    def update(self, **values: Any) -> int:
        """A change in bulk counts for `modified_since` as a save does."""
        return super().update(**{"modified_at": timezone.now()} | values)


class AllEvents(models.Manager["Event"]):
    def get_queryset(self) -> models.QuerySet["Event"]:
        return EventRows(self.model, using=self._db)


class VisibleEvents(AllEvents):
    def get_queryset(self) -> models.QuerySet["Event"]:
        # With a join, SQLite would sort all of a depot's events to find the latest fifty.
        return super().get_queryset().exclude(batch__in=Import.objects.filter(committed=False))

    def in_full(self) -> models.QuerySet["Event"]:
        return self.select_related("vehicle__type", "code", "component", "cause", "effect")


class Event(Record):
    in_unit = InUnit("vehicle__type", ("odometer", "new_odometer"))

    vehicle = models.ForeignKey(
        Vehicle, models.PROTECT, related_name="events", verbose_name=_("vehicle")
    )
    date = models.DateField(_("date"), validators=[NOT_ANCIENT])
    # As a file gave it. It tells one day's events apart, and enters no result.
    time = models.TimeField(_("time"), null=True, blank=True)
    code = models.ForeignKey(EventCode, verbose_name=_("event"), **OPTIONAL_LINK)
    odometer = models.DecimalField(_("odometer"), null=True, blank=True, **AMOUNT)
    odometer_confirmed = models.BooleanField(_("odometer confirmed"), default=False)
    new_odometer = models.DecimalField(
        _("new odometer"),
        null=True,
        blank=True,
        help_text=_("Only where the odometer was replaced or rolled over."),
        **AMOUNT,
    )
    component = models.ForeignKey(Component, verbose_name=_("component"), **OPTIONAL_LINK)
    position = models.IntegerField(
        _("position"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_POSITIONS)],
    )
    cause = models.ForeignKey(CauseCode, verbose_name=_("cause"), **OPTIONAL_LINK)
    effect = models.ForeignKey(EffectCode, verbose_name=_("effect"), **OPTIONAL_LINK)
    downtime_hours = models.DecimalField(_("hours out of service"), null=True, blank=True, **AMOUNT)
    labour_hours = models.DecimalField(_("hours of labour"), null=True, blank=True, **AMOUNT)
    # The time that passengers or a job lost. The vehicle may have kept working: it is no downtime.
    delay_minutes = models.DecimalField(
        _("minutes of service delay"), null=True, blank=True, **AMOUNT
    )
    cost = models.DecimalField(_("cost"), **COST)  # the total, and the only cost that results read
    cost_parts = models.DecimalField(_("cost of parts"), **COST)
    cost_labour = models.DecimalField(_("cost of labour"), **COST)
    cost_outside = models.DecimalField(_("cost of outside work"), **COST)
    repaired = models.BooleanField(_("repaired, not replaced"), null=True, blank=True)
    # In the system that the event came from. The lines of one order share it.
    reference = models.CharField(_("order number"), max_length=100, blank=True)
    description = models.TextField(_("description"), blank=True, validators=[NOT_A_BOOK])
    notes = models.TextField(_("notes"), blank=True, validators=[NOT_A_BOOK])
    not_duplicate = models.BooleanField(_("confirmed as no duplicate"), default=False)
    voided = models.BooleanField(_("voided"), default=False)
    void_reason = models.CharField(_("reason for voiding"), max_length=200, blank=True)
    batch = models.ForeignKey(Import, editable=False, **OPTIONAL_LINK)
    # One filling of a form. Sent again, by a double tap or a retry, it finds this event.
    submission = models.UUIDField(null=True, blank=True, editable=False)

    objects: ClassVar[VisibleEvents] = VisibleEvents()
    with_hidden: ClassVar[AllEvents] = AllEvents()

    class Meta:
        base_manager_name = "with_hidden"
        ordering = ["-date", "-id"]
        verbose_name = _("event")
        verbose_name_plural = _("events")
        indexes = [
            models.Index(fields=["vehicle", "date"]),
            models.Index(fields=["date", "id"]),
            # Partial, so that an import has nothing to add to it.
            models.Index(
                fields=["modified_at"],
                condition=models.Q(modified_at__isnull=False),
                name="events_by_modification",
            ),
            # The operator's form asks at each visit whether any event says so.
            models.Index(
                fields=["repaired"],
                condition=models.Q(repaired__isnull=False),
                name="events_by_repair",
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["submission"],
                condition=models.Q(submission__isnull=False),
                name="one_event_per_submission",
            )
        ]

    def __str__(self) -> str:
        return f"{self.vehicle}, {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("event", args=[self.pk])

    @property
    def kind(self) -> str | None:
        """What it counts as. That is its code's kind, unless it is a credit."""
        kind = self.code.kind if self.code else None
        return Kind.OTHER.value if kind in WORK and Decimal(self.cost or 0) < 0 else kind

    def affected_types(self) -> Iterable[int]:
        return [self.vehicle.type_id]

    def clean(self) -> None:
        if self.cost is None:
            self.cost = sum_of_parts(vars(self))
        super().clean()

    def with_total(self, changes: dict[str, Any]) -> dict[str, Any]:
        """Complete a correction: a total that was the sum of its parts follows them."""
        was_sum = changes.get("cost", self.cost) == self.cost == sum_of_parts(vars(self))
        total = sum_of_parts(vars(self) | changes)
        return changes | {"cost": total} if was_sum and total is not None else changes

    def problems(self) -> Problems:
        """Makes no query once the related records are loaded, so an import can ask of each row."""
        if self.voided:
            if not self.void_reason.strip():
                yield "void_reason", _("Say why the event is voided.")
            return
        if not self.code and not self.description.strip():
            yield "code", _("Give an event code, or describe what happened.")
        yield from self._cost_problems()
        if self.vehicle_id:
            yield from self._date_problems()
            yield from self._component_problems()
            yield from self._meter_problems()

    def _cost_problems(self) -> Problems:
        """A total may exceed its parts, as by a tax, but may not fall short of them."""
        if self.cost is None or (parts := sum_of_parts(vars(self))) is None:
            return
        rest = parts - self.cost if self.cost < 0 else self.cost - parts
        if abs(parts) >= MOST_COST:
            yield "cost", _("The parts of the cost add up to too large a number.")
        elif rest < -ROUNDING:
            text = _(
                "Parts, labour and outside work add up to %(sum)s, but the total is %(total)s. "
                "Correct one of them, or leave the total out."
            )
            yield "cost", text % {"sum": parts, "total": self.cost}

    def _date_problems(self) -> Problems:
        if not self.date:
            return
        entered, retired = self.vehicle.in_service, self.vehicle.retired
        if self.date > timezone.now().date() + timedelta(days=1):  # it is tomorrow somewhere
            yield "date", _("%s is in the future.") % self.date
        elif entered and self.date < entered:
            yield "date", _("The vehicle entered service later, on %s.") % entered
        elif retired and self.date > retired:
            yield "date", _("The vehicle was retired before this, on %s.") % retired

    def _component_problems(self) -> Problems:
        if not self.component:
            if self.position:
                yield "position", _("A position needs a component.")
        elif self.component.type_id != self.vehicle.type_id:
            yield "component", _("This is not a component of the type %s.") % self.vehicle.type
        elif self.position and self.position > self.component.count:
            yield (
                "position",
                _("The highest position of this component is %d.") % self.component.count,
            )

    def _meter_problems(self) -> Problems:
        if self.kind == Kind.READING and self.odometer is None and self.vehicle.type.has_meter:
            yield "odometer", _("A reading needs its odometer value.")
        if self.kind == Kind.METER_CHANGE and self.new_odometer is None:
            yield "new_odometer", _("Say what the new odometer showed.")
        if self.kind != Kind.METER_CHANGE and self.new_odometer is not None:
            yield "new_odometer", _("Only a replaced odometer has a new value.")
