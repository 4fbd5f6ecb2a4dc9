"""A plan that works hides the wear that it prevents, so advice goes past it only in steps."""

import numpy as np
import pytest
from pytest import approx

from benchmarks.advice_fleets import PLANNED
from fleet.services.records import save_record
from optimization.advice.from_lives import Terms, advise_on_lives, advise_on_repairs
from optimization.models import StrategyRanking
from optimization.text import advice as advice_text
from reliability.models import Assumptions
from reliability.numerics.averaging.model import Knowledge
from reliability.numerics.repairable import History
from reliability.numerics.sample import Sample
from tests.records import change, text_of

PLAN = 40_000


def under_plan(name, failures=150, seed=1, typed=True, ratio=5, **options):
    truth = PLANNED[name]
    lives = truth.lives(failures, np.random.default_rng(seed), truth.plan)
    sample = Sample.of([each.age for each in lives], [each.failed for each in lives])
    return advise_on_lives(sample, Terms(ratio, 1, truth.plan if typed else None), **options)


@pytest.mark.parametrize("family", [None, "weibull", "exponential"])
@pytest.mark.parametrize("typed", [True, False])
def test_a_plan_that_hides_wear_is_never_dropped(family, typed):
    for seed in range(3):
        advice = under_plan("serviced before wear", seed=seed, typed=typed, family=family)
        assert 450 < advice.interval <= 600
        assert (advice.saving_share or 0) < 0.01


def test_a_needless_plan_is_lengthened_by_a_fifth_and_no_saving_is_claimed():
    advice = under_plan("needless")
    assert advice.recommendation == {"policy": "age", "interval": approx(480), "step": True}
    assert (advice.saving_share, advice.certainty["interval"][1]) == (0, None)
    assert "No saving is claimed" in advice_text.summary(advice)


def test_the_step_is_shorter_where_a_failure_is_dearer():
    assert under_plan("needless", ratio=50).interval == approx(448)


def test_a_plan_that_is_too_long_is_shortened_at_once():
    ages = 1000 * np.random.default_rng(1).weibull(4, 200)
    advice = advise_on_lives(Sample.of(ages.clip(0, 1000), ages < 1000), Terms(5, 1, 1000))
    assert (advice.interval, advice.step) == (approx(538, rel=0.1), False)
    assert advice.saving_share > 0.3


def test_a_planner_may_say_that_it_cannot_wear():
    advice = under_plan("needless", known=Knowledge(never_wears=True))
    assert advice.recommendation == {"policy": "run_to_failure", "interval": None, "step": False}
    assert advice.saving_share == approx(1 - 1 / 1.903, abs=0.05)
    assert advice.grade != "strong"


def test_the_log_overrules_that_where_it_shows_wear():
    advice = under_plan("serviced early", known=Knowledge(never_wears=True))
    assert advice.interval == approx(300)
    assert advice.analysis.is_cautioned("wears_anyway")


def test_overhauls_are_put_off_in_steps_too():
    rng = np.random.default_rng(1)
    failures = (sorted(1000 * rng.random(rng.poisson(2))) for _ in range(40))
    histories = [History(0, 1000, tuple(each)) for each in failures]
    advice = advise_on_repairs(histories, Terms(1, 5, 1000))
    assert advice.recommendation == {"policy": "minimal_repair", "interval": 1200, "step": True}


@pytest.fixture
def planned(depot):
    """Wheels that wear far too slowly for their plan, and engines that run until they fail."""
    rng = np.random.default_rng(1)
    change(depot.type, withdrawal_cost_failure=500, withdrawal_cost_planned=400)
    change(depot.wheel, current_interval=PLAN)
    fleet = depot.drive(depot.wheel, lambda *_: 150_000 * rng.weibull(2.5), 30, 250_000, PLAN)
    for vehicle in fleet:
        depot.drive_on(vehicle, depot.engine, lambda *_: 200_000 * rng.weibull(3), 0, 250_000)
    return depot


def test_strategies_and_the_cycle_keep_within_the_step(planned, api):
    advice = planned.advice(planned.wheel)
    assert (advice.step, advice.interval) == (True, approx(1.2 * PLAN))
    ranking = StrategyRanking.objects.get()
    at = ranking.members.index(planned.wheel.pk)
    (found,) = api.get("/api/v1/strategies/").json()["results"]
    for each in found["comparison"]["strategies"]:
        assert each["intervals"][at if each["intervals"][1:] else 0] <= 1.2 * PLAN * 1.000001
    cycle = found["cycle"]
    assert cycle["base_interval"] * cycle["multipliers"][at] <= 1.2 * PLAN * 1.000001
    assert ranking.best["vouched_cost_rate"] > ranking.best["cost_rate"]


def test_the_what_if_page_takes_the_same_step(planned, pages):
    change(planned.type, withdrawal_cost_failure=0, withdrawal_cost_planned=0)
    assert planned.advice(planned.wheel).rounded_interval == 48_000
    page = text_of(pages.get(f"/what-if/replacement/?from={planned.wheel.pk}"))
    assert "every 48,000 km" in page
    assert "step" in page


def test_a_plan_that_nobody_typed_is_read_from_the_log(planned, pages):
    change(planned.wheel, current_interval=None)
    advice = planned.advice(planned.wheel)
    assert (advice.step, advice.interval, advice.saving_share) == (True, approx(1.2 * PLAN), None)
    assert "40,000 km" in text_of(pages.get(planned.wheel.get_absolute_url()))


def test_the_setting_that_a_part_cannot_wear_drops_its_plan(depot, api):
    rng = np.random.default_rng(1)
    change(depot.engine, current_interval=PLAN)
    depot.drive(depot.engine, lambda *_: rng.exponential(100_000), 16, 250_000, PLAN)
    assert depot.advice().step
    save_record(Assumptions(component=depot.engine, never_wears=True), None)
    assert depot.advice().recommendation["policy"] == "run_to_failure"


def test_a_makers_figures_do_not_leap_past_a_plan_that_parts_have_reached(depot):
    change(depot.wheel, current_interval=PLAN)
    maker = {"family": "weibull", "shape": 4, "scale": 300_000}
    save_record(Assumptions(component=depot.wheel, distribution=maker), None)
    depot.drive(depot.wheel, lambda *_: 1e9, 5, 41_000, PLAN)
    advice = depot.advice(depot.wheel)
    assert (advice.rounded_interval, advice.saving_share) == (48_000, 0)
