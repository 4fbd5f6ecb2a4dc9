"""The analysis's step from a type's log to its cost curves and its vehicles' economic lives."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from functools import cache, partial
from typing import Any

import numpy as np

from fleet.models import Vehicle, VehicleType
from optimization.models import Retirement
from optimization.numerics.cost_curves import CostHistory, RunningCosts, running_costs
from optimization.numerics.retirement import Ownership
from optimization.retirement.spending import DAYS_IN_YEAR, Account, Spending
from reliability.numerics.distributions import floats
from reliability.selectors.packed_log import PackedType
from reliability.text.cautions import Caution, caution

logger = logging.getLogger(__name__)

Obstacle = Retirement.Obstacle

FEWEST_YEARS = 2  # known ones
DEARER = 0.1  # it is worth a caution if old age would cost this share more, had no vehicle left
LESS_USED = 0.75  # and if old vehicles have less than this share of young ones' use


def ownership_of(vehicle_type: VehicleType, vehicle: Vehicle | None = None) -> Ownership | None:
    """A vehicle's own figures come before its type's. With no price, there is none."""

    def figure(name: str, otherwise: float = 0.0) -> float:
        values = getattr(vehicle, name, None), getattr(vehicle_type, name)
        return next((float(each) for each in values if each is not None), otherwise)

    shares = figure("depreciation_percent", 100) / 100, figure("discount_rate_percent") / 100
    return Ownership(figure("price"), figure("resale_value"), *shares) if figure("price") else None


def analyse_retirement(log: PackedType) -> Retirement:
    """If it fails, the error is its result, so that it stops no other step."""
    try:
        return _analyse(log)
    except Exception as error:
        logger.exception("Could not find the economic life of %s", log.type)
        reason = f"{type(error).__name__}: {error}"
        return Retirement(type=log.type, obstacle=Obstacle.FAILED, error=reason)


def _analyse(log: PackedType) -> Retirement:
    result = Retirement(type=log.type, obstacle=Obstacle.NO_COSTS)
    fleet = (each for each in log.observations if each.vehicle.pk not in log.health.outsiders)
    vehicles = [each.vehicle for each in fleet]
    has_price = log.type.price or any(each.price for each in vehicles)
    if not has_price and np.isnan(log.rows["cost"]).all():
        return result
    spending = Spending(log)
    if not spending.accounts:
        return result
    counts, accounts = spending.counts, sorted(spending.accounts, key=lambda e: e.seen.vehicle.pk)
    result.events = counts["events"]
    result.observed_from = date.fromordinal(min(each.first for each in accounts))
    result.observed_until = date.fromordinal(max(each.last for each in accounts))
    result.cautions = caution("estimated_costs", counts["estimated_costs"], events=result.events)
    if 2 * counts["averaged_costs"] > result.events:
        result.obstacle = Obstacle.FEW_COSTS
        return result

    dated = [(each, day) for each in accounts if (day := each.seen.vehicle.in_service)]
    histories = [each.by_age(day) for each, day in dated]
    born = [(day.toordinal() - spending.last) / DAYS_IN_YEAR for _each, day in dated]
    stated_rise = log.type.inflation_percent
    curve = running_costs(histories, 1, born if stated_rise is None else None)
    result.by_age = curve.rows()
    result.price_rise = curve.price_rise if stated_rise is None else float(stated_rise) / 100
    if log.type.has_meter:
        prices = partial(spending.prices, curve.price_rise or 0.0)
        by_use = [each.by_use(log.log_starts, prices(each.days)) for each in accounts]
        result.by_use = running_costs(by_use).rows()

    result.cautions += [
        *caution("undated", sum(not each.in_service for each in vehicles) if dated else 0),
        *caution("doubtful_use", sum(each.has_doubtful_use for each in accounts)),
        *caution("gaps", len(log.health.gaps)),
        *caution("silent", counts["silent"]),
        *caution("free_downtime", spending.has_downtime and log.type.downtime_cost is None),
        *caution("no_downtime", bool(log.type.downtime_cost) and not spending.has_downtime),
    ]
    if curve.known.sum() < FEWEST_YEARS:
        result.obstacle = Obstacle.FEW_YEARS if 2 * len(dated) > len(accounts) else Obstacle.NO_AGES
        return result
    result.cautions += [
        *caution("bridged", len(curve.costs) - curve.known.sum()),
        *caution("unknown_rise", result.price_rise is None),
        *caution("dear_retired", curve.selection > DEARER, share=curve.selection),
        *_less_used([each for each, _day in dated], histories),
    ]
    _add_lives(result, curve, [each.vehicle for each in log.observations if not each.retired])
    return result


def _add_lives(result: Retirement, curve: RunningCosts, in_fleet: Sequence[Vehicle]) -> None:
    @cache
    def life_of(ownership: Ownership) -> dict[str, Any]:
        life, (ages, costs) = ownership.life(curve.costs), ownership.ranges(curve)
        return {
            "ownership": asdict(ownership),
            "best_age": life.best_age if life.reached else None,
            "best_age_range": list(ages),
            "annual_cost": life.annual_cost,
            "annual_cost_range": list(costs),
            "near_best": list(life.near_best),
        }

    shared = ownership_of(result.type)
    result.life, result.obstacle = (life_of(shared), "") if shared else (None, Obstacle.NO_PRICE)
    result.vehicles = [
        {"id": each.pk, "vehicle": each.number, "in_service": each.in_service.isoformat()}
        | ({} if own == shared else {"life": life_of(own)})
        for each in in_fleet
        if each.in_service and (own := ownership_of(result.type, each))
    ]


def _less_used(accounts: Sequence[Account], histories: Sequence[CostHistory]) -> list[Caution]:
    """Compare the use in a year over the oldest third of the ages with that over the rest."""
    old, totals = max(each.end for each in histories) * 2 / 3, np.zeros((2, 2))
    for account, history in zip(accounts, histories, strict=True):
        if (meter := account.seen.odometer) and len(meter.days) > 1:
            turn = account.first + (old - history.entry) * DAYS_IN_YEAR
            days = floats([account.first, np.clip(turn, account.first, account.last), account.last])
            days = days.clip(meter.days[0], meter.days[-1])
            totals += np.diff([days, np.interp(days, meter.days, meter.uses)])
    if totals[0].min() < 3 * DAYS_IN_YEAR or not totals[1, 0]:
        return []
    young_pace, old_pace = totals[1] / totals[0]
    share = float(old_pace / young_pace)
    return caution("less_used", share < LESS_USED, share=1 - share)
