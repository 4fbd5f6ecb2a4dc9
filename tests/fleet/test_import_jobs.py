"""The lines that an order has for one job make one event."""

import io
import random
from datetime import date, timedelta

import pytest

from fleet.models import Event
from tests.sheets import load, logged, xlsx

HEAD = "reference,vehicle,date,event,component,description,cost"
PUMP = "7,101,2020-06-01,failure,engine,pump,100"
SEAL = "7,101,2020-06-02,failure,engine,seal,20"
CREDIT = "7,101,2020-08-01,failure,engine,core,-30"
UPDATE = {"resembling": {"*": "update"}}


@pytest.fixture(autouse=True)
def buses(depot):
    return [depot.vehicle(number) for number in ("101", "102")]


def sheet(*rows, more=""):
    return "\n".join([HEAD + more, *rows])


def jobs():
    return sorted(logged("description", "cost"))


def test_shuffled_lines_give_the_jobs_that_they_were_made_from(pages):
    rng, rows, truth = random.Random(1), [], {}
    for order in range(1, 80):
        bus, day = rng.choice(["101", "102"]), date(2020, 6, 1) + timedelta(rng.randrange(99))
        for part in rng.sample(["engine", "wheel"], rng.randint(1, 2)):
            costs = [rng.randint(20, 300) for _ in range(rng.randint(1, 4))]
            costs += [-10] * (rng.random() < 0.2)
            rows += [f"{order},{bus},{day},failure,{part},line {e},{e}" for e in costs]
            truth[str(order), part] = sum(costs)
    rng.shuffle(rows)
    report = load(sheet(*rows))
    found = logged("reference", "component__name", "cost")
    assert sorted(found) == sorted((*job, cost) for job, cost in truth.items())
    assert any("Lines that were joined" in each for each in report.notices)
    for again in sheet(*rows), pages.get("/events/?export=csv").getvalue():
        report = load(again)
        assert (report.added, report.resembling, report.unchanged) == (0, 0, len(truth))
    assert load(sheet(*reversed(rows)), **UPDATE).added == 0
    assert logged("reference", "component__name", "cost") == found


def test_money_and_labour_add_up_but_the_vehicle_stood_once():
    more = ",cost_parts,labour_hours,downtime_hours,delay_minutes,repaired,notes"
    load(
        sheet(SEAL + ",20,1,8,15,no,b", PUMP + ",60,2,8,15,yes,a", CREDIT + ",-30,,,,,a", more=more)
    )
    assert logged("date", *more.split(",")[1:]) == [(date(2020, 6, 1), 50, 3, 8, 15, False, "a; b")]
    assert jobs() == [("pump; seal; core", 90)]


@pytest.mark.parametrize(
    ("line", "costs"),
    [
        ("7,101,2020-06-01,failure,,rags,5", [105]),
        ("007,101,2020-06-01,other,,rags,5", [105]),
        ("7,101,2020-09-01,other,,refund,-5", [95]),
        ("7,101,2020-06-01,failure,engine,warranty,-100", [0]),
        ("7,101,2020-06-01,failure,engine,warranty,-101", [-101, 100]),
        ("7,101,2020-06-01,failure,wheel,core,-5", [-5, 100]),
        ("7,101,2020-06-01,planned,engine,oil,5", [5, 100]),
        ("7,101,2020-06-01,inspection,,test,5", [5, 100]),
        ("7,101,2020-06-01,failure,wheel,flat,5", [5, 100]),
        ("7,101,2020-06-20,failure,engine,pump,5", [5, 100]),
        ("7,102,2020-06-01,failure,engine,pump,5", [5, 100]),
        ("8,101,2020-06-01,failure,engine,pump,5", [5, 100]),
    ],
)
def test_which_lines_join_a_job(line, costs):
    load(sheet(line, PUMP))
    assert sorted(logged("cost")) == costs


def test_two_positions_are_two_jobs_and_a_vague_line_joins_neither():
    flat = "7,101,2020-06-01,failure,wheel,flat,50,"
    rows = flat + "1", flat + "2", flat + "1", "7,101,2020-06-01,other,,rags,5,"
    load(sheet(*rows, more=",position"))
    assert logged("position", "cost") == [(1, 100), (2, 50), (None, 5)]


@pytest.mark.parametrize(("count", "step", "vehicles"), [(10, 5, 1), (8, 1, 2), (1001, 0, 1)])
def test_a_number_on_many_days_or_rows_joins_nothing(count, step, vehicles):
    days = (date(2020, 6, 1) + timedelta(step * at) for at in range(count))
    rows = [f"7,{101 + at % vehicles},{e},failure,engine,leak,5" for at, e in enumerate(days)]
    report = load(sheet(*rows))
    assert report.added == count
    assert any("too many days or rows" in each for each in report.notices)


@pytest.mark.parametrize("first", [[PUMP], [SEAL], [PUMP, SEAL]])
def test_a_longer_copy_updates_the_job(first):
    load(sheet(*first))
    report = load(sheet(PUMP, SEAL, CREDIT))
    assert (report.added, report.undecided) == (0, 1)
    load(sheet(PUMP, SEAL, CREDIT), **UPDATE)
    assert jobs() == [("pump; seal; core", 90)]


def test_a_credit_that_came_in_a_file_of_its_own_is_not_taken_off_twice():
    load(sheet(PUMP, SEAL))
    load(sheet(CREDIT))
    assert load(sheet(PUMP, SEAL, CREDIT), **UPDATE).unchanged == 2
    assert jobs() == [("core", -30), ("pump; seal", 120)]


def test_lines_that_were_kept_apart_stay_so(pages):
    load(sheet(PUMP, SEAL), lines_apart=True)
    assert load(sheet(PUMP, SEAL), forget=True, **UPDATE).unchanged == 2
    export = pages.get("/events/?export=csv").getvalue()
    Event.objects.all().delete()
    Event.history.all().delete()
    load(export)
    assert jobs() == [("pump", 100), ("seal", 20)]


def test_a_bad_line_takes_its_job_aside_with_it():
    bad = io.BytesIO()
    rows = PUMP, SEAL.replace("seal,20", "seal,2x"), PUMP.replace("engine,pump", "wheel,flat")
    assert load(sheet(*rows), bad_rows=bad, set_aside=True).bad_rows == 2
    load(bad.getvalue().replace(b"2x", b"20"))
    assert logged("component__name", "cost") == [("wheel", 100), ("engine", 120)]


def test_a_sheet_that_repeats_another_doubles_no_cost():
    rows = [each.split(",") for each in (HEAD, PUMP, SEAL)]
    load(xlsx(June=rows, Year=rows))
    assert jobs() == [("pump; seal", 120)]
