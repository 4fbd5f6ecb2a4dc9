"""Logs that cover less than the vehicles' lives must not make a fleet look better or worse."""

from pytest import approx

from resurs import jobs
from tests.records import day, text_of

SINCE_2019 = {"date_from": "2019-01-01"}


def test_an_old_vehicle_with_no_dates_brings_only_the_use_that_was_logged(depot, api):
    bus = depot.vehicle(in_service=None)
    depot.log(bus, 0, "reading", 500_000)
    depot.log(bus, 100, "failure", 510_000, depot.engine)
    (rates,) = api.get("/api/v1/indicators/", SINCE_2019).json()["current"]["by_unit"]
    assert rates["use_between_failures"] == approx(10_000)
    assert depot.advice().analysis.is_cautioned("late_log")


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
