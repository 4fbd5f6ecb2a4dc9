"""Buses enter service on day 0 and run 100 km a day, unless a test says otherwise."""

import math

import icalendar
import pytest
from pytest import approx

from fleet.services.records import save_record, void_event
from planning.models import DueItem, DueMove, Feed
from planning.numerics.milestones import next_milestone
from planning.services import orders
from reliability.models import Assumptions
from resurs import jobs
from tests.records import Depot, change, day, text_of


def iso(number):
    return day(number).isoformat()


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle()
    depot.log(vehicle, 300, "reading", 30_000)
    return vehicle


def test_the_current_interval_counts_from_the_last_renewal_at_the_vehicles_own_pace(
    depot, bus, due
):
    change(depot.wheel, current_interval=40_000)
    depot.log(bus, 100, "failure", 10_000, depot.wheel, position=2)
    depot.log(bus, 200, "planned", 20_000, depot.wheel, position=3)
    depot.log(bus, 250, "failure", 25_000, depot.wheel)  # it may have been any of them
    assert due(bus, "position", "due_odometer", "due_date", "overdue") == [
        (1, 40_000, iso(400), False),
        (2, 50_000, iso(500), False),
        (3, 60_000, iso(600), False),
        (4, 40_000, iso(400), False),
    ]
    slow = depot.vehicle()
    depot.log(slow, 300, "reading", 15_000)
    assert set(due(slow, "due_date")) == {iso(800)}


def test_only_recorded_work_clears_an_item(depot, bus, due, on_day, account):
    change(depot.engine, current_interval=25_000)
    for number, kind in ((310, "reading"), (320, "inspection"), (600, "reading")):
        on_day(number)
        depot.log(bus, number, kind, 100 * number, depot.engine if kind == "inspection" else None)
        assert due(bus, "due_odometer", "overdue") == [(25_000, True)]
    work = depot.log(bus, 600, "planned", None, depot.engine)
    assert due(bus, "due_odometer", "overdue") == [(85_000, False)]
    void_event(work, "wrong bus", account("planner"))
    assert due(bus, "overdue") == [True]


@pytest.mark.parametrize(
    ("interval", "today", "state", "old"),
    [
        (33_000, 300, "soon", False),  # 3,000 km left of 33,000
        (34_000, 300, "later", False),
        (33_000, 346, "likely_overdue", True),  # no reading shows it
        (29_999, 300, "overdue", False),
    ],
)
def test_due_soon_is_relative_to_the_interval(depot, bus, due, on_day, interval, today, state, old):
    change(depot.engine, current_interval=interval)
    on_day(today)
    assert due(bus, "state", "reading_old") == [(state, old)]
    for each in DueItem.State.values:
        assert len(due(bus, "state", state=each)) == (each == state)


def test_use_or_calendar_whichever_comes_first(depot, bus, due, typed, on_day):
    typed(depot.engine, every_use=50_000, every_days=365)
    assert due(bus, "due_odometer", "due_date", "overdue") == [(50_000, iso(365), False)]
    on_day(366)
    assert due(bus, "overdue") == [True]
    typed(depot.engine, every_use=50_000, every_days=900)
    assert due(bus, "due_date") == [iso(500)]


def test_fixed_marks_stay_put_through_failures_and_late_work(depot, bus, due, typed, on_day):
    typed(depot.engine, strategy="3.4", every_use=20_000)
    assert due(bus, "due_odometer") == [40_000]  # the mark at 20,000 came before the decision
    depot.log(bus, 380, "failure", 38_000, depot.engine)
    assert due(bus, "due_odometer") == [40_000]
    depot.log(bus, 520, "planned", 52_000, depot.engine)
    assert due(bus, "due_odometer") == [60_000]
    depot.log(bus, 570, "planned", 57_000, depot.engine)
    assert due(bus, "due_odometer") == [80_000]


def test_a_mark_is_not_cleared_by_work_long_before_it():
    assert next_milestone(0, 100, 110, [(130, True)]) == 200
    assert next_milestone(0, 100, 110, [(205, False)]) == 300


def test_a_set_is_due_when_its_oldest_part_is(depot, bus, due, typed):
    typed(depot.wheel, strategy="3.2", every_use=35_000)
    depot.log(bus, 200, "failure", 20_000, depot.wheel, position=1)
    assert due(bus, "due_odometer") == [35_000] * 4


def test_a_limit_makes_a_part_due_and_its_date_allows_for_a_harder_pace(depot, bus, due):
    change(depot.engine, longest_interval=41_000, current_interval=90_000)
    assert due(bus, "due_odometer", "due_date", "limit_date") == [(41_000, iso(410), iso(400))]


def test_the_due_reading_is_on_the_present_meter(depot, bus, due):
    change(depot.engine, current_interval=50_000)
    depot.log(bus, 300, "meter_change", 30_000, new_odometer=0)
    assert due(bus, "due_odometer", "odometer") == [(20_000, 0)]


def test_equipment_counted_in_days_needs_no_reading(db, due):
    signals = Depot("Signal", unit="days")
    change(signals.engine, current_interval=200)
    old, renewed = signals.vehicle(), signals.vehicle()
    signals.log(renewed, 150, "planned", None, signals.engine)
    fields = "due_odometer", "due_date", "overdue", "reading_old", "age"
    assert due(old, *fields) + due(renewed, *fields) == [
        (None, iso(200), True, False, 300),
        (None, iso(350), False, False, 150),
    ]


def test_a_part_of_unknown_age_is_flagged_and_a_retired_vehicle_is_not_listed(depot, bus, due):
    change(depot.engine, current_interval=50_000)
    late = depot.vehicle(log_start=day(200), log_start_odometer=20_000)
    assert due(late, "due_odometer", "age_known", "failure_chance") == [(70_000, False, None)]
    change(bus, retired=day(300))
    assert due(bus, "state") == []


def test_the_chance_of_failure_is_that_of_the_parts_present_age(depot, bus, due, on_day):
    change(depot.engine, current_interval=50_000)
    law = {"family": "weibull", "shape": 3, "scale": 60_000}
    save_record(Assumptions(component=depot.engine, distribution=law), None)
    jobs.finish_all()
    on_day(310)
    assert due(bus, "failure_chance") == [approx(1 - math.exp((31 / 60) ** 3 - (34 / 60) ** 3))]


def test_the_worker_keeps_the_whole_list_and_the_home_page_leads_with_it(
    depot, bus, api, pages, on_day
):
    change(depot.engine, current_interval=25_000)
    jobs.finish_all()
    assert api.get("/api/v1/due/?overdue=true").json()["count"] == 1
    assert "Parts overdue: 1." in text_of(pages.get("/due/"))
    home = text_of(pages.get("/"))
    assert home.index("This week 1 vehicle overdue") < home.index("There is no advice yet")


def test_the_calendar_needs_no_log_in_until_its_address_is_revoked(
    depot, bus, pages, client, on_day
):
    change(depot.engine, name="engine; big,\nEND:VEVENT", current_interval=35_000)
    jobs.finish_all()
    address = pages.post("/account/calendars/").context["address"]
    (event,) = icalendar.Calendar.from_ical(client.get(address).content).walk("VEVENT")
    assert event["summary"] == "Due, 101: engine; big, END:VEVENT"
    assert event["dtstart"].dt == day(350)
    assert address.split("/")[-1][:-4] not in str(list(Feed.objects.values()))
    pages.post(f"/account/calendars/{Feed.objects.get().pk}/revoke/")
    assert client.get(address).status_code == 404


def test_an_empty_calendar_is_valid_and_a_local_address_is_warned_of(pages):
    made = pages.post("/account/calendars/", headers={"Host": "localhost"})
    assert "Only a calendar program on this computer" in made.text
    found = icalendar.Calendar.from_ical(pages.get(made.context["address"]).content)
    assert [each.name for each in found.subcomponents] == ["VTIMEZONE"]


def test_the_calendar_shows_a_limit_and_work_whose_day_was_missed(depot, bus, pages, on_day):
    change(depot.engine, longest_interval=41_000)
    jobs.finish_all()
    address = pages.post("/account/calendars/").context["address"]

    def days():
        events = icalendar.Calendar.from_ical(pages.get(address).content).walk("VEVENT")
        return [each["dtstart"].dt for each in events]

    assert days() == [day(400)]  # the limit's day, ten before it is due
    orders.schedule(orders.for_due(bus, [(depot.engine.pk, 1)], None), day(390), None)
    assert days() == [day(390)]
    on_day(405)
    assert days() == [day(390), day(405)]
    assert "Past its limit" in text_of(pages.get("/due/"))


def test_a_walk_through_the_pages_gives_each_row_once_while_rows_move(depot, api, on_day):
    change(depot.engine, current_interval=40_000)
    fleet = [depot.vehicle() for _ in range(8)]
    for number, each in enumerate(fleet[:6]):  # the last two have no date
        depot.log(each, 200, "reading", 30_000 - 1_000 * (number // 2))
    for each in fleet[6:]:
        for number in (0, 200):
            depot.log(each, number, "reading", 0)
    between_pages = [
        lambda: depot.log(fleet[0], 200, "planned", 30_000, depot.engine),  # seen, and now last
        lambda: depot.log(fleet[7], 250, "reading", 39_000),  # not seen, and now first
        lambda: (change(fleet[1], retired=day(260)), depot.log(fleet[7], 260, "reading", 45_000)),
        lambda: None,
    ]
    jobs.finish_all()
    seen, address = [], "/api/v1/due/?page_size=2"
    for write in between_pages:
        page = api.get(address).json()
        seen, address = seen + page["results"], page["next"]
        write()
        jobs.finish_all()
    assert ([row["vehicle"] for row in seen], address) == ([e.number for e in fleet], None)
    assert (seen[6]["due_date"], seen[7]["odometer"]) == (None, 45_000)
    afresh = api.get("/api/v1/due/?page_size=6").json()["results"]
    assert [row["vehicle"] for row in afresh] == ["108", "103", "104", "105", "106", "101"]
    assert api.get("/api/v1/due/?page_size=2&page=2").json()["results"] == afresh[2:4]


@pytest.mark.parametrize(("cursor", "status"), [("1-2", 400), ("-".join(["9" * 17] * 3), 200)])
def test_a_cursor_that_was_made_up_breaks_nothing(api, cursor, status):
    assert api.get("/api/v1/due/", {"cursor": cursor}).status_code == status


def test_old_moves_are_forgotten(depot, bus):
    for interval in (40_000, 41_000):
        change(depot.engine, current_interval=interval)
        jobs.finish_all()
    DueMove.objects.update(moved_on=day(0))
    change(depot.engine, current_interval=42_000)
    jobs.finish_all()
    assert DueMove.objects.get().left == day(410)
