"""Doubts about the log stay out of every result until a person settles them."""

import io
from importlib import import_module

import numpy as np
import pytest
from django.apps import apps
from django.core.files import File
from pytest import approx

from fleet.importer import services
from fleet.importer.options import Options
from fleet.models import Component, Event, Import, LogFix, Vehicle, VehicleType
from fleet.selectors.observation import read_type, read_vehicle
from fleet.services.records import save_record
from reliability.models import Analysis, Assumptions
from resurs import jobs
from tests.filling import hidden_in, shown_in
from tests.fleet.test_import_edited import undo
from tests.records import change, day, text_of
from tests.sheets import delimited, load, logged

pytestmark = pytest.mark.django_db
HEALTH = "/review/health/"
NEW = {"create": ["vehicle", "component", "cause"], "vehicle_type": "Tram"}
SLIP, STRAY = ("4903", day(300), "door"), ("4401", day(1100), "door")


def sound(days=range(730)):
    """Six trams, one of which fails on each day."""
    turns = np.random.default_rng(3).integers(4401, 4407, 730)
    return [(str(turns[at]), day(at), "door") for at in days]


def exposure_without(gap):
    """A part's age is known from its first failure on."""
    firsts = {number: at for at, (number, *_rest) in reversed(list(enumerate(sound())))}
    return sum(729 - at - len(gap) for at in firsts.values())


def sheet(rows):
    cells = ([*row, "failure", 12] for row in rows)
    return delimited([["vehicle", "date", "component", "event", "downtime_hours"], *cells])


def imported(rows, **options):
    report = load(sheet(rows), **NEW, **options)
    jobs.finish_all()
    return report


def doubts(api, **filters):
    jobs.finish_all()
    return api.get("/api/v1/log-health/", filters).json()["results"]


def fix(api, action, **chosen):
    return api.post("/api/v1/log-fixes/", {"action": action, **chosen}, format="json")


def take_back(api, answer):
    return api.post(f"/api/v1/log-fixes/{answer.json()['id']}/undo/")


def availability(api):
    jobs.finish_all()
    return api.get("/api/v1/availability/").json()["results"][0]


def indicators(api, **filters):
    return api.get("/api/v1/indicators/", filters).json()


def test_a_stray_date_and_a_slip_change_no_rate_and_every_result_says_so(api, pages):
    imported([*sound(), SLIP, STRAY])
    found = availability(api)
    assert (found["vehicles"], found["observed_until"]) == (6, str(day(729)))
    assert (found["fleet_hours"], found["failures"]) == (6 * 730 * 24, 730)
    assert found["not_counted"] == {"doubtful_vehicles": 1, "stray_events": 1, "empty_months": 0}
    assert indicators(api)["current"]["date_to"] == str(day(729))
    whole = indicators(api, date_from=day(0), date_to=day(1200))
    now = whole["current"]
    assert (now["vehicles"], now["failures"], whole["failures_in_doubt"]) == (6, 732, 2)
    assert now["by_unit"][0]["failure_frequency"] == approx(730 / (6 * 729))
    assert sum(each["failures"] for each in whole["flow_by_date"]) == 730

    tram, door = VehicleType.objects.get(), Component.objects.get()
    analysis = Analysis.objects.get()
    assert (analysis.logged_failures, analysis.unused_failures["doubted"]) == (732, 2)
    ranked = api.get("/api/v1/vehicle-ranking/")
    assert "4903" not in ranked.text
    log = read_type(tram)
    assert (len(log.in_fleet), log.last_day) == (6, day(729))
    assert sum(len(each.entries) for each in log.as_logged) == 732
    assert read_vehicle(log.in_fleet[0].vehicle) == log.in_fleet[0]
    for address in ("/indicators/", f"/availability/{tram.pk}/", door.get_absolute_url()):
        page = text_of(pages.get(address))
        assert "1 vehicle number looks mistyped" in page
        assert "1 event is dated far from the rest" in page
        assert "no odometer for that time" not in page


def test_an_empty_month_is_not_a_month_without_failures(api, pages):
    june = range(517, 547)
    imported(sound(at for at in range(730) if at not in june))
    assert availability(api)["fleet_hours"] == 6 * 700 * 24
    report = indicators(api)
    assert report["current"]["by_unit"][0]["failure_frequency"] == approx(1 / 6)
    assert "2021-06-01" not in [each["date_from"] for each in report["flow_by_date"]]
    only = {"date_from": "2021-06-01", "date_to": "2021-06-30"}
    assert indicators(api, **only)["current"]["vehicles"] == 0
    assert "1 month has no entries" in text_of(pages.get("/indicators/"))

    door = api.get("/api/v1/results/").json()["results"][0]
    assert Analysis.objects.get().exposure == approx(exposure_without(june), abs=6)
    assert door["logged_failures"] == 700

    answer = fix(api, "set_aside", kind="months")
    assert (doubts(api), availability(api)["fleet_hours"]) == ([], 6 * 700 * 24)
    take_back(api, answer)
    assert [each["date_from"] for each in doubts(api)] == ["2021-06-01"]
    fix(api, "confirm", kind="months")
    assert availability(api)["fleet_hours"] == 6 * 730 * 24
    assert indicators(api, **only)["current"]["availability"] == 1


def test_an_event_typed_a_year_after_the_history_is_no_stray(api, pages):
    imported(sound())
    given = {"vehicle": "4401", "date": day(1100), "event": "failure", "component": "door"}
    assert api.post("/api/v1/events/", given, format="json").status_code == 201
    assert [each["kind"] for each in doubts(api)] == ["months"]
    assert availability(api)["observed_until"] == str(day(1100))
    assert "are down" not in text_of(pages.get("/indicators/"))


@pytest.mark.parametrize("way", ["sheet before", "sheet after", "dated"])
def test_a_vehicle_that_someone_has_listed_is_not_doubted(api, way):
    register = "vehicle,type,unit\n4903,Tram,days\n"
    if way == "sheet before":
        load(register, "vehicles")
    imported([*sound(), SLIP])
    if way == "sheet after":
        load(register, "vehicles")
    if way == "dated":
        change(Vehicle.objects.get(number="4903"), in_service=day(0))
    assert (doubts(api), availability(api)["vehicles"]) == ([], 7)


@pytest.mark.parametrize(
    ("action", "vehicles", "failures", "event"),
    [
        ("confirm", 7, 731, ("4903", False)),
        ("merge", 6, 731, ("4403", False)),
        ("set_aside", 6, 730, ("4903", True)),
    ],
)
def test_a_number_is_settled_in_one_step_and_that_is_undone(api, action, vehicles, failures, event):
    imported([*sound(), SLIP])
    (doubt,) = doubts(api, kind="vehicle", vehicle_type="tram")
    assert (doubt["name"], doubt["like"], doubt["events"]) == ("4903", ["4403"], 1)
    answer = fix(api, action, doubts=[doubt["id"]])
    found = availability(api)
    assert (found["vehicles"], found["failures"], doubts(api)) == (vehicles, failures, [])
    assert not any(found["not_counted"].values())
    assert logged("vehicle__number", "voided")[-1] == event
    assert load(sheet([*sound(), SLIP]), **NEW).added == 0
    assert take_back(api, answer).json()["undone"]
    assert take_back(api, answer).status_code == 400
    assert (doubts(api), logged("vehicle__number", "voided")[-1]) == ([doubt], ("4903", False))


def test_a_number_that_was_set_aside_is_asked_about_again_when_it_comes_back(api):
    imported([*sound(), SLIP])
    fix(api, "set_aside", kind="vehicle")
    imported([("4903", day(700), "door")])
    assert [each["name"] for each in doubts(api)] == ["4903"]


@pytest.mark.parametrize(("action", "last"), [("confirm", 1100), ("set_aside", 729)])
def test_a_stray_date_is_settled_from_the_page(api, pages, action, last):
    imported([*sound(), STRAY])
    assert "Stray dates 1 These dates lie far" in text_of(pages.get(HEALTH))
    assert "The log's health 1" in text_of(pages.get("/review/"))
    form = {"kind": "date", "all": action}
    assert "has changed" in text_of(pages.post(f"{HEALTH}fix/", form | {"total": 2}, follow=True))
    assert "is settled" in text_of(pages.post(f"{HEALTH}fix/", form | {"total": 1}, follow=True))
    assert availability(api)["observed_until"] == str(day(last))
    pages.post(f"{HEALTH}{LogFix.objects.get().pk}/undo/")
    assert [each["kind"] for each in doubts(api)] == ["date"]
    assert not any(logged("voided"))


TWINS = [
    *(("4401", day(at), "Cylinders") for at in (1, 2)),
    *(("4401", day(3), name) for name in ("Cylinder", "left brake", "right brake")),
]


def test_twin_names_are_merged_with_history_and_later_files_follow(api):
    imported(TWINS)
    (doubt,) = doubts(api)
    assert (doubt["name"], doubt["like"]) == ("Cylinder", ["Cylinders"])
    before, answer = logged("component"), fix(api, "merge", kind="name")
    assert logged("component__name")[:3] == ["Cylinders"] * 3
    assert not Component.objects.filter(name="Cylinder").exists()
    history = api.get(f"/api/v1/events/{logged('id')[2]}/history/").json()["results"]
    assert [each["reason"][:6] for each in history] == ["Merged", "Import"]
    assert imported(TWINS).added == 0
    take_back(api, answer)
    assert (logged("component"), doubts(api)) == (before, [doubt])
    fix(api, "confirm", kind="name")
    assert doubts(api) == []


def test_a_fix_that_cannot_be_made_says_why_and_changes_nothing(api):
    imported(TWINS)
    (doubt,) = doubts(api)
    key, before = doubt["id"], logged("component")
    for action, given, why in [
        ("set_aside", {"kind": "name"}, "merge, confirm"),
        ("merge", {}, "one or more"),
        ("merge", {"doubts": ["name:x"]}, "No doubt"),
        ("merge", {"doubts": [key], "into": {key: "piston"}}, "no component"),
        ("merge", {"doubts": [key], "into": {key: "cylinder"}}, "both be kept"),
    ]:
        answer = fix(api, action, **given)
        assert (answer.status_code, why in answer.text) == (400, True)
    save_record(Assumptions(component=Component.objects.get(name="Cylinder")), None)
    assert "has settings" in fix(api, "merge", kind="name").text
    assert (logged("component"), LogFix.objects.count()) == (before, 0)


def test_undoing_a_fix_leaves_what_was_changed_since(api):
    imported(TWINS)
    answer = fix(api, "merge", kind="name")
    change(Event.objects.get(pk=logged("id")[2]), component=None)
    assert take_back(api, answer).json()["refused"] == {"It has been changed since.": 1}
    assert logged("component")[2] is None


def test_an_import_reports_its_doubts_and_can_settle_them_and_still_be_undone(api):
    chosen = {"date": "set_aside", "vehicle": "set_aside", "name": "merge"}
    report = imported([*sound(), SLIP, STRAY, *TWINS], health=chosen)
    assert {each.kind: each.examples for each in report.health} == {
        "date": [str(day(1100))],
        "vehicle": ["4903"],
        "name": ["Cylinder → Cylinders"],
    }
    assert (doubts(api), sum(logged("voided"))) == ([], 2)
    undo(Import.objects.get())
    assert not (Event.objects.exists() or Vehicle.objects.exists())
    for each in LogFix.objects.all():
        assert api.post(f"/api/v1/log-fixes/{each.pk}/undo/").status_code == 200


def test_a_later_file_is_judged_with_the_log_and_only_for_its_own_rows():
    imported([*sound(), STRAY])
    assert [each.examples for each in imported([SLIP]).health] == [["4903"]]
    assert imported([("4402", day(730), "door")]).health == []


def test_the_preview_shows_doubts_and_a_choice_there_needs_no_second_check(pages, account):
    file = File(io.BytesIO(sheet([*sound(), SLIP, STRAY]).encode()), "log.csv")
    batch = services.upload("events", file, Options(**NEW), account("planner"), False)
    jobs.finish_all()
    page = pages.get(batch.get_absolute_url())
    assert "Doubtful vehicle numbers: 1 with 1 event 4903" in text_of(page)
    pages.post(
        f"/imports/{batch.pk}/edit/",
        shown_in(page) | hidden_in(page) | {"health.date": "set_aside", "import": ""},
    )
    jobs.finish_all()
    assert logged("voided")[-3:] == [False, False, True]


def test_an_upgrade_finds_the_vehicles_that_earlier_imports_added(depot):
    depot.vehicle("101")
    load(sheet([SLIP]), **NEW)
    Vehicle.objects.update(from_log=False)
    import_module("fleet.migrations.0007_log_health").mark_vehicles_from_logs(apps, None)
    assert dict(Vehicle.objects.values_list("number", "from_log")) == {"101": False, "4903": True}


def test_distance_in_a_gap_is_not_taken_to_be_faultless(api):
    """A bus runs 100 km a day, and has a failure on each day that is logged."""
    load(f"vehicle,type,in_service\n1,Bus,{day(0)}\n", "vehicles")
    days = [at for at in range(1, 730) if not 517 <= at < 547]
    rows = (["1", day(at), "failure", "door", 100 * at] for at in days)
    headings = ["vehicle", "date", "event", "component", "odometer"]
    load(delimited([headings, *rows]), create=["component"])
    jobs.finish_all()
    analysis = Analysis.objects.get()
    assert (analysis.failures, analysis.exposure) == (len(days), approx(100 * len(days)))
    (rates,) = indicators(api)["current"]["by_unit"]
    assert rates["use_between_failures"] == approx(100)
