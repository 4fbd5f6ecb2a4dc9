"""Logs that cover less than the vehicles' lives must not make a fleet look better or worse."""

import pytest
from pytest import approx

from resurs import jobs
from tests.records import change, day, text_of

SINCE_2019 = {"date_from": "2019-01-01"}


def test_an_old_vehicle_with_no_dates_brings_only_the_use_that_was_logged(depot, api):
    bus = depot.vehicle(in_service=None)
    depot.log(bus, 0, "reading", 500_000)
    depot.log(bus, 100, "failure", 510_000, depot.engine)
    (rates,) = api.get("/api/v1/indicators/", SINCE_2019).json()["current"]["by_unit"]
    assert rates["use_between_failures"] == approx(10_000)
    assert depot.advice().analysis.is_cautioned("ran_before_log")


def test_failures_of_a_vehicle_with_no_odometer_stay_out_of_the_rates(depot, api, pages):
    depot.engines_fail_at(10_000)
    unread = depot.vehicle()
    for days in (10, 20, 30):
        depot.log(unread, days, "failure", None, depot.engine)
    now = api.get("/api/v1/indicators/").json()["current"]
    assert (now["failures"], now["failures_without_use"]) == (4, 3)
    assert now["by_unit"][0]["use_between_failures"] == approx(10_000)
    assert "3 failures are on vehicles with no odometer" in text_of(pages.get("/indicators/"))


def test_years_in_service_before_the_first_event_are_pointed_out(depot, api, pages):
    bus = depot.vehicle(in_service=day(-3000))
    depot.log(bus, 0, "failure", 300_000, depot.engine, downtime_hours=10)
    jobs.finish_all()
    assert api.get("/api/v1/availability/").json()["results"][0]["late_vehicles"] == 1
    assert "may be too good" in text_of(pages.get(f"/availability/{depot.type.pk}/"))
    assert "counts as faultless" in text_of(pages.get("/indicators/", SINCE_2019))


def between(first, last):
    return {"date_from": day(first), "date_to": day(last)}


@pytest.mark.parametrize(
    ("failures", "said"),
    # With equal use, n failures all in one period have a two-sided chance of 2 × 0.5ⁿ.
    [(11, "up by more than chance: from none to 11."), (5, "within chance of the period before")],
)
def test_a_rise_from_no_failures_is_judged_too(depot, pages, failures, said):
    bus = depot.vehicle()
    for days in (0, 364, 729):
        depot.log(bus, days, "reading", 100 * days)
    for days in range(400, 400 + 20 * failures, 20):
        depot.log(bus, days, "failure", 100 * days, depot.engine)
    page = text_of(pages.get("/indicators/"))
    assert said in page
    assert "logged only" not in page


@pytest.fixture
def patchy(depot):
    """In service since long before its log, which has days 0 to 300 and 800 to 1,000."""
    bus = depot.vehicle(in_service=day(-3000))
    for days in (0, 150, 300, 800, 1000):
        depot.log(bus, days, "failure", 300_000 + 100 * days, depot.engine, downtime_hours=10)
    return bus


@pytest.mark.parametrize("period", [(-700, -336), (-20, -10), (350, 714), (1100, 1200)])
def test_a_period_that_was_not_logged_has_no_figures(patchy, api, pages, period):
    now = api.get("/api/v1/indicators/", between(*period)).json()["current"]
    assert (now["vehicles"], now["availability"], now["by_unit"]) == (0, None, [])
    page = text_of(pages.get("/indicators/", between(*period)))
    assert "Nothing is logged in this period for Bus" in page
    assert "0 failures" not in page


def test_an_unlogged_period_before_is_not_shown_as_faultless(patchy, pages):
    page = text_of(pages.get("/indicators/", between(0, 300)))
    assert "Failures 3 –" in page
    assert "Bus 3 (–)" in page
    assert "100.00%" not in page
    assert "Nothing is logged in the period before for Bus" in page


def test_a_quiet_week_within_the_log_is_a_week_without_failures(patchy, api):
    found = api.get("/api/v1/indicators/", between(50, 56)).json()
    assert (found["current"]["availability"], found["shortfalls"]) == (1, [])


@pytest.mark.parametrize(
    ("period", "which", "logged"),
    [
        ((900, 1264), "This period", (900, 1000)),
        ((-200, 164), "This period", (0, 164)),
        ((100, 300), "The period before", (0, 99)),
    ],
)
def test_a_period_that_is_partly_logged_says_so(patchy, pages, period, which, logged):
    said = f"{which} is logged only from {day(logged[0])} to {day(logged[1])} for Bus."
    assert said in text_of(pages.get("/indicators/", between(*period)))


def test_a_failure_before_its_vehicles_log_starts_is_counted_apart(patchy, pages):
    change(patchy, log_start=day(100))
    page = text_of(pages.get("/indicators/", between(0, 300)))
    assert "2 failures, in a fleet of 1" in page
    assert "1 failure is dated before its vehicle's log starts" in page


@pytest.mark.parametrize(("kind", "odometer"), [("inspection", None), ("reading", 350_000)])
def test_any_event_shows_that_the_log_was_kept(depot, patchy, api, kind, odometer):
    depot.log(patchy, 500, kind, odometer)
    now = api.get("/api/v1/indicators/", between(350, 714)).json()["current"]
    assert (now["vehicles"], now["failures"], now["availability"]) == (1, 0, 1)
