"""Cut a period into slices, with each vehicle's days in service and its use in each."""

import numpy as np

from fleet.odometer.usage import SHORTEST_PACE
from fleet.selectors.observation import Observation
from reliability.indicators.scope import Period, Subjects
from reliability.indicators.service import SLICES, service_of
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.standing import Fleet
from reliability.selectors.downtime import Wholes

LEAST_METERED = 0.5  # of the vehicles. With fewer odometers, all are judged by time alone.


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
