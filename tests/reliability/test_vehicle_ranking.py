"""The ranking of vehicles, through REST and the pages."""

import random

import pytest
from pytest import approx

from benchmarks.ranking_study import CASES, Case, study
from fleet import models
from fleet.services.changes import mark_changed
from fleet.services.records import save_record
from tests.downloads import csv_rows
from tests.records import change, day, text_of

ROUTE = "/api/v1/vehicle-ranking/"


def log_failures(depot, days_by_vehicle, cost=None, **vehicle_values):
    """`cost` is a function of the vehicle's number."""
    change(depot.type, unit="days")
    failure = models.EventCode.objects.get(code="failure")
    vehicles = {}
    for number, days in days_by_vehicle.items():
        bus = vehicles[number] = depot.vehicle(number, **vehicle_values)
        models.Event.objects.bulk_create(
            models.Event(vehicle=bus, date=day(at), code=failure, cost=cost and cost(number))
            for at in days
        )
    mark_changed([depot.type.pk])
    return vehicles


def at_random(counts, seed=1, days=730):
    rng = random.Random(seed)
    return {number: rng.sample(range(days), count) for number, count in counts.items()}


def ranked(api, **filters):
    response = api.get(ROUTE, filters)
    assert response.status_code == 200, response.json()
    return response.json()["results"]


LIKE = {f"like {n}": 7 + n % 3 for n in range(12)}
EIGHT = approx(8, rel=1e-3)  # their average


def test_one_bad_vehicle_in_a_large_fleet_is_not_shrunk_to_nothing(depot, api):
    fleet = {f"like {n}": 7 + n % 3 for n in range(150)}
    log_failures(depot, at_random(fleet | {"lemon": 24}))
    first = ranked(api, vehicle_type="bus")[0]
    assert (first["vehicle"], first["fails_more"]) == ("lemon", True)
    assert 2 < first["ratio"] < 3


def test_the_worst_comes_first_with_its_figures_and_is_shrunk(depot, api):
    log_failures(depot, at_random(LIKE | {"lemon": 32}), cost=lambda number: 100)
    first, *rest = ranked(api, vehicle_type="bus")
    assert (first["vehicle"], first["failures"], first["cost"]) == ("lemon", 32, 3200)
    assert (first["expected"], first["expected_cost"]) == (EIGHT, approx(800, rel=1e-3))
    assert first["fails_more"] and first["costs_more"] and 2 < first["ratio"] < 4
    assert not any(each["fails_more"] or each["costs_more"] for each in rest)
    assert sum(each["expected"] for each in [first, *rest]) == approx(128, rel=1e-3)


def test_every_page_gives_the_same_figures(depot, api, pages):
    lemon = log_failures(depot, at_random(LIKE | {"lemon": 32}))["lemon"]
    (named,) = api.get("/api/v1/indicators/?date_from=2020-01-01").json()["outliers"]
    assert (named["vehicle"], named["failures"], named["expected"]) == ("lemon", 32, EIGHT)
    for address in ("/", "/vehicle-ranking/"):
        words = text_of(pages.get(address))
        assert "Vehicle lemon fails more than chance explains." in words
        assert "lemon fails more Bus 32 8 " in words
    words = text_of(pages.get(lemon.get_absolute_url()))
    assert "It fails more than chance explains." in words
    assert "Failures 32 Expected failures 8 " in words
    row = csv_rows(pages.get("/vehicle-ranking/?export=csv"))[0]
    assert (row["vehicle"], row["failures"], float(row["expected"])) == ("lemon", "32", EIGHT)


def test_a_vehicle_is_compared_with_its_whole_type_whatever_the_filter(depot, api):
    lemon = log_failures(depot, at_random(LIKE | {"lemon": 32}))["lemon"]
    change(lemon, depot=save_record(models.Depot(name="North"), None))
    assert ranked(api, depot="North") == ranked(api, vehicle="lemon") == ranked(api)[:1]


def test_a_period_counts_only_its_own_failures(depot, api):
    days = at_random(LIKE | {"lemon": 32})
    log_failures(depot, days)
    found = ranked(api, date_from=day(100), date_to=day(399))
    assert {each["vehicle"]: each["failures"] for each in found} == {
        number: sum(100 <= at < 400 for at in its) for number, its in days.items()
    }


def test_one_great_bill_or_one_that_was_paid_back_makes_no_vehicle_dear(depot, api):
    fleet = log_failures(depot, at_random(LIKE), cost=lambda number: 100)
    depot.log(fleet["like 0"], 300, "other", cost=90_000)
    for at in range(20):
        depot.log(fleet["like 3"], 30 * at, "other", cost=400)
    assert [each["vehicle"] for each in ranked(api) if each["costs_more"]] == ["like 3"]
    depot.log(fleet["like 3"], 700, "other", cost=-8000)
    found = {each["vehicle"]: each for each in ranked(api)}
    assert (found["like 0"]["cost"], found["like 3"]["cost"]) == (90_700, 700)
    assert not any(each["costs_more"] for each in found.values())


def test_vehicles_that_left_with_no_date_do_not_make_the_rest_look_bad(depot, api, pages):
    stayed = at_random({f"stayed {n}": 60 for n in range(3)})
    left = at_random({f"left {n}": 15 for n in range(9)}, days=182)
    log_failures(depot, stayed | left)
    for each in ranked(api):
        assert not each["fails_more"] and each["expected"] == approx(each["failures"], rel=0.45)
        assert each["in_fleet"] == each["vehicle"].startswith("stayed")
    assert "9 vehicles have long been silent" in text_of(pages.get("/vehicle-ranking/"))


def test_a_crowd_of_seldom_used_vehicles_does_not_make_the_rest_look_bad(depot, api):
    log_failures(depot, at_random({f"busy {n}": 30 for n in range(8)}))
    for number in range(20):
        depot.log(depot.vehicle(f"spare {number}"), 720, "failure")
    busy = [each for each in ranked(api) if each["vehicle"].startswith("busy")]
    assert all(not each["fails_more"] and each["expected"] > 25 for each in busy)


def test_a_lone_vehicle_is_listed_but_not_judged(depot, api, pages):
    log_failures(depot, at_random({"only": 20}))
    (only,) = ranked(api)
    assert (only["failures"], only["expected"], only["cost"]) == (20, None, None)
    assert "No vehicle has another of its type to be compared with." in text_of(pages.get("/"))


def test_an_empty_log_says_what_to_do(depot, api, pages):
    depot.vehicle()
    assert ranked(api) == []
    assert "log some events first" in text_of(pages.get("/vehicle-ranking/"))


@pytest.mark.parametrize(
    ("field", "value"),
    [("vehicle_type", "Tram"), ("date_from", "2021-01-01"), ("date_to", "soon"), ("by", "depot")],
)
def test_a_bad_filter_is_named(depot, api, field, value):
    response = api.get(ROUTE, {"date_to": "2020-06-01", field: value})
    assert (response.status_code, list(response.json())) == (400, [field])


@pytest.mark.slow
def test_like_vehicles_are_seldom_blamed_and_a_bad_one_is_found(db):
    found = study(Case(dated=False), 500)
    assert found["blamed"] <= 0.10 and found["called dear"] <= 0.10
    assert found["found"] >= 0.90


@pytest.mark.slow
def test_use_age_late_entry_and_clusters_do_not_get_a_vehicle_blamed(db):
    found = study(CASES["use, ageing, late entry and returns together"], 300)
    assert found["blamed"] <= 0.10 and found["found"] >= 0.6
