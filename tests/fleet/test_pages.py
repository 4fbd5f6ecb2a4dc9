import re

import pytest
from django.urls import reverse

from fleet.registers import REGISTERS
from tests.filling import latest
from tests.records import text_of


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle("101")
    depot.log(vehicle, 100, "reading", 10_000)
    return vehicle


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
    listed = pages.get(reverse(register.slug), {"search": "alp"}).text
    (edit,), (past,) = (re.findall(f'href="([^"]+/{e}/)"', listed) for e in ("edit", "history"))
    pages.post(edit, values | {name: "Beta"})
    history = text_of(pages.get(past))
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


def test_a_registers_form_reads_numbers_as_they_are_typed(depot, pages):
    path = f"/components/{depot.engine.pk}/edit/"
    typed = {"type": depot.type.pk, "name": "engine", "count": "1", "current_interval": "210 000"}
    pages.post(path, typed | {"cost_failure": "1.234,50", "cost_planned": "9,99"})
    depot.engine.refresh_from_db()
    saved = depot.engine.cost_failure, str(depot.engine.cost_planned), depot.engine.current_interval
    assert saved == (1234.5, "9.99", 210_000)
    assert "Enter a whole number" in text_of(pages.post(path, typed | {"count": "1,5"}))


def test_a_vehicle_type_s_form_says_how_spare_vehicles_are_used(pages):
    page = pages.get(reverse("new-vehicle-types")).text
    assert re.search(r'value="hot" selected>\s*Spare vehicles take turns in service', page)
    assert re.search(r'value="cold">\s*Spare vehicles are parked until needed', page)
