"""The worked values and the hard inputs of lifetime fitting. Refusals go through REST."""

import csv
import json

import pytest
from pytest import approx

from reliability.numerics.repairable import History, mean_cumulative
from tests.optimization.examples import fitted

TAB_3 = [8, 10, 11, 12, 13, 13, 14, 14, 15, 15, 15, 16, 17, 17, 18, 19]
ROUTE = "/api/v1/calculators/fit/"


def fit(ages, failed=None, **more):
    found = fitted(ages=ages, failed=failed or [True] * len(ages), **more)
    by_family = {e["distribution"]["family"]: e["distribution"] | e for e in found["fits"]}
    return {**found, "by_family": by_family, "weibull": by_family.get("weibull")}


def lifetimes(public_data, name):
    rows = [line.split() for line in (public_data / "lifetimes" / name).read_text().splitlines()]
    ages, states, counts = zip(*filter(None, rows[1:]), strict=True)
    return {
        "ages": list(map(float, ages)),
        "failed": [state.startswith("Fail") for state in states],
        "counts": list(map(float, counts)),
    }


def test_the_papers_sixteen_lives():
    found = fit(TAB_3)
    assert found["distribution"] == {
        "family": "weibull",
        "shape": approx(5.82649, abs=5e-6),
        "scale": approx(15.33885, abs=5e-6),
    }
    assert found["theta_form"]["theta"] == approx(8.1098e6, abs=50)
    assert found["two_halves"]["delta"] == approx(5.53551, abs=5e-6)
    test = found["kolmogorov"]
    assert (test["statistic"], test["critical_value"]) == approx((0.1031, 0.3273), abs=5e-5)
    assert test["bootstrap_critical_value"] == approx(0.21, abs=0.01)
    assert 0.05 < test["p_value"] < test["classic_p_value"]


def test_generator_fans(public_data):
    found = fit(**lifetimes(public_data, "Fan.txt"))
    assert found["weibull"]["shape"] == approx(1.058446, abs=5e-7)
    assert found["weibull"]["scale"] == approx(26_296.8, abs=0.05)
    heights = {name: each["log_likelihood"] for name, each in found["by_family"].items()}
    expected = {"weibull": -135.1527, "lognormal": -134.5496, "gamma": -135.1326}
    assert heights == approx(expected | {"normal": -139.9774, "exponential": -135.1772}, abs=5e-5)
    assert (found["kolmogorov"]["critical_value"], found["two_halves"]) == (None, None)


def test_locomotive_controls(public_data):
    found = fit(**lifetimes(public_data, "LocomotiveControl.txt"))
    lognormal = found["by_family"]["lognormal"]
    assert (lognormal["mu"], lognormal["sigma"]) == approx((5.116925, 0.705494), abs=5e-7)
    assert found["weibull"]["shape"] == approx(2.331253, abs=5e-7)
    assert found["weibull"]["scale"] == approx(183.3988, abs=5e-5)


def test_circuit_breakers_that_were_not_watched_from_new(public_data):
    with (public_data / "lifetimes" / "circuit_breaker.csv").open() as file:
        ages, failed, entries = zip(
            *(map(float, row) for row in list(csv.reader(file))[1:]), strict=True
        )
    found = fit(
        ages, failed, entries=entries, family="weibull", cost_failure=1500, cost_planned=400
    )
    assert found["weibull"]["shape"] == approx(3.726745, abs=5e-7)
    assert found["weibull"]["scale"] == approx(81.1474, abs=1e-4)
    policies = found["policies"]
    assert policies["age"] == approx({"interval": 47.438, "cost_rate": 11.687}, abs=5e-4)
    assert policies["run_to_failure"]["cost_rate"] == approx(20.475, abs=5e-4)


def test_five_early_failures_among_a_hundred_survivors():
    found = fit([1, 2, 3, 4, 5, 6], [True] * 5 + [False], counts=[1] * 5 + [100])["weibull"]
    assert (found["shape"], found["scale"]) == approx((1.215545, 71.8322), rel=1e-6)


def test_one_failure_has_an_estimate_with_very_wide_bounds_and_no_advice():
    lives = [100, 50, 200, 300], [True, False, False, False]
    found = fit(*lives, family="weibull", cost_failure=5, cost_planned=1)
    assert (found["weibull"]["shape"], found["weibull"]["scale"]) == approx((1.326899, 488.455))
    low, high = found["bounds"]["scale"]
    assert high > 1000 * low
    assert found["recommendation"] is None


@pytest.mark.parametrize(
    "lives", [([13760, 13467, 12011, 7798, 7928], [True] + [False] * 4), ([100] * 5, None)]
)
def test_where_there_is_no_finite_estimate_it_says_so(lives):
    found = fit(*lives)
    reasons = {each["family"]: each["reason"] for each in found["not_fitted"]}
    assert reasons["weibull"].startswith("No finite estimate")
    assert list(found["by_family"]) == ["exponential"]


def test_failures_known_only_to_lie_between_inspections():
    found = fit([10, 100, 1000], last_good=[1, 10, 100])["weibull"]
    assert (found["shape"], found["scale"]) == approx((0.653056, 73.3931))


def test_no_failures_give_no_fit_but_a_lower_bound_on_the_mean_life():
    found = fit([100, 200, 300], [False] * 3)
    assert (found["distribution"], found["fits"], len(found["not_fitted"])) == (None, [], 5)
    # 2T / χ²(0.95; 2 degrees of freedom)
    assert found["mean_life_lower_bound"] == approx(2 * 600 / 5.991465)
    assert "If it fails at random" in found["summary"]


@pytest.mark.parametrize(
    ("given", "field", "named"),
    [
        ({"ages": [5, 0]}, "ages", "Value 2 is 0"),
        ({"ages": [-3.5, 9]}, "ages", "Value 1 is -3.5"),
        ({"ages": [5, float("nan")]}, "ages", "nan"),
        ({"ages": [5, float("inf")]}, "ages", "inf"),
        ({"entries": [0, 9]}, "entries", "Value 2 is 9"),
        ({"entries": [6, 0]}, "entries", "Value 1 is 6"),
        ({"last_good": [None, 10]}, "last_good", "Value 2 is 10"),
        ({"cost_failure": 5}, "cost_planned", "both costs"),
    ],
)
def test_an_impossible_value_is_refused_by_name(api, given, field, named):
    body = json.dumps({"ages": [5, 9], "failed": [True, True]} | given)
    answer = api.post(ROUTE, body, content_type="application/json")
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert named in str(answer.json()[field])


@pytest.mark.parametrize("family", ["weibull", "exponential", "gamma", "lognormal", "normal"])
def test_bounds_on_survival_stay_within_zero_and_one(family):
    ages = [1e-9, 1, 50, 100, 400, 1e4, 1e12]
    for point in fit([100, 50, 200, 300], [True] + [False] * 3, family=family, at=ages)["curve"]:
        assert 0 <= point["survival_lower"] <= point["survival"] <= point["survival_upper"] <= 1


def test_where_lives_are_too_few_for_aicc_it_is_null_and_aic_ranks():
    fits = fit([10, 14, 15])["fits"]
    assert [each["aicc"] for each in fits].count(None) == 4
    assert [each["aic"] for each in fits] == sorted(each["aic"] for each in fits)


def test_valve_seats_follow_the_published_mean_cumulative_function(public_data):
    systems = {}
    text = (public_data / "lifetimes" / "ValveSeat.txt").read_text()
    for engine, days, event in filter(None, map(str.split, text.splitlines()[1:])):
        system = systems.setdefault(engine, {"failures": []})
        if event == "end":
            system["end"] = float(days)
        else:
            system["failures"].append(float(days))
    histories = [History(0, each["end"], tuple(each["failures"])) for each in systems.values()]
    points = {point["age"]: point for point in mean_cumulative(histories).rows()}
    assert [points[age]["mean"] for age in (377, 586, 653)] == approx(
        [0.659, 1.014, 1.543], abs=5e-4
    )
    assert all(0 < each["lower"] < each["mean"] < each["upper"] for each in points.values())


def test_the_worked_overhaul_interval(api):
    process = {"family": "weibull", "shape": 2.5, "scale": 1000}
    given = {"distribution": process, "cost_failure": 5, "cost_planned": 1}
    found = api.post("/api/v1/calculators/minimal-repair/", given).json()
    assert found["interval"] == approx(446.658, abs=5e-4)
    assert found["cost_rate"] == approx((1 + 5 * 0.446658**2.5) / 446.658)


@pytest.mark.parametrize("system", [{"end": 5, "failures": [6]}, {"entry": 7, "end": 5}, {}])
def test_an_impossible_system_is_refused(api, system):
    answer = api.post("/api/v1/calculators/repairable/", {"systems": [system]})
    assert (answer.status_code, list(answer.json())) == (400, ["systems"])
