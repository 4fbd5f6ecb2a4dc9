"""When each vehicle was in service and how much it was used, as nearly as the log can tell."""

from datetime import date
from typing import NamedTuple

import numpy as np

from fleet.odometer.usage import SHORTEST_PACE
from fleet.selectors.observation import Observation
from reliability.indicators.scope import Period, Subjects
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.sample import Flags
from reliability.numerics.silence import days_in_service, paces
from reliability.numerics.standing import Fleet
from reliability.selectors.downtime import Wholes
from reliability.selectors.packed_log import PackedType

SLICES = 12
MOSTLY = 0.9  # of the vehicles
LEAST_METERED = 0.5  # of the vehicles. With fewer odometers, all are judged by time alone.


class Service(NamedTuple):
    """For each of a type's vehicles. Days are ordinal numbers."""

    firsts: Wholes
    lasts: Wholes
    has_left: Flags  # it is retired, or has been silent for too long to be in service


def service_of(log: PackedType) -> Service:
    """Narrow the observed days, where a vehicle seems to have come late or left unannounced."""
    return log.memo("service", lambda: _service(log))


def days_between(subjects: Subjects, period: Period, edges: Wholes) -> Floats:
    """Each vehicle's days in service from each of these ordinal days until the next.

    Days on which the log was not kept do not count.
    """
    bounds = _bounds(subjects, period, edges)
    gaps = ((first.toordinal(), last.toordinal() + 1) for first, last in subjects.log.health.gaps)
    return floats(np.diff(bounds) - sum(np.diff(np.clip(bounds, *gap)) for gap in gaps))


def fleet_of(subjects: Subjects, period: Period, first: int, last: int) -> tuple[Fleet, bool]:
    """Cut these days into slices. Also say whether use is by odometers, and not by days alone."""
    edges = np.unique(np.linspace(min(first, last), last + 1, SLICES + 1).round().astype(int))
    bounds, days = _bounds(subjects, period, edges), days_between(subjects, period, edges)
    seen, present = subjects.log.observations, days.any(axis=1)
    meters = floats([_odometer_on(each, its) for each, its in zip(seen, bounds, strict=True)])
    is_read = present & ~np.isnan(meters[:, 0])
    if is_read.sum() < max(LEAST_METERED * present.sum(), 1):
        entered = [each.vehicle.in_service for each in seen]
        new_at = floats([day.toordinal() if day else np.nan for day in entered])
        return Fleet(edges, days, days, _middles(bounds) - new_at[:, None]), False
    daily = np.diff(meters) / np.maximum(np.diff(bounds), 1)
    usual = np.average(daily[is_read], weights=days[is_read])
    use = days * np.where(is_read[:, None], daily, usual)
    new_at = floats([np.nan if each.new_at is None else each.new_at for each in seen])
    return Fleet(edges, days, use, _middles(meters) - new_at[:, None]), True


def _bounds(subjects: Subjects, period: Period, edges: Wholes) -> Wholes:
    seen, service = subjects.exposure(period), service_of(subjects.log)
    firsts, lasts = np.maximum(seen.firsts, service.firsts), np.minimum(seen.lasts, service.lasts)
    return np.asarray(np.clip(edges, firsts[:, None], np.maximum(lasts + 1, firsts)[:, None]))


def _middles(bounds: Floats) -> Floats:
    return (bounds[:, :-1] + bounds[:, 1:]) / 2


def _odometer_on(seen: Observation, days: Wholes) -> Floats:
    """Beyond its readings a vehicle keeps its mean pace, as many logs read it only at failures."""
    read, uses = (seen.odometer.days, seen.odometer.uses) if seen.odometer else ((), ())
    if not read or read[-1] - read[0] < SHORTEST_PACE.days or uses[-1] <= uses[0]:
        return np.full(len(days), np.nan)
    beyond = days - np.clip(days, read[0], read[-1])
    pace = (uses[-1] - uses[0]) / (read[-1] - read[0])
    return floats(np.interp(days, read, uses) + beyond * pace)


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
