"""The feed is read with vobject, which shares no code with the library that writes it."""

from datetime import date

import pytest
import vobject

from fleet.models import Depot
from fleet.services.records import save_record
from planning.models import WorkOrder
from planning.services import orders
from resurs import jobs
from tests.records import change, day

AWKWARD = "Łódź, north; yard \\ 2 " + "żółć" * 15


@pytest.fixture
def bus(depot, on_day):
    change(depot.engine, current_interval=35_000)
    depot.log(vehicle := depot.vehicle(), 300, "reading", 30_000)
    return vehicle


def test_a_second_parser_reads_the_feed_as_it_was_meant(depot, bus, pages):
    yard = save_record(Depot(name=AWKWARD), None)
    change(bus, depot=yard)
    change(depot.engine, name=AWKWARD)
    order = orders.schedule(orders.for_due(bus, [(depot.wheel.pk, 2)], None), day(305), None)
    jobs.finish_all()
    text = pages.get(pages.post("/account/calendars/", {"depot": yard.pk}).context["address"]).text
    found = vobject.readOne(text, validate=True)
    assert found.x_wr_calname.value == f"Resurs {AWKWARD}"
    assert [
        (e.dtstart.value, e.dtend.value, e.transp.value, e.summary.value) for e in found.vevent_list
    ] == [
        (day(305), day(306), "TRANSPARENT", "101: wheel 2"),
        (day(350), day(351), "TRANSPARENT", f"Due, 101: {AWKWARD}"),
    ]
    assert found.vevent.description.value == str(order)
    assert max(len(line.encode()) for line in text.split("\r\n")) <= 75


def test_an_order_that_was_stored_for_the_last_day_there_is_breaks_nothing(
    depot, bus, calendar, solved
):
    orders.for_due(bus, [(depot.engine.pk, 1)], None)
    WorkOrder.objects.update(scheduled_for=date.max, state="scheduled")
    assert calendar() == [(date.max, "101: engine")]
    assert "101 (9999-12-31)" in solved()["cautions"][0]


def test_nothing_falls_due_after_a_vehicles_retirement(bus, calendar):
    assert calendar() == [(day(350), "Due, 101: engine")]
    change(bus, retired=date(2020, 12, 1))
    assert calendar() == []
