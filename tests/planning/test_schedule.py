"""Day 300 is a Tuesday. Buses run 100 km a day."""

import numpy as np
import pytest
from pytest import approx

from fleet.services.records import save_record, void_event
from planning.models import Schedule, WorkOrder
from planning.numerics.scheduler.solver import solve
from planning.numerics.scheduler.timing_costs import shift_cost
from planning.scheduling import jobs as scheduling_jobs
from planning.scheduling.problem import build_problem
from planning.services import orders
from reliability.models import Assumptions
from reliability.numerics.distributions import Weibull
from resurs import jobs
from tests.planning import checker
from tests.records import change, day, text_of


def buses(depot, count):
    found = [depot.vehicle() for _ in range(count)]
    for bus in found:
        depot.log(bus, 300, "reading", 30_000)
    return found


def days(result):
    return [(day(0).fromisoformat(visit["date"]) - day(0)).days for visit in result["visits"]]


def test_the_cost_of_a_shift_is_the_extra_failures_over_the_long_run_rate():
    # For shape 2 it is K (Δ/scale)², either way.
    assert shift_cost(Weibull(2, 1000), 400, 500, [400, 500, 700]) == approx([4, 0, 16])
    assert not np.any(shift_cost(Weibull(0.8, 1000), 400, 500, [400, 700]))


def test_visits_keep_to_working_days_and_bays_around_their_due_day(depot, api, solved):
    change(depot.engine, current_interval=30_500)  # due on Sunday, day 305
    buses(depot, 3)
    api.patch("/api/v1/depots/0/capacity/", {"bays": 1, "closed_on": [day(302)]})
    result = solved()
    assert days(result) == [303, 306, 307] or days(result) == [301, 303, 306]
    assert (result["left_out"], result["gap"]) == ([], approx(0, abs=0.01))
    assert max(each["vehicles"] for each in result["loads"]) == 1


@pytest.mark.parametrize(("withdrawal", "visits"), [(500, 1), (0, 2)])
def test_a_vehicles_tasks_are_joined_where_that_saves_a_withdrawal(
    depot, solved, withdrawal, visits
):
    change(depot.type, withdrawal_cost_planned=withdrawal)
    change(depot.engine, current_interval=30_800)
    change(depot.wheel, current_interval=31_500)
    buses(depot, 1)
    assert len(solved()["visits"]) == visits


def test_what_does_not_fit_is_named_and_no_limit_is_passed(depot, typed, solved, pages):
    change(depot.type, required=4)
    typed(depot.engine, every_days=302, legal=True)
    buses(depot, 5)
    result = solved()
    assert days(result) == [300, 301, 302]
    assert [(e["reason"], e["limit_date"]) for e in result["left_out"]] == [
        ("required", str(day(302)))
    ] * 2
    assert "fewer vehicles than the service requires" in text_of(pages.get("/schedule/"))


def test_a_limit_that_has_been_passed_comes_first_and_is_pointed_out(
    depot, api, typed, solved, pages
):
    typed(depot.engine, every_use=29_000)
    buses(depot, 1)
    old = depot.vehicle()
    depot.log(old, 300, "reading", 29_600)
    depot.log(old.type.vehicles.first(), 10, "planned", 600, depot.engine)
    change(depot.engine, longest_interval=29_550)
    api.patch("/api/v1/depots/0/capacity/", {"bays": 1})
    assert solved()["visits"][0]["vehicle"] == old.number
    assert "Keep it out of service" in text_of(pages.get("/schedule/"))


def test_a_long_job_takes_several_working_days(depot, typed, solved):
    typed(depot.engine, every_use=30_300, labour_hours=40)
    buses(depot, 1)
    (visit,) = solved()["visits"]
    assert (visit["date"], visit["until"]) == (str(day(303)), str(day(307)))


def test_a_pinned_visit_stays_and_the_others_make_room(depot, api, solved, pages):
    change(depot.engine, current_interval=30_200)
    buses(depot, 2)
    api.patch("/api/v1/depots/0/capacity/", {"bays": 1})
    assert days(solved()) == [301, 302]
    early = pages.get("/schedule/").context["unpinned"][0]
    pages.post("/schedule/pin/", {"visit": early["key"], "day": day(302)})
    jobs.finish_all()
    visits = Schedule.current().result["visits"]
    assert [(e["vehicle"] == early["vehicle"], e["pinned"]) for e in visits] == [
        (False, False),
        (True, True),
    ]
    assert (WorkOrder.objects.get().scheduled_for, Schedule.current().inputs) == (
        day(302),
        scheduling_jobs.inputs(),
    )
    depot.log(depot.vehicle(), 300, "reading", 5)
    assert api.get("/api/v1/schedule/").json()["stale"]


def test_a_remembered_schedule_follows_each_solving(depot, api, solved, pages):
    change(depot.engine, current_interval=30_200)
    buses(depot, 1)
    assert len(solved()["visits"]) == 1
    assert "1 visit is placed" in text_of(pages.get("/schedule/"))
    buses(depot, 1)
    assert api.get("/api/v1/schedule/").json()["stale"]
    assert api.post("/api/v1/schedule/", {"weeks": 6}).json()["weeks"] == 6
    assert len(solved()["visits"]) == 2
    assert "2 visits are placed" in text_of(pages.get("/schedule/"))
    assert not api.get("/api/v1/schedule/").json()["stale"]


def test_bad_settings_get_a_400_that_names_them(api):
    for route, body in (
        ("schedule/", {"weeks": 0}),
        ("depots/0/capacity/", {"working_days": [8]}),
        ("depots/0/capacity/", {"closed_on": ["Christmas"]}),
    ):
        answer = (api.post if route == "schedule/" else api.patch)(f"/api/v1/{route}", body)
        assert (answer.status_code, list(answer.json())) == (400, list(body))


def order(bus, component, number=None):
    opened = orders.for_due(bus, [(component.pk, 1)], None)
    return orders.schedule(opened, day(number), None) if number else opened


def test_pins_that_leave_too_few_vehicles_are_pointed_out(depot, solved):
    change(depot.type, required=2)
    for bus in buses(depot, 3)[:2]:
        order(bus, depot.engine, 302)
    assert f"the service requires on: {day(302)} (Bus)." in solved()["cautions"][0]


def test_a_pin_that_a_limit_has_overtaken_is_moved_and_pointed_out(depot, solved):
    change(depot.engine, longest_interval=32_000)
    (bus,) = buses(depot, 1)
    order(bus, depot.engine, 316)
    depot.log(bus, 300, "reading", 31_000)
    result = solved()
    assert days(result) == [308]
    assert "not on their day" in result["cautions"][0]


def test_the_weights_that_put_urgent_work_first_are_not_called_money(depot, solved):
    change(depot.type, withdrawal_cost_planned=500)
    change(depot.engine, longest_interval=29_000)
    buses(depot, 3)  # the third waits a day for a bay
    assert solved()["cost"] == approx(3 * 500 + 2 * 1000 / 290)


def test_no_visit_is_planned_for_a_retired_vehicle_or_a_voided_failure(depot, solved, account):
    change(depot.engine, current_interval=31_500)
    gone, going, staying = buses(depot, 3)
    order(gone, depot.engine)
    change(gone, retired=day(300))
    change(going, retired=day(310))
    failure = depot.log(staying, 300, "failure", None, depot.wheel)
    orders.for_failure(failure, None)
    void_event(failure, "wrong bus", account("planner"))
    assert [(e["vehicle"], e["work"]) for e in solved()["visits"]] == [(staying.number, "engine")]


def test_work_that_comes_round_again_within_the_weeks_is_named(depot, typed, solved):
    typed(depot.engine, every_days=7, legal=True)
    buses(depot, 1)
    assert "fall due again within these weeks: engine (Bus)." in solved()["cautions"][0]


def test_a_visit_that_has_been_made_cannot_be_pinned_from_the_old_schedule(depot, solved, pages):
    change(depot.engine, current_interval=30_200)
    (bus,) = buses(depot, 1)
    solved()
    (visit,) = pages.get("/schedule/").context["unpinned"]
    depot.log(bus, 300, "planned", 30_000, depot.engine)
    page = pages.post("/schedule/pin/", {"visit": visit["key"]}, follow=True)
    assert "has just been renewed" in text_of(page)
    assert not WorkOrder.objects.exists()


def test_the_checker_finds_no_fault_in_a_mixed_fleets_schedule(depot, typed):
    change(depot.type, required=9, withdrawal_cost_planned=300)
    typed(depot.wheel, strategy="3.7", every_use=16_000)
    typed(depot.engine, every_use=32_500, legal=True, labour_hours=20)
    for number in range(10):
        depot.log(bus := depot.vehicle(), 300, "reading", 29_000 + 300 * number)
    order(bus, depot.wheel, 302)
    case = build_problem(day(300), 4).case
    starts = solve(case, 5).starts
    assert not checker.overfull(case, starts)
    assert all(s in checker.choices(case, w) for w, s in zip(case.works, starts, strict=True))


def test_late_work_comes_first_however_old_the_reading_is(depot, solved, on_day, due, pages):
    change(depot.engine, current_interval=80_000)
    law = {"family": "weibull", "shape": 3, "scale": 100_000}
    save_record(Assumptions(component=depot.engine, distribution=law), None)
    (bus,) = buses(depot, 1)
    jobs.finish_all()
    on_day(1000)
    assert days(solved()) == [1000]
    assert due(bus, "state", "failure_chance") == [("likely_overdue", None)]
    home = text_of(pages.get("/"))
    assert "1 vehicle likely overdue" in home
    assert "due within a week" not in home
