"""One case of each calculator's wiring. The other files test the values, without REST."""

import math

import pytest
from pytest import approx

from tests.optimization import examples
from tests.optimization.examples import by_id, calculated

GOOD = {
    "fit": {"ages": [8, 10, 11, 15], "failed": [True, True, False, True]},
    "replacement": {
        "distribution": {"family": "weibull", "shape": 2.5, "scale": 1000},
        "cost_failure": 5,
        "cost_planned": 1,
    },
    "fleet-availability": {
        "vehicles": 40,
        "required": 36,
        "failure_rate": 0.0026,
        "repair_rate": 0.175,
    },
}


@pytest.fixture
def calculate(api_as):
    api = api_as("viewer")
    return lambda name, **values: api.post(f"/api/v1/calculators/{name}/", GOOD[name] | values)


def test_replacement_gives_the_three_policies(calculate):
    found = calculate("replacement").json()
    assert found["age"] == approx({"interval": 493.046958, "cost_rate": 0.00346204274})
    assert found["block"]["interval"] == approx(478.4131)
    assert found["run_to_failure"] == {"interval": None, "cost_rate": approx(0.0056353)}


def test_fleet_availability_defaults_to_a_hot_reserve_and_one_crew(calculate):
    assert calculate("fleet-availability").json() == approx({"availability": 0.975116})


def test_fleet_availability_takes_its_options(api):
    found = calculated(api, "fleet-availability", examples.FLEET, fails_while_short=True, crews=1)
    assert found["availability"] == approx(0.950920, abs=5e-7)
    one = {"vehicles": 1, "required": 1, "failure_rate": 0.1, "repair_rate": 1, "reserve": "cold"}
    found = calculated(api, "fleet-availability", one, target=0.995, cost_spare=7e4, loss_short=100)
    assert found["options"][1] == {"spares": 1, "crews": 2, "availability": approx(1.1 / 1.105)}
    hours = 8760 * (0.1 / 1.1 - 0.01 / 1.11)
    spare = {"availability": 1.1 / 1.11, "hours_saved": hours, "saving": 100 * hours - 7e4}
    assert found["next_spare"] == approx(spare | {"pays": True})


def test_strategies_take_each_components_limit_and_current_interval(api):
    wheelset = examples.WHEELSET | {"current_interval": 279_450, "longest_interval": 250_000}
    found = calculated(api, "strategies", examples.vehicle(wheelset))
    assert (found["best"], by_id(found)["2.1"]["intervals"]) == ("2.2", [250_000])
    assert by_id(found)["2.1"]["cost_rate_without_limits"] == approx(0.354426, rel=2e-6)
    assert found["current_cost_rate"] == approx(0.354426, rel=2e-6)
    assert found["run_to_failure_cost_rate"] == approx(180_000 / 420_000 / math.gamma(1 + 1 / 3.2))


def test_a_lone_part_needs_no_name_count_or_withdrawal_costs(api):
    found = calculated(api, "strategies", {"components": [examples.PART]})
    assert by_id(found)["1.1"]["cost_rate"] == approx(0.00346204274)


def test_the_cycle_takes_a_largest_multiplier(api):
    found = calculated(api, "cycle", examples.LOCOMOTIVE)
    assert (found["multipliers"], found["rounded"]["base_interval"]) == ([1, 3, 1, None], 200_000)
    assert found["cost_rate"] == found["cost_rate_without_limits"] == approx(0.529202, abs=5e-7)
    flat = calculated(api, "cycle", examples.LOCOMOTIVE, largest_multiplier=1)
    assert set(flat["multipliers"]) == {1, None}


def test_inspection_gives_each_optimum_and_all_four_values_there(api):
    found = calculated(api, "inspection", examples.INSPECTED)
    assert found["profit"] == approx({"interval": 46.876, "value": 0.82684}, rel=2e-5)
    assert found["values_at"]["profit"]["profit"] == approx(found["profit"]["value"])
    never = calculated(api, "inspection", examples.INSPECTED, loss_hidden=0)
    assert never["cost"] == {"interval": None, "value": approx(0.6)}


def test_the_inspection_budget_gives_its_split_and_the_optimal_rates(api):
    found = calculated(api, "inspection-budget", examples.TWO_LEVELS, budget=0.5)
    assert (found["share"], found["availability"]) == (1, approx(0.999893754, abs=5e-10))
    assert found["optimal_rates"] == approx([2.089733e-5, 6.965776e-6], rel=3e-7)
    assert found["rates"] == approx([2.089733e-5 / 2, 0], rel=3e-7)


def test_structure_gives_the_system_its_groups_and_its_elements(api):
    found = calculated(api, "structure", examples.FIELD_STUDY)
    figures = found["system"], *found["groups"], *found["elements"]
    assert [each["reliability"] for each in figures] == approx([0.846, 0.94, 0.9, 0.8, 0.7])


def test_workload_gives_the_hours_now_and_as_recommended(api):
    relay = examples.PERIOD["components"][0] | {"strategy": "2.5"}
    found = calculated(api, "workload", examples.PERIOD, components=[relay])
    now = {"routine": 400, "additional": 30, "repairs": 800, "checks": 60}
    assert found["now"] == approx(now | {"total": 1290, "failures": 100})
    assert found["recommended"]["routine"] == approx(600)


def test_fit_takes_every_column_of_the_lives_and_the_terms(calculate):
    lives = {"ages": [10, 100, 1000], "failed": [True] * 3, "last_good": [1, 10, 100]}
    more = {"entries": [0, 0, 50], "counts": [4, 2, 3], "causes": ["a", "a", "b"]}
    options = {"family": "weibull", "at": [20], "cost_failure": 5, "cost_planned": 1}
    found = calculate("fit", **lives, **more, **options).json()
    assert (found["failures"], found["cost_failure"], found["curve"][0]["age"]) == (9, 5, 20)
    assert found == examples.fitted(**lives, **more, **options)


def test_repairable_gives_the_mean_cumulative_function(api):
    systems = [{"end": 90, "failures": [50, 80]}, {"entry": 60, "end": 100}]
    found = calculated(api, "repairable", {"systems": systems}, cost_failure=5, cost_planned=1)
    assert [(e["age"], e["mean"]) for e in found["mean_cumulative"]] == [
        (50, 1),
        (80, 1.5),
    ]
    assert (found["failures"], found["cost_failure"], found["trend"]["test"]) == (2, 5, "laplace")


def test_fit_ranks_the_five_families(calculate):
    found = calculate("fit").json()
    assert (len(found["fits"]), found["not_fitted"]) == (5, [])
    assert found["distribution"] in [fit["distribution"] for fit in found["fits"]]


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("fit", "ages", []),
        ("fit", "failed", [True]),
        ("fit", "counts", [1, 1, 0.5, 1]),
        ("fit", "family", "cauchy"),
        ("replacement", "distribution", {"family": "weibull", "shape": -1, "scale": 5}),
        ("replacement", "distribution", {"family": "weibull", "shape": 1e-9, "scale": 5}),
        ("replacement", "distribution", {"family": "normal", "shape": 1, "scale": 5}),
        ("replacement", "distribution", "weibull"),
        ("replacement", "cost_failure", "NaN"),
        ("replacement", "cost_planned", 0),
        ("fleet-availability", "required", 41),
        ("fleet-availability", "vehicles", 10**12),
        ("fleet-availability", "repair_rate", 0),
        ("fleet-availability", "reserve", "warm"),
        ("fleet-availability", "crews", 0),
    ],
)
def test_bad_input_gets_a_400_that_names_the_field(calculate, name, field, value):
    answer = calculate(name, **{field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])
