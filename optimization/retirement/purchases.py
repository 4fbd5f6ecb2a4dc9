"""From the stored economic lives and today's date to the vehicles past them, and what to buy."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from optimization.models import Retirement
from optimization.numerics.retirement import EconomicLife, Ownership
from optimization.retirement.spending import DAYS_IN_YEAR, anniversary
from reliability.numerics.distributions import floats

YEARS_AHEAD = 10  # after the present one


@dataclass(frozen=True)
class VehicleAge:
    id: int
    vehicle: str
    in_service: date
    age: float
    own_figures: bool
    price: float
    best_age: int | None
    best_age_range: tuple[int, int | None]
    due: date | None  # when it reaches its economic life
    past: bool
    surely_past: bool  # even the top of the range
    next_year_cost: float | None  # of keeping it; None past the ages that are known
    annual_cost: float  # of a new one, kept for its economic life


@dataclass(frozen=True)
class Purchases:
    year: int | None  # None for the vehicles that are past their economic life already
    vehicles: int
    cost: float
    total: int  # by the end of the year
    total_range: tuple[int, int]


@lru_cache(maxsize=64)
def _life(ownership: Ownership, yearly_costs: tuple[float, ...]) -> EconomicLife:
    return ownership.life(floats(yearly_costs))


def life_in_full(result: Retirement, stored: dict[str, Any]) -> EconomicLife:
    """With the cost of every age, which is not stored for each vehicle that has its own figures."""
    return _life(Ownership(**stored["ownership"]), tuple(result.yearly_costs))


def vehicle_ages(result: Retirement, today: date) -> list[VehicleAge]:
    """The vehicles in service, those that are due soonest first."""
    found = (_vehicle_age(result, each, today) for each in result.vehicles)
    return sorted(found, key=lambda each: (each.due or date.max, each.in_service, each.id))


def _vehicle_age(result: Retirement, stored: dict[str, Any], today: date) -> VehicleAge:
    life, in_service = stored.get("life", result.life), date.fromisoformat(stored["in_service"])
    best, (soonest, latest) = life["best_age"], life["best_age_range"]
    due = anniversary(in_service, best) if best else None
    years = today.year - in_service.year
    years -= anniversary(in_service, years) > today
    age = years + (today - anniversary(in_service, years)).days / DAYS_IN_YEAR
    ahead = life_in_full(result, life).marginal_costs[years:] if years >= 0 else ()
    return VehicleAge(
        id=stored["id"],
        vehicle=stored["vehicle"],
        in_service=in_service,
        age=max(age, 0.0),
        own_figures="life" in stored,
        price=life["ownership"]["price"],
        best_age=best,
        best_age_range=(soonest, latest),
        due=due,
        past=bool(best and years >= best),
        surely_past=bool(latest and years >= latest),
        next_year_cost=ahead[0] if ahead else None,
        annual_cost=life["annual_cost"],
    )


def purchases(vehicles: list[VehicleAge], today: date) -> list[Purchases]:
    """Replace each vehicle at its economic life, or now if that is past, and its successors too."""
    if not any(each.best_age for each in vehicles):
        return []
    bought, most, fewest = (Counter[int | None]() for _ in range(3))
    spent: dict[int | None, float] = {}
    for each in vehicles:
        for year in _years_of_purchase(each.in_service, each.best_age, today):
            bought[year] += 1
            spent[year] = spent.get(year, 0.0) + each.price
        for tally, life in zip((most, fewest), each.best_age_range, strict=True):
            tally.update(_years_of_purchase(each.in_service, life, today))
    rows, total, low, high = [], 0, 0, 0
    for year in (None, *range(today.year, today.year + YEARS_AHEAD + 1)):
        total, low, high = total + bought[year], low + fewest[year], high + most[year]
        rows.append(Purchases(year, bought[year], spent.get(year, 0.0), total, (low, high)))
    return rows


def _years_of_purchase(in_service: date, life: int | None, today: date) -> Iterator[int | None]:
    if life:
        year = in_service.year + life
        if anniversary(in_service, life) <= today:
            yield None
            year = today.year + life
        yield from range(year, today.year + YEARS_AHEAD + 1, life)
