"""Failures that are repaired at some times and replaced at others, from the log to the advice."""

import itertools
from datetime import timedelta

import numpy as np
import pytest

from benchmarks.repair_fleets import Truth, share, weibull
from fleet.models import Event, EventCode
from fleet.selectors.log import read_log
from fleet.selectors.repairs import is_repair, replacing, was_repaired
from fleet.services.records import save_record
from optimization.advice import changes
from optimization.text import advice as advice_text
from reliability.models import Assumptions
from tests.downloads import workbook
from tests.records import WORN, Depot, change, day, text_of

SCALE = 100_000
COSTS = {"repaired": 500.0, "replaced": 5000.0, "planned": 1000.0}


def simulate(depot, truth, vehicles, end=3.0, says_which=True):
    """New vehicles run 100 km a day, with one engine each."""
    rng, code = np.random.default_rng(1), EventCode.objects.get(code="failure")
    for _ in range(vehicles):
        vehicle = depot.vehicle(in_service=day(-3000), log_start=day(-3000))
        Event.objects.bulk_create(
            Event(
                vehicle=vehicle,
                date=day(int(SCALE * use / 100) - 3000),
                code=code,
                odometer=round(SCALE * use),
                component=depot.engine,
                repaired=what == "repaired" if says_which else None,
                cost=COSTS[what] if says_which else None,
            )
            for use, what in truth.run(end, rng)
        )
        depot.log(vehicle, int(SCALE * end / 100) - 3000, "reading", SCALE * end)


def result_of(api, component):
    return api.get(f"/api/v1/results/{component.pk}/").json()


def test_the_event_says_which_or_else_its_code_or_else_the_component(depot):
    vehicle, expected = depot.vehicle(), {}
    parts = {False: depot.engine, True: depot.component("pump", repaired=True)}
    answers = None, True, False
    for kind, by_code in itertools.product(["failure", "planned"], answers):
        code = EventCode(code=f"{kind} {by_code}", kind=kind, repaired=by_code)
        save_record(code, None)
        for own, setting in itertools.product(answers, parts):
            event = depot.log(vehicle, 1, code.code, 100, parts[setting], repaired=own)
            said = [each for each in (own, by_code) if each is not None]
            expected[event.pk] = said[0] if said else setting and kind == "failure"
    assert {each.pk: was_repaired(each) for each in Event.objects.all()} == expected
    renewing = set(Event.objects.filter(replacing()).values_list("pk", flat=True))
    assert {pk: pk not in renewing for pk in expected} == expected
    assert expected == {
        e.id: is_repair(e.kind, e.repaired, e.component == parts[True].pk)
        for e in read_log()[vehicle.pk]
    }


def test_a_repair_is_a_failure_after_which_the_life_goes_on(depot, pages):
    vehicle = depot.vehicle()
    first = depot.log(vehicle, 100, "failure", 10_000, depot.engine, repaired=True)
    depot.log(vehicle, 200, "planned", 20_000, depot.engine, repaired=True)
    depot.log(vehicle, 300, "failure", 30_000, depot.engine)
    depot.log(vehicle, 300, "failure", 30_000, depot.engine, repaired=True)
    depot.log(vehicle, 350, "failure", 35_000, depot.engine, repaired=True)
    depot.log(vehicle, 500, "reading", 50_000)
    analysis = depot.advice().analysis
    assert [(e.age, e.ending, e.repairs) for e in analysis.lives] == [
        (30_000, "failure", [10_000, 30_000]),
        (20_000, "running", [5_000]),
    ]
    sample = analysis.sample
    assert list(zip(sample.entries.round(), sample.ages, sample.failed, strict=True)) == [
        (0, 10_000, True),
        (10_000, 30_000, True),
        (30_000, 30_000, True),
        (0, 5_000, True),
        (5_000, 20_000, False),
    ]
    assert (analysis.logged_failures, analysis.failures, analysis.censored) == (4, 4, 1)
    address = f"/components/{depot.engine.pk}/lives/"
    assert first.get_absolute_url() in pages.get(f"{address}?show=repairs").text
    repairs = workbook(pages.get(f"{address}?export=xlsx"))["repairs"]
    assert [row["age"] for row in repairs] == [5_000, 10_000, 30_000]
    assert repairs[1]["event"] == first.pk


def test_a_repair_and_a_replacement_on_one_day_are_no_double_entry(depot):
    (repair,) = depot.engines_fail_at(30_000, repaired=True)
    second = depot.log(repair.vehicle, 300, "failure", 30_000, depot.engine, repaired=False)
    assert not depot.advice().analysis.is_cautioned("duplicate")
    change(second, repaired=True)
    assert depot.advice().analysis.is_cautioned("duplicate")


def test_the_advice_for_a_mixed_history_is_near_the_best_for_simulated_parts(depot, api, pages):
    truth = Truth(weibull(2.5), share(0.4))
    simulate(depot, truth, 40)
    advice, result = depot.advice(), result_of(api, depot.engine)
    assert result["distribution"]["shape"] == pytest.approx(2.5, rel=0.12)
    assert result["distribution"]["scale"] == pytest.approx(SCALE, rel=0.08)
    assert result["repaired_share"] == pytest.approx(0.6, abs=0.06)
    assert (result["verdict"], result["cost_repair"], result["cautions"]) == ("replace", 500, [])
    plans = np.append([advice.interval / SCALE, np.inf], np.linspace(0.3, 1.5, 40))
    advised, unplanned, *others = truth.cost_rates(COSTS, plans, lives=20_000) / SCALE
    assert advised < 1.01 * min(others)
    assert advice.cost_rate == pytest.approx(advised, rel=0.1)
    assert advice.saving_share == pytest.approx(1 - advised / unplanned, abs=0.06)
    page = text_of(pages.get(depot.engine.get_absolute_url()))
    assert "of its failures are repaired" in page
    assert "half by" not in page
    assert "stays in place for longer" in text_of(pages.get(f"/components/{depot.engine.pk}/fit/"))

    change(depot.engine, family="gamma")  # a family with no closed form for the share
    assert depot.advice().certainty["interval"][0] < depot.advice().interval < 1.2 * SCALE


def test_a_repair_with_no_cost_of_its_own_brings_a_caution(depot):
    simulate(depot, Truth(weibull(2.5), share(0.4)), 10)
    Event.objects.filter(repaired=True).update(cost=None)
    advice = depot.advice()
    assert (advice.cost_failure, advice.cost_repair) == (5000, None)
    assert "one_failure_cost" in {each["code"] for each in advice.cautions}


def test_advice_is_weak_where_old_parts_are_replaced_and_young_ones_repaired(depot):
    simulate(depot, Truth(weibull(2.5), lambda age: float(age > 1.5)), 20)
    advice = depot.advice()
    assert (advice.analysis.is_cautioned("repairs_by_age"), advice.grade) == (True, "weak")


def test_failures_whose_code_says_repaired_get_the_advice_of_a_repaired_component(depot):
    simulate(depot, Truth(weibull(2.5), share(0)), 6, says_which=False)
    change(depot.engine, repaired=True)
    by_setting = depot.advice()
    change(depot.engine, repaired=False)
    change(EventCode.objects.get(code="failure"), repaired=True)
    by_code = depot.advice()
    assert (by_code.verdict, by_code.policy) == ("overhaul", "minimal_repair")
    assert (by_code.interval, by_code.saving_share) == (
        by_setting.interval,
        by_setting.saving_share,
    )


def test_a_replacement_starts_a_new_life_of_a_component_that_is_usually_repaired(depot):
    depot.engines_fail_at(*WORN)
    renewed = depot.advice()
    change(depot.engine, repaired=True)
    change(EventCode.objects.get(code="failure"), repaired=False)
    assert (depot.advice().verdict, depot.advice().analysis.model) == (
        "replace",
        renewed.analysis.model,
    )


def test_failures_that_fit_repairs_far_better_offer_the_setting_in_one_step(depot, pages, pages_as):
    simulate(depot, Truth(weibull(2.5), share(0)), 6, says_which=False)
    assert depot.advice().verdict == "may_be_repairs"
    address = depot.engine.get_absolute_url()
    page = text_of(pages.get(address))
    assert ("fit repairs far better" in page, "It is repaired" in page) == (True, True)
    assert "It is repaired" not in text_of(pages_as("viewer").get(address))
    assert pages.post(f"{address}repaired/", {"outcome": "neither"}).status_code == 400
    pages.post(f"{address}repaired/", {"outcome": "repaired"})
    assert depot.advice().verdict == "overhaul"
    assert "fit repairs" not in text_of(pages.get(address))


def test_parts_that_are_really_replaced_raise_no_question(depot, pages):
    simulate(depot, Truth(weibull(1), share(1)), 20, says_which=False)
    assert depot.advice().verdict == "no_wear_evidence"
    page = text_of(pages.get(depot.engine.get_absolute_url()))
    assert "It is repaired" not in page


@pytest.fixture
def breakdowns(db):
    """A list with dates and nothing else, in which each vehicle fails about monthly."""
    depot, rng = Depot(unit="days"), np.random.default_rng(2)
    code = EventCode.objects.get(code="failure")
    for _ in range(5):
        vehicle = depot.vehicle(in_service=None)
        Event.objects.bulk_create(
            Event(
                vehicle=vehicle, date=day(0) + timedelta(int(at)), code=code, component=depot.engine
            )
            for at in rng.choice(730, 24, replace=False)
        )
    change(depot.engine)
    return depot


def test_the_gaps_in_a_list_of_breakdowns_are_not_called_lives(breakdowns, pages, api):
    engine, advice = breakdowns.engine, breakdowns.advice()
    result, address = result_of(api, engine), engine.get_absolute_url()
    assert (result["status"], result["missing_fact"]) == ("not_enough_data", "repairs")
    assert (result["logged_failures"], result["failures"], result["mean_life"]) == (120, 115, None)
    assert not changes.is_settled(advice)
    page = text_of(pages.get(address))
    assert "about 5.1 failures a month" in page
    for words in page, text_of(pages.get(f"{address}fit/")), advice_text.summary(advice):
        assert not any(each in words for each in ("fails by", "half by", "Mean life", "wears out"))

    pages.post(f"{address}repaired/", {"outcome": "replaced"})
    assert breakdowns.advice().status == "ok"
    assert "half by" in text_of(pages.get(address))


def test_repairs_of_parts_of_unknown_age_are_still_failures(breakdowns, pages, api):
    engine = change(breakdowns.engine, repaired=True)
    breakdowns.advice()
    result = result_of(api, engine)
    assert (result["logged_failures"], result["failures"]) == (120, 0)
    assert result["unused_failures"] == {"unknown_age": 119, "before_log": 1}
    assert result["missing_fact"] == "ages"
    page = text_of(pages.get(engine.get_absolute_url()))
    assert "120 failures are logged, but they cannot give an interval yet." in page
    assert "119 failures are not used. The part's age is unknown" in page
    report = text_of(pages.get(f"{engine.type.get_absolute_url()}report/"))
    assert "119 failures are not used" in report
    for tab in "", "fit/", "lives/", "history/":
        assert "No failures" not in text_of(pages.get(f"{engine.get_absolute_url()}{tab}"))

    for vehicle in engine.type.vehicles.all():  # the fact that was asked for does unlock it
        change(vehicle, in_service=day(-2000), log_start=day(-1), original_parts=True)
    assert breakdowns.advice().analysis.failures == 120


def test_failures_with_no_odometer_ask_for_one_and_give_their_trend(depot, pages, api):
    first = depot.log(depot.vehicle(), 1, "failure", None, depot.engine)
    Event.objects.bulk_create(
        Event(vehicle=first.vehicle, date=day(number), code=first.code, component=depot.engine)
        for number in [*range(20, 360, 20), *range(360, 720, 5)]
    )
    advice = depot.advice()
    assert result_of(api, depot.engine)["missing_fact"] == "odometers"
    assert "% more than the earlier." in advice_text.summary(advice)
    assert "90 failures are not used. The event has no odometer" in advice_text.summary(advice)
    assert "Change the vehicle type's unit" in text_of(pages.get(depot.engine.get_absolute_url()))


def test_failures_outside_the_scope_are_counted_with_that_reason(depot, api):
    depot.engines_fail_at(*WORN)
    save_record(Assumptions(component=depot.engine, date_to=day(600)), None)
    advice, result = depot.advice(), result_of(api, depot.engine)
    assert (result["logged_failures"], result["unused_failures"]) == (8, {"out_of_scope": 3})
    assert "Based on 5 of the 8 logged failures" in advice_text.summary(advice)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_any_mixture_accounts_for_every_logged_failure_on_every_page(db, pages, api, seed):
    rng = np.random.default_rng(seed)

    def any_of(*choices):
        return choices[rng.integers(len(choices))]

    depot = Depot(unit=any_of("km", "km", "days"))
    part = change(
        any_of(depot.engine, depot.wheel),
        repaired=any_of(False, False, True),
        family=any_of("", "", "weibull", "lognormal", "gamma", "normal", "exponential"),
        current_interval=any_of(None, 300, 30_000),
        least_reliability_percent=any_of(None, 90),
    )
    maker = any_of(None, None, {"family": "weibull", "shape": 3, "scale": 20_000})
    scope = {"date_from": any_of(None, None, day(200))}
    save_record(Assumptions(component=part, distribution=maker, **scope), None)
    codes, repairs = EventCode.objects.in_bulk(field_name="key"), any_of(0.1, 0.5, 0.97)
    for _ in range(any_of(1, 6)):
        vehicle = depot.vehicle(in_service=any_of(day(0), day(0), None))
        Event.objects.bulk_create(
            Event(
                vehicle=vehicle,
                date=day(at),
                odometer=100 * at if depot.type.has_meter else None,
                code=codes[any_of("planned", *["failure"] * 8)],
                component=part,
                position=any_of(None, *[1, 2] * (seed % 9)) if part.count > 1 else None,
                repaired=any_of(None, *[rng.random() < repairs] * 4),
                cost=any_of(None, 0, 50, 900),
            )
            for at in (10 * rng.integers(1, 90, any_of(2, 8, 30))).tolist()
        )
    change(part)
    advice, result = depot.advice(part), result_of(api, part)
    assert result["error"] == ""
    assert result["logged_failures"] == Event.objects.filter(code__kind="failure").count()
    assert advice.analysis.censored >= advice.analysis.running
    for tab in "", "fit/", "lives/", "history/":
        for query in "", "?export=xlsx":
            assert pages.get(f"{part.get_absolute_url()}{tab}{query}").status_code == 200
