"""How long vehicles were out of service. Missing downtime is unknown, never zero."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from statistics import fmean
from typing import NamedTuple

import numpy as np

from fleet.log import Entry
from fleet.models import Component, Kind
from fleet.observation import Observation, TypeLog

FAILURE = Kind.FAILURE
Spans = list[tuple[float, float]]  # from one hour to another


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


class Stops:
    """When vehicles were out of service, to be added up over any number of periods.

    A stop begins as its day does, since events have no time. Stops that overlap count once.
    """

    def __init__(self, observations: Iterable[Observation], repairs: RepairTimes) -> None:
        watched, stopped, failed = Spans(), Spans(), Spans()
        for each in observations:
            own = _spans(each, repairs)
            watched += own[0]
            stopped += own[1]
            failed += own[2]
        self._spans = [np.reshape(spans, (-1, 2)) for spans in (watched, stopped, failed)]

    def within(self, first: date, last: date) -> Hours:
        """From the start of `first` to the end of `last`."""
        held = (np.clip(spans, _hour(first), _hour(last) + 24) for spans in self._spans)
        return Hours(*(float(np.maximum(np.diff(spans), 0).sum()) for spans in held))


def hours_within(observation: Observation, repairs: RepairTimes, first: date, last: date) -> Hours:
    """As `Stops.within`, for one vehicle, whose few stops are not worth an array."""
    opens, closes, sums = _hour(first), _hour(last) + 24, [0.0, 0.0, 0.0]
    for at, spans in enumerate(_spans(observation, repairs)):
        for start, end in spans:
            sums[at] += max(min(end, closes) - max(start, opens), 0.0)
    return Hours(*sums)


def _spans(observation: Observation, repairs: RepairTimes) -> tuple[Spans, Spans, Spans]:
    """When it was watched, when it stood, and when it stood for a failure."""
    opens, closes = _hour(observation.first_day), _hour(observation.last_day) + 24
    stops = [
        (_hour(entry.date), hours, entry.kind == FAILURE)
        for entry in observation.entries
        if (hours := repairs.of(entry) if entry.kind == FAILURE else entry.downtime_hours)
    ]
    if not stops:
        return [(opens, closes)], [], []
    failed = [stop for stop in stops if stop[2]]
    return [(opens, closes)], [*_apart(stops, opens, closes)], [*_apart(failed, opens, closes)]


def _hour(day: date) -> float:
    return 24.0 * day.toordinal()


def _apart(
    stops: Iterable[tuple[float, float, bool]], opens: float, closes: float
) -> Iterator[tuple[float, float]]:
    """Stops in order of their start, cut to the hours watched and so that none overlap."""
    reached = opens
    for start, hours, _failure in stops:
        end = min(start + hours, closes)
        if end > reached:
            yield max(start, reached), end
            reached = end
