"""The manual's worked examples, as the calculators take them."""

import math

from optimization.advice.comparison import best_cycle, compare_strategies, vehicle_from
from optimization.advice.from_lives import Terms, advise_on_lives
from optimization.api.calculators import FittedSerializer
from optimization.numerics.inspection import Inspection
from optimization.numerics.replacement import compare_policies
from reliability.numerics.distributions import from_dict
from reliability.numerics.sample import Sample


def weibull(shape, scale):
    return {"family": "weibull", "shape": shape, "scale": scale}


def part(name, count, distribution, cost_failure, cost_planned, **more):
    costs = {"cost_failure": cost_failure, "cost_planned": cost_planned}
    return {"name": name, "count": count, "distribution": distribution} | costs | more


def vehicle(*components, failure=12_000, planned=5_000):
    withdrawal = {"withdrawal_cost_failure": failure, "withdrawal_cost_planned": planned}
    return withdrawal | {"components": list(components)}


def calculated(api, name, body, **changes):
    answer = api.post(f"/api/v1/calculators/{name}/", body | changes)
    assert answer.status_code == 200, answer.text
    return answer.json()


def with_law(given):
    return given | {"distribution": from_dict(given["distribution"])}


def built(given):
    """The vehicle, with the calculators' defaults."""
    parts = [{"name": ""} | each for each in given["components"]]
    return vehicle_from(vehicle(failure=0, planned=0) | given | {"components": parts})


def strategies_of(given):
    return compare_strategies(built(given))


def cycle_of(given, **options):
    return best_cycle(built(given), **options)


def policies_of(given, **changes):
    (one,) = built({"components": [given | changes]}).parts
    return compare_policies(one.life, one.cost_failure, one.cost_planned, one.limit)


def inspection_of(given, **changes):
    return Inspection(**with_law(given | changes))


def fitted(family=None, at=None, causes=None, cost_failure=None, cost_planned=None, **lives):
    """The fit and its advice, under the names that the calculator gives them."""
    terms = Terms(cost_failure, cost_planned)
    return FittedSerializer(advise_on_lives(Sample.of(**lives), terms, family, at, causes)).data


def by_id(comparison):
    return {each["id"]: each for each in comparison["strategies"]}


PART = {"distribution": weibull(2.5, 1000), "cost_failure": 5, "cost_planned": 1}

WHEELSET = part("wheelset", 6, weibull(3.2, 420_000), 18_000, 6_000)
MOTOR = part("traction motor", 6, weibull(2.5, 1_200_000), 42_000, 9_000)
COMPRESSOR = part("compressor", 1, {"family": "gamma", "shape": 3, "scale": 110_000}, 9_000, 2_000)
ELECTRONICS = part("electronics", 1, {"family": "exponential", "scale": 600_000}, 3_000, 2_500)
LOCOMOTIVE = vehicle(WHEELSET, MOTOR, COMPRESSOR, ELECTRONICS)

INSPECTED = {
    "distribution": {"family": "exponential", "scale": 100},
    "time_planned": 20,
    "time_repair": 30,
    "mission_time": 10,
    "income": 3,
    "loss_planned": 1,
    "loss_hidden": 2,
    "loss_repair": 2,
}
WEARING = INSPECTED | {"distribution": weibull(2, 1000), "time_planned": 4, "time_repair": 24}

FLEET = {"vehicles": 40, "required": 36, "failure_rate": 0.0026, "repair_rate": 0.175}

TWO_LEVELS = {
    "failure_rate": -math.log(0.9) / 8760,
    "repair_hours": 15,
    "inspection_hours": [2, 6],
    "budget": 1,
}

FIELD_STUDY = {
    "systems": 100,
    "hours": 8760,
    "repair_hours": 15,
    "elements": [
        {"name": "supply", "failed": 10},
        {"name": "channel A", "failed": 20, "group": "channels"},
        {"name": "channel B", "failed": 30, "group": "channels", "repair_hours": 4},
    ],
    "groups": [{"name": "channels", "needed": 1}],
}

PERIOD = {
    "use": 100_000,
    "components": [
        {
            "name": "relay",
            "count": 2,
            "distribution": {"family": "gamma", "shape": 2, "scale": 1000},
            "hours_planned": 1,
            "hours_repair": 8,
            "interval": 1000,
        }
    ],
    "routine_jobs": [{"name": "cleaning", "hours": 2, "interval": 500}],
    "additional_hours": 30,
    "check_hours": 5,
    "checks": 12,
}
