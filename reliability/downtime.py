"""How long vehicles were out of service. Missing downtime is unknown, never zero."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from statistics import fmean
from typing import NamedTuple

from fleet.log import Entry
from fleet.models import Component, Kind
from fleet.observation import Observation, TypeLog


class RepairTimes:
    """The hours that each failure of one vehicle type took.

    Where the log does not say, a failure gets its component's logged average, else the
    component's `repair_hours`, else the average of the type's other failures.
    """

    def __init__(self, log: TypeLog, components: Sequence[Component]) -> None:
        failures = [e for each in log.observations for e in each.entries if e.kind == Kind.FAILURE]
        logged: dict[int | None, list[float]] = defaultdict(list)
        for entry in failures:
            if entry.downtime_hours is not None:
                logged[entry.component].append(entry.downtime_hours)
        self._usual: dict[int | None, float] = {
            each.pk: float(each.repair_hours)
            for each in components
            if each.repair_hours is not None
        }
        stated = list(self._usual.values())
        self._usual |= {component: fmean(hours) for component, hours in logged.items()}
        self._otherwise: float | None = None
        known = [hours for entry in failures if (hours := self.of(entry)) is not None]
        self._otherwise = fmean(known or stated) if known or stated else None

    def of(self, failure: Entry) -> float | None:
        if failure.downtime_hours is not None:
            return failure.downtime_hours
        return self._usual.get(failure.component, self._otherwise)


class Hours(NamedTuple):
    in_fleet: float = 0.0
    down: float = 0.0
    down_by_failure: float = 0.0


def hours_within(
    observations: Iterable[Observation], repairs: RepairTimes, first: date, last: date
) -> Hours:
    """From the start of `first` to the end of `last`.

    A stop begins as its day does, since events have no time. Stops that overlap count once.
    """
    in_fleet = down = down_by_failure = 0.0
    for each in observations:
        opens = 24.0 * max(first, each.first_day).toordinal()
        closes = 24.0 * (min(last, each.last_day).toordinal() + 1)
        if closes <= opens:
            continue
        stops = [
            (24.0 * entry.date.toordinal(), hours, entry.kind == Kind.FAILURE)
            for entry in each.entries
            if (hours := repairs.of(entry) if entry.kind == Kind.FAILURE else entry.downtime_hours)
        ]
        in_fleet += closes - opens
        down += _covered(stops, opens, closes)
        down_by_failure += _covered([stop for stop in stops if stop[2]], opens, closes)
    return Hours(in_fleet, down, down_by_failure)


def _covered(stops: Iterable[tuple[float, float, bool]], opens: float, closes: float) -> float:
    """The length of the union of stops, which come in order of their start."""
    total, reached = 0.0, opens
    for start, hours, _failure in stops:
        end = min(start + hours, closes)
        total += max(0.0, end - max(start, reached))
        reached = max(reached, end)
    return total
