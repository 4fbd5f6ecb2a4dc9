"""Check a newly typed odometer value against the readings before and after it.

This asks sooner than `Odometer` holds a value back, since whoever is typing can look again.
"""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models import Event, Kind, Vehicle
from fleet.odometer.estimation import DOUBTED, Odometer, Status, stated_readings
from fleet.odometer.usage import YEAR
from fleet.selectors.log import Entry
from resurs import formats

FASTEST_PACE = 3  # times the vehicle's own, on top of one day's limit


class OdometerPoint(NamedTuple):
    """What the meter showed on a day."""

    day: date
    value: float
    event: int | None = None  # None where the vehicle's own record gives it


class Neighbours(NamedTuple):
    before: OdometerPoint | None
    after: OdometerPoint | None


class Fault(models.TextChoices):
    BACKWARDS = "backwards", _("It runs backwards: on %(day)s the odometer showed %(value)s.")
    JUMP = "jump", _("It jumps by %(step)s: on %(day)s the odometer showed %(value)s.")
    AHEAD = "ahead", _("It is above a later value: on %(day)s the odometer showed %(value)s.")
    BEHIND = "behind", _("It is far below the next value: on %(day)s it showed %(value)s.")


@dataclass(frozen=True)
class OdometerWarning:
    fault: Fault
    neighbour: OdometerPoint
    value: float
    unit: str
    is_reviewed: bool  # saved unconfirmed, it would be listed for a planner

    def __str__(self) -> str:
        def amount(value: float) -> str:
            return formats.with_unit(formats.number(round(value, 2)), self.unit)

        day, shown, _event = self.neighbour
        values = {"day": day, "value": amount(shown), "step": amount(self.value - shown)}
        return str(self.fault.label) % values


class Readings:
    """One vehicle's odometer values, as its meters showed them."""

    def __init__(self, vehicle: Vehicle, entries: Sequence[Entry]) -> None:
        self.vehicle, self.entries = vehicle, entries
        self.odometer = Odometer(vehicle, entries)
        self._changes = [entry for entry in entries if entry.kind == Kind.METER_CHANGE]

    @cached_property
    def _sound(self) -> list[OdometerPoint]:
        places = self.odometer.places
        return [
            OdometerPoint(entry.date, entry.odometer, entry.id if entry.id >= 0 else None)
            for entry in (*stated_readings(self.vehicle, self.entries), *self.entries)
            if entry.odometer is not None and places[entry.id].status == Status.ACCEPTED
        ]

    @property
    def last(self) -> OdometerPoint | None:
        return self.around(date.max).before

    def around(self, day: date) -> Neighbours:
        """The nearest values on other days that nothing doubts, as far as the meter is the same."""
        earlier = [mark for mark in self._sound if mark.day < day]
        later = [mark for mark in self._sound if mark.day > day]
        if fitted := next((e for e in reversed(self._changes) if e.date < day), None):
            earlier = [_new_meter(fitted), *(m for m in earlier if m.day > fitted.date)]
        if removed := next((e for e in self._changes if e.date > day), None):
            later = [m for m in later if m.day < removed.date or m.event == removed.id]
        return Neighbours(
            max(earlier, key=lambda mark: mark[:2], default=None),
            min(later, key=lambda mark: mark[:2], default=None),
        )

    def doubt_about(self, event: Event) -> OdometerWarning | None:
        """The event must not be among the entries. Its own confirmation is not looked at."""
        if event.odometer is None:
            return None
        value = float(event.odometer)
        new = None if event.new_odometer is None else float(event.new_odometer)
        entry = Entry(event.pk or sys.maxsize, event.date, event.kind, value, new_odometer=new)
        entries = sorted([*self.entries, entry], key=lambda each: (each.date, each.id))
        place = Odometer(self.vehicle, entries).places[entry.id]
        found = self._fault(entry, value)
        if not found and place.last_accepted:
            last = OdometerPoint(*place.last_accepted)
            found = Fault.BACKWARDS if value < last.value else Fault.JUMP, last
        unit = str(self.vehicle.type.get_unit_display())
        return found and OdometerWarning(*found, value, unit, place.status in DOUBTED)

    def overruled_by(self, event: Event) -> list[OdometerPoint]:
        """The day's readings that a new one cannot follow on from, and so is likely to correct."""
        if event.pk or event.kind != Kind.READING or event.odometer is None:
            return []
        if any(change.date == event.date for change in self._changes):
            return []
        value, limit = float(event.odometer), self.vehicle.type.most_daily_use
        places = self.odometer.places
        return [
            OdometerPoint(e.date, e.odometer, e.id)
            for e in self.entries
            if (e.date, e.kind) == (event.date, Kind.READING) and e.odometer is not None
            if not 0 <= value - e.odometer <= limit or places[e.id].status in DOUBTED
        ]

    def without(self, marks: Sequence[OdometerPoint]) -> "Readings":
        ids = {mark.event for mark in marks}
        return Readings(self.vehicle, [e for e in self.entries if e.id not in ids]) if ids else self

    def _fault(self, entry: Entry, value: float) -> tuple[Fault, OdometerPoint] | None:
        day = entry.date
        before, after = self.around(day)
        if change := next((e for e in self._changes if e.date == day), None):
            old = next((mark for mark in self._sound if mark.event == change.id), None)
            on_old_meter = self._between(day, value, before, old)
            return self._between(day, value, _new_meter(change), after) and on_old_meter
        if entry.kind == Kind.METER_CHANGE:  # what follows it is on another meter
            return self._between(day, value, before, None)
        return self._within_the_day(entry, value) or self._between(day, value, before, after)

    def _between(
        self, day: date, value: float, before: OdometerPoint | None, after: OdometerPoint | None
    ) -> tuple[Fault, OdometerPoint] | None:
        limit, pace = self.vehicle.type.most_daily_use, self.odometer.yearly_use
        if before and value < before.value:
            return Fault.BACKWARDS, before
        if after and value > after.value:
            return Fault.AHEAD, after
        if before:
            most = limit * max((day - before.day).days, 1)
            if pace and not after:
                most = min(most, limit + FASTEST_PACE * pace * ((day - before.day) / YEAR))
            if value - before.value > most:
                return Fault.JUMP, before
        if after and after.value - value > limit * max((after.day - day).days, 1):
            return Fault.BEHIND, after
        return None

    def _within_the_day(self, entry: Entry, value: float) -> tuple[Fault, OdometerPoint] | None:
        """A morning's failure is often logged after the evening's reading. Readings go in turn."""
        limit = self.vehicle.type.most_daily_use
        for mark in (each for each in self._sound if each.day == entry.date):
            follows = entry.kind == Kind.READING and (mark.event or 0) < entry.id
            if mark.value - value > (0 if follows else limit):
                return Fault.BACKWARDS, mark
            if value - mark.value > limit:
                return Fault.JUMP, mark
        return None


def _new_meter(change: Entry) -> OdometerPoint:
    return OdometerPoint(change.date, change.new_odometer or 0.0, change.id)
