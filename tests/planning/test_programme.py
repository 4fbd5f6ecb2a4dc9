import numpy as np
import pytest
from django.core.exceptions import ValidationError
from pytest import approx

from fleet.services.records import save_record
from optimization.text import advice
from planning.models import Decision, Task
from planning.numerics.comparison import cost_difference, count_p_value
from planning.selectors import outcomes
from planning.selectors.reviews import reviews
from planning.services import decisions
from reliability.models import Assumptions
from resurs import jobs
from tests.records import RANDOM, WORN, Depot, change, day, text_of

ROUTE = "/api/v1/decisions/"
YEARLY = 36_500


@pytest.fixture
def locomotive(db):
    """The worked example of docs/strategies.md, with one vehicle that runs 100 km a day."""
    fleet = Depot("Loco", withdrawal_cost_failure=12_000, withdrawal_cost_planned=5_000)
    for name, count, law, failure, planned in (
        ("wheelset", 6, {"family": "weibull", "shape": 3.2, "scale": 420_000}, 18_000, 6_000),
        ("motor", 6, {"family": "weibull", "shape": 2.5, "scale": 1_200_000}, 42_000, 9_000),
        ("compressor", 1, {"family": "gamma", "shape": 3, "scale": 110_000}, 9_000, 2_000),
        ("electronics", 1, {"family": "exponential", "scale": 600_000}, 3_000, 2_500),
    ):
        part = fleet.component(name, count=count, cost_failure=failure, cost_planned=planned)
        save_record(Assumptions(component=part, distribution=law), None)
    fleet.log(fleet.vehicle(), 365, "reading", YEARLY)
    jobs.finish_all()
    return fleet


def todays_rate(api):
    jobs.finish_all()
    return api.get("/api/v1/strategies/").json()["results"][0]["comparison"]["current_cost_rate"]


def test_an_adopted_cycle_becomes_todays_practice_at_its_worked_cost(locomotive, api):
    before = todays_rate(api)
    decision = api.post(ROUTE, {"vehicle_type": "Loco", "source": "cycle"}).json()
    tasks = {
        e["component"]: e["every_use"] for e in api.get("/api/v1/programme/").json()["results"]
    }
    assert [tasks[e] for e in ("wheelset", "motor", "compressor", "electronics")] == [
        2e5,
        6e5,
        2e5,
        None,
    ]
    assert todays_rate(api) == approx(0.529202, rel=1e-4)
    assert decision["expected_saving"] == approx((before - 0.529202) * YEARLY, rel=1e-3)
    assert decision["changes"][0]["evidence"]["grade"] == "assumed"
    assert api.post(ROUTE, {"vehicle_type": "Loco", "source": "cycle"}).status_code == 204


@pytest.mark.parametrize(
    ("strategy", "rate"),
    [
        ("3.1", 0.650767),
        ("3.2", 0.537769),
        ("3.3", 0.752751),
        ("3.4", 0.705824),
        ("3.5", 0.558113),
        ("3.6", 0.75282),
        ("3.7", 0.604483),
        ("3.8", 0.558744),
    ],
)
def test_any_adopted_strategy_is_priced_as_the_worked_values_have_it(
    locomotive, api, strategy, rate
):
    assert (
        api.post(
            ROUTE, {"vehicle_type": "Loco", "source": "strategy", "strategy": strategy}
        ).status_code
        == 201
    )
    # Its intervals are rounded, and one that gains under 1% is dropped.
    assert todays_rate(api) == approx(rate, rel=2e-3)


def test_the_best_strategy_once_adopted_leaves_nothing_worth_changing(locomotive, api, pages):
    api.post(ROUTE, {"vehicle_type": "Loco", "source": "strategy"})
    jobs.finish_all()
    assert pages.get("/").context["changes"] == reviews() == []


def test_a_new_fit_changes_nothing_but_proposes_a_review_when_it_is_worth_it(depot, api, pages):
    depot.engines_fail_at(*WORN, *(age + 50 for age in WORN))
    interval = depot.advice().rounded_interval
    api.post(ROUTE, {"vehicle_type": "Bus", "source": "advice", "component": "engine"})
    depot.engines_fail_at(50_000)
    assert advice.brief(depot.advice()) == "Keep the adopted programme"
    assert reviews() == []
    change(depot.engine, cost_failure=1_300)
    jobs.finish_all()
    assert Task.objects.get().every_use == interval
    assert [
        each["component"] for each in api.get("/api/v1/programme/reviews/").json()["results"]
    ] == ["engine"]
    assert "less than the adopted programme" in text_of(pages.get("/"))


def test_a_button_adopts_only_the_advice_that_was_on_the_page(depot, pages):
    depot.engines_fail_at(*WORN)
    jobs.finish_all()
    seen = pages.get(depot.engine.get_absolute_url()).context["seen"]
    change(depot.engine, cost_failure=50_000)
    jobs.finish_all()
    pressed = pages.post(
        f"/vehicle-types/{depot.type.pk}/adopt/",
        {"what": depot.engine.pk, "seen": seen},
        follow=True,
    )
    assert "nothing was adopted" in text_of(pressed)
    assert not Decision.objects.exists()


def test_advice_cannot_lift_a_limit_or_drop_an_interval_on_no_evidence(depot, api, typed):
    depot.engines_fail_at(*WORN)
    terms = decisions.from_advice(depot.advice())
    typed(depot.engine, every_use=10_000, legal=True)  # which that advice has not seen
    adoption = {"vehicle_type": "Bus", "source": "advice", "component": "engine"}
    with pytest.raises(ValidationError, match="has a limit of 10,000"):
        decisions.adopt(depot.type, terms, "advice", None)
    assert depot.advice().interval == 10_000
    coach = Depot("Coach", unit="mi")
    change(coach.engine, current_interval=100_000, cost_failure=3_000)
    coach.engines_fail_at(*RANDOM)
    jobs.finish_all()
    assert "Keep it" in api.post(ROUTE, adoption | {"vehicle_type": "Coach"}).json()["source"][0]


def test_the_makers_intervals_are_typed_on_a_page(depot, pages):
    change(depot.engine, longest_interval=60_000)
    path, given = f"/programme/{depot.engine.pk}/edit/", {"strategy": "3.1", "every_days": 365}
    assert "longest interval allowed is 60,000" in text_of(
        pages.post(path, given | {"every_use": "70 000"})
    )
    page = pages.post(path, given | {"every_use": "50 000", "note": "Handbook"}, follow=True)
    assert "Renew the engine every 50,000 km or 365 days, whichever comes first." in text_of(page)
    assert (Decision.objects.get().note, Decision.objects.get().expected_saving) == (
        "Handbook",
        None,
    )


@pytest.mark.parametrize(
    ("later_failures", "verdict"), [(2, "better"), (14, "within_chance"), (36, "worse")]
)
def test_a_decision_shows_the_indicators_before_and_after(
    depot, api, pages, later_failures, verdict
):
    """One bus runs 40,000 km on either side of day 400, and fails 18 times before it."""
    bus = depot.vehicle()
    depot.log(bus, 0, "reading", 0)
    later = [(401 + 11 * at, "failure") for at in range(later_failures)] + [
        (405 + 33 * at, "planned") for at in range(10)
    ]
    for days, kind in [*((10 + 22 * at, "failure") for at in range(18)), *later]:
        depot.log(bus, days, kind, 100 * (days + 1), depot.engine)
    depot.log(bus, 799, "reading", 80_000)
    decision = decisions.adopt(
        depot.type, {depot.engine.pk: {"every_use": 3000}}, "typed", None, day=day(400)
    )
    found = api.get(f"{ROUTE}{decision.pk}/").json()["outcome"]
    assert (found["verdict"], found["before"]["failures"], found["after"]["failures"]) == (
        verdict,
        18,
        later_failures,
    )
    assert found["failure_change"] == approx(later_failures / 18 - 1, rel=0.01)
    saved = (18 - later_failures) * 5000 - 10 * 1000
    assert found["saving_per_year"] == approx(saved * 365 / 400, rel=0.01)
    assert found["summary"].split(".")[0] in text_of(pages.get(decision.get_absolute_url()))


def test_a_new_decision_is_too_early_to_judge(depot, typed):
    depot.engines_fail_at(31_000)
    assert outcomes.outcome(typed(depot.engine, every_use=3000)).verdict == "too_early"


def test_no_change_is_called_real_in_about_one_case_in_twenty():
    rng, cases = np.random.default_rng(5), 2000
    counts = rng.poisson([60, 30], (cases, 2))
    by_count = sum(count_p_value(a, 2, b, 1) < 0.05 for a, b in counts)
    by_cost = sum(
        cost_difference(rng.gamma(4, 1, a), 2, rng.gamma(4, 1, b), 1).p_value < 0.05
        for a, b in counts
    )
    assert 0.025 < by_count / cases < 0.06
    assert 0.035 < by_cost / cases < 0.07


def test_a_saving_that_parts_share_is_not_promised_for_one_alone(locomotive, api, pages):
    api.post(ROUTE, {"vehicle_type": "Loco", "source": "strategy", "strategy": "3.7"})
    jobs.finish_all()
    wheelset, caution = locomotive.type.components.get(name="wheelset"), "share its visits change"
    assert caution in text_of(pages.get(wheelset.get_absolute_url()))
    assert {caution in each.text for each in reviews()} == {True}
    api.post(ROUTE, {"vehicle_type": "Loco", "source": "strategy", "strategy": "3.2"})
    assert advice.explanation(locomotive.advice(wheelset)).endswith("is still the best.")
