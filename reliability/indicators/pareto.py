"""Find the components, causes and vehicles that account for most of the failures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from fleet.models import CauseCode
from reliability.indicators.scope import Period, Subjects, spellings

# The chance of naming any vehicle, in a fleet whose vehicles are all alike.
FALSE_ALARMS = 0.05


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
    """Vehicles with more of their type's failures than their share of its use explains.

    The tail is binomial, and the level is divided among all the vehicles that are tested.
    """
    uses, found = [each.exposure(period).use for each in subjects], []
    tested = sum(map(np.count_nonzero, uses))
    for each, use in zip(subjects, uses, strict=True):
        if not use.any():
            continue
        failures = each.failures(period)
        counts = np.bincount(failures.vehicles[failures.metered], minlength=len(use))
        total, all_use = counts.sum(), use.sum()
        chances = special.bdtrc(counts - 1, total, use / all_use)
        for at in np.flatnonzero(chances < FALSE_ALARMS / tested).tolist():
            vehicle = each.log.observations[at].vehicle
            expected = float((total - counts[at]) * use[at] / (all_use - use[at]))
            who = vehicle.number, vehicle.pk, each.log.type.name
            found.append(Outlier(*who, int(counts[at]), expected, float(chances[at])))
    return sorted(found, key=lambda each: each.p_value)


def _pareto(
    subjects: Sequence[Subjects], period: Period, column: str, names: Mapping[int, str]
) -> list[Share]:
    """Ids of one name go together."""
    sums: dict[str | None, np.ndarray] = {}
    for failures in (each.failures(period) for each in subjects):
        ids, which = np.unique(failures.rows[column], return_inverse=True)
        cost, hours = failures.rows["cost"], failures.hours
        weights = None, ~np.isnan(cost), np.fmax(cost, 0), ~np.isnan(hours), np.fmax(hours, 0)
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
