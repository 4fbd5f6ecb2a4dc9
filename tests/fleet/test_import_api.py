"""Import over REST, with the two public logs as they were published."""

import csv
import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.importer import services
from fleet.importer.writers import events as event_import
from fleet.models import Event, Import, ImportChunk, Vehicle
from resurs import jobs
from tests.records import text_of

ROUTE = "/api/v1/imports/"
SHEET = b"vehicle,date,event\n101,03/06/2020,failure\n"


def finished(api, response):
    assert response.status_code == 202, response.text
    assert response.json()["busy"]
    jobs.finish_all(services.JOB)
    return api.get(f"{ROUTE}{response.json()['id']}/").json()


def send(api, content, commit=False, **options):
    file = SimpleUploadedFile("log", content)
    return api.post(
        ROUTE, {"file": file, "commit": commit, "options": json.dumps(options)}, "multipart"
    )


def set_aside(api, batch):
    file = b"".join(api.get(f"{ROUTE}{batch['id']}/set-aside/").streaming_content)
    return list(csv.DictReader(io.StringIO(file.decode("utf-8-sig"))))


def test_a_file_is_checked_answered_committed_and_undone(depot, api):
    depot.vehicle("101")
    batch = finished(api, send(api, SHEET))
    (question,) = batch["report"]["questions"]
    assert (batch["state"], question["option"], question["row"]) == ("checked", "dates.date", 2)
    own = f"{ROUTE}{batch['id']}/"
    assert finished(api, api.post(f"{own}commit/"))["state"] == "refused"
    checked = finished(api, api.patch(own, {"dates": {"date": "dmy"}}))
    assert (checked["report"]["preview"][0]["date"], Event.objects.count()) == ("2020-06-03", 0)
    assert finished(api, api.post(f"{own}commit/"))["state"] == "done"
    assert api.get(f"/api/v1/events/?batch={batch['id']}").json()["count"] == 1
    assert not ImportChunk.objects.exists()
    assert api.post(f"{own}commit/").status_code == api.delete(own).status_code == 400
    assert finished(api, api.post(f"{own}undo/"))["state"] == "undone"
    assert not Event._base_manager.exists()


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"columns": {"Bus": "vehical"}},
        {"new_codes": {"A": "boom"}},
        {"values": {"event": {"\0": "failure"}}},
        {"create": "vehicle"},
        {"colums": {}},
    ],
)
def test_a_bad_option_gets_a_400_that_names_it(api, options):
    response = send(api, SHEET, **options)
    assert (response.status_code, list(response.json())) == (400, list(options))
    assert not Import.objects.exists()


def test_an_import_whose_worker_died_is_finished_with_nothing_doubled(depot, api, monkeypatch):
    insert, calls = event_import._insert, []

    def dying(*arguments):
        calls.append(insert(*arguments))
        if len(calls) == 2:
            raise ConnectionError

    monkeypatch.setattr(event_import, "BATCH_SIZE", 1)
    monkeypatch.setattr(event_import, "_insert", dying)
    sheet = b"vehicle,date,event\n" + b"7,2020-06-03,failure\n" * 3
    batch = finished(api, send(api, sheet, True, create=["vehicle"], vehicle_type="Bus"))
    assert (batch["state"], Event._base_manager.count(), Vehicle.objects.count()) == ("done", 3, 1)


@pytest.mark.slow
def test_the_excavators_import_by_mapping_alone(api, pages, public_data):
    content = (public_data / "logs" / "excavators-cleaned.csv").read_bytes()
    options = {
        "guess": True,
        "new_codes": {"PM01": "failure", "PM02": "planned"},
        "values": {"event": dict.fromkeys(["PM04", "PM05", "PM06", "PM13"], "other")},
        "create": ["vehicle", "component"],
        "vehicle_type": "Excavator",
        "set_aside": True,
    }
    batch = finished(api, send(api, content, True, **options))
    # Of 5,485 work orders, one has shifted columns, and six are credits. The 37 repeats stay.
    report, reasons = batch["report"], {e["set_aside_from"]: e for e in set_aside(api, batch)}
    assert (report["rows"], report["added"], Vehicle.objects.count()) == (5485, 5484, 5)
    assert "“PM01” is not a number" in reasons.pop("row 3454")["set_aside_because"]
    assert (reasons, Event.objects.filter(cost__lt=0).count()) == ({}, 6)
    source = list(csv.DictReader(io.StringIO(content.decode())))
    # The one row of 2012, a year after the rest, is a stray date and lies outside the period.
    repairs = sum(row["PMType"] == "PM01" and row["BscStartDate"] < "2012" for row in source)
    repairs -= Event.objects.filter(cost__lt=0, code__code="PM01").count()  # credits are none
    assert f"{repairs:,} failures, in a fleet of 5" in text_of(
        pages.get("/indicators/?date_from=2000-01-01")
    )
    again = finished(api, send(api, content, True, set_aside=True))["report"]
    assert (again["added"], again["unchanged"]) == (0, 5484)


@pytest.mark.slow
def test_the_toronto_streetcars_import_by_mapping_alone(api, pages, public_data):
    content = (public_data / "logs" / "ttc-streetcar-delay-data-2019.xlsx").read_bytes()
    checked = finished(api, send(api, content, guess=True, create=["vehicle"], vehicle_type="Car"))
    kinds = {use["name"]: use["guess"] or "other" for use in checked["report"]["names"]}
    assert [name for name, kind in kinds.items() if kind == "failure"] == ["Mechanical"]
    choices = {"new_codes": kinds, "set_aside": True, "columns": {"Location": "notes"}}
    batch = finished(api, api.post(f"{ROUTE}{checked['id']}/commit/", choices))
    report = batch["report"]
    assert (len(report["sheets"]), report["rows"], report["added"]) == (12, 11_882, 11_882 - 223)
    assert [e["set_aside_because"] for e in set_aside(api, batch)] == [
        "Vehicle: This cell must be filled in."
    ] * 223
    assert not Event.objects.filter(time=None).exists()
    assert Event.objects.exclude(delay_minutes=None).count() > 11_600
    assert not Event.objects.exclude(downtime_hours=None, reference="").exists()
    assert "4,956 failures" in text_of(pages.get("/indicators/"))
