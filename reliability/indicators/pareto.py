"""Find the components, causes and vehicles that account for most of the failures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fleet.models import CauseCode
from reliability.indicators.ranking import rank_vehicles
from reliability.indicators.scope import Period, Subjects, spellings
from reliability.numerics import standing

FALSE_ALARMS = standing.FALSE_ALARMS


@dataclass(frozen=True)
class Share:
    name: str | None  # None for the failures that name none
    failures: int
    relative_failures: float
    cost: float | None
    downtime_hours: float | None


@dataclass(frozen=True)
class Outlier:
    vehicle: str
    vehicle_id: int
    vehicle_type: str
    failures: int
    expected: float  # at the rate of the other vehicles of its type
    p_value: float


def by_component(subjects: Sequence[Subjects], period: Period) -> list[Share]:
    spelling = spellings(subjects)
    names = {pk: spelling[part.key] for each in subjects for pk, part in each.components.items()}
    return _pareto(subjects, period, "component", names)


def by_cause(subjects: Sequence[Subjects], period: Period) -> list[Share]:
    return _pareto(subjects, period, "cause", dict(CauseCode.objects.values_list("pk", "code")))


def outliers(subjects: Sequence[Subjects], period: Period) -> list[Outlier]:
    """The vehicles that the ranking names as failing more than chance explains."""
    return [
        Outlier(e.vehicle, e.vehicle_id, e.vehicle_type, e.failures, e.expected or 0.0, e.p_value)
        for e in rank_vehicles(subjects, period)
        if e.fails_more
    ]


def _credits(subjects: Subjects) -> Subjects:
    """Only the credits for failures, which lower their cost."""
    places = subjects.places.compress(subjects.log.rows["failure_credit"][subjects.places])
    return replace(subjects, places=places, is_whole=False)


def _pareto(
    subjects: Sequence[Subjects], period: Period, column: str, names: Mapping[int, str]
) -> list[Share]:
    """Ids of one name go together."""
    sums: dict[str | None, np.ndarray] = {}
    found = [each.failures(period) for each in subjects]
    if any(len(each.rows) for each in found):
        found += [_credits(each).events(period) for each in subjects]
    for events in found:
        ids, which = np.unique(events.rows[column], return_inverse=True)
        failed, cost = events.rows["failure"], events.rows["cost"]
        hours = np.where(failed, events.hours, np.nan)
        weights = failed, ~np.isnan(cost), np.nan_to_num(cost), ~np.isnan(hours), np.fmax(hours, 0)
        table = np.array([np.bincount(which, each) for each in weights], float).T
        for name, row in zip(map(names.get, ids.tolist()), table, strict=True):
            sums[name] = sums.get(name, 0) + row
    total = float(sum(row[0] for row in sums.values()))
    shares = [
        Share(name, int(count), count / total, cost if costs else None, hours if stops else None)
        for name, row in sums.items()
        for count, costs, cost, stops, hours in [row.tolist()]
    ]
    return sorted(shares, key=lambda each: (-each.failures, each.name or ""))
