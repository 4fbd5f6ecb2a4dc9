"""Sum up each vehicle's use and events, so that any group's indicators come from adding rows."""

from typing import NamedTuple

import numpy as np

from reliability.indicators.scope import Period, Subjects
from reliability.numerics.distributions import Floats


class Counts(NamedTuple):
    """Of some events. `effects` and `costs` say how many of them give one."""

    failures: float
    effects: float
    safety_failures: float
    renewals: float
    costs: float
    cost: float


class Tally(NamedTuple):
    vehicles: float
    hours: float
    use: float
    before_log: float
    down: float
    down_by_failure: float
    logged_repairs: float
    logged_repair_hours: float
    unknown_repairs: float
    renewals_without_downtime: float
    renewals_without_cost: float
    events: Counts
    metered: Counts
    use_estimated: float = 0.0

    @classmethod
    def of(cls, sums: list[float]) -> "Tally":
        """From a row of `tallies`, or from the sum of several."""
        size = len(Counts._fields)
        *sums, estimated = sums
        own, events, metered = sums[: -2 * size], sums[-2 * size : -size], sums[-size:]
        return cls._make([*own, Counts(*events), Counts(*metered), estimated])


WIDTH = len(Tally._fields) - 2 + 2 * len(Counts._fields)


def tallies(subjects: Subjects, period: Period) -> Floats:
    """A row for each of the type's vehicles. It is all zeros for one that was not observed."""
    return subjects.memo(("tallies", period), lambda: _tallies(subjects, period))


def _tallies(subjects: Subjects, period: Period) -> Floats:
    seen, (rows, vehicles, hours, metered) = subjects.exposure(period), subjects.events(period)
    log, failed, downtime, cost = subjects.log, rows["failure"], rows["downtime"], rows["cost"]
    renewed, logged, priced = failed | rows["planned"], ~np.isnan(downtime), ~np.isnan(cost)
    safety = rows["safety"].astype(float)

    def sums(*columns: np.ndarray) -> list[np.ndarray]:
        return [np.bincount(vehicles, each, len(seen.firsts)) for each in columns]

    counts = [failed, failed & ~np.isnan(safety), failed & (safety > 0), renewed, priced]
    counts.append(np.where(priced, cost, 0.0))
    stops = subjects.places, subjects.failed
    columns = [
        *(seen.days > 0, 24.0 * seen.days, seen.use, seen.reaches_before_log),
        *(log.stops(each).hours_within(seen.firsts, seen.lasts) for each in stops),
        *sums(failed & logged, np.where(failed & logged, downtime, 0.0), failed & np.isnan(hours)),
        *sums(rows["planned"] & ~logged, renewed & ~priced),
        *sums(*counts, *(each * metered for each in counts)),
        seen.estimated,
    ]
    return np.array(columns, float).T
