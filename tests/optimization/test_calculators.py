import pytest
from pytest import approx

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
