"""A work order whose parts were renewed by other means, or whose vehicle has left the fleet."""

import pytest

from fleet.services.records import void_event
from planning.models import WorkLine, WorkOrder
from planning.services import orders
from tests.records import change, day, text_of


@pytest.fixture
def bus(depot, on_day):
    change(depot.engine, current_interval=30_200)
    depot.log(vehicle := depot.vehicle(), 290, "reading", 29_000)
    return vehicle


def scheduled(bus, component, *positions):
    order = orders.for_due(bus, [(component.pk, at) for at in positions], None)
    return orders.schedule(order, day(305), None)


def problem(api, order):
    return api.get(f"/api/v1/work-orders/{order.pk}/").json()["problem"]


@pytest.mark.parametrize(("kind", "number"), [("failure", 300), ("planned", 300), ("failure", 297)])
def test_an_order_for_a_part_that_has_been_replaced_is_flagged_until_that_is_voided(
    depot, bus, api, pages, calendar, solved, due, account, kind, number
):
    order = scheduled(bus, depot.engine, 1)
    event = depot.log(bus, number, kind, 100 * number, depot.engine)
    assert "renewed or removed" in problem(api, order)
    assert (calendar(), solved()["visits"], due(bus, "work_order")) == ([], [], [None])
    assert f"need a decision, and are left out: {order.pk}." in solved()["cautions"][0]
    assert "Needs a decision" in text_of(pages.get("/work-orders/"))
    assert "renewed or removed" in pages.get("/work-orders/?export=csv").getvalue().decode()
    home = text_of(pages.get("/"))
    assert ("1 work order needs a decision" in home, "in the next week" in home) == (True, False)
    void_event(event, "wrong bus", account("planner"))
    assert (problem(api, order), calendar()) == (None, [(day(305), "101: engine")])


def test_the_order_of_a_sold_vehicle_is_flagged_and_its_past_work_can_be_logged(
    depot, bus, api, pages, calendar
):
    order = scheduled(bus, depot.engine, 1)
    change(bus, retired=day(299))
    assert (calendar(), problem(api, order)[:23]) == ([], "The vehicle was retired")
    assert "Needs a decision" in text_of(pages.get(order.get_absolute_url()))
    own = f"/api/v1/work-orders/{order.pk}/"
    assert api.patch(own, {"scheduled_for": day(306)}).status_code == 400
    assert api.post(f"{own}complete/", {"date": day(298)}).json()["problem"] is None


def test_an_order_for_a_day_after_the_retirement_can_be_moved_before_it(depot, bus, api, calendar):
    order = scheduled(bus, depot.engine, 1)
    change(bus, retired=day(303))
    assert (calendar(), problem(api, order)[:19]) == ([], "The vehicle retires")
    orders.schedule(order, day(301), None)
    assert (calendar(), problem(api, order)) == ([(day(301), "101: engine")], None)


def test_the_rest_of_an_order_stands_when_one_part_is_replaced(depot, bus, api, calendar, solved):
    change(depot.engine, current_interval=None)
    order = scheduled(bus, depot.wheel, 1, 2)
    depot.log(bus, 300, "failure", 30_000, depot.wheel, position=2)
    depot.log(bus, 300, "failure", 30_000, depot.wheel)  # it may have been any of them
    assert (problem(api, order), calendar()) == (None, [(day(305), "101: wheel 1")])
    assert [(e["work"], e["labour_hours"]) for e in solved()["visits"]] == [("wheel 1", 2)]


def test_a_repair_or_old_history_does_not_overtake_an_order(depot, bus, api):
    gearbox = depot.component("gearbox", repaired=True)
    order = orders.for_due(bus, [(gearbox.pk, 1), (depot.engine.pk, 1)], None)
    depot.log(bus, 300, "failure", 30_000, gearbox)
    depot.log(bus, 20, "planned", 2_000, depot.engine)
    assert orders.active_lines().filter(order=order).count() == 2


def test_an_order_of_an_earlier_release_counts_from_its_opening(depot, bus, api):
    order = scheduled(bus, depot.engine, 1)
    WorkLine.objects.update(watched_from=None)
    depot.log(bus, 299, "planned", 29_900, depot.engine)
    assert problem(api, order) is None
    depot.log(bus, 300, "failure", 30_000, depot.engine)
    assert "renewed or removed" in problem(api, order)


def test_the_parts_next_renewal_gets_an_order_of_its_own(depot, bus):
    old = scheduled(bus, depot.engine, 1)
    depot.log(bus, 300, "failure", 30_000, depot.engine)
    new = scheduled(bus, depot.engine, 1)
    assert dict(WorkOrder.objects.values_list("pk", "state")) == {
        old.pk: "cancelled",
        new.pk: "scheduled",
    }
