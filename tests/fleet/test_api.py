import pytest
from django.core.management import call_command

from fleet.models import Event, VehicleType
from fleet.services.changes import stale_types
from resurs import jobs

EVENTS = "/api/v1/events/"
FAILURE = {
    "vehicle": "101",
    "date": "2020-06-03",
    "odometer": 12400,
    "event": "failure",
    "component": "engine",
}


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle("101")
    jobs.finish_all()
    return vehicle


def test_an_operator_logs_a_failure_and_its_result_is_stale_until_the_job_ends(bus, api_as):
    api = api_as("operator")
    answer = api.post(EVENTS, FAILURE)
    assert answer.status_code == 201
    assert answer.json().items() >= FAILURE.items()

    def engine():
        (result,) = api.get("/api/v1/results/?vehicle_type=Bus&component=Engine").json()["results"]
        return result["stale"], result["failures"]

    assert engine() == (True, 0)
    jobs.finish_all()
    assert engine() == (False, 1)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("vehicle", "999"),
        ("vehicle", None),
        ("vehicle", ["101"]),
        ("date", "3 June"),
        ("date", "2999-01-01"),
        ("date", "2019-12-31"),
        ("odometer", -1),
        ("odometer", "NaN"),
        ("odometer", 1e30),
        ("event", "exploded"),
        ("event", None),
        ("component", "mast"),
        ("position", 2),
        ("position", 0),
        ("position", 10**30),
        ("cause", "nobody knows"),
        ("cost", "much"),
        ("new_odometer", 5),
        ("description", "a\0b"),
        ("odomter", 5),
    ],
)
def test_a_bad_event_gets_a_400_that_names_the_field_and_changes_nothing(bus, api, field, value):
    answer = api.post(EVENTS, FAILURE | {field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert not Event.objects.exists()
    assert not stale_types()


@pytest.mark.parametrize("body", ["{", "[]", "null", '"text"', "[" * 5000])
def test_a_body_that_is_no_object_gets_a_400(bus, api, body):
    assert api.post(EVENTS, body, content_type="application/json").status_code == 400


def test_a_correction_keeps_who_changed_what(bus, api_as):
    address = f"{EVENTS}{api_as('operator').post(EVENTS, FAILURE).json()['id']}/"
    planner = api_as("planner")
    planner.patch(address, {"odometer": 12500})
    latest, first = planner.get(f"{address}history/").json()["results"]
    assert (first["user"], latest["user"]) == ("operator", "planner")
    assert latest["changes"] == [{"field": "odometer", "old": 12400, "new": 12500}]


def test_an_event_is_voided_with_a_reason_and_never_deleted(bus, api, api_as):
    address = f"{EVENTS}{api.post(EVENTS, FAILURE).json()['id']}/"
    assert api.delete(address).status_code == 405
    assert api_as("operator").post(f"{address}void/", {"reason": "x"}).status_code == 403
    assert list(api.post(f"{address}void/", {}).json()) == ["reason"]
    assert api.post(f"{address}void/", {"reason": "wrong bus"}).json()["voided"]
    assert [api.get(EVENTS + query).json()["count"] for query in ("", "?voided=true")] == [0, 1]
    assert not api.post(f"{address}restore/").json()["voided"]


@pytest.mark.parametrize(
    ("route", "values", "correction"),
    [
        ("depots", {"name": "Łódź"}, {"name": "Łódź North"}),
        ("vehicle-types", {"name": "Łódź tram", "unit": "km"}, {"crews": 3}),
        ("vehicles", {"vehicle": "Łódź 7", "type": "Bus"}, {"retired": "2021-02-03"}),
        ("components", {"component": "Łódź door", "type": "Bus"}, {"cost_failure": 12.5}),
        ("event-codes", {"code": "Łódź", "kind": "failure"}, {"name": "Broken"}),
        ("cause-codes", {"code": "Łódź"}, {"active": False}),
        ("effect-codes", {"code": "Łódź"}, {"safety_related": True}),
    ],
)
def test_each_record_can_be_added_found_and_corrected(depot, api, route, values, correction):
    route = f"/api/v1/{route}/"
    added = api.post(route, values).json()
    assert api.get(route, {"search": "ŁÓDŹ"}).json()["results"] == [added]
    twin = api.post(route, {k: v.upper() if "Ł" in v else v for k, v in values.items()})
    assert (twin.status_code, list(twin.json())) == (400, list(values)[:1])
    corrected = api.patch(f"{route}{added['id']}/", correction).json()
    assert corrected.pop("modified_at") > added.pop("modified_at")
    assert corrected == added | correction
    latest = api.get(f"{route}{added['id']}/history/").json()["results"][0]
    assert {change["field"]: change["new"] for change in latest["changes"]} == correction


def test_a_refused_vehicle_leaves_no_new_type_behind(api):
    vehicle = {"vehicle": "1", "type": "Tram", "unit": "km", "in_service": "2020-01-01"}
    answer = api.post("/api/v1/vehicles/", vehicle | {"retired": "2019-01-01"})
    assert list(answer.json()) == ["retired"]
    assert not VehicleType.objects.exists()


def test_lists_are_paged_and_a_misspelt_filter_is_refused(depot, bus, api):
    for days in range(1, 4):
        depot.log(bus, days, "reading", 100 * days)
    page = api.get(EVENTS, {"page_size": 2, "vehicle": "101"}).json()
    assert [len(each["results"]) for each in (page, api.get(page["next"]).json())] == [2, 1]
    assert api.get(EVENTS, {"date_from": "2020-01-04"}).json()["count"] == 1
    assert list(api.get(EVENTS, {"vehical": "101"}).json()) == ["vehical"]
    assert api.get("/api/v1/vehicles/").json()["results"][0]["current_odometer"] == 300


def test_the_schema_is_valid_and_served(api, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema")
    assert "/api/v1/results/" in api.get("/api/v1/schema/?format=json").json()["paths"]
