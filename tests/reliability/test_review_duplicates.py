"""Two entries for one event: both are shown in full, and either can be kept."""

import re

import pytest

from fleet.models import Event, Import
from resurs import jobs
from tests.fleet.test_import_edited import EDITED, FIRST, undo
from tests.records import text_of
from tests.sheets import load, logged

DUPLICATES = "/review/?reason=duplicate"


@pytest.fixture
def twins(depot):
    bus = depot.vehicle("101")
    first = depot.log(bus, 90, "failure", 9_000, depot.engine, cost=410, notes="Towed <in>")
    second = depot.log(bus, 90, "failure", 9_050, depot.engine, description="No power. " * 30)
    jobs.finish_all()
    return first, second


def keep(pages, kept, other):
    return pages.post(f"/events/{kept.pk}/keep/", {"instead_of": other.pk}, follow=True)


def offered(pages):
    form = r'action="/events/(\d+)/keep/.*?name="instead_of" value="(\d+)"'
    return [tuple(map(int, pair)) for pair in re.findall(form, pages.get(DUPLICATES).text)]


def test_both_are_shown_in_full(twins, pages):
    page = text_of(pages.get(DUPLICATES))
    for row in ("Odometer 9,000 9,050", "Cost 410 –", "Notes Towed <in> –", "No power. " * 30):
        assert row in page


@pytest.mark.parametrize("step", [1, -1])
def test_either_can_be_kept_and_the_other_then_cannot(twins, pages, step):
    kept, other = twins[::step]
    assert (kept.pk, other.pk) in offered(pages)
    keep(pages, kept, other)
    assert offered(pages) == []
    assert "has been voided" in text_of(keep(pages, other, kept))
    assert list(Event.objects.filter(voided=False)) == [kept]


def test_an_event_is_not_kept_instead_of_itself_or_another_vehicles(twins, depot, pages):
    for other in (twins[0], depot.log(depot.vehicle(), 5, "other")):
        keep(pages, twins[0], other)
    pages.post(f"/events/{twins[0].pk}/keep/", {"instead_of": "x"})
    assert not any(logged("voided"))


def test_rows_that_an_import_added_unasked_are_listed_and_those_chosen_are_not(depot, pages):
    depot.vehicle("101")
    load(FIRST)
    load(EDITED, resembling={"2": "add"})
    jobs.finish_all()
    words = dict(logged("id", "description"))
    pairs = {(words[kept], words[other]) for kept, other in offered(pages)}
    assert pairs == {("Flat", "Flat"), ("Door sticks", "Door sticks")}


def test_the_one_that_is_kept_outlasts_an_undo_of_its_import(depot, pages):
    by_hand = depot.log(depot.vehicle("101"), 91, "failure", 9_010, depot.wheel, position=2)
    load(FIRST)
    keep(pages, Event.objects.get(description="Flat"), by_hand)
    undo(Import.objects.get())
    assert logged("description", "voided") == [("", True), ("Flat", False)]


@pytest.mark.parametrize(
    ("days", "odometer", "other", "is_listed"),
    [
        (90, 9_000, {"description": "LEFT  brake"}, True),
        (90, 9_000, {"description": "", "cost": None, "reference": ""}, True),
        (92, 9_004, {}, True),  # the vehicle has not run since
        (91, 9_100, {}, False),  # it has, so the repair came back
        (91, None, {}, False),
        (90, 9_000, {"description": "Right brake"}, False),
        (90, 9_000, {"cost": 411}, False),
        (90, 9_000, {"reference": "8"}, False),
    ],
)
def test_a_duplicate_needs_real_likeness(depot, pages, days, odometer, other, is_listed):
    bus, said = depot.vehicle(), {"description": "Left brake", "cost": 410, "reference": "7"}
    depot.log(bus, 90, "failure", 9_000, depot.engine, **said)
    depot.log(bus, days, "failure", odometer, depot.engine, **said | other)
    assert depot.advice().analysis.is_cautioned("duplicate") == is_listed
    assert bool(offered(pages)) == is_listed


def test_a_duplicate_is_found_past_another_job_of_its_day(depot, pages):
    bus = depot.vehicle()
    first, _other, again = (
        depot.log(bus, 90, "failure", 9_000, depot.engine, description=words)
        for words in ("Left", "Right", "Left")
    )
    jobs.finish_all()
    assert set(offered(pages)) == {(first.pk, again.pk), (again.pk, first.pk)}


def test_a_page_of_pairs_is_confirmed_at_once_and_no_other_event(depot, pages):
    vehicles = [depot.vehicle() for _each in range(3)]
    later = [
        [depot.log(each, 10, "failure", 1000, depot.engine) for _entry in range(2)][1]
        for each in vehicles
    ]
    jobs.finish_all()
    page = pages.get("/review/?reason=duplicate").content.decode()
    assert all(f'name="event" value="{each.pk}"' in page for each in later)
    unlisted = later[0].pk - 1
    pages.post("/review/distinct/", {"event": [later[0].pk, later[1].pk, unlisted, "x"]})
    confirmed = Event.objects.filter(not_duplicate=True)
    assert set(confirmed) == set(later[:2])
    assert confirmed[0].history.first().history_user.username == "planner"
