import pytest
from pytest import approx

from optimization import pipeline
from optimization.advice import changes
from optimization.numerics.replacement import compare_policies
from optimization.text import advice as advice_text
from tests.records import RANDOM, WORN, change


def test_a_part_that_wears_out_gets_its_best_age(depot):
    depot.engines_fail_at(*WORN)
    advice = depot.advice()
    best = compare_policies(advice.analysis.law, 5000, 1000)
    assert advice.recommendation == {"policy": "age", "interval": best.age.interval, "step": False}
    assert advice.saving_share == approx(best.saving)
    # Eight vehicles run 100 km a day.
    gain = best.run_to_failure.cost_rate - best.age.cost_rate
    assert advice.saving_per_year == approx(gain * 8 * 36_500)


def test_under_five_failures_there_are_fits_but_no_advice(depot):
    depot.engines_fail_at(*WORN[:4])
    advice = depot.advice()
    assert (advice.status, advice.recommendation) == ("not_enough_data", None)
    assert len(advice.analysis.fits) == 5


def test_the_makers_distribution_stands_in_until_the_log_can_speak(depot, api):
    maker = {"family": "weibull", "shape": 2.5, "scale": 100_000}
    api.patch(f"/api/v1/components/{depot.engine.pk}/settings/", {"distribution": maker})
    assert depot.advice().interval == approx(49_304.696)
    depot.engines_fail_at(*WORN)
    assert not depot.advice().analysis.supplied


def test_no_evidence_of_wear_differs_from_does_not_pay(depot):
    depot.engines_fail_at(*RANDOM)
    advice = depot.advice()
    assert advice.recommendation == {"policy": "run_to_failure", "interval": None, "step": False}
    assert advice_text.headline(advice) == "No evidence of wear yet."


def test_a_worn_part_whose_failure_is_cheap_does_not_pay(depot):
    depot.engines_fail_at(*WORN)
    change(depot.engine, cost_failure=900)
    assert depot.advice().verdict == "does_not_pay"


def test_a_thin_log_does_not_call_todays_interval_wasted(depot):
    depot.engines_fail_at(10_000, 25_000, 40_000, 60_000, 95_000)
    change(depot.engine, current_interval=40_000)
    advice = depot.advice()
    assert (advice.verdict, advice.grade) == ("replace", "weak")
    assert not changes.calls_for_change(advice)
    assert "Wear is not established yet" in advice_text.summary(advice)


def test_a_saving_is_measured_against_the_current_interval(depot):
    depot.engines_fail_at(*WORN)
    change(depot.engine, current_interval=round(depot.advice().interval))
    advice = depot.advice()
    assert advice.saving_share == approx(0, abs=1e-6)
    assert advice_text.headline(advice).startswith("Keep replacing")


def test_costs_come_from_the_log_where_the_planner_gave_none_and_withdrawal_is_added(depot):
    depot.engines_fail_at(*WORN[:4], cost=3000)
    depot.engines_fail_at(*WORN[4:], cost=5000)
    change(depot.engine, cost_failure=None)
    change(depot.type, withdrawal_cost_failure=700, withdrawal_cost_planned=50)
    advice = depot.advice()
    assert (advice.cost_failure, advice.cost_failure_source) == (4700, "log")
    assert (advice.cost_planned, advice.cost_planned_source) == (1050, "planner")


@pytest.mark.parametrize("cost_planned", [None, 0])
def test_missing_costs_give_no_interval(depot, cost_planned):
    depot.engines_fail_at(*WORN)
    change(depot.engine, cost_planned=cost_planned)
    advice = depot.advice()
    assert (advice.verdict, advice.recommendation) == ("no_costs", None)


def test_failures_all_at_one_age_say_that_nothing_fits(depot):
    depot.engines_fail_at(*[50_000] * 6)
    advice = depot.advice()
    assert advice.recommendation is None
    assert "No finite estimate" in advice_text.summary(advice)


def test_one_failed_analysis_shows_its_reason_and_stops_no_other(depot, pages, monkeypatch):
    depot.engines_fail_at(*WORN)
    advise = pipeline.advise

    def failing(analysis, *terms):
        if analysis.component == depot.wheel:
            raise ZeroDivisionError("a fault in one part")
        return advise(analysis, *terms)

    monkeypatch.setattr(pipeline, "advise", failing)
    assert (depot.advice().status, depot.advice(depot.wheel).status) == ("ok", "failed")
    assert "a fault in one part" in pages.get(depot.wheel.get_absolute_url()).text


def test_a_new_component_is_listed_as_stale_before_its_first_analysis(depot, api):
    listed = api.get("/api/v1/results/").json()["results"]
    assert [(each["verdict"], each["stale"]) for each in listed] == [("pending", True)] * 2
