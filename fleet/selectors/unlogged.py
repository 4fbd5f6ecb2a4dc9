"""Find the vehicles that are taken to be logged from new, though their type's log shows otherwise.

docs/lives.md states the rule for planners, under "A log that began late".
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from statistics import median
from typing import TYPE_CHECKING

import numpy as np

from fleet.models import Kind
from fleet.odometer.usage import YEAR

if TYPE_CHECKING:
    from fleet.selectors.observation import Observation

FAILURE = Kind.FAILURE.value
FIRST_STRETCH = 1 / 3  # of the unlogged use
# A log starts in full flow if that stretch has so many failures, at this share of its whole rate.
FEWEST_FIRST, FULL_FLOW = 5, 0.5
LEVEL = 0.001
SHORTEST = 0.25  # of a year: an unlogged start that is shorter than this is not tested

Spell = tuple[float, float, bool]  # a part's age when the log began, at its end, and if it failed


def late_starts(fleet: Sequence["Observation"], log_starts: date) -> dict[int, float]:
    """Return the use at which each such vehicle's log really starts, by the vehicle's id."""
    typical = _typical_pace(fleet)
    starts = {
        each.vehicle.pk: use
        for each in fleet
        if each.is_presumed_new and (use := _use_on(each, log_starts, typical)) > each.start
    }

    def years(seen: "Observation") -> float:
        if seen.vehicle.in_service:
            return (log_starts - seen.vehicle.in_service) / YEAR
        return (starts[seen.vehicle.pk] - seen.start) / (seen.yearly_use or typical or math.inf)

    early = [each for each in fleet if each.vehicle.pk in starts]
    # A list of ages that was entered under one date says nothing of when a log began.
    is_testable = any(years(e) > SHORTEST and e.last_day > log_starts for e in early)
    if (
        is_testable
        and _starts_in_full_flow(fleet, starts)
        and _chance_of_silence(fleet, starts) < LEVEL
    ):
        return starts
    undated = [each for each in early if not each.vehicle.in_service]
    is_late = any(e.start_is_inferred for e in fleet) or any(years(e) > 1 for e in undated)
    return {each.vehicle.pk: starts[each.vehicle.pk] for each in undated if is_late}


def carried_on(fleet: Sequence["Observation"]) -> list["Observation"]:
    """Estimate the end of each vehicle's use from its pace, where its start was estimated so.

    With no first lives and no readings, every life would otherwise lie between two events. Only
    the short ones fit there, which would pass for wear. A vehicle that is silent for longer than
    any has been between two events may have left, so it is carried no further than that.
    """
    typical = _typical_pace(fleet)
    silences = (b.date - a.date for each in fleet for a, b in pairwise(each.entries))
    longest = max(silences, default=timedelta())

    def carried(seen: "Observation") -> "Observation":
        if not (seen.start_is_inferred and seen.odometer and seen.odometer.last_read):
            return seen
        pace = (typical or 0.0) if seen.yearly_use is None else seen.yearly_use
        unread = max(min(seen.last_day - seen.odometer.last_read, longest), timedelta())
        return replace(seen, end=seen.end + pace * (unread / YEAR))

    return [carried(each) for each in fleet]


def _typical_pace(fleet: Sequence["Observation"]) -> float | None:
    paces = [pace for each in fleet if (pace := each.yearly_use)]
    return median(paces) if paces else None


def _use_on(seen: "Observation", day: date, typical: float | None) -> float:
    """With no dates and too few readings, the vehicle is taken to run at the `typical` pace."""
    if seen.vehicle.in_service or not seen.odometer:
        return seen.span(day, day)[0]
    if seen.yearly_use is not None:
        return seen.first_use
    if typical is None or not seen.odometer.days:
        return seen.start
    return seen.odometer.uses[0] - typical * (seen.odometer.days[0] - day.toordinal()) / YEAR.days


def _starts_in_full_flow(fleet: Sequence["Observation"], starts: dict[int, float]) -> bool:
    """In a log from new, failures that come with age begin as a trickle."""
    first, failures, first_use, whole_use = 0, 0, 0.0, 0.0
    for seen in fleet:
        if (start := starts.get(seen.vehicle.pk)) is None:
            continue
        watched = max(seen.end - start, 0.0)
        stretch = min(FIRST_STRETCH * (start - seen.start), watched)
        days = {e.date: seen.places[e.id].use for e in seen.entries if e.kind == FAILURE}
        uses = [use for use in days.values() if use is not None]
        first += sum(use <= start + stretch for use in uses)
        failures += len(uses)
        first_use += stretch
        whole_use += watched
    return first >= FEWEST_FIRST and first * whole_use >= FULL_FLOW * failures * first_use


def _chance_of_silence(fleet: Sequence["Observation"], starts: dict[int, float]) -> float:
    """The chance that no failure fell before the log began, if it was kept from new.

    A failure at some age could as well have come to any part that reached that age, before the
    log began or after. So this assumes no lifetime model, and wear cannot mislead it.
    """
    logarithm = 0.0
    for spells in _spells(fleet, starts):
        entries, ends, failed = np.array(spells, float).T
        ages = ends[(failed > 0) & (ends > entries)]
        reached, unlogged = (len(e) - np.searchsorted(np.sort(e), ages) for e in (ends, entries))
        logarithm += np.log1p(-unlogged / reached).sum()
    return math.exp(logarithm)


def _spells(fleet: Sequence["Observation"], starts: dict[int, float]) -> list[list[Spell]]:
    """For each component, the stretches from one of a vehicle's events to the next."""
    found: dict[int | None, list[Spell]] = defaultdict(list)
    components = {component for seen in fleet for component in seen.renewals}
    for seen in fleet:
        for component in components:
            events = sorted(
                (use, entry.kind == FAILURE)
                for entry in seen.renewals.get(component, ())
                if (use := seen.places[entry.id].use) is not None
            )
            since = seen.start if seen.start == seen.new_at else None
            unlogged = starts.get(seen.vehicle.pk, seen.start) - seen.start
            for use, failed in (*events, (seen.end, False)):
                if since is not None:
                    found[component].append((min(unlogged, use - since), use - since, failed))
                since, unlogged = use, 0.0
    return list(found.values())
