"""Planned work on time, against a depot that is simulated day by day and keeps its own score."""

import random
from collections import Counter

import pytest

from fleet.models import Event, EventCode, VehicleType
from fleet.selectors.observation import read_type
from planning.reporting.punctuality import punctuality_of
from planning.selectors.programme import tasks_of
from planning.services import decisions
from planning.trials.services import start_trial
from resurs import jobs
from tests.records import Depot, change, day

DAYS, CHANGE = 900, 500


def counted(depot):
    """By month: the jobs on time, late, and overdue at its end."""
    kind = VehicleType.objects.get(pk=depot.type.pk)
    return punctuality_of(read_type(kind), tasks_of(kind)).counts.get("0", {})


def adopt(component, on, **terms):
    decisions.adopt(component.type, {component.pk: terms}, "typed", None, day=day(on))


def simulate(depot, seed, intervals, fixed=False, legal=False, in_days=False):
    """`intervals` are those before and from the day `CHANGE`. One bus is never serviced."""
    rng, score, rows = random.Random(seed), Counter(), []
    codes, slack = EventCode.objects.in_bulk(field_name="key"), 0 if legal else 0.1
    for number in range(8):
        bus, pace = depot.vehicle(), rng.uniform(80, 160)
        every, fitted, late, wait = intervals[0], 0, 0, rng.uniform(-0.1, 0.3)
        due = every
        for today in range(1, DAYS + 1):
            clock, month = today if in_days else pace * today, f"{day(today):%Y-%m}"
            if today == CHANGE and intervals[1] != every:
                every, dawn = intervals[1], today if in_days else pace * (today - 1)
                late, due = int(late and fitted + every < dawn), max(fitted + every, dawn)
            if clock > due + (late + slack) * every:  # by the calendar, time ran out last night
                score[f"{day(today - in_days):%Y-%m}", "late"] += 1
                if in_days and not late and day(today).day == 1:
                    score[f"{day(today - 1):%Y-%m}", "overdue"] += 1
                late += 1
            kind = "planned" if clock >= due + wait * every else None
            kind = "failure" if rng.random() < 0.002 else kind
            if kind and number:
                score[month, "on time"] += kind == "planned" and not late
                at = {"date": day(today), "odometer": round(pace * today, 2)}
                rows.append(Event(vehicle=bus, code=codes[kind], component=depot.engine, **at))
                if not fixed:
                    due = clock + every
                elif kind == "planned" or clock >= due:
                    due += every
                fitted, late, wait = clock, 0, rng.uniform(-0.1, 0.3)
            if late and (day(today + 1).day == 1 or today == DAYS):
                score[month, "overdue"] += 1
        depot.log(bus, DAYS, "reading", f"{pace * DAYS:.2f}")
    Event.objects.bulk_create(rows)
    months = {month for (month, _what), count in score.items() if count}
    return {e: [score[e, what] for what in ("on time", "late", "overdue")] for e in months}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("intervals", "options"),
    [
        ((15_000, 15_000), {}),
        ((15_000, 9_000), {}),
        ((9_000, 20_000), {}),
        ((15_000, 15_000), {"legal": True}),
        ((15_000, 15_000), {"fixed": True}),
        ((95, 95), {"in_days": True}),
        ((95, 64), {"in_days": True}),
    ],
)
def test_the_counts_are_those_of_a_simulated_depot(depot, seed, intervals, options):
    field = "every_days" if options.get("in_days") else "every_use"
    terms = {"strategy": "3.4" if options.get("fixed") else "3.1", "legal": "legal" in options}
    for on, interval in zip((0, CHANGE), intervals, strict=True):
        adopt(depot.engine, on, **terms, **{field: interval})
    truth = simulate(depot, seed, intervals, **options)
    assert all(sum(row[at] for row in truth.values()) > 5 for at in range(3))
    assert counted(depot) == truth


@pytest.mark.parametrize(
    "later",
    [
        {"every_use": 4_000},
        {"every_use": 90_000},
        {"every_use": None},
        {"every_use": 12_000, "strategy": "3.7"},
        {"every_days": 30, "legal": True},
    ],
)
def test_a_later_programme_changes_no_earlier_month(depot, later):
    change(depot.engine, current_interval=15_000)
    simulate(depot, 1, (15_000, 15_000))

    def past():
        return {month: row for month, row in counted(depot).items() if month < "2021-06"}

    before, whole = past(), counted(depot)
    adopt(depot.engine, 517, **later)  # on 1 June 2021
    adopt(depot.wheel, 600, every_use=5_000)
    assert len(before) > 10
    assert past() == before
    assert counted(depot) != whole


def test_a_set_is_one_job_and_is_late_if_any_of_it_is(depot):
    change(depot.wheel, current_interval=10_000)
    prompt, tardy = depot.vehicle(), depot.vehicle()
    depot.log(prompt, 110, "planned", 11_000, depot.wheel)  # just within a tenth
    depot.log(tardy, 50, "failure", 5_000, depot.wheel, position=2)
    depot.log(tardy, 125, "planned", 12_500, depot.wheel)
    assert counted(depot) == {"2020-04": [1, 1, 1]}


def test_a_vehicle_on_trial_has_the_trials_interval(depot):
    change(depot.engine, current_interval=10_000)
    buses = depot.vehicle(), depot.vehicle()
    for bus in buses:
        depot.log(bus, 115, "planned", 11_500, depot.engine)
    jobs.finish_all()
    start_trial(depot.engine, 12_000, buses[:1], None, day(10))
    assert counted(depot) == {"2020-04": [1, 1, 0]}


def test_work_is_not_called_on_time_where_nothing_shows_it(depot):
    change(depot.engine, current_interval=10_000)
    depot.log(depot.vehicle(), 300, "planned", None, depot.engine)  # it has no odometer
    older = depot.vehicle(log_start=day(200), log_start_odometer=20_000)
    depot.log(older, 250, "planned", 25_000, depot.engine)  # its part's age is not known
    depot.log(older, 340, "planned", 34_000, depot.engine)
    assert counted(depot) == {"2020-12": [1, 0, 0]}


def test_an_interval_is_not_judged_by_a_log_that_holds_no_planned_work(depot):
    change(depot.engine, current_interval=10_000)
    depot.log(depot.vehicle(), 150, "reading", 15_000)
    assert counted(depot) == {}
    adopt(depot.engine, 0, every_use=12_000)  # but an adopted one is
    assert counted(depot) == {"2020-05": [0, 1, 1]}


def test_a_retired_vehicle_is_overdue_no_longer(db):
    depot = Depot(unit="days")
    adopt(depot.engine, 0, every_use=100)
    depot.vehicle(retired=day(160))
    depot.log(depot.vehicle(), 110, "planned", None, depot.engine)
    depot.log(depot.vehicle(in_service=day(200)), 205, "other")
    assert counted(depot) == {"2020-04": [1, 1, 1], "2020-05": [0, 0, 1]}
