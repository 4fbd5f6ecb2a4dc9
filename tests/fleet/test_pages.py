import pytest
from django.urls import reverse

from fleet.models import CauseCode, Event, EventCode
from fleet.pages.registers import REGISTERS
from fleet.recording import save_record
from tests.records import change, text_of


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle("101")
    depot.log(vehicle, 100, "reading", 10_000)
    return vehicle


@pytest.fixture
def failure(depot, bus):
    code = EventCode.objects.get(code="failure")
    values = {"vehicle": bus.pk, "code": code.pk, "component": depot.engine.pk}
    return values | {"date": "2020-04-20", "odometer": "11000"}


def latest():
    return Event.objects.latest("id")


def test_an_operator_logs_a_failure(pages_as, failure):
    page = text_of(pages_as("operator").post("/events/new/", failure, follow=True))
    assert (latest().odometer, latest().kind) == (11_000, "failure")
    assert "by operator" in page


def test_the_form_offers_the_vehicles_components_and_last_reading(pages, bus):
    page = text_of(pages.get("/events/fields/", {"vehicle": bus.pk}))
    assert "engine wheel" in page
    assert "Last known: 10,000 km on 2020-04-10" in page


def test_a_refused_event_keeps_what_was_typed(pages, failure):
    page = pages.post("/events/new/", failure | {"date": "2019-01-01", "notes": "smoke & oil"})
    assert "entered service later" in text_of(page)
    assert "smoke &amp; oil" in page.text
    assert Event.objects.count() == 1


def test_an_event_with_no_code_needs_a_description(pages, failure):
    assert "describe what happened" in text_of(pages.post("/events/new/", failure | {"code": ""}))
    pages.post("/events/new/", failure | {"code": "", "description": "odd noise"})
    assert latest().code is None


def test_a_slipped_digit_is_sent_back_once(pages, bus, failure):
    slipped = failure | {"odometer": "110000"}
    assert "looks mistyped" in text_of(pages.post("/events/new/", slipped))
    assert Event.objects.count() == 1
    pages.post("/events/new/", slipped | {"doubted": f"{bus.pk}:110000"})
    assert (latest().odometer, latest().odometer_confirmed) == (110_000, False)


def test_a_tick_confirms_only_the_value_that_was_doubted(pages, bus, failure):
    ticked = failure | {"doubted": f"{bus.pk}:110000", "odometer_confirmed": "on"}
    assert "looks mistyped" in text_of(pages.post("/events/new/", ticked | {"odometer": "990000"}))
    pages.post("/events/new/", ticked | {"odometer": "110000"})
    assert latest().odometer_confirmed

    edit = f"/events/{latest().pk}/edit/"
    pages.post(edit, failure | {"odometer": "110000", "notes": "checked"})
    assert (latest().notes, latest().odometer_confirmed) == ("checked", True)
    pages.post(edit, failure)
    assert not latest().odometer_confirmed


def test_a_correction_keeps_a_code_that_is_no_longer_offered(pages, depot, bus, failure):
    cause = save_record(CauseCode(code="RUST"), None)
    event = depot.log(bus, 110, "failure", 11_000, depot.engine, cause=cause)
    change(cause, active=False)
    assert "RUST" not in text_of(pages.get("/events/new/"))
    assert "RUST" in text_of(pages.get(f"/events/{event.pk}/edit/"))


def test_a_planner_voids_and_restores(pages, bus):
    address = latest().get_absolute_url()
    page = pages.post(f"{address}void/", {"reason": "wrong bus"}, follow=True)
    assert "counts in no result: wrong bus" in text_of(page)
    assert "2020-04-10" not in text_of(pages.get("/events/"))
    assert "2020-04-10" in text_of(pages.get("/events/?voided=true"))
    assert pages.post(f"{address}restore/?next=//elsewhere.example/").url == address
    assert not latest().voided


def test_the_log_of_all_vehicles_can_be_filtered(pages, depot, bus):
    depot.log(bus, 110, "failure", 11_000, depot.engine, description="smoke")
    depot.log(depot.vehicle("102"), 120, "failure", 9_000, depot.wheel, position=2)
    for query, count in {
        "": 3,
        "kind=failure": 2,
        "vehicle=102": 1,
        "component=Engine": 1,
        "search=SMOKE": 1,
        "date_to=2020-04-20&vehicle_type=Bus": 2,
    }.items():
        assert pages.get(f"/events/?{query}").context["page"].paginator.count == count, query
    assert "Enter a valid date" in text_of(pages.get("/events/?date_to=soon"))


def test_a_vehicles_sheet_shows_its_history_under_its_number_and_type(pages, depot, bus):
    depot.log(bus, 110, "failure", 11_000, depot.engine, description="smoke")
    page = text_of(pages.get(bus.get_absolute_url()))
    assert "Vehicle 101" in page
    assert "Type Bus" in page
    assert "2020-04-20 11,000 km Failure engine" in page


@pytest.mark.parametrize("register", REGISTERS, ids=lambda register: register.slug)
def test_each_register_can_be_added_to_searched_and_corrected(pages, depot, register):
    name = register.columns[0]
    values = {"type": depot.type.pk, "kind": "other", "unit": "km", "reserve": "hot"}
    values |= {"count": 1, "crews": 1, "withdrawal_cost_failure": 0, "withdrawal_cost_planned": 0}
    add = reverse(f"new-{register.slug}")
    assert "This field is required" in text_of(pages.post(add, {}))
    pages.post(add, values | {name: "Alpha"})
    assert "exists already" in text_of(pages.post(add, values | {name: "ALPHA "}))
    (row,) = pages.get(reverse(register.slug), {"search": "alp"}).context["rows"]
    pages.post(row["edit"], values | {name: "Beta"})
    history = text_of(pages.get(row["history"]))
    assert "by planner" in history
    assert "Alpha → Beta" in history


def test_a_count_cannot_drop_below_a_logged_position(pages, depot, bus):
    depot.log(bus, 110, "failure", 11_000, depot.wheel, position=4)
    values = {"type": depot.type.pk, "name": "wheel", "count": 2}
    page = pages.post(f"/components/{depot.wheel.pk}/edit/", values)
    assert "events at position 4" in text_of(page)


def test_the_second_of_two_editors_is_told_and_overwrites_nothing(depot, pages):
    path = f"/components/{depot.engine.pk}/edit/"
    typed = {"type": depot.type.pk, "name": "engine", "count": 1}
    opened = pages.get(path).context["form"]["seen"].value()
    assert pages.post(path, typed | {"cost_failure": 7000, "seen": opened}).status_code == 302
    late = pages.post(path, typed | {"cost_failure": 5000, "seen": opened})
    assert "Someone else changed this" in text_of(late)
    depot.engine.refresh_from_db()
    assert depot.engine.cost_failure == 7000
    insisting = typed | {"cost_failure": 5000, "seen": late.context["form"]["seen"].value()}
    assert pages.post(path, insisting).status_code == 302
