"""Writing over REST again, at once, or in bulk. tests/system/test_rest.py has the real races."""

import json
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from fleet.models import Depot, Event, Import
from fleet.services.changes import stale_types
from planning.services import orders
from resurs import jobs
from resurs.models import Job, KeptAnswer
from tests.records import day

EVENTS, BATCH, READINGS = "/api/v1/events/", "/api/v1/events/batch/", "/api/v1/readings/batch/"
FAILURE = {"vehicle": "101", "date": "2020-06-03", "event": "failure", "component": "engine"}
KEY = {"Idempotency-Key": "depot-7/0001"}


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle("101")
    Job.objects.all().delete()
    return vehicle


def test_a_repeated_key_replays_the_answer_and_refuses_another_request(bus, api):
    first = api.post(EVENTS, FAILURE | {"cost": 12.5}, headers=KEY)
    again = api.post(EVENTS, {"cost": 12.5} | FAILURE, headers=KEY)
    assert (again.status_code, again.content, again["ETag"]) == (201, first.content, first["ETag"])
    assert [each.get("Idempotent-Replayed") for each in (first, again)] == [None, "true"]
    assert api.post(EVENTS, FAILURE, headers=KEY).status_code == 422
    assert api.post("/api/v1/depots/", FAILURE | {"cost": 12.5}, headers=KEY).status_code == 422
    assert Event.objects.count() == 1


def test_a_key_is_one_account_s_and_expires(bus, api, api_as):
    api.post(EVENTS, FAILURE, headers=KEY)
    api_as("operator").post(EVENTS, FAILURE, headers=KEY)
    for days, events in ((6, 2), (2, 3)):
        KeptAnswer.objects.update(created_at=F("created_at") - timedelta(days))
        assert api.post(EVENTS, FAILURE, headers=KEY).status_code == 201
        assert Event.objects.count() == events
    assert KeptAnswer.objects.count() == 1


def test_a_refusal_or_a_crash_does_not_use_the_key_up(bus, api, monkeypatch):
    assert api.post(EVENTS, FAILURE | {"vehicle": "7"}, headers=KEY).status_code == 400
    with monkeypatch.context() as broken, pytest.raises(ZeroDivisionError):
        broken.setattr("fleet.api.serializers.places_of", lambda _events: 1 / 0)
        api.post(EVENTS, FAILURE, headers=KEY)
    assert api.post(EVENTS, FAILURE, headers=KEY).status_code == 201
    assert Event.objects.count() == 1


@pytest.mark.parametrize("key", ["", "x" * 256, "é", "a\0"])
def test_a_bad_key_is_named(bus, api, key):
    answer = api.post(EVENTS, FAILURE, headers={"Idempotency-Key": key})
    assert (answer.status_code, list(answer.json())) == (400, ["Idempotency-Key"])


def test_an_upload_and_a_delete_are_replayed_too(bus, api):
    def upload(kind):
        file = SimpleUploadedFile("log.csv", b"vehicle,date,event\n101,2020-06-03," + kind)
        return api.post("/api/v1/imports/", {"file": file}, "multipart", headers=KEY).status_code

    assert [upload(b"failure"), upload(b"failure"), upload(b"other")] == [202, 202, 422]
    jobs.finish_all()
    batch = Import.objects.get()
    assert batch.report["added"] == 1
    for _sending in range(2):
        answer = api.delete(f"/api/v1/imports/{batch.pk}/", headers={"Idempotency-Key": "2"})
        assert (answer.status_code, answer.content) == (204, b"")


@pytest.mark.parametrize(
    ("route", "field", "values"),
    [
        ("events/{event}/", "cost", (1.5, 2, 3)),
        ("vehicles/{vehicle}/", "vehicle", ("a", "b", "c")),
        ("components/{component}/", "cost_failure", (1.5, 2, 3)),
        ("components/{component}/settings/", "date_to", ("2021-01-01", "2022-01-01", None)),
        ("depots/{depot}/capacity/", "bays", (5, 6, 7)),
        ("depots/0/capacity/", "labour_hours", (5.5, 6, 7)),
        ("work-orders/{order}/", "notes", ("a", "b", "c")),
    ],
)
def test_the_second_of_two_editors_is_told_and_overwrites_nothing(
    depot, bus, api, route, field, values
):
    event = depot.log(bus, 5, "failure", 500, depot.engine)
    records = {"event": event, "vehicle": bus, "component": depot.engine}
    records |= {"depot": Depot.objects.create(name="A"), "order": orders.for_failure(event, None)}
    address = "/api/v1/" + route.format(**{name: each.pk for name, each in records.items()})
    read = api.get(address)["ETag"]
    depot.log(bus, 9, "reading", 900)  # changes only what is derived
    first = api.patch(address, {field: values[0]}, headers={"If-Match": read})
    second = api.patch(address, {field: values[1]}, headers={"If-Match": read})
    assert (first.status_code, second.status_code) == (200, 412)
    now = api.get(address)
    assert (now.json()[field], now["ETag"]) == (values[0], first["ETag"])
    third = api.patch(address, {field: values[2]}, headers={"If-Match": f"W/{now['ETag']}"})
    assert third.json()[field] == values[2]


def test_a_version_guards_voiding_and_a_retry_is_no_conflict(bus, api):
    added = api.post(EVENTS, FAILURE)
    address, seen = f"{EVENTS}{added.json()['id']}/", {"If-Match": added["ETag"]}
    for _sending in range(2):
        assert api.patch(address, {"cost": 1}, headers=seen | KEY).status_code == 200
    for version, status in ((added["ETag"], 412), ("unquoted", 412), ("*", 200)):
        answer = api.post(f"{address}void/", {"reason": "x"}, headers={"If-Match": version})
        assert answer.status_code == status


def test_a_batch_logs_what_single_posts_would_in_as_few_queries_as_one_row(depot, bus, api_as):
    api, others = api_as("operator"), [depot.vehicle() for _vehicle in range(30)]
    rows = [
        FAILURE | {"vehicle": int(e.number), "component": "WHEEL", "position": 2, "cost": 1 / 3}
        for e in others
    ]
    counts = []
    for sent in (rows[:1], rows):
        with CaptureQueriesContext(connection) as queries:
            answer = api.post(BATCH, sent).json()
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 20
    assert [Event.objects.get(pk=pk).vehicle for pk in answer["ids"]] == others
    single, batched = api.post(EVENTS, rows[0]).json(), api.get(f"{EVENTS}{answer['ids'][0]}/")
    assert {k for k, v in batched.json().items() if v != single[k]} == {"id", "modified_at"}
    (revision,) = api.get(f"{EVENTS}{answer['ids'][0]}/history/").json()["results"]
    assert (revision["user"], revision["created"]) == ("operator", True)


def test_a_batch_with_bad_rows_names_each_and_logs_nothing(bus, api):
    bad = [{"vehicle": "7"}, {"date": "2019-01-01"}, {"position": 2}, {"component": "mast"}]
    bad += [{"event": None}, {"odomter": 5}, {"labour_hours": -1}, {"vehicle": "\0\ud800"}]
    rows = [FAILURE, *(FAILURE | each for each in bad), FAILURE, None, 5]
    answer = api.post(BATCH, json.dumps(rows), content_type="application/json")
    named = {index: list(fields) for index, fields in answer.json().items()}
    assert named == {str(at): list(each) for at, each in enumerate(bad, 1)} | {
        "10": ["non_field_errors"],
        "11": ["non_field_errors"],
    }
    assert (answer.status_code, Event.objects.count(), stale_types()) == (400, 0, set())
    for body in ([], FAILURE, [FAILURE] * 2001):
        assert list(api.post(BATCH, body).json()) == ["non_field_errors"]


def test_readings_need_only_a_vehicle_a_date_and_an_odometer(depot, bus, api):
    rows = [{"vehicle": "101", "date": day(days), "odometer": 100 * days} for days in (1, 2, 3)]
    refusal = api.post(READINGS, [*rows, {"vehicle": "101", "date": day(4)}]).json()
    assert refusal == {"3": {"odometer": ["This field is required."]}}
    for _sending in range(2):
        assert api.post(READINGS, rows, headers=KEY).json()["count"] == 3
    assert [event.kind for event in Event.objects.all()] == ["reading"] * 3
    assert api.get(f"/api/v1/vehicles/{bus.pk}/").json()["current_odometer"] == 300
    assert stale_types() == {depot.type.pk}
