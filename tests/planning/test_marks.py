"""Fixed marks, sets and limits over time. Buses enter service on day 0 and run 100 km a day."""

import pytest

from fleet.models import Event
from fleet.services.records import save_record
from planning.due.items import items_now
from planning.services import orders
from planning.services.completion import Completion, complete
from reliability.models import Assumptions
from resurs import jobs
from tests.records import Depot, change, day


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle()
    depot.log(vehicle, 300, "reading", 30_000)
    return vehicle


def visit(bus, item, number, pace=100, **work):
    order = orders.for_due(bus, [(item.component_id, item.position)], None)
    complete(order, Completion(day(number), pace * number, **work), None)


def follow(bus, on_day, until, slips=(0,), pace=100):
    """Does what the due list asks, early or late by each of `slips` in turn."""
    for turn in range(100):
        item = items_now(bus)[0]
        number = (item.due_date - day(0)).days + slips[turn % len(slips)]
        if number > until:
            return
        on_day(number)
        visit(bus, item, number, pace)
    pytest.fail("Work does not clear the list.")


def renewed_on(component, position=None):
    events = Event.objects.filter(component=component, position=position, code__kind="planned")
    return sorted((each.date - day(0)).days for each in events)


@pytest.mark.parametrize("strategy", ["3.4", "3.5", "3.7", "3.8"])
def test_early_and_late_visits_give_one_renewal_for_each_mark(depot, bus, typed, on_day, strategy):
    typed(depot.wheel, strategy=strategy, every_use=20_000)
    follow(bus, on_day, 1500, slips=[-30] * 4 + [45] * 4)
    for position in range(1, 5):
        assert [round(e / 200) for e in renewed_on(depot.wheel, position)] == [2, 3, 4, 5, 6, 7]


def test_a_cycles_levels_share_their_visits_for_years(depot, bus, typed, on_day):
    typed(depot.wheel, strategy="3.7", every_use=20_000)
    typed(depot.engine, strategy="3.7", every_use=60_000)
    follow(bus, on_day, 1900, slips=[-20, 15])
    assert renewed_on(depot.wheel, 4) == [380, 615, 780, 1015, 1180, 1415, 1580, 1815]
    assert renewed_on(depot.engine) == [615, 1180, 1815]


def test_a_lower_levels_calendar_does_not_bring_a_higher_one_forward(depot, bus, typed, due):
    typed(depot.wheel, strategy="3.7", every_use=20_000, every_days=160)
    typed(depot.engine, strategy="3.7", every_use=40_000, every_days=640)
    assert due(bus, "due_date") == [str(day(400))] + [str(day(320))] * 4
    lines = orders.for_due(bus, [(depot.wheel.pk, 1)], None).lines
    assert {line.component for line in lines.all()} == {depot.wheel}


def test_work_so_late_that_it_nears_the_next_mark_counts_for_that_too(depot, bus, typed, due):
    typed(depot.engine, strategy="3.4", every_use=20_000)
    depot.log(bus, 590, "planned", 59_000, depot.engine)
    assert due(bus, "due_odometer") == [80_000]


def test_work_just_before_the_decision_counts_for_the_first_mark(depot, bus, typed, due):
    depot.log(bus, 290, "planned", 29_000, depot.engine)
    typed(depot.engine, strategy="3.4", every_use=16_000)
    assert due(bus, "due_odometer") == [48_000]


def test_a_reading_on_the_day_of_the_decision_clears_no_mark(depot, bus, typed, due):
    typed(depot.engine, strategy="3.4", every_use=30_020)
    depot.log(bus, 300, "reading", 30_050)
    assert due(bus, "due_odometer", "overdue") == [(30_020, True)]


def test_adopting_marks_clears_nothing_that_was_due(depot, bus, typed, due, on_day):
    change(depot.engine, current_interval=25_000)
    for interval in (28_000, 27_000):
        typed(depot.engine, strategy="3.7", every_use=interval)
        assert due(bus, "due_odometer", "overdue") == [(interval, True)]
    visit(bus, items_now(bus)[0], 300)
    assert due(bus, "due_odometer") == [54_000]


def test_a_change_that_keeps_the_marks_keeps_what_is_owed(depot, bus, typed, due, on_day):
    typed(depot.engine, strategy="3.4", every_use=20_000)
    depot.log(bus, 350, "failure", 35_000, depot.engine)
    depot.log(bus, 420, "reading", 42_000)
    on_day(430)
    typed(depot.engine, strategy="3.7")
    assert due(bus, "due_odometer", "overdue") == [(40_000, True)]


@pytest.mark.parametrize("interval", [{"every_use": 20_000}, {"every_days": 200}])
def test_a_limit_at_fixed_marks_also_holds_between_two_renewals(depot, bus, typed, due, interval):
    typed(depot.engine, strategy="3.4", legal=True, **interval)
    assert due(bus, "due_date", "overdue") == [(str(day(200)), True)]
    depot.log(bus, 340, "planned", 34_000, depot.engine)
    assert due(bus, "due_date") == [str(day(540))]


@pytest.mark.parametrize("interval", [None, 90_000])
def test_a_least_reliability_makes_a_part_due(depot, bus, due, interval):
    change(depot.engine, least_reliability_percent=90, current_interval=interval)
    law = {"family": "weibull", "shape": 3, "scale": 60_000}
    save_record(Assumptions(component=depot.engine, distribution=law), None)
    jobs.finish_all()
    assert due(bus, "due_odometer", "overdue") == [(pytest.approx(28_338.5, abs=1), True)]


@pytest.mark.parametrize("strategy", ["3.2", "3.3", "3.5", "3.8"])
def test_of_a_set_done_in_part_only_the_rest_stays_due(depot, bus, typed, due, on_day, strategy):
    typed(depot.wheel, strategy=strategy, every_use=31_000)
    on_day(310)
    visit(bus, items_now(bus)[0], 310, not_done=[(depot.wheel.pk, 4)])
    assert due(bus, "due_odometer") == [62_000] * 3 + [31_000]
    on_day(320)
    visit(bus, items_now(bus)[0], 320)
    assert [renewed_on(depot.wheel, at) for at in (1, 4)] == [[310], [320]]
    assert due(bus, "due_odometer") == [62_000] * 4


@pytest.mark.parametrize("unit", ["km", "days"])
def test_a_part_with_no_date_to_count_from_is_listed_as_unknown(db, due, typed, unit):
    other = Depot("Other", unit=unit)
    typed(other.engine, every_days=100, legal=True)
    undated = other.vehicle(in_service=None)
    assert due(undated, "due_date", "age_known") == [(None, False)]
    other.log(other.vehicle(), 250, "other", description="washed")
    assert due(undated, "due_date", "age_known") == [(str(day(350)), False)]
