"""Day 300 is a Tuesday. Buses run 100 km a day."""

from datetime import date

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from fleet.models import Vehicle
from planning.models import Schedule, WorkOrder
from planning.scheduling.services import Pin, pin_all
from planning.services import orders
from resurs import jobs
from tests.planning.test_schedule import buses, days, order
from tests.records import change, day, text_of

CAPACITY = "/api/v1/depots/0/capacity/"


def plan_of(result):
    """All that a planner reads in it, but for which visits are pinned."""
    names = "date", "vehicle", "until", "work", "labour_hours", "due_date", "limit_date"
    return sorted([e[name] or "" for name in names] for e in result["visits"]), result["loads"]


def pin_week(pages):
    visits = pages.get("/schedule/").context["unpinned"]
    page = pages.post("/schedule/pin/", {"visit": [e["key"] for e in visits]}, follow=True)
    jobs.finish_all()
    return page


@pytest.fixture
def shown(api):
    return lambda: api.get("/api/v1/schedule/").json()


@pytest.fixture
def two_jobs_each(depot, api, typed):
    change(depot.type, withdrawal_cost_planned=500)
    for part in (depot.engine, depot.component("gearbox")):
        typed(part, every_use=30_200, labour_hours=6)
    api.patch(CAPACITY, {"bays": 1, "labour_hours": 16, "hours_per_vehicle": 8})
    return buses(depot, 4)


def test_jobs_that_shared_a_day_still_do_on_one_work_order(two_jobs_each, solved, shown, pages):
    before = solved()
    assert days(before) == [300, 301, 302, 303]
    pin_week(pages)
    assert (WorkOrder.objects.count(), shown()["stale"]) == (4, False)
    for after in (shown()["result"], solved()):
        assert plan_of(after) == plan_of(before)
        assert [(e["pinned"], len(e["work_orders"])) for e in after["visits"]] == [(True, 1)] * 4


def test_pinning_the_planned_days_needs_no_solving_unless_something_has_changed(
    depot, two_jobs_each, solved, shown, pages
):
    solved()
    first, second, *_rest = pages.get("/schedule/").context["unpinned"]
    for _tap in range(2):
        pages.post("/schedule/pin/", {"visit": first["key"], "day": first["date"]})
        assert (shown()["solving"], shown()["stale"]) == (False, False)
    depot.log(two_jobs_each[3], 300, "reading", 30_050)
    pages.post("/schedule/pin/", {"visit": second["key"], "day": second["date"]})
    assert (shown()["solving"], shown()["stale"]) == (True, True)


def test_an_order_of_more_jobs_than_a_day_holds_is_one_long_job(depot, api, typed, solved):
    typed(depot.wheel, every_use=30_000, labour_hours=6)
    api.patch(CAPACITY, {"labour_hours": 16, "hours_per_vehicle": 8})
    orders.for_due(buses(depot, 1)[0], [(depot.wheel.pk, at) for at in (1, 2, 3, 4)], None)
    assert [e["labour_hours"] for e in solved()["loads"][:4]] == [8, 8, 8, 0]


def test_jobs_of_unlike_length_keep_their_hours_on_each_day(depot, api, typed, solved, pages):
    change(depot.type, withdrawal_cost_planned=500)
    typed(depot.engine, every_use=30_000, labour_hours=21)
    typed(depot.component("gearbox"), every_use=30_000, labour_hours=6)
    api.patch(CAPACITY, {"labour_hours": 16, "hours_per_vehicle": 8})
    buses(depot, 1)
    solved()
    pin_week(pages)
    assert [e["labour_hours"] for e in solved()["loads"][:4]] == [13, 7, 7, 0]


def test_a_refused_day_or_setting_is_shown_as_it_was_typed(depot, typed, solved, pages):
    typed(depot.engine, every_days=302, legal=True)
    buses(depot, 1)
    solved()
    (visit,) = pages.get("/schedule/").context["unpinned"]
    page = pages.post("/schedule/pin/", {"visit": visit["key"], "day": day(310)}, follow=True)
    assert (
        f"101 was not pinned. A limit would be passed by then. The last day is {day(302)}"
        in text_of(page)
    )
    assert f'name="day" value="{day(310)}"' in page.text
    page = pages.post("/schedule/solve/", {"weeks": 27, "seconds": 123}, follow=True)
    assert 'value="123"' in page.text
    assert "less than or equal to 26" in text_of(page)
    assert 'value="123"' not in pages.get("/schedule/").text


def test_a_plan_that_pins_overfill_is_not_said_to_fit(depot, api, solved, pages):
    api.patch(CAPACITY, {"bays": 1})
    for bus in buses(depot, 2):
        order(bus, depot.engine, 302)
    solved()
    assert "2 visits are placed. 1 day is overfull." in text_of(pages.get("/schedule/"))


@pytest.mark.parametrize(("today", "limit", "planned"), [(300, 290, 300), (304, 305, 306)])
def test_the_day_given_to_work_whose_limit_cannot_be_kept_is_accepted(
    depot, api, typed, solved, shown, pages, on_day, today, limit, planned
):
    on_day(today)
    typed(depot.engine, every_days=limit, legal=True)
    buses(depot, 2)
    api.patch(CAPACITY, {"bays": 1})
    assert days(solved()) == [planned, planned + 1]
    pin_week(pages)
    found = sorted(WorkOrder.objects.values_list("scheduled_for", flat=True))
    assert found == [day(planned), day(planned + 1)]
    assert text_of(pages.get("/schedule/")).count("Keep it out of service") == 2


def test_a_visit_that_is_refused_is_named_and_the_rest_of_the_week_is_pinned(
    depot, two_jobs_each, solved, pages
):
    solved()
    change(two_jobs_each[1], retired=day(300))
    assert "102 was not pinned." in text_of(pin_week(pages))
    assert sorted(e.vehicle.number for e in WorkOrder.objects.all()) == ["101", "103", "104"]


def test_a_part_that_was_renewed_before_the_solving_can_be_pinned(depot, typed, solved, pages):
    typed(depot.engine, every_days=2)
    for bus in buses(depot, 2):
        depot.log(bus, 300, "planned", 30_000, depot.engine)
    before = solved()
    pin_week(pages)
    after = solved()
    assert (plan_of(after), [e["pinned"] for e in after["visits"]]) == (plan_of(before), [True] * 2)


def test_a_pin_after_the_last_week_is_named(depot, solved, shown, pages):
    change(depot.engine, current_interval=30_200)
    buses(depot, 1)
    solved()
    (visit,) = pages.get("/schedule/").context["unpinned"]
    pages.post("/schedule/pin/", {"visit": visit["key"], "day": day(400)})
    jobs.finish_all()
    assert f"after the last week, and are not shown: 101 ({day(400)})." in text_of(
        pages.get("/schedule/")
    )


TASKS = st.fixed_dictionaries(
    {
        "strategy": st.sampled_from(["3.1", "3.1", "3.2", "3.7"]),
        "every_use": st.sampled_from([1_000, 2_000, 29_500, 30_200, 30_200, 31_000, 33_000]),
        "labour_hours": st.sampled_from([1, 3, 6, 10, 20]),
        "legal": st.booleans(),
    }
)
CAPACITIES = st.fixed_dictionaries(
    {
        "bays": st.integers(1, 2),
        "labour_hours": st.sampled_from([8, 16, 40]),
        "hours_per_vehicle": st.sampled_from([4, 8, 16]),
        "working_days": st.sampled_from([[1, 2, 3, 4, 5], [1, 4], [1, 2, 3, 4, 5, 6, 7]]),
    }
)
# Each bus's odometer, and what is open for it already.
FLEETS = st.lists(
    st.tuples(st.integers(290, 305), st.sampled_from(["", "", "order", "repair"])),
    min_size=1,
    max_size=3,
)


@pytest.mark.slow
@settings(
    max_examples=30,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
@given(st.tuples(TASKS, TASKS, TASKS), CAPACITIES, FLEETS, st.sampled_from([0, 500]))
def test_pinning_a_solved_schedule_leaves_it_unchanged(
    depot, api, typed, solved, shown, tasks, capacity, fleet, withdrawal
):
    with transaction.atomic():
        change(depot.type, withdrawal_cost_planned=withdrawal)
        parts = depot.engine, depot.component("gearbox"), depot.component("door", count=2)
        for part, terms in zip(parts, tasks, strict=True):
            typed(part, **terms)
        api.patch(CAPACITY, capacity)
        for hundreds, waiting in fleet:
            depot.log(bus := depot.vehicle(), 300, "reading", 100 * hundreds)
            if waiting == "order":
                orders.for_due(bus, [(part.pk, 1) for part in parts[:2]], None)
            elif waiting == "repair":
                failure = depot.log(bus, 300, "failure", None, parts[2], position=1)
                orders.for_failure(failure, None)
        jobs.finish_all()
        before = solved(weeks=2)
        for visit in Schedule.current().result["visits"]:
            parts, when = list(map(tuple, visit["parts"])), date.fromisoformat(visit["date"])
            bus = Vehicle.objects.get(pk=visit["vehicle_id"])
            assert pin_all([Pin(bus, parts, visit["work_orders"], when)], None) == []
            jobs.finish_all()
        assert plan_of(shown()["result"]) == plan_of(before)
        assert all(visit["pinned"] for visit in shown()["result"]["visits"])

        # Solved afresh from the work orders, it may only use hours that were kept in reserve.
        again = solved(weeks=2)
        pinned = again | {"visits": [visit for visit in again["visits"] if visit["pinned"]]}
        if not before["left_out"] and again == pinned:
            assert plan_of(again) == plan_of(before)
            assert again["cost"] == approx(before["cost"])
        stays = {(e["vehicle"], e["date"], e["until"]) for e in again["visits"]}
        assert {(e["vehicle"], e["date"], e["until"]) for e in before["visits"]} <= stays
        for load in again["loads"]:
            assert load["vehicles"] <= load["bays"]
            assert load["labour_hours"] <= load["hours_available"]
        transaction.set_rollback(True)
