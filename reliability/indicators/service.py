"""When each vehicle was in service, as nearly as the log can tell."""

from datetime import date
from typing import NamedTuple

import numpy as np

from reliability.numerics.distributions import Floats, floats
from reliability.numerics.sample import Flags
from reliability.numerics.silence import days_in_service, paces
from reliability.selectors.downtime import Wholes
from reliability.selectors.packed_log import PackedType

SLICES = 12
MOSTLY = 0.9  # of the vehicles


class Service(NamedTuple):
    """For each of a type's vehicles. Days are ordinal numbers."""

    firsts: Wholes
    lasts: Wholes
    has_left: Flags  # it is retired, or has been silent for too long to be in service


def service_of(log: PackedType) -> Service:
    """Narrow the observed days, where a vehicle seems to have come late or left unannounced."""
    return log.memo("service", lambda: _service(log))


def _service(log: PackedType) -> Service:
    vehicles = [each.vehicle for each in log.observations]
    starts, ends = log.log_starts or date.max, log.log_ends or date.min
    firsts = np.maximum(log.first_days, starts.toordinal())
    lasts = np.minimum(log.last_days, ends.toordinal())
    has_left = np.array([each.retired for each in log.observations], bool)
    packs = [log.packs[each.pk] for each in vehicles]
    heard = np.array([bool(each.first_event) for each in packs], bool) & (firsts <= lasts)
    if not heard.any():
        return Service(firsts, lasts, has_left)
    own_first = np.clip([(e.first_event or starts).toordinal() for e in packs], firsts, lasts)
    own_last = np.clip([(e.last_event or starts).toordinal() for e in packs], firsts, lasts)

    weeks, clock = _activity(log, starts.toordinal(), ends.toordinal())
    opens, first, last, closes = map(clock.time, (firsts, own_first, own_last + 1, lasts + 1))
    pace, watched = np.ones(len(vehicles)), closes - opens
    weeks = np.minimum(weeks, (own_last - own_first) / 7 + 1)
    pace[heard] = paces(np.maximum(weeks, 1)[heard], (last - first)[heard], watched[heard])

    came = np.array([bool(e.log_start or (e.in_service or date.min) >= starts) for e in vehicles])
    at = heard & ~came
    before, _came_late = days_in_service((first - opens)[at], pace[at], watched[at])
    firsts[at] = clock.day(first[at] - before)
    at = heard & np.array([not each.retired for each in vehicles])
    after, has_left[at] = days_in_service((closes - last)[at], pace[at], watched[at])
    lasts[at] = clock.day(last[at] + after) - 1
    closed = at & _ends_in_reading(log)
    if closed.sum() >= MOSTLY * at.sum():  # this log closes each vehicle with a reading
        lasts[closed] = own_last[closed]
    return Service(firsts, lasts, has_left)


def _ends_in_reading(log: PackedType) -> Flags:
    """Mark the vehicles whose odometer was read after their last failure."""
    failed, last_failure = log.rows["failure"], np.zeros(len(log.observations), int)
    last_failure[log.vehicles[failed]] = log.rows["day"][failed]  # the rows are in order of date
    read = [(e.odometer and e.odometer.last_read) or date.min for e in log.observations]
    ended = [log.packs[each.vehicle.pk].last_event for each in log.observations]
    is_last = np.array([day == last for day, last in zip(read, ended, strict=True)], bool)
    return np.asarray(is_last & (np.array([day.toordinal() for day in read]) > last_failure))


class _Clock(NamedTuple):
    """Time that runs as fast as the type logs events, so that a quiet season sends nobody away."""

    days: Floats
    times: Floats

    def time(self, days: Wholes) -> Floats:
        return floats(np.interp(days, self.days, self.times))

    def day(self, times: Floats) -> Floats:
        return floats(np.interp(times, self.times, self.days).round())


def _activity(log: PackedType, first: int, last: int) -> tuple[Floats, _Clock]:
    """Count the weeks in which each vehicle logged anything, so that a burst counts once."""
    days = log.rows["day"]
    is_new = (np.diff(days // 7, prepend=0) != 0) | (np.diff(log.vehicles, prepend=-1) != 0)
    busy = np.bincount(log.vehicles, is_new, len(log.observations))
    readings = floats([len(e.odometer.days) if e.odometer else 0 for e in log.observations])
    weeks = np.maximum(busy, readings)
    logged, edges = np.histogram(days[is_new], SLICES, (first, last + 1))
    steps = logged + (weeks.sum() - busy.sum()) / SLICES + 1
    return weeks, _Clock(edges, np.append(0, steps.cumsum()) / steps.sum() * (last + 1 - first))
