"""The monthly report. Buses run 100 km a day from 2020-01-01, and March 2021 is days 425 to 455."""

import io
import re

import numpy as np
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from fleet import models
from planning.models import Target
from planning.numerics.comparison import month_p_value
from resurs import jobs
from tests.records import WORN, Depot, change, day, text_of

REPORT, MARCH = "/api/v1/monthly-report/", {"date_from": "2021-03-01", "date_to": "2021-03-31"}


@pytest.fixture(autouse=True)
def in_april(on_day):
    on_day(460)


def fail(depot, bus, days, **values):
    odometer = 100 * days if depot.type.has_meter else None
    return depot.log(bus, days, "failure", odometer, depot.engine, **values)


@pytest.fixture
def buses(depot):
    """Each fails every 40 days, and the first has two more failures in March, a week apart."""
    north = change(models.Depot(name="North"))
    fleet = [depot.vehicle(depot=north if at < 2 else None) for at in range(4)]
    for at, bus in enumerate(fleet):
        for days in range(10 + 10 * at, 456, 40):
            fail(depot, bus, days, cost=310, downtime_hours=12)
        depot.log(bus, 455, "reading", 45_500)
    for days in 428, 435:
        fail(depot, fleet[0], days, cost=310, downtime_hours=12)
    return fleet


def report(api, **query):
    jobs.finish_all()
    response = api.get(REPORT, query)
    assert response.status_code == 200, response.json()
    found = response.json()
    return found | {
        " ".join(filter(None, [each["name"], each["unit"]])): each for each in found["figures"]
    }


def lacking(found):
    return {each["name"]: each["lacks"] for each in found["left_out"]}


def test_the_last_whole_month_is_worked_out_as_by_hand(buses, api):
    found = report(api)
    assert (found["month"], found["part_month"]) == ("2021-03", False)
    assert {each["name"]: each["value"] for each in found["figures"]} == {
        "failures": 5,
        "use_between_failures": approx(4 * 3100 / 5),
        "availability": approx(1 - 5 * 12 / (4 * 31 * 24)),
        "cost_per_use": approx(5 * 310 / 12_400),
        "repeats": approx(3 / 5),  # days 428, 435 and 450 follow 410
    }
    assert found["summary"][0] == "In March 2021, a fleet of 4 had 5 failures."
    assert found["summary"][1].startswith("There was a failure every 2,480\xa0km. That is within")
    assert found["summary"][1].endswith("So few failures say little about a trend.")
    assert [each["month"] for each in found["failures"]["trend"]][::12] == ["2020-03", "2021-03"]
    assert lacking(found) == {"on_time": "programme"}


@pytest.mark.parametrize("scope", [{}, {"depot": "north"}, {"vehicle_type": "Bus"}])
def test_each_figure_is_that_of_the_page_that_it_comes_from(buses, api, pages, scope):
    found = report(api, **scope)
    for at, dates in (12, MARCH), (5, {"date_from": "2020-08-01", "date_to": "2020-08-31"}):
        shown = api.get("/api/v1/indicators/", scope | dates).json()["current"]
        assert found["availability"]["trend"][at]["value"] == shown["availability"]
        for name in "use_between_failures", "cost_per_use":
            assert found[f"{name} km"]["trend"][at]["value"] == shown["by_unit"][0][name]
    year = {"date_from": found["ranked_from"], "date_to": found["date_to"]}
    ranked = api.get("/api/v1/vehicle-ranking/", scope | year).json()["results"]
    assert len(ranked) > 1
    assert [{name: e[name] for name in ranked[0]} for e in found["worst_vehicles"]] == ranked
    shown = pages.get("/repeats/", scope | MARCH).context["page"]
    assert found["repeats"]["trend"][-1]["amount"] == len(shown)


def test_the_savings_are_the_overviews(depot, api, pages, on_day):
    on_day(800)
    depot.engines_fail_at(*WORN)
    found = report(api)
    assert found["saving_per_year"] == approx(depot.advice().saving_per_year)
    assert found["summary"][-1].split(". ")[0] in text_of(pages.get("/"))


def test_units_are_never_added_together(buses, api):
    for other in Depot("Coach", unit="mi"), Depot("Signal", unit="days"):
        vehicle = other.vehicle()
        fail(other, vehicle, 440)
        other.log(vehicle, 455, "other", 45_500 if other.type.has_meter else None)
    found = report(api)
    between = [found[f"use_between_failures {unit}"]["value"] for unit in ("km", "mi", "days")]
    assert between == approx([2480, 3100, 31])
    assert found["cost_per_use km"]["value"] == approx(0.125)
    assert [e["unit"] for e in found["left_out"] if e["lacks"] == "costs"] == ["mi", "days"]
    assert lacking(found)["availability"] == "downtime"  # two of the types give none


@pytest.mark.parametrize("month", ["2021-02", "2021-03"])  # with no failure, and with one
def test_a_log_of_vehicles_and_dates_leaves_out_what_it_cannot_give(depot, api, pages, month):
    bus = depot.vehicle()
    for days in 340, 380, 430, 458:
        depot.log(bus, days, "failure")
    depot.log(bus, 400, "inspection")
    found = report(api, month=month)
    assert [each["name"] for each in found["figures"]] == ["failures", "repeats"]
    assert lacking(found) == {
        "use_between_failures": "odometers",
        "availability": "downtime",
        "cost_per_use": "costs",
        "on_time": "programme",
    }
    words = text_of(pages.get("/report/", {"month": month}))
    assert "Availability needs each failure's hours out of service" in words
    assert "100%" not in words


def test_a_part_month_and_the_logs_first_month_say_so(buses, depot, api):
    fail(depot, buses[1], 458, cost=1, downtime_hours=1)
    assert report(api)["month"] == "2021-03"
    april = report(api, month="2021-04")
    assert "part month: the log covers only 2021-04-01 to 2021-04-03." in april["summary"][0]
    assert april["use_between_failures km"]["doubts"] == ["part_month", "unread", "few"]
    assert april["use_between_failures km"]["change"] is None
    first = report(api, month="2020-01")
    assert "Not all repeats can be known yet" in " ".join(first["repeats"]["notes"])
    assert first["failures"]["trend"][0]["value"] is None


def test_a_month_outside_the_log_has_no_figures(buses, api, pages):
    found = report(api, month="2030-01")
    assert found["summary"] == ["The log does not cover January 2030, so there is no report on it."]
    assert found["figures"] == []
    assert "See the latest month" in text_of(pages.get("/report/?month=2030-01"))


def test_an_empty_installation_says_what_to_do(pages):
    assert "Import a log to get one." in text_of(pages.get("/report/"))
    assert pages.get("/report/?export=xlsx").status_code == 200


def test_a_real_rise_is_called_one(buses, depot, api):
    for days in range(426, 446):
        fail(depot, buses[2], days)
    found = report(api)
    assert found["use_between_failures km"]["change"] == "worse"
    assert "unpriced" in found["cost_per_use km"]["doubts"]
    assert found["worst_vehicles"][0]["vehicle"] == buses[2].number


@pytest.mark.parametrize(("mean", "spread"), [(2, 0), (20, 0), (20, 0.3), (1000, 0), (1000, 0.2)])
def test_noise_is_seldom_called_a_change(mean, spread):
    """With a spread, months differ by more than random failures would, as with weather."""
    rng, uses = np.random.default_rng(1), [1.0] * 12
    months = rng.poisson(mean * rng.lognormal(0, spread, (4000, 13))).tolist()
    alarms = np.mean([month_p_value(each[0], 1, each[1:], uses) < 0.05 for each in months])
    assert alarms < 0.065
    if mean > 2 and not spread:
        assert np.mean([month_p_value(2.5 * e[0], 1, e[1:], uses) < 0.05 for e in months]) > 0.9


def test_work_that_was_never_done_counts_as_late_in_its_depot(buses, depot, api):
    change(depot.wheel, current_interval=40_000)  # so time runs out on day 441
    for bus in buses[1:]:
        depot.log(bus, 430, "planned", 43_000, depot.wheel)
    assert lacking(api.get(REPORT).json()) == {"on_time": "analysis"}
    found = report(api)
    assert (found["on_time"]["value"], found["overdue_jobs"]) == (0.75, 1)
    assert found["on_time"]["notes"][0] == "3 of 4 jobs."
    assert report(api, depot="North")["on_time"]["value"] == 0.5


def test_a_planner_sets_targets_and_a_depot_takes_the_companys(buses, api, pages):
    typed = {"use_between_failures_km": "2000", "availability": "98,5", "cost_per_use_km": "0.1"}
    assert pages.post("/report/targets/", typed).status_code == 302
    pages.post("/report/targets/?depot=North", {"availability": "90"})
    found = report(api)
    assert [(e["target"], e["verdict"], e["verdict_by_chance"]) for e in found["figures"]] == [
        (None, None, False),
        (2000, "met", True),
        (0.985, "missed", False),
        (0.1, "missed", False),
        (None, None, False),
    ]
    assert "Missed: Availability; Cost per km." in found["summary"][2]
    north = report(api, depot="North")
    assert (north["availability"]["target"], north["cost_per_use km"]["target"]) == (0.9, 0.1)
    assert "2,480 km 2,000 km Met perhaps by chance" in text_of(pages.get("/report/"))
    pages.post("/report/targets/", {"initial-availability": "98.5"})
    assert Target.objects.count() == 3  # the fields that this planner left alone are kept


def test_a_near_miss_is_not_rounded_to_its_target(buses, api, pages):
    api.post("/api/v1/targets/", {"figure": "use_between_failures", "unit": "km", "value": 2481})
    assert "2,480 km 2,481 km Missed" in text_of(pages.get("/report/"))


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"figure": "availability", "value": 95}, "value"),
        ({"figure": "repeats", "value": -0.1}, "value"),
        ({"figure": "repeats", "value": 0.1, "unit": "km"}, "unit"),
        ({"figure": "cost_per_use", "value": 1}, "unit"),
        ({"figure": "cost_per_use", "value": 1, "unit": "mi", "vehicle_type": "Bus"}, "unit"),
        ({"figure": "on_time", "value": 0.8}, "non_field_errors"),
    ],
)
def test_a_wrong_target_is_refused(depot, api, given, field):
    first = api.post("/api/v1/targets/", {"figure": "on_time", "value": 0.9}).json()
    response = api.post("/api/v1/targets/", given)
    assert (response.status_code, list(response.json())) == (400, [field])
    assert api.delete(f"/api/v1/targets/{first['id']}/").status_code == 204
    assert not Target.objects.exists()


@pytest.mark.parametrize("query", [{"month": "March"}, {"month": "0001-01"}, {"depot": "South"}])
def test_a_wrong_choice_is_named(depot, api, pages, query):
    assert list(api.get(REPORT, query).json()) == list(query)
    assert "Correct the choices" in text_of(pages.get("/report/", query))
    assert pages.get("/report/", query | {"export": "xlsx"}).status_code == 400


def test_the_workbook_holds_the_same_numbers(buses, api, pages):
    found = report(api)
    book = CalamineWorkbook.from_filelike(io.BytesIO(pages.get("/report/?export=xlsx").getvalue()))

    def column(sheet, name):
        headings, *rows = book.get_sheet_by_name(sheet).to_python()
        return [row[headings.index(name)] for row in rows]

    assert column("summary", "text")[0] == found["summary"][0]
    assert column("figures", "value") == approx([each["value"] for each in found["figures"]])
    trend = [each["value"] for each in found["cost_per_use km"]["trend"]]
    assert column("trend", "cost_per_use_km") == approx(trend)
    assert column("worst_vehicles", "vehicle") == [e["vehicle"] for e in found["worst_vehicles"]]


def test_months_with_no_entries_are_no_good_months_and_make_no_work_late(db, api):
    depot = Depot(unit="days")
    change(depot.wheel, current_interval=100)
    codes = models.EventCode.objects.in_bulk(field_name="key")
    for bus in (depot.vehicle() for _ in range(4)):
        failures = [(days, "failure", depot.engine) for days in range(1, 456, 3)]
        services = [(days, "planned", depot.wheel) for days in range(100, 456, 100)]
        models.Event.objects.bulk_create(
            models.Event(vehicle=bus, date=day(days), code=codes[kind], component=part)
            for days, kind, part in failures + services
            if not 182 <= days < 244  # July and August 2020 were not logged
        )
    change(depot.type)
    found = report(api)
    assert [e["month"] for e in found["failures"]["trend"] if e["value"] is None] == [
        "2020-07",
        "2020-08",
    ]
    assert found["use_between_failures days"]["usual"] == approx(3, rel=0.02)
    assert {each["value"] for each in found["on_time"]["trend"]} == {None, 1}
    assert "2 months have no entries" in found["cautions"][0]
    assert "log_start" in report(api, month="2020-09")["repeats"]["doubts"]


@pytest.fixture
def school(db):
    """Six buses fail every fifth day, but not in July or August, from 2020 to October 2022."""
    depot, code = Depot(unit="days"), models.EventCode.objects.get(code="failure")
    models.Event.objects.bulk_create(
        models.Event(vehicle=bus, date=day(days), code=code)
        for at, bus in enumerate([depot.vehicle() for _ in range(6)])
        for days in range(at, 1035, 5)
        if day(days).month not in (7, 8)
    )
    change(depot.type)
    return depot


def test_a_season_without_service_is_no_part_of_the_usual(school, api, on_day):
    on_day(1040)
    found = report(api)
    between = found["use_between_failures days"]
    assert (between["usual"], between["change"]) == (approx(5, rel=0.02), "within_chance")
    assert found["failures"]["usual"] == approx(6 * 30.3 / 5, rel=0.02)
    august = report(api, month="2022-08")
    assert august["use_between_failures days"]["change"] is None
    assert "out of service" in august["summary"][0]


def test_doubted_numbers_are_not_among_the_fleets_failures(school, api, pages, on_day):
    on_day(1040)
    before = report(api)["failures"]["value"]
    slip = school.vehicle("1022", in_service=None)
    school.log(slip, 1020, "failure")
    models.Vehicle.objects.filter(pk=slip.pk).update(from_log=True)
    change(school.type)
    found = report(api)
    assert found["failures"]["value"] == before
    said = f"a fleet of 6 had {before:.0f} failures. Another 1 is logged with a doubtful"
    assert said in found["summary"][0]
    count = re.search(r"The fleet had (\d+) failures", text_of(pages.get("/")))[1]
    said = f"in a fleet of 6. With doubtful numbers and dates, the log has {int(count) + 1}."
    assert f"{count} failures, {said}" in text_of(pages.get("/indicators/"))
