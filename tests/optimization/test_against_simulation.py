import numpy as np
import pytest

from reliability.numerics.fleet_availability import Fleet
from tests.optimization import simulation
from tests.optimization.examples import (
    INSPECTED,
    LOCOMOTIVE,
    WEARING,
    WHEELSET,
    by_id,
    cycle_of,
    inspection_of,
    part,
    strategies_of,
    vehicle,
    weibull,
)

# Table 1: who shares an interval, whether a failure restarts it, and whether it renews them all.
RULES = {
    "1.1": ("part", True, False),
    "1.2": ("part", False, False),
    "2.1": ("part", True, False),
    "2.2": ("vehicle", True, True),
    "2.3": ("part", False, False),
    "2.4": ("vehicle", False, True),
    "2.5": ("vehicle", False, False),
    "3.1": ("part", True, False),
    "3.2": ("component", True, True),
    "3.3": ("vehicle", True, True),
    "3.4": ("part", False, False),
    "3.5": ("component", False, True),
    "3.6": ("vehicle", False, True),
    "3.7": ("vehicle", False, False),
    "3.8": ("component", False, False),
}
# Failures are so dear here that every strategy plans, which the locomotive's do not.
BEARING = part("bearing", 3, {"family": "lognormal", "mu": 5, "sigma": 0.5}, 60, 4)
BELT = part("belt", 2, {"family": "normal", "mean": 90, "sd": 35}, 25, 2)
PUMP = part("pump", 1, {"family": "gamma", "shape": 4, "scale": 120}, 150, 20)
MACHINE = vehicle(BEARING, BELT, PUMP, failure=15, planned=3)


@pytest.fixture
def random():
    return np.random.default_rng(2026)


def simulated(random, given, id_, intervals):
    sharing, by_age, joint = RULES[id_]
    components = given["components"]
    sets = [components] if sharing == "vehicle" else [[each] for each in components]
    total = simulation.NOTHING
    for members, interval in zip(sets, intervals, strict=True):
        parts = simulation.each_part(members)
        for group in [[each] for each in parts] if sharing == "part" else [parts]:
            total += simulation.group(random, given, group, interval, by_age, joint)
    return total


@pytest.mark.parametrize(
    ("given", "row", "always_plans"),
    [
        (vehicle(PUMP, failure=15, planned=3), "1", True),
        (vehicle(BEARING, failure=15, planned=3), "2", True),
        (MACHINE, "3", True),
        (vehicle(WHEELSET), "2", False),
        (LOCOMOTIVE, "3", False),
    ],
)
def test_each_strategy_costs_what_a_simulated_vehicle_does(random, given, row, always_plans):
    found = by_id(strategies_of(given))
    assert list(found) == [id_ for id_ in RULES if id_.startswith(row)]
    assert all(all(each["intervals"]) for each in found.values()) == always_plans
    for id_, priced in found.items():
        estimate = simulated(random, given, id_, priced["intervals"])
        assert estimate.agrees_with(priced["cost_rate"]), (priced, estimate)


def test_blocks_that_span_many_failures_cost_what_a_simulated_vehicle_does(random):
    early = part("seal", 2, weibull(0.6, 80), 9, 1, longest_interval=150)
    given = vehicle(
        early, BELT | {"cost_failure": 2, "longest_interval": 200}, failure=1, planned=30
    )
    for id_, priced in by_id(strategies_of(given)).items():
        estimate = simulated(random, given, id_, priced["intervals"])
        assert estimate.agrees_with(priced["cost_rate"]), (priced, estimate)


@pytest.mark.parametrize("given", [LOCOMOTIVE, MACHINE])
def test_the_nested_cycle_costs_what_a_simulated_vehicle_does(random, given):
    found = cycle_of(given)
    assert len(set(filter(None, found["multipliers"]))) > 1
    estimate = simulation.nested_cycle(random, given, found["base_interval"], found["multipliers"])
    assert estimate.agrees_with(found["cost_rate"]), estimate


@pytest.mark.parametrize(
    "given",
    [
        INSPECTED,
        WEARING,
        *(WEARING | {"distribution": each["distribution"]} for each in (BEARING, BELT, PUMP)),
    ],
)
def test_each_inspection_criterion_matches_a_simulation_at_each_optimum(random, given):
    model = inspection_of(given)
    for optimum, best in model.optima().items():
        values = model.at(best.interval)
        estimates = simulation.inspections(random, given, best.interval)
        assert values[optimum] == pytest.approx(best.value)
        for name, estimate in estimates.items():
            assert estimate.agrees_with(values[name]), (optimum, name, estimate)


@pytest.mark.parametrize("fails_while_short", [False, True])
@pytest.mark.parametrize(
    ("reserve", "required", "crews"),
    [("none", 6, 2), ("hot", 5, 1), ("cold", 5, 1), ("hot", 4, 2), ("cold", 4, 2)],
)
def test_fleet_availability_matches_a_simulated_fleet(
    random, reserve, required, crews, fails_while_short
):
    given = {"vehicles": 6, "failure_rate": 0.02, "repair_rate": 0.175, "reserve": reserve}
    given |= {"required": required, "crews": crews, "fails_while_short": fails_while_short}
    estimate = simulation.fleet(random, given)
    assert estimate.agrees_with(Fleet(**given).availability)
