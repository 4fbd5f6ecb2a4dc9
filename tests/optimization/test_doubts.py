"""Where the log or the model is doubtful, the advice says so and claims no saving."""

import numpy as np
import pytest

from fleet.services.records import save_record
from optimization.advice import changes
from optimization.models import StrategyRanking
from optimization.text import advice as advice_text
from reliability.charts.lifetimes import hazard_chart
from reliability.models import Assumptions
from reliability.numerics.distributions import Lognormal
from reliability.numerics.goodness_of_fit import too_short
from reliability.numerics.sample import Sample
from resurs import jobs
from tests.records import WORN, change, day, text_of


def codes(advice):
    return {each["code"] for each in advice_text.cautions(advice)}


def supply(component, **law):
    save_record(Assumptions(component=component, distribution=law), None)


@pytest.fixture
def logged_twice(depot):
    change(depot.engine, current_interval=35_000)
    first = depot.engines_fail_at(*WORN)[0]
    return depot.log(first.vehicle, 411, "failure", 41_002, depot.engine)


def test_a_failure_logged_twice_cannot_talk_a_planner_out_of_an_interval(depot, logged_twice):
    advice = depot.advice()
    assert "duplicate" in codes(advice)
    assert 30_000 < advice.interval < 50_000
    change(depot.engine, family="weibull")
    advice = depot.advice()
    assert {"duplicate", "too_short"} <= codes(advice)
    assert advice.grade == "weak"
    assert advice.saving_share is None
    assert not changes.calls_for_change(advice)


def test_voiding_the_double_from_the_review_page_brings_the_wear_back(depot, logged_twice, pages):
    jobs.finish_all()
    page = text_of(pages.get("/review/"))
    assert ("2021-02-14" in page, "41,000 41,002" in page) == (True, True)
    pages.post(f"/events/{logged_twice.pk}/void/", {"reason": "Logged twice"})
    advice = depot.advice()
    assert (advice.verdict, codes(advice) & {"duplicate", "too_short"}) == ("replace", set())


def test_two_real_events_leave_the_review_list_once_confirmed(depot, logged_twice, pages):
    pages.post(f"/events/{logged_twice.pk}/distinct/")
    assert "duplicate" not in codes(depot.advice())
    assert "Nothing needs a look" in text_of(pages.get("/review/"))


def test_two_wheels_may_fail_on_one_day_but_one_report_is_not_made_twice(depot, pages):
    bus = depot.vehicle()
    for position in (1, 2):
        depot.log(bus, 100, "failure", 10_000, depot.wheel, position=position)
    for text in ("door sticks", "door sticks", "horn"):
        depot.log(bus, 100, None, description=text)
    jobs.finish_all()
    assert dict(pages.get("/review/").context["reasons"])["duplicate"] == 1


def test_random_failures_are_seldom_called_too_short():
    rng = np.random.default_rng(3)
    samples = (Sample.of(rng.exponential(1, 30), [True] * 30) for _ in range(400))
    assert sum(too_short(each) > 0 for each in samples) <= 8


def test_a_pinned_exponential_does_not_drop_the_interval_of_a_part_that_wears(depot):
    change(depot.engine, family="exponential", current_interval=35_000)
    depot.engines_fail_at(*WORN)
    advice = depot.advice()
    assert "pinned" in codes(advice)
    assert (advice.interval, advice.saving_share) == (35_000, None)
    assert advice_text.headline(advice).startswith("Cannot tell yet whether 35,000")


@pytest.mark.parametrize(("scale", "believed"), [(60_000, True), (6_000, False), (6e6, False)])
def test_the_makers_model_is_held_against_the_log(depot, scale, believed):
    supply(depot.engine, family="weibull", shape=3, scale=scale)
    depot.engines_fail_at(*WORN[:3])
    advice = depot.advice()
    assert advice.grade == ("assumed" if believed else "weak")
    assert (advice.saving_share is not None) == believed
    assert (depot.engine.pk in StrategyRanking.objects.get().members) == believed
    assert ("No saving is given" in advice_text.summary(advice)) != believed


def test_a_makers_model_that_a_repaired_part_cannot_use_is_not_dropped_in_silence(depot):
    supply(depot.engine, family="gamma", shape=3, scale=1000)
    change(depot.engine, repaired=True)
    assert "model_unused" in codes(depot.advice())


def test_a_cost_from_one_invoice_is_cautioned(depot):
    change(depot.engine, cost_failure=None)
    change(depot.engines_fail_at(*WORN)[0], cost=9000)
    assert "few_costs" in codes(depot.advice())


def test_swapped_costs_are_pointed_out(depot):
    change(depot.engine, cost_failure=1000, cost_planned=5000)
    depot.engines_fail_at(*WORN)
    assert "check both costs" in advice_text.explanation(depot.advice())


def test_a_retired_fleet_has_nothing_worth_changing(depot, pages):
    for event in depot.engines_fail_at(*WORN):
        change(event.vehicle, retired=day(800))
    jobs.finish_all()
    assert pages.get("/").context["changes"] == []


def test_a_risk_that_rises_and_falls_is_not_called_flat():
    assert "climbs until about" in hazard_chart(Lognormal(0, 0.9), 6, "").reading
