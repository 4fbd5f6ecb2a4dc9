from decimal import Decimal

import pytest
from django.core.management import call_command

from fleet.models import Event
from planning.models import WorkOrder
from resurs import jobs
from tests.records import change, day, text_of

ROUTE = "/api/v1/work-orders/"
DONE = {"date": day(300), "odometer": 30_100, "downtime_hours": 6, "labour_hours": 10}


@pytest.fixture
def bus(depot, on_day):
    vehicle = depot.vehicle()
    depot.log(vehicle, 299, "reading", 29_900)
    return vehicle


def order_for(api, bus, component, **line):
    return api.post(
        ROUTE, {"vehicle": bus.number, "lines": [{"component": component, **line}]}
    ).json()


def parts(order):
    return [(line["component"], line["position"]) for line in order["lines"]]


def work(*fields):
    return list(Event.objects.exclude(code__kind="reading").order_by("id").values_list(*fields))


def test_completing_writes_events_cost_and_downtime_once_and_feeds_the_fit(depot, bus, api, due):
    change(depot.wheel, current_interval=25_000)
    order = order_for(api, bus, "wheel")
    assert order_for(api, bus, "wheel", position=2)["id"] == order["id"]
    done = DONE | {"costs": {"wheel": 100}, "not_done": [{"component": "wheel", "position": 4}]}
    answers = [api.post(f"{ROUTE}{order['id']}/complete/", done) for _tap in range(2)]
    assert [each.status_code for each in answers] == [200, 400]
    assert work("position", "cost", "downtime_hours", "labour_hours") == [
        (1, Decimal("33.33"), 6, Decimal("3.34")),
        (2, Decimal("33.33"), 0, Decimal("3.33")),
        (3, Decimal("33.34"), 0, Decimal("3.33")),
    ]
    assert due(bus, "due_odometer", "work_order") == [(55_100, None)] * 3 + [(25_000, None)]
    endings = [life.ending for life in depot.advice(depot.wheel).analysis.lives]
    assert endings.count("planned") == 3


def test_scheduling_or_cancelling_clears_nothing(depot, bus, api, due):
    change(depot.engine, current_interval=25_000)
    own = f"{ROUTE}{order_for(api, bus, 'engine')['id']}/"
    assert api.patch(own, {"scheduled_for": day(299)}).status_code == 400
    assert api.patch(own, {"scheduled_for": day(305)}).json()["state"] == "scheduled"
    assert api.post(f"{own}cancel/", {"reason": "no parts"}).json()["state"] == "cancelled"
    assert api.post(f"{own}complete/", DONE).status_code == 400
    assert (due(bus, "overdue", "work_order"), work("id")) == ([(True, None)], [])


def test_an_order_cannot_be_scheduled_past_a_limit(depot, bus, api, typed):
    typed(depot.engine, every_days=310, legal=True)
    own = f"{ROUTE}{order_for(api, bus, 'engine')['id']}/"
    assert str(day(310)) in api.patch(own, {"scheduled_for": day(311)}).json()["scheduled_for"][0]


def test_a_higher_level_includes_the_lower_ones_but_not_the_reverse(depot, bus, api, typed):
    typed(depot.wheel, strategy="3.7", every_use=16_000)
    typed(depot.engine, strategy="3.7", every_use=48_000)
    lower = order_for(api, bus, "wheel", position=1)
    assert parts(lower) == [("wheel", at) for at in (1, 2, 3, 4)]
    api.post(f"{ROUTE}{lower['id']}/cancel/", {"reason": "-"})
    assert parts(order_for(api, bus, "engine")) == [("engine", 1), *parts(lower)]


def test_under_a_joint_strategy_a_failures_order_renews_the_whole_set(
    depot, bus, api_as, typed, due
):
    typed(depot.wheel, strategy="3.2", every_use=35_000)
    planned = order_for(api_as("planner"), bus, "wheel")
    failure, api = (
        depot.log(bus, 299, "failure", 29_950, depot.wheel, position=2),
        api_as("operator"),
    )
    order = api.post(ROUTE, {"failure": failure.pk}).json()
    assert parts(order) == [("wheel", 1), ("wheel", 3), ("wheel", 4)]
    assert WorkOrder.objects.get(pk=planned["id"]).state == "cancelled"
    done = {"date": day(300), "downtime_hours": 30, "failure_cost": 500, "costs": {"wheel": 300}}
    assert api.post(f"{ROUTE}{order['id']}/complete/", done).json()["state"] == "done"
    assert work("code__kind", "odometer", "cost", "downtime_hours") == [
        ("failure", 29_950, 500, 30),
        *[("planned", 29_950, 100, 0)] * 3,
    ]
    assert due(bus, "due_odometer") == [64_950] * 4
    assert api.post(ROUTE, {"failure": failure.pk}).json()["id"] == order["id"]


def test_a_joint_renewal_after_a_failure_leaves_the_fixed_mark(depot, bus, api, typed, due):
    typed(depot.wheel, strategy="3.5", every_use=32_000)
    failure = depot.log(bus, 300, "failure", 30_000, depot.wheel, position=2)
    api.post(
        f"{ROUTE}{api.post(ROUTE, {'failure': failure.pk}).json()['id']}/complete/",
        {"date": day(300)},
    )
    assert due(bus, "due_odometer") == [32_000] * 4


def test_a_slipped_odometer_is_sent_back_and_nothing_is_written(depot, bus, api, pages):
    order = order_for(api, bus, "engine")
    typed = {
        "date": day(300),
        "odometer": "301 000",
        f"done{WorkOrder.objects.get().lines.get().pk}": "on",
    }
    page = pages.post(f"/work-orders/{order['id']}/complete/", typed)
    assert "It jumps by 271,100 km" in text_of(page)
    assert (work("id"), WorkOrder.objects.get().state) == ([], "open")
    pages.post(f"/work-orders/{order['id']}/complete/", typed | {"odometer_confirmed": "on"})
    assert work("odometer", "odometer_confirmed") == [(301_000, True)]


def test_a_part_that_the_log_shows_renewed_meanwhile_is_not_ticked(depot, bus, api, pages):
    order = order_for(api, bus, "wheel")
    depot.log(bus, 300, "planned", 30_000, depot.wheel, position=1)
    ((boxes, _cost),) = pages.get(f"/work-orders/{order['id']}/").context["form"].components
    assert [box.value() for box in boxes] == [False, True, True, True]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"vehicle": "101", "lines": [{"component": "horn"}]}, "lines"),
        ({"vehicle": "101", "lines": [{"component": "wheel", "position": 5}]}, "lines"),
        ({"vehicle": "101", "lines": []}, "lines"),
        (
            {"vehicle": "101", "lines": [{"component": "engine"}], "scheduled_for": "2019-01-01"},
            "scheduled_for",
        ),
        ({"failure": 999}, "failure"),
        ({}, "vehicle"),
    ],
)
def test_a_bad_order_gets_a_400_that_names_the_field(bus, api, body, field):
    answer = api.post(ROUTE, body)
    assert (answer.status_code, list(answer.json()), WorkOrder.objects.count()) == (400, [field], 0)


def test_work_that_was_logged_by_hand_is_not_logged_again(depot, bus, api):
    own = f"{ROUTE}{order_for(api, bus, 'wheel')['id']}/complete/"
    depot.log(bus, 300, "planned", 30_000, depot.wheel, position=1)
    assert "already has the renewal of: wheel 1." in api.post(own, DONE).json()["not_done"][0]
    api.post(own, DONE | {"not_done": [{"component": "wheel", "position": 1}]})
    assert work("position") == [(1,), (2,), (3,), (4,)]


def test_positions_that_a_smaller_count_has_removed_are_not_logged(depot, bus, api, pages):
    order = order_for(api, bus, "wheel")
    change(depot.wheel, count=1)
    assert api.post(f"{ROUTE}{order['id']}/complete/", DONE).status_code == 400
    ((boxes, _cost),) = pages.get(f"/work-orders/{order['id']}/").context["form"].components
    assert ([box.value() for box in boxes], work("id")) == ([True, False, False, False], [])


@pytest.mark.parametrize("wrong", ["position", "vehicle"])
def test_an_order_whose_failure_was_corrected_logs_nothing(depot, bus, api, pages, typed, wrong):
    typed(depot.wheel, strategy="3.2", every_use=35_000)
    failure = depot.log(bus, 299, "failure", 29_950, depot.wheel, position=2)
    order = api.post(ROUTE, {"failure": failure.pk}).json()
    change(failure, **{wrong: 3 if wrong == "position" else depot.vehicle()})
    assert api.post(f"{ROUTE}{order['id']}/complete/", {"date": day(300)}).status_code == 400
    assert "has been corrected" in text_of(pages.get(f"/work-orders/{order['id']}/"))
    assert work("code__kind") == [("failure",)]


def test_two_failures_in_one_set_renew_each_part_once(depot, bus, api, typed):
    typed(depot.wheel, strategy="3.2", every_use=35_000)
    failures = [depot.log(bus, 299, "failure", 29_950, depot.wheel, position=at) for at in (2, 3)]
    for order in [api.post(ROUTE, {"failure": each.pk}).json() for each in failures]:
        assert api.post(f"{ROUTE}{order['id']}/complete/", {"date": day(300)}).status_code == 200
    assert work("position") == [(2,), (3,), (1,), (4,)]


def test_a_tick_for_a_part_that_has_left_the_order_is_sent_back(depot, bus, api, pages, typed):
    typed(depot.wheel, strategy="3.2", every_use=35_000)
    lines = [{"component": "wheel"}, {"component": "engine"}]
    order = WorkOrder.objects.get(
        pk=api.post(ROUTE, {"vehicle": "101", "lines": lines}).json()["id"]
    )
    ticks = {f"done{line.pk}": "on" for line in order.lines.all()}
    api.post(ROUTE, {"failure": depot.log(bus, 299, "failure", None, depot.wheel, position=2).pk})
    page = pages.post(f"/work-orders/{order.pk}/complete/", DONE | ticks)
    assert "have moved to a failure's work order" in text_of(page)
    assert work("code__kind") == [("failure",)]


def test_work_needs_an_odometer_where_none_can_be_estimated(bus, api, on_day):
    on_day(700)
    own = f"{ROUTE}{order_for(api, bus, 'engine')['id']}/complete/"
    assert list(api.post(own, {"date": day(700)}).json()) == ["odometer"]


def test_undoing_an_import_keeps_the_failure_that_an_order_rests_on(bus, api, tmp_path):
    sheet = tmp_path / "events.csv"
    rows = [f"101,{day(299)},failure,29950,{part}" for part in ("engine", "wheel")]
    sheet.write_text("\n".join(["vehicle,date,event,odometer,component", *rows]))
    call_command("import_sheet", "events", sheet)
    failure = Event.objects.get(component__name="engine")
    order = api.post(ROUTE, {"failure": failure.pk}).json()
    call_command("undo_import", failure.batch_id)
    assert api.post(f"{ROUTE}{order['id']}/complete/", {"date": day(300)}).status_code == 200
    assert work("component__name") == [("engine",)]


def test_a_date_long_before_the_order_is_asked_about(bus, api, pages):
    own = f"/work-orders/{order_for(api, bus, 'engine')['id']}/complete/"
    assert list(api.post(f"/api/v1{own}", {"date": day(100)}).json()) == ["date"]
    typed = {"date": day(100), f"done{WorkOrder.objects.get().lines.get().pk}": "on"}
    page = pages.post(own, typed)
    assert f"long before the work order was opened, on {day(300)}" in text_of(page)
    assert ('name="date_confirmed"' in page.text, work("id")) == (True, [])
    pages.post(own, typed | {"date_confirmed": "on"})
    assert work("date") == [(day(100),)]


def test_paperwork_that_is_some_days_late_is_not_asked_about(bus, api):
    api.post(f"{ROUTE}{order_for(api, bus, 'engine')['id']}/complete/", {"date": day(295)})
    assert work("date") == [(day(295),)]


@pytest.mark.parametrize("by", ["a failure", "an earlier order", "hand"])
def test_a_second_renewal_of_a_part_that_is_new_is_asked_about(depot, bus, api, by):
    if by == "an earlier order":
        api.post(f"{ROUTE}{order_for(api, bus, 'engine')['id']}/complete/", DONE)
    own = f"{ROUTE}{order_for(api, bus, 'engine')['id']}/complete/"
    if by != "an earlier order":
        depot.log(bus, 300, "planned" if by == "hand" else "failure", 30_100, depot.engine)
    assert "already has the renewal of: engine." in api.post(own, DONE).json()["not_done"][0]
    assert len(work("id")) == 1
    assert api.post(own, DONE | {"renewals_confirmed": True}).status_code == 200
    assert len(work("id")) == 2


def test_a_failure_with_no_position_is_one_of_its_set(depot, bus, api, pages, typed, due):
    typed(depot.wheel, strategy="3.2", every_use=35_000)
    failure = depot.log(bus, 299, "failure", 29_950, depot.wheel)
    own = f"/work-orders/{api.post(ROUTE, {'failure': failure.pk}).json()['id']}/complete/"
    for position, text in ((None, "5 parts for a set of 4"), (5, "from 1 to 4")):
        answer = api.post(f"/api/v1{own}", {"date": day(300), "failure_position": position})
        assert text in answer.json()["failure_position"][0]
    typed = {"date": day(300), f"cost{depot.wheel.pk}": 300}
    typed |= {f"done{line.pk}": "on" for line in WorkOrder.objects.get().lines.all()}
    assert "Say which position failed." in text_of(pages.post(own, typed))
    pages.post(own, typed | {"failure_position": 3})
    assert work("code__kind", "position", "cost") == [
        ("failure", 3, None),
        *[("planned", at, 100) for at in (1, 2, 4)],
    ]
    assert due(bus, "due_odometer") == [64_950] * 4


def test_a_confirmation_stays_ticked_while_another_is_asked_for(bus, api, pages):
    own = f"/work-orders/{order_for(api, bus, 'engine')['id']}/complete/"
    typed = {"date": day(100), "odometer": "301 000", "date_confirmed": "on"}
    page = pages.post(own, typed | {f"done{WorkOrder.objects.get().lines.get().pk}": "on"})
    assert [(box.name, box.value()) for box in page.context["form"].confirmations] == [
        ("date_confirmed", True),
        ("odometer_confirmed", False),
    ]


@pytest.mark.parametrize("when", [str(day(299)), "9999-12-31", "soon"])
def test_a_refused_day_keeps_the_notes_that_were_typed(bus, api, pages, when):
    own = f"/work-orders/{order_for(api, bus, 'engine')['id']}/edit/"
    page = pages.post(own, {"scheduled_for": when, "notes": "Bring the crane"})
    assert list(page.context["plan"].errors) == ["scheduled_for"]
    assert "Bring the crane</textarea>" in page.text
    assert WorkOrder.objects.get().notes == ""


def test_notes_that_would_replace_a_colleagues_are_shown_beside_them_first(bus, api, pages):
    own = f"/work-orders/{order_for(api, bus, 'engine')['id']}/"
    seen = pages.get(own).context["plan"]["seen"].value()
    api.patch(f"/api/v1{own}", {"notes": "Theirs"})
    page = pages.post(f"{own}edit/", {"seen": seen, "notes": "Mine"})
    assert ("Notes Theirs" in text_of(page), "Mine</textarea>" in page.text) == (True, True)
    pages.post(f"{own}edit/", {"seen": page.context["plan"]["seen"].value(), "notes": "Mine"})
    assert WorkOrder.objects.get().notes == "Mine"


@pytest.mark.parametrize(
    ("action", "field"), [("edit", "notes"), ("complete", "labour_hours"), ("cancel", "reason")]
)
def test_what_was_typed_for_an_order_that_was_closed_meanwhile_is_kept(
    bus, api, pages, action, field
):
    own = f"/work-orders/{order_for(api, bus, 'engine')['id']}/"
    api.post(f"/api/v1{own}cancel/", {"reason": "no parts"})
    page = pages.post(f"{own}{action}/", {"date": day(300), field: "731.25"})
    assert "is cancelled already" in text_of(page)
    assert "731.25" in page.text


def test_a_refused_order_names_the_vehicle_and_keeps_the_ticks_and_filters(depot, bus, pages):
    change(depot.engine, current_interval=25_000)
    sold = depot.vehicle()
    jobs.finish_all()
    change(sold, retired=day(200))
    keys = [f"{each.pk}-{depot.engine.pk}-1" for each in (bus, sold)]
    page = pages.post("/work-orders/new/?next=/due/?component=engine", {"item": keys}, follow=True)
    assert page.redirect_chain == [("/due/?component=engine", 302)]
    assert "102: The vehicle is retired." in text_of(page)
    assert f'value="{keys[0]}" checked' in page.text


def test_orders_with_no_day_come_after_those_that_have_one(depot, bus, api, pages):
    ids = [order_for(api, bus, "wheel", position=at)["id"] for at in (1, 2, 3, 4)]
    for pk, number in ((ids[1], 310), (ids[3], 305)):
        api.patch(f"{ROUTE}{pk}/", {"scheduled_for": day(number)})
    listed = [order.pk for order in pages.get("/work-orders/").context["page"]]
    assert listed == [ids[3], ids[1], ids[0], ids[2]]
