"""Keeping a copy of the records: `modified_since`, and paging while others write."""

import random
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from fleet.importer import services
from fleet.importer.writers.events import EventWriter
from fleet.models import Event, EventCode, Import
from fleet.services import coding, records
from resurs import jobs
from tests.records import change, day

EVENTS = "/api/v1/events/"


def walk(api, address, query, between=lambda: None):
    pages = [api.get(address, query).json()]
    while pages[-1]["next"]:
        between()
        pages.append(api.get(pages[-1]["next"]).json())
    return pages


def ids_in(pages):
    return [row["id"] for page in pages for row in page["results"]]


@pytest.fixture
def since(api):
    """Gives the rows of a list that have changed since it was last called for that list."""
    marks = {}

    def changes(route="events"):
        address, now = f"/api/v1/{route}/", timezone.now()
        pages = walk(api, address, {"modified_since": marks.get(route, "1970-01-01")})
        marks[route] = now.isoformat()
        return {row["id"]: row for page in pages for row in page["results"]}

    return changes


def test_additions_corrections_voiding_and_coding_in_bulk_are_all_seen(depot, since, account, api):
    bus, planner = depot.vehicle(), account("planner")
    events = [depot.log(bus, days, None, description="noise") for days in range(1, 5)]
    assert set(since()) == {event.pk for event in events}
    assert since() == {}
    change(events[0], cost=5)
    records.void_event(events[1], "twice", planner)
    assert {pk: row["voided"] for pk, row in since().items()} == {
        events[0].pk: False,
        events[1].pk: True,
    }
    assert api.get(EVENTS, {"modified_since": "1970-01-01", "voided": False}).json()["count"] == 3
    coded = coding.code_events([events[2].pk], EventCode.objects.get(key="other"), "", planner)
    assert [row["event"] for row in since().values()] == ["other"]
    coding.undo_coding(coded.at, planner)
    assert [row["event"] for row in since().values()] == [None]


def test_imported_events_date_from_when_they_appear(depot, since, tmp_path, monkeypatch, account):
    depot.vehicle("101")
    file = tmp_path / "log.csv"
    file.write_text("vehicle,date,event\n101,2020-06-03,other\n101,2020-06-04,other\n")
    write, meanwhile = EventWriter.write, []

    def write_and_sync(*arguments):
        write(*arguments)
        meanwhile.append((Event.with_hidden.count(), since(), since("imports")))

    monkeypatch.setattr(EventWriter, "write", write_and_sync)
    services.import_file("events", file)
    assert meanwhile == [(2, {}, {})]
    (batch,) = since("imports").values()
    seen = [(row["batch"], row["modified_at"]) for row in since().values()]
    assert seen == [(batch["id"], batch["modified_at"])] * 2
    kept = change(Event.objects.first(), cost=5)
    assert (list(since()), since()) == ([kept.pk], {})
    services.undo(Import.objects.get(), account("planner"))
    jobs.finish_all(services.JOB)
    assert [row["state"] for row in since("imports").values()] == ["undone"]
    assert {pk: row["batch"] for pk, row in since().items()} == {kept.pk: None}


def test_the_other_records_take_it_too(depot, since):
    records = {"vehicles": depot.vehicle(), "components": depot.wheel, "vehicle-types": depot.type}
    for route, record in (records | {"event-codes": EventCode.objects.first()}).items():
        assert record.pk in since(route)
        assert since(route) == {}
        assert change(record).pk in since(route)


def test_a_moment_is_read_with_its_offset_or_refused(depot, api):
    moment = depot.log(depot.vehicle(), 1, "other").modified_at
    local = f"{moment + timedelta(hours=1):%Y-%m-%dT%H:%M:%S}"
    counts = [
        api.get(f"{EVENTS}?modified_since={local}{z}").json()["count"] for z in ("Z", "+02:00")
    ]
    assert counts == [0, 1]
    for name, value in (
        ("modified_since", "yesterday"),
        ("modified_since", "0001-01-01T00:00:00+05:00"),
        ("cursor", "5"),
    ):
        assert list(api.get(EVENTS, {name: value}).json()) == [name]


def test_a_walk_neither_skips_nor_repeats_while_others_write(depot, api, account):
    chance, bus = random.Random(7), depot.vehicle()
    events = [depot.log(bus, chance.randrange(300), "other") for _event in range(25)]
    voided = []

    def others_write():
        depot.log(bus, chance.randrange(300), "other")
        change(chance.choice([e for e in events if not e.voided]), date=day(chance.randrange(300)))
        voided.append(records.void_event(events[-1 - len(voided)], "seen", account("planner")))

    pages = walk(api, EVENTS, {"page_size": 4}, others_write)
    assert ids_in(pages) == [event.pk for event in reversed(events)]
    assert [page["count"] for page in pages] == [25] * 7


def test_a_renamed_vehicle_keeps_its_place(depot, api):
    vehicles = [depot.vehicle(number) for number in "bcde"]

    def rename():
        change(vehicles[0], number="z")
        change(vehicles[3], number="a")

    pages = walk(api, "/api/v1/vehicles/", {"page_size": 2}, rename)
    assert ids_in(pages) == [each.pk for each in vehicles]


def test_page_numbers_give_the_same_pages_and_a_cursor_counts_nothing(depot, api):
    bus = depot.vehicle()
    for days in range(1, 6):
        depot.log(bus, days, "reading", 100 * days)
    asked = {"page_size": 2, "modified_since": "1970-01-01"}
    pages = walk(api, EVENTS, asked)
    numbered = [api.get(EVENTS, asked | {"page": page}) for page in (1, 2, "last", 4)]
    assert [each.json()["results"] for each in numbered[:3]] == [e["results"] for e in pages]
    assert numbered[3].status_code == 404
    assert api.get(pages[2]["previous"]).json()["results"] == pages[1]["results"]
    assert len({page["next_modified_since"] for page in pages}) == 1
    with CaptureQueriesContext(connection) as queries:
        brief = api.get(pages[0]["next"] + "&brief=true").json()["results"]
    assert [(e["odometer"], e["use"]) for e in brief] == [(300, None), (200, None)]
    assert [row["use"] for row in pages[1]["results"]] == [300, 200]
    assert len(queries) == 4
    assert not any("COUNT(" in each["sql"] or "OFFSET" in each["sql"] for each in queries)
