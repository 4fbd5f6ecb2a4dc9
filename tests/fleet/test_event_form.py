from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest
import segno
from django.core.exceptions import ValidationError
from django.utils import timezone

from fleet.models import CauseCode, Depot, Event, Vehicle
from fleet.services import records as record_services
from fleet.services.records import save_record
from resurs.models import Company
from tests import records
from tests.filling import code, hidden_in, latest, shown_in
from tests.records import change, text_of

NEW = "/events/new/"


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle("101")
    depot.log(vehicle, 100, "reading", 10_000)
    return vehicle


@pytest.fixture
def operator(pages_as):
    return pages_as("operator")


@pytest.fixture
def failure(depot, bus, operator):
    values = {"vehicle": "101", "code": code("failure"), "component": depot.engine.pk}
    values |= {"date": "2020-04-20", "odometer": "11000", "seen": ""}
    return hidden_in(operator.get(NEW, {"vehicle": bus.pk})) | values


def test_an_operator_logs_a_failure(operator, failure):
    page = text_of(operator.post(NEW, failure, follow=True))
    assert (latest().odometer, latest().kind) == (11_000, "failure")
    assert "by operator" in page


def test_the_form_offers_only_the_vehicles_components_and_its_last_reading(operator, bus):
    records.Depot("Tram").component("pantograph")
    page = text_of(operator.get("/events/fields/", {"vehicle": " 101"}))
    assert "not known engine wheel Last known: 10,000 km on 2020-04-10" in page


def test_the_form_stays_small_with_2000_vehicles(depot, operator, django_assert_max_num_queries):
    numbers = map(str, range(3000, 5000))
    Vehicle.objects.bulk_create(Vehicle(number=n, key=n, type=depot.type) for n in numbers)
    with django_assert_max_num_queries(15):
        assert len(operator.get(NEW).content) < 20_000
    offered = operator.get("/events/fields/", {"vehicle": "412"}).context["form"].suggestions
    assert [each.number for each in offered] == [f"412{last}" for last in range(8)]


def test_with_no_script_a_vehicle_is_found_and_its_components_are_offered(operator, failure):
    typed = failure | hidden_in(operator.get(NEW)) | {"component": "", "description": "smoke"}
    assert "101 · Bus" in text_of(operator.post(NEW, typed | {"vehicle": "10", "find": ""}))
    picked = text_of(operator.post(NEW, typed | {"vehicle": "10", "find": "101"}))
    assert "engine wheel" in picked
    assert "smoke" in picked
    asked = operator.post(NEW, typed)
    assert "Choose the component" in text_of(asked)
    assert Event.objects.count() == 1
    assert operator.post(NEW, typed | hidden_in(asked)).status_code == 302


@pytest.mark.parametrize(
    ("wrong", "said"),
    [
        ({"date": "2019-01-01"}, "entered service later"),
        ({"date": ""}, "This field is required"),
        ({"vehicle": "999"}, "There is no vehicle “999”"),
        ({"vehicle": "1\0"}, "Null characters"),
        ({"code": ""}, "describe what happened"),
        ({"cost": "1,234"}, "“1,234” can be read in two ways. Type 1234 or 1.23."),
        ({"downtime_hours": "1.500"}, "Type 1500 or 1.5."),
        *(({"odometer": text}, "Enter a number") for text in ("11000 mi", "1e4", "11 00", "1,2,3")),
        ({"downtime_hours": "-5"}, "This cannot be negative"),
    ],
)
def test_a_refused_event_keeps_what_was_typed(operator, failure, wrong, said):
    page = operator.post(NEW, failure | wrong | {"notes": "smoke & oil"})
    assert said in text_of(page)
    assert "smoke &amp; oil" in page.text
    assert Event.objects.count() == 1


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        *(("odometer", text, "11000") for text in ("11 000", "11,000", "11.000", "11\u202f000")),
        ("odometer", "11000,5", "11000.5"),
        ("downtime_hours", "12,5", "12.5"),
        ("cost", "9,99", "9.99"),
        ("cost", "123 456", "123456"),
        ("cost", "1.234,50", "1234.5"),
        ("cost", "1,234.50", "1234.5"),
    ],
)
def test_numbers_are_read_as_people_type_them(operator, failure, name, typed, value):
    operator.post(NEW, failure | {name: typed})
    assert getattr(latest(), name) == Decimal(value)


def test_a_retry_logs_once_even_after_a_correction(operator, failure):
    first = operator.post(NEW, failure)
    change(latest(), cost=700)
    again = operator.post(NEW, failure | {"odometer": "11 000"}, follow=True)
    assert again.redirect_chain == [(first.url, 302)]
    assert "logged already" in text_of(again)
    assert (Event.objects.count(), latest().cost) == (2, 700)


def test_the_back_button_then_another_event_logs_both(depot, operator, failure):
    other = failure | {"component": depot.wheel.pk, "position": 2}
    for sent in (failure, other, other, failure):
        operator.post(NEW, sent)
    assert [str(e.component) for e in Event.objects.exclude(component=None)] == ["wheel", "engine"]


def test_the_loser_of_a_race_finds_the_winners_event(operator, failure, monkeypatch):
    first = operator.post(NEW, failure)
    # As if the first had not been committed when the second was checked.
    monkeypatch.setattr(Event, "validate_constraints", lambda *args, **options: None)
    assert operator.post(NEW, failure).url == first.url
    assert Event.objects.count() == 2


def test_a_correction_that_is_sent_twice_is_no_conflict_and_keeps_the_time(
    depot, bus, operator, failure
):
    event = depot.log(bus, 110, "failure", 11_000, depot.engine, time=time(0, 0))
    edit = f"/events/{event.pk}/edit/"
    typed = failure | hidden_in(operator.get(edit)) | {"cost": "80"}
    assert [operator.post(edit, typed).status_code for _ in range(2)] == [302, 302]
    assert (latest().cost, latest().time) == (80, time(0, 0))
    assert "on 2020-04-20, 00:00" in text_of(operator.get(event.get_absolute_url()))


def test_a_slipped_digit_is_sent_back_once_and_then_waits_for_review(operator, failure):
    slipped = failure | {"odometer": "110000"}
    asked = operator.post(NEW, slipped)
    assert "It jumps by 100,000 km: on 2020-04-10 the odometer showed 10,000 km" in text_of(asked)
    assert Event.objects.count() == 1
    operator.post(NEW, slipped | hidden_in(asked))
    assert (latest().odometer, latest().odometer_confirmed) == (110_000, False)


def test_a_jump_that_no_planner_would_see_needs_the_tick(operator, failure):
    jump = failure | {"date": "2020-04-11", "odometer": "12400"}
    jump |= hidden_in(operator.post(NEW, jump))
    assert "leave it empty, or tick the box" in text_of(operator.post(NEW, jump))
    operator.post(NEW, jump | {"odometer_confirmed": "on"})
    assert (latest().odometer, latest().odometer_confirmed) == (12_400, True)


def test_a_tick_confirms_only_the_value_and_day_that_were_doubted(operator, failure):
    slipped = failure | {"odometer": "110000"}
    ticked = slipped | hidden_in(operator.post(NEW, slipped)) | {"odometer_confirmed": "on"}
    for other in ({"odometer": "990000"}, {"date": "2020-04-21"}):
        assert "looks mistyped" in text_of(operator.post(NEW, ticked | other))
    operator.post(NEW, ticked)
    edit = f"/events/{latest().pk}/edit/"
    operator.post(edit, slipped | {"notes": "checked"})
    assert (latest().notes, latest().odometer_confirmed) == ("checked", True)
    operator.post(edit, failure)
    assert not latest().odometer_confirmed


def test_a_correction_keeps_a_code_that_is_no_longer_offered(operator, depot, bus):
    cause = save_record(CauseCode(code="RUST"), None)
    event = depot.log(bus, 110, "failure", 11_000, depot.engine, cause=cause)
    change(cause, active=False)
    assert "RUST" not in text_of(operator.get(NEW))
    assert "RUST" in text_of(operator.get(f"/events/{event.pk}/edit/"))


def test_a_failure_is_found_and_completed_later(depot, bus, operator, failure):
    cause = save_record(CauseCode(code="RUST"), None)
    old = depot.log(bus, 105, "failure", 9_000, depot.engine, cost=0)
    operator.post(NEW, failure)

    def lacks(**query):
        return [row[1] for row in operator.get("/events/incomplete/", query).context["rows"]]

    assert lacks() == ["cause, downtime, cost", "cause, downtime"]
    assert lacks(mine="on") == lacks(lacks="cost") == ["cause, downtime, cost"]
    file = b"".join(operator.get("/events/incomplete/?export=csv")).decode()
    assert '101,2020-04-15,engine,,,"cause, downtime"' in file
    # Its odometer runs backwards, but completing it does not ask about that again.
    details = {"date": old.date, "odometer": 9000, "cause": cause.pk, "downtime_hours": "2,5"}
    operator.post(f"/events/{old.pk}/edit/?complete", failure | details | {"cost": "0"})
    assert lacks() == ["cause, downtime, cost"]


@pytest.mark.parametrize(
    ("zone", "instant"),
    [
        ("Pacific/Auckland", datetime(2024, 1, 15, 10, 30, tzinfo=UTC)),  # 23:30
        ("Pacific/Auckland", datetime(2024, 1, 14, 11, 30, tzinfo=UTC)),  # 00:30
        ("America/Vancouver", datetime(2024, 1, 16, 7, 30, tzinfo=UTC)),  # 23:30
    ],
)
def test_an_entry_around_midnight_keeps_its_day(operator, api, failure, monkeypatch, zone, instant):
    Company(pk=1, time_zone=zone).save()
    monkeypatch.setattr(timezone, "now", lambda: instant)
    today = operator.get(NEW).context["form"]["date"].value()
    assert today == operator.get("/events/readings/").context["day"]["date"].value()
    page = text_of(operator.post(NEW, failure | {"date": today}, follow=True))
    assert latest().date == date(2024, 1, 15)
    assert "Vehicle 101 on 2024-01-15" in page
    assert "Added 2024-01-15" in page
    assert api.get(f"/api/v1/events/{latest().pk}/").json()["date"] == "2024-01-15"


def test_a_depots_sheet_has_a_code_for_each_vehicle_in_service(depot, operator):
    north = save_record(Depot(name="North"), None)
    second, first = (depot.vehicle(number, depot=north) for number in ("100", "99"))
    depot.vehicle("7")
    depot.vehicle("8", depot=north, retired=records.day(5))
    page = operator.get("/vehicles/labels/", {"depot": north.pk})
    assert [vehicle for vehicle, _code in page.context["labels"]] == [first, second]
    drawn = segno.make_qr(f"http://testserver{NEW}?vehicle={first.pk}", error="q")
    assert drawn.svg_inline(omitsize=True, light="#fff") in page.text
    assert "cannot reach" not in text_of(page)
    assert "cannot reach" in text_of(operator.get("/vehicles/labels/", HTTP_HOST="localhost"))


def test_a_code_opens_its_vehicles_form_through_the_log_in(client, account, bus):
    user = account("operator")
    user.set_password("a long password")
    user.save()
    log_in = client.get(NEW, {"vehicle": bus.pk}).url
    page = client.post(log_in, {"username": "operator", "password": "a long password"}, follow=True)
    assert page.context["form"]["vehicle"].value() == "101"


def test_a_broken_rule_is_not_taken_for_a_repeat(bus, account):
    with pytest.raises(ValidationError, match="describe what happened"):
        record_services.log_once([Event(vehicle=bus, date=records.day(110))], account("operator"))


@pytest.mark.parametrize(
    ("typed", "said", "cost"),
    [({}, "filled in beside yours", 500), ({"cost": "450"}, "once more to replace it", 450)],
)
def test_saving_once_more_keeps_what_only_a_colleague_changed(
    depot, bus, operator, typed, said, cost
):
    event = depot.log(bus, 110, "failure", 11_000, depot.engine, notes="smoke\nand noise")
    address, wear = f"/events/{event.pk}/edit/", save_record(CauseCode(code="wear"), None)
    opened = shown_in(operator.get(address)) | {"notes": "smoke\r\nand noise"}
    change(event, cost=500, cause=wear, notes="under warranty", odometer=11_100)
    refused = operator.post(address, opened | {"downtime_hours": "3"} | typed)
    assert said in text_of(refused)
    assert latest().downtime_hours is None
    assert operator.post(address, shown_in(refused)).status_code == 302
    event = latest()
    assert (event.downtime_hours, event.cost, event.cause) == (3, cost, wear)
    assert (event.notes, event.odometer) == ("under warranty", 11_100)
