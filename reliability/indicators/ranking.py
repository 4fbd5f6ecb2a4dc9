"""Rank a type's vehicles by their failures and their costs, each against the others."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from fleet.models import VehicleType
from reliability.indicators.repeats import repeats_by_vehicle
from reliability.indicators.scope import Period, Subjects
from reliability.indicators.service import service_of
from reliability.indicators.slices import fleet_of
from reliability.numerics.standing import Comparison, compare_costs, compare_failures


@dataclass(frozen=True)
class Standing:
    """One vehicle in one period. A figure is null where there is nothing to compare it with."""

    vehicle: str
    vehicle_id: int
    vehicle_type: str
    failures: int
    expected: float | None  # of the other vehicles of its type, with its use and age
    ratio: float | None  # its likely true rate over theirs, once luck is allowed for
    p_value: float
    fails_more: bool  # than chance explains
    repeats: int  # within 30 days
    cost: float | None  # of all its events, less credits
    expected_cost: float | None
    cost_ratio: float | None
    costs_more: bool
    in_fleet: bool  # false once it is retired, or has long been silent
    observed_from: date
    observed_until: date


@dataclass(frozen=True)
class Ranking:
    type: VehicleType
    standings: list[Standing]  # the worst first
    by_odometer: bool  # or else use is the time in the log
    allows_for_age: bool
    rates_differ: bool  # by more than chance, even without the vehicles that stand out
    costs_differ: bool
    seldom_seen: int  # vehicles that fail too little to be a fair yardstick
    silent: int  # vehicles that seem to have left, but have no date of retirement


def rank_type(subjects: Subjects, period: Period) -> Ranking:
    """Rank the chosen vehicles. Each is compared with its whole type, whichever are chosen."""
    whole = replace(subjects, chosen=np.ones_like(subjects.chosen))
    found = whole.memo(("ranking", period), lambda: _rank(whole, period))
    if subjects.chosen.all():
        return found
    chosen = {e.pk for e, wanted in zip(subjects.vehicles, subjects.chosen, strict=True) if wanted}
    return replace(found, standings=[e for e in found.standings if e.vehicle_id in chosen])


def rank_vehicles(subjects: Sequence[Subjects], period: Period) -> list[Standing]:
    """Rank the vehicles of several types together, the worst first."""
    found = (standing for each in subjects for standing in rank_type(each, period).standings)
    return sorted(found, key=worst_first)


def worst_first(each: Standing) -> tuple[bool, float, int]:
    return not each.fails_more, -(each.ratio or 0), -each.failures


def dearest_first(each: Standing) -> tuple[bool, float, float]:
    return not each.costs_more, -(each.cost_ratio or 0), -(each.cost or 0)


def _rank(subjects: Subjects, period: Period) -> Ranking:
    log, service = subjects.log, service_of(subjects.log)
    seen = subjects.exposure(period)
    if not (watched := seen.days > 0).any():
        return Ranking(log.type, [], False, False, False, False, 0, 0)
    # A period that is far longer than the log must give the same slices as the log's own.
    days = max(seen.firsts[watched].min(), service.firsts.min()), seen.lasts[watched].max()
    fleet, by_odometer = fleet_of(subjects, period, *days)
    rows, vehicles, _hours, _metered = subjects.undoubted.events(period)
    failed, priced = rows["failure"], ~np.isnan(rows["cost"])
    failing = compare_failures(fleet, vehicles[failed], rows["day"][failed])
    costing = compare_costs(fleet, vehicles[priced], rows["day"][priced], rows["cost"][priced])

    counts, bills, renewals, costs = (
        np.bincount(vehicles, each, len(watched))
        for each in (failed, priced, failed | rows["planned"], np.where(priced, rows["cost"], 0))
    )
    costs = np.where((bills > 0) | ((renewals == 0) & priced.any()), costs.round(2), np.nan)
    repeats = repeats_by_vehicle(subjects, period)
    firsts, lasts = (np.clip(each, seen.firsts, seen.lasts) for each in service[:2])

    def figures(found: Comparison, at: int, is_known: bool = True) -> list[float | None]:
        pair = float(found.expected[at]), float(found.ratio[at])
        return [each if is_known and not math.isnan(each) else None for each in pair]

    standings = []
    for at in np.flatnonzero(watched).tolist():
        vehicle, has_cost = log.observations[at].vehicle, not np.isnan(costs[at])
        expected, ratio = figures(failing, at)
        expected_cost, cost_ratio = figures(costing, at, has_cost)
        standings.append(
            Standing(
                vehicle=vehicle.number,
                vehicle_id=vehicle.pk,
                vehicle_type=log.type.name,
                failures=int(counts[at]),
                expected=expected,
                ratio=ratio,
                p_value=float(failing.p_value[at]),
                fails_more=bool(failing.stands_out[at]),
                repeats=int(repeats[at]),
                cost=float(costs[at]) if has_cost else None,
                expected_cost=expected_cost,
                cost_ratio=cost_ratio,
                costs_more=bool(costing.stands_out[at]),
                in_fleet=not service.has_left[at],
                observed_from=date.fromordinal(firsts[at]),
                observed_until=date.fromordinal(lasts[at]),
            )
        )
    retired = np.array([each.retired for each in log.observations])
    return Ranking(
        type=log.type,
        standings=sorted(standings, key=worst_first),
        by_odometer=by_odometer,
        allows_for_age=failing.allows_for_age,
        rates_differ=failing.vehicles_differ,
        costs_differ=costing.vehicles_differ,
        seldom_seen=int((fleet.use.any(axis=1) & ~failing.is_peer).sum()),
        silent=int((watched & service.has_left & ~retired).sum()),
    )
