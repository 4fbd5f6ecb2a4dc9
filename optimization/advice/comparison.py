"""Compare a vehicle's strategies and its cycle, as plain data for the worker, REST and pages."""

from dataclasses import asdict, fields
from typing import Any

from optimization.numerics.cycle import USUAL_LARGEST_MULTIPLIER, Cycles
from optimization.numerics.parts import Part, Withdrawal
from optimization.numerics.search import LEAST_GAIN
from optimization.numerics.strategies import Vehicle, cheapest
from reliability.numerics.tabulated import distribution_from

LAWS = "distribution", "model"


def compare_strategies(vehicle: Vehicle, least_gain: float = LEAST_GAIN) -> dict[str, Any]:
    priced, free = vehicle.compare(least_gain), vehicle.without_limits()
    unlimited = free.compare(least_gain) if free else priced
    return {
        "strategies": [
            asdict(each)
            | {"cost_rate_without_limits": min(other.cost_rate, each.cost_rate)}
            | _vouched(vehicle.vouched_cost_rate(each))
            for each, other in zip(priced, unlimited, strict=True)
        ],
        "best": cheapest(priced).id,
        "current_cost_rate": vehicle.today,
        "run_to_failure_cost_rate": vehicle.run_to_failure,
    }


def best_cycle(
    vehicle: Vehicle, largest_multiplier: int = USUAL_LARGEST_MULTIPLIER
) -> dict[str, Any]:
    cycles, free = Cycles(vehicle, largest_multiplier), vehicle.without_limits()
    best = cycles.best()
    unlimited = Cycles(free, largest_multiplier).best() if free else best
    exact, rounded = (
        asdict(each) | _vouched(cycles.vouched_cost_rate(each))
        for each in (best, cycles.rounded(best))
    )
    return exact | {"rounded": rounded, "cost_rate_without_limits": unlimited.cost_rate}


def _vouched(cost_rate: float | None) -> dict[str, float]:
    return {} if cost_rate is None else {"vouched_cost_rate": cost_rate}


def describe_vehicle(vehicle: Vehicle) -> dict[str, Any]:
    """Describe a vehicle as plain data, in the form that the calculators take."""
    return {
        "withdrawal_cost_failure": vehicle.withdrawal.failure,
        "withdrawal_cost_planned": vehicle.withdrawal.planned,
        "components": [
            {field.name: getattr(part, field.name) for field in fields(Part)}
            | {
                "distribution": part.distribution.as_dict(),
                "model": part.model and part.model.as_dict(),
            }
            for part in vehicle.parts
        ],
    }


def vehicle_from(given: dict[str, Any]) -> Vehicle:
    """The reverse of `describe_vehicle`. The components may be `Part` objects already."""
    parts = (
        each
        if isinstance(each, Part)
        else Part(**each | {name: distribution_from(each[name]) for name in LAWS if each.get(name)})
        for each in given["components"]
    )
    costs = given["withdrawal_cost_failure"], given["withdrawal_cost_planned"]
    return Vehicle(tuple(parts), Withdrawal(*costs))
