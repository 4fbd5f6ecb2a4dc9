"""What the worker makes of a whole vehicle type."""

import pytest
from pytest import approx

from resurs import jobs
from tests import records
from tests.optimization.examples import (
    COMPRESSOR,
    MOTOR,
    WHEELSET,
    by_id,
    calculated,
    weibull,
)
from tests.records import RANDOM, WORN, change


def supply(api, component, distribution):
    url = f"/api/v1/components/{component.pk}/settings/"
    assert api.patch(url, {"distribution": distribution}).status_code == 200


def analysed(api, name="Bus"):
    """The type's strategies, and its components' results by name."""
    jobs.finish_all()
    (ranking,) = api.get("/api/v1/strategies/", {"vehicle_type": name}).json()["results"]
    results = api.get("/api/v1/results/", {"vehicle_type": name}).json()["results"]
    assert (ranking["error"], ranking["stale"]) == ("", False)
    return ranking, {each["component"]: each for each in results}


def best_intervals(ranking):
    comparison, components = ranking["comparison"], ranking["vehicle"]["components"]
    intervals = by_id(comparison)[comparison["best"]]["intervals"]
    intervals = intervals * (len(components) // len(intervals))
    return {each["name"]: interval for each, interval in zip(components, intervals, strict=True)}


@pytest.fixture
def locomotive(api):
    """The worked example's wearing parts. The depot's engine and wheels have no log."""
    depot = records.Depot("Loco", withdrawal_cost_failure=12_000, withdrawal_cost_planned=5_000)
    components = {}
    for each in (WHEELSET, MOTOR, COMPRESSOR):
        values = {key: value for key, value in each.items() if key != "distribution"}
        components[each["name"]] = depot.component(**values)
        supply(api, components[each["name"]], each["distribution"])
    return components


def test_components_follow_the_vehicles_best_strategy(api, locomotive):
    ranking, results = analysed(api, "Loco")
    assert ranking["comparison"]["best"] == "3.2"
    expected = {"wheelset": 247_166, "traction motor": 616_094, "compressor": 263_521}
    assert best_intervals(ranking) == approx(expected, rel=1e-5)
    for name in ("wheelset", "traction motor"):
        assert results[name]["verdict"] == "grouped"
        assert results[name]["recommendation"] == {
            "policy": "age",
            "interval": best_intervals(ranking)[name],
            "step": False,
            "strategy": "3.2",
        }
    assert results["wheelset"]["policies"]["age"]["interval"] == approx(279_450, rel=1e-5)
    alone = {"policy": "age", "interval": approx(263_521, rel=1e-5), "step": False}
    assert results["compressor"]["recommendation"] == alone


def test_the_components_costs_add_up_to_the_vehicles(api, locomotive):
    change(locomotive["wheelset"], current_interval=150_000)
    ranking, results = analysed(api, "Loco")
    now, advised = (
        sum(each.count * results[name][field] for name, each in locomotive.items())
        for field in ("current_cost_rate", "cost_rate")
    )
    assert now == approx(ranking["comparison"]["current_cost_rate"])
    assert advised == approx(by_id(ranking["comparison"])["3.2"]["cost_rate"])


def test_the_calculators_give_the_workers_answer_for_its_vehicle(api, locomotive):
    ranking, _results = analysed(api, "Loco")
    assert calculated(api, "cycle", ranking["vehicle"]) == ranking["cycle"]
    found = calculated(api, "strategies", ranking["vehicle"])
    assert by_id(found)["3.2"] == by_id(ranking["comparison"])["3.2"]


def test_a_limit_binds_the_group_and_the_component_alike(api, locomotive):
    change(locomotive["traction motor"], longest_interval=400_000)
    ranking, results = analysed(api, "Loco")
    advised = {name: results[name]["recommendation"]["interval"] for name in locomotive}
    assert advised == approx(best_intervals(ranking), rel=1e-5)
    assert advised["traction motor"] == 400_000
    best = by_id(ranking["comparison"])[ranking["comparison"]["best"]]
    assert best["cost_rate"] > best["cost_rate_without_limits"]


def test_where_a_visit_is_dear_all_components_share_one_interval(api, depot):
    change(depot.type, withdrawal_cost_failure=3000, withdrawal_cost_planned=3000)
    gearbox = depot.component("gearbox", cost_failure=4000, cost_planned=300)
    for age, event in zip(WORN, depot.engines_fail_at(*WORN), strict=True):
        depot.log(event.vehicle, age // 100, "failure", age, gearbox)
    ranking, results = analysed(api)
    best = ranking["comparison"]["best"]
    assert best in ("3.3", "3.6", "3.7")
    assert set(best_intervals(ranking)) == {"engine", "gearbox"}
    for name, interval in best_intervals(ranking).items():
        assert results[name]["recommendation"]["strategy"] == best
        assert results[name]["recommendation"]["interval"] == interval


def test_components_with_no_usable_fit_are_named_with_the_reason(api, depot):
    depot.engines_fail_at(*RANDOM)
    supply(api, depot.component("door", cost_failure=50, cost_planned=5), weibull(3, 900_000))
    supply(api, depot.component("seat"), weibull(3, 900_000))
    ranking, results = analysed(api)
    assert {each["component"]: each["reason"] for each in ranking["excluded"]} == {
        "engine": "no_wear_evidence",
        "seat": "no_advice",
        "wheel": "no_advice",
    }
    assert list(best_intervals(ranking)) == ["door"]
    assert results["engine"]["recommendation"] == {
        "policy": "run_to_failure",
        "interval": None,
        "step": False,
    }


def test_a_type_with_nothing_to_plan_has_no_strategies_and_names_every_component(api, depot):
    ranking, _results = analysed(api)
    assert ranking["vehicle"] is ranking["comparison"] is ranking["cycle"] is None
    assert {each["component"] for each in ranking["excluded"]} == {"engine", "wheel"}


def test_strategies_are_stale_from_a_change_until_the_worker_has_run(api, depot):
    depot.engines_fail_at(*WORN)
    before, _results = analysed(api)
    change(depot.engine, cost_failure=20_000)
    assert api.get("/api/v1/strategies/").json()["results"][0]["stale"]
    assert best_intervals(analysed(api)[0])["engine"] < best_intervals(before)["engine"]
