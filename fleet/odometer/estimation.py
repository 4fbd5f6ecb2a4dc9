"""Estimate a vehicle's use at each event from odometer values that may be missing or wrong.

Use is counted on the vehicle's first odometer, and carries on across meter changes.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import partial
from itertools import accumulate, groupby
from math import inf
from operator import attrgetter
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models import Kind, Vehicle
from fleet.odometer.usage import UsageCurve
from fleet.selectors.log import Entry

LARGEST_STEP = 0.25  # of the last accepted value; anything nearer is never held back

# The vehicle's own record gives up to two values, which stand in the log under these ids.
ENTERED_SERVICE, LOG_STARTED = -2, -1


class Status(models.TextChoices):
    ACCEPTED = "accepted", _("accepted")
    CONTRADICTORY = "contradictory", _("disagrees with the readings around it")
    UNCONFIRMED = "unconfirmed", _("waits for confirmation")
    ESTIMATED = "estimated", _("estimated")
    UNKNOWN = "unknown", _("unknown")


# Looking up a member of an enumeration is slow enough to show in a loop over a whole log.
ACCEPTED, CONTRADICTORY, METER_CHANGE = Status.ACCEPTED, Status.CONTRADICTORY, Kind.METER_CHANGE
READING, DATE = Kind.READING, attrgetter("date")
DOUBTED = {Status.CONTRADICTORY, Status.UNCONFIRMED}
GUESSED = {Status.ESTIMATED, Status.UNCONFIRMED}


class Place(NamedTuple):
    """Where an event lies in its vehicle's use. An unconfirmed value is replaced by an estimate."""

    use: float | None
    status: Status
    last_accepted: tuple[date, float] | None = None  # what an unconfirmed value was judged by
    earlier_meters: float = 0.0  # the part of an estimate that the meter of its day does not show

    @property
    def on_meter(self) -> float | None:
        """An estimate, as the meter would have shown it."""
        return None if self.use is None else max(self.use - self.earlier_meters, 0.0)

    @property
    def estimated(self) -> bool:
        return self.status in GUESSED


_place = partial(tuple.__new__, Place)  # three times as fast as the constructor


class Odometer(UsageCurve):
    def __init__(self, vehicle: Vehicle, entries: Sequence[Entry]) -> None:
        """`entries` are the vehicle's events, in order of date."""
        super().__init__()
        self.places: dict[int, Place] = {}
        self._limit = vehicle.type.most_daily_use
        self._accepted: list[tuple[Entry, float]] = []
        self._last: tuple[date, float] | None = None  # as the meter showed it
        self._offset = 0.0  # use before the present meter's zero
        self._offsets = {date.min: 0.0}  # from each day on which a meter was fitted
        self._held: dict[int, tuple[date, float] | None] = {}
        self._before_last: tuple[date, float] | None = None
        self._objector: tuple[Entry, float] | None = None  # the latest value held against `_last`

        everything = self._without_blanks([*stated_readings(vehicle, entries), *entries])
        if not self._accept_all(everything):
            for _day, same_day in groupby(sorted(everything, key=DATE), key=DATE):
                self._read_day(list(same_day))
        self._mark_contradictions()
        self._sum_up()
        for entry in entries:
            if entry.id not in self.places:
                self.places[entry.id] = self._estimate(entry)

    def _without_blanks(self, entries: list[Entry]) -> list[Entry]:
        """People and programs write 0 for "unknown", so a zero needs something to bear it out.

        That is a meter which was new on its day. A reading may also be of one that has not run yet.
        """
        zeros = [entry for entry in entries if entry.odometer == 0 and not entry.confirmed]
        if not zeros:
            return entries
        new_on = {e.date for e in entries if e.new_odometer == 0 or (e.id < 0 and not e.odometer)}
        first = min((entry for entry in entries if entry.odometer), key=DATE, default=None)

        def is_true(zero: Entry) -> bool:
            if zero.date in new_on:
                return zero.kind != METER_CHANGE
            if zero.kind != READING or not first:
                return zero.kind == READING
            leads = self._follows((zero.date, 0.0), first, first.odometer or 0.0)
            return leads and zero.date < first.date

        blanks = {zero.id for zero in zeros if not is_true(zero)}
        return [e._replace(odometer=None) if e.id in blanks else e for e in entries]

    def _sum_up(self) -> None:
        """The course has one value a day, from those that nothing contradicts."""
        by_day = {
            entry.date: use
            for entry, use in self._accepted
            if self.places[entry.id].status is not CONTRADICTORY
        }
        self.days = list(map(date.toordinal, by_day))
        self.uses = list(accumulate(by_day.values(), max))
        self.unconfirmed = len(self._held)
        if uses := [use for _entry, use in self._accepted]:
            self.least, self.greatest = min(uses), max(uses)
            self.current, self.last_read = self.greatest - self._offset, self._accepted[-1][0].date

    def _accept_all(self, entries: list[Entry]) -> bool:
        """The short way for most vehicles: one meter, and each value follows from the last."""
        if any(entry.kind == METER_CHANGE for entry in entries):
            return False
        last, accepted = None, []
        for day, _logged, value, _id, entry in _in_turn(entries):
            if not (self._follows(last, entry, value) or entry.confirmed):
                return False
            last = day, value
            accepted.append((entry, value))
        self._accepted = accepted
        self.places = {entry.id: _place((use, ACCEPTED, None, 0.0)) for entry, use in accepted}
        return True

    def _read_day(self, entries: list[Entry]) -> None:
        only = entries[0]
        if len(entries) == 1 and only.kind != METER_CHANGE:  # as nearly every day is
            if only.odometer is not None:
                self._judge(only, only.odometer)
            return
        changes = [e for e in entries if e.kind == METER_CHANGE]
        waiting = [(entry, value) for _day, _logged, value, _id, entry in _in_turn(entries)]
        for change in changes:
            # A day has no times, so each value goes with the meter that it is nearer to.
            new = change.new_odometer or 0.0
            old = change.odometer if change.odometer is not None else self._last and self._last[1]
            later = []
            for entry, value in waiting:
                if entry.id >= 0 and (old is None or abs(value - new) < abs(value - old)):
                    later.append((entry, value))
                else:
                    self._judge(entry, value)
            waiting = later
            self._change_meter(change, new)
        for entry, value in waiting:
            self._judge(entry, value)

    def _judge(self, entry: Entry, value: float) -> bool:
        plausible = entry.confirmed or self._follows(self._last, entry, value)
        if plausible or self._outvote_last(entry, value):
            self._accept(entry, value)
            return True
        self._held[entry.id], self._objector = self._last, (entry, value)
        return False

    def _follows(self, earlier: tuple[date, float] | None, entry: Entry, value: float) -> bool:
        if earlier is None:
            return True
        day, last = earlier
        step = value - last
        possible = 0 <= step <= self._limit * max((entry.date - day).days, 1)
        return possible or abs(step) <= LARGEST_STEP * last

    def _accept(self, entry: Entry, value: float) -> None:
        self._before_last, self._last, self._objector = self._last, (entry.date, value), None
        self._accepted.append((entry, value + self._offset))
        self.places[entry.id] = Place(value + self._offset, ACCEPTED)

    def _outvote_last(self, entry: Entry, value: float) -> bool:
        """A slipped digit gets in where it is the first value, or comes after a long gap.

        Once two values agree with each other and with the one before it, it is the one to wait.
        """
        if not self._objector:
            return False
        (first, its_value), suspect = self._objector, self._accepted[-1][0]
        agree = self._follows((first.date, its_value), entry, value)
        fixed = suspect.confirmed or METER_CHANGE in (suspect.kind, first.kind)
        if fixed or not agree or not self._follows(self._before_last, first, its_value):
            return False
        self._accepted.pop()
        del self.places[suspect.id], self._held[first.id]
        self._held[suspect.id], self._last = (first.date, its_value), self._before_last
        self._accept(first, its_value)
        return True

    def _change_meter(self, change: Entry, new: float) -> None:
        if change.odometer is not None and self._judge(change, change.odometer):
            reached = change.odometer + self._offset
        else:  # the old meter's last value is unknown, so it is estimated like any other
            self._sum_up()
            reached = max(self.use_on(change.date) or 0.0, self.greatest or 0.0)
            self.places[change.id] = self._estimate(change)._replace(use=reached)
            self._accepted.append((change._replace(confirmed=True), reached))
        self._offset, self._last, self._objector = reached - new, (change.date, new), None
        self._offsets[change.date] = self._offset

    def _mark_contradictions(self) -> None:
        """No value should fall. Readings are believed first, and the others lie between them."""
        if _never_falls(self._accepted):
            return
        readings = [(e, use) for e, use in self._accepted if e.kind == READING]
        outside = _outside(_longest_rising(readings), self._accepted)
        between = [
            (entry._replace(confirmed=True) if entry.kind == READING else entry, use)
            for entry, use in self._accepted
            if entry.id not in outside
        ]
        outside |= _outside(_longest_rising(between), between)
        for entry, use in self._accepted:
            if entry.id in outside and not entry.confirmed:
                self.places[entry.id] = Place(use, CONTRADICTORY)

    def _estimate(self, entry: Entry) -> Place:
        use = self.use_on(entry.date)
        offset = self._offsets[max(day for day in self._offsets if day <= entry.date)]
        if entry.id in self._held:
            return Place(use, Status.UNCONFIRMED, self._held[entry.id], offset)
        return Place(use, Status.UNKNOWN if use is None else Status.ESTIMATED, None, offset)


def _in_turn(entries: Iterable[Entry]) -> list[tuple[date, bool, float, int, Entry]]:
    """The values in the order in which they are judged. On one day, the lowest comes first."""
    return sorted(
        [
            (e.date, e.id >= 0, e.odometer, e.id, e)
            for e in entries
            if e.odometer is not None and e.kind != METER_CHANGE
        ]
    )


def _never_falls(values: list[tuple[Entry, float]]) -> bool:
    uses = [use for _entry, use in values]
    return uses == sorted(uses)


def _outside(sound: list[tuple[Entry, float]], values: list[tuple[Entry, float]]) -> set[int]:
    """The events whose values do not lie between the sound ones on either side of their date."""
    days, kept = [entry.date for entry, _use in sound], {entry.id for entry, _use in sound}

    def fits(day: date, use: float) -> bool:
        before, after = bisect_left(days, day), bisect_right(days, day)
        low = before > 0 and use < sound[before - 1][1]
        return not (low or (after < len(days) and use > sound[after][1]))

    return {e.id for e, use in values if e.id not in kept and not fits(e.date, use)}


def _longest_rising(values: list[tuple[Entry, float]]) -> list[tuple[Entry, float]]:
    """The most values that never fall, so that one high reading does not condemn all after it.

    Confirmed values always stay.
    """
    if _never_falls(values):
        return values
    floors = accumulate((use if e.confirmed else 0.0 for e, use in values), max)
    roofs = list(accumulate((use if e.confirmed else inf for e, use in reversed(values)), min))
    free = [
        at
        for at, ((entry, use), floor) in enumerate(zip(values, floors, strict=True))
        if not entry.confirmed and floor <= use <= roofs[-1 - at]
    ]
    heads: list[int] = []  # for each length, the start of the best run found from the right
    following: dict[int, int | None] = {}
    for at in reversed(free):
        length = bisect_right(heads, -values[at][1], key=lambda head: -values[head][1])
        following[at] = heads[length - 1] if length else None
        heads[length : length + 1] = [at]
    run, step = set(), heads[-1] if heads else None
    while step is not None:
        run.add(step)
        step = following[step]
    return [each for at, each in enumerate(values) if at in run or each[0].confirmed]


def odometer_when_new(vehicle: Vehicle) -> float:
    if vehicle.in_service_odometer is not None:
        return float(vehicle.in_service_odometer)
    from_the_start = vehicle.log_start and vehicle.log_start == vehicle.in_service
    return float(vehicle.log_start_odometer or 0) if from_the_start else 0.0


def stated_readings(vehicle: Vehicle, entries: Iterable[Entry]) -> Iterator[Entry]:
    if vehicle.in_service:
        new = odometer_when_new(vehicle)
        yield Entry(ENTERED_SERVICE, vehicle.in_service, Kind.READING, new, confirmed=True)
    started = vehicle.log_start or next((entry.date for entry in entries), None)
    if started and vehicle.log_start_odometer is not None:
        value = float(vehicle.log_start_odometer)
        yield Entry(LOG_STARTED, started, Kind.READING, value, confirmed=True)
