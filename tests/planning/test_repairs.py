"""A repair leaves a part as old as it was: in the forms, the due list, orders and the forecast."""

from decimal import Decimal

import numpy as np
import pytest
from django.core.management import call_command

from benchmarks.repair_fleets import Truth, share, weibull
from fleet.models import Event, EventCode
from fleet.selectors.observation import read_type, read_vehicle
from optimization.advice import changes
from planning.due.positions import positions_of
from planning.forecasting.measures import parts_used
from planning.forecasting.periods import Periods
from planning.forecasting.projection import project
from planning.numerics.forecasting.distributions import DistributionBatch
from planning.numerics.forecasting.simulation import Member, Units, simulate
from planning.selectors.order_checks import renewed_since
from planning.selectors.outcomes import outcome
from planning.selectors.programme import tasks_of
from planning.services import decisions, orders
from planning.trials.services import start_trial
from reliability.numerics import Weibull
from resurs import jobs
from tests.optimization import test_repairs
from tests.records import change, day


def due_odometer(api, vehicle):
    jobs.finish_all()
    (row,) = api.get(f"/api/v1/due/?vehicle={vehicle.number}").json()["results"]
    return row["due_odometer"]


def test_a_repair_does_not_move_the_due_date_and_a_replacement_does(depot, api):
    change(depot.engine, current_interval=50_000)
    vehicle = depot.vehicle()
    failure = depot.log(vehicle, 300, "failure", 30_000, depot.engine, repaired=True)
    depot.log(vehicle, 350, "planned", 35_000, depot.engine, repaired=True)
    assert due_odometer(api, vehicle) == 50_000
    change(depot.engine, repaired=True)
    change(failure, repaired=False)
    assert due_odometer(api, vehicle) == 80_000


def test_a_repair_clears_no_line_of_a_work_order(depot):
    vehicle = depot.vehicle()
    order = orders.for_due(vehicle, [(depot.engine.pk, 1)], None)
    today = (order.opened_on - day(0)).days
    failure = depot.log(vehicle, today, "failure", 30_000, depot.engine, repaired=True)
    assert not renewed_since(order)
    change(failure, repaired=None)
    assert len(renewed_since(order)) == 1


def test_completing_a_work_order_says_whether_the_part_was_repaired(depot, api, pages):
    vehicle = depot.vehicle()
    failure = depot.log(vehicle, 300, "failure", 30_000, depot.engine)
    order = orders.for_failure(failure, None)
    assert "failure_repaired" not in pages.get(order.get_absolute_url()).text
    change(depot.wheel, repaired=True)
    assert '<option value="False" selected>' in pages.get(order.get_absolute_url()).text
    work = {"date": order.opened_on, "failure_repaired": True}
    assert api.post(f"/api/v1/work-orders/{order.pk}/complete/", work).status_code == 200
    assert positions_of(read_vehicle(vehicle), depot.engine)[0].fitted.use == 0


def test_the_operator_is_asked_only_where_the_company_tells_repairs_apart(depot, pages_as):
    operator, vehicle = pages_as("operator"), depot.vehicle()
    code = EventCode.objects.get(code="failure")
    assert 'name="repaired"' not in operator.get("/events/new/").text
    change(code, repaired=False)
    assert 'name="repaired"' in operator.get("/events/new/").text
    typed = {"vehicle": vehicle.number, "code": code.pk, "date": day(1), "repaired": "true"}
    operator.post("/events/new/", typed | {"component": depot.engine.pk})
    assert Event.objects.get().repaired is True


def test_a_code_says_it_in_its_sheet_and_in_rest(db, api, tmp_path):
    sheet = tmp_path / "codes.csv"
    sheet.write_text("code,kind,repaired\nPM01,failure,yes\nPM02,failure,no\nPM03,failure,\n")
    call_command("import_sheet", "event-codes", sheet)
    codes = {each["code"]: each for each in api.get("/api/v1/event-codes/").json()["results"]}
    assert [codes[f"PM0{number}"]["repaired"] for number in (1, 2, 3)] == [True, False, None]
    refused = api.patch(f"/api/v1/event-codes/{codes['planned']['id']}/", {"repaired": True})
    assert (refused.status_code, list(refused.json())) == (400, ["repaired"])


@pytest.mark.parametrize("plan", [np.inf, 1.2])
def test_the_simulation_counts_as_many_events_as_parts_run_one_by_one(plan):
    rng, truth = np.random.default_rng(1), Truth(weibull(2.5), share(0.3))
    runs = [[each.what for each in truth.run(5, rng, plan)] for _ in range(2000)]
    planned = np.mean([each.count("planned") for each in runs])
    failures = np.mean([len(each) for each in runs]) - planned

    laws = DistributionBatch.drawn([Weibull(2.5, 100)], 4000, rng)
    one, every = np.ones(1), np.full(1, 100 * plan)
    units = Units(one, 0 * one, 500 * one, np.array([[100 * plan, np.inf]]), every)
    found = simulate([Member(laws, np.zeros((1, 1, 1)))], units, np.array([0, 500]), 4000, rng, 0.7)
    assert found.failures.mean() == pytest.approx(failures, rel=0.04)
    assert found.visits.mean() == pytest.approx(planned, rel=0.04)


@pytest.mark.slow
def test_the_forecast_of_a_mixed_history_takes_parts_only_for_replacements(depot):
    truth, rng = Truth(weibull(2.5), share(0.4)), np.random.default_rng(2)
    test_repairs.simulate(depot, truth, 40)
    # Three years at 100 km a day, after the 300,000 km of the log.
    future = [e.what for _ in range(1000) for e in truth.run(4.095, rng) if e.use > 3]
    found = project(read_type(depot.type), tasks_of(depot.type), Periods(day(1), day(1095)))
    (line,) = (each for each in found.lines if each.fit.component == depot.engine)
    assert line.failures.sum(axis=1).mean() == pytest.approx(len(future) / 25, rel=0.15)
    assert parts_used(line).sum(axis=1).mean() == pytest.approx(
        future.count("replaced") / 25, rel=0.15
    )


def test_a_decision_s_outcome_does_not_price_a_repair_as_a_replacement(depot):
    bus = depot.vehicle()
    depot.log(bus, 0, "reading", 0)
    failures = [depot.log(bus, at, "failure", 100 * at, depot.engine) for at in range(30, 800, 30)]
    terms = {depot.engine.pk: {"every_use": 3000}}
    decision = decisions.adopt(depot.type, terms, "typed", None, day=day(400))
    assert outcome(decision).saving_per_year is not None
    change(failures[5], repaired=True)
    assert outcome(decision).saving_per_year is None
    change(failures[5], cost=100)
    assert outcome(decision).saving_per_year is not None


def test_a_trial_counts_a_repair_as_a_failure_and_keeps_the_part_on_trial(depot, api):
    change(depot.engine, current_interval=40_000)
    bus = depot.vehicle()
    trial = start_trial(depot.engine, Decimal(48_000), [bus], None, day(1))
    depot.log(bus, 430, "failure", 43_000, depot.engine, repaired=True)
    depot.log(bus, 440, "reading", 44_000)
    assert due_odometer(api, bus) == 48_000
    trial.refresh_from_db()
    assert (trial.progress["failed"], trial.progress["running"]) == (1, 1)


def test_an_adopted_interval_for_a_mixed_history_is_priced_as_it_was_advised(depot):
    test_repairs.simulate(depot, Truth(weibull(2.5), share(0.4)), 10)
    advised = depot.advice()
    terms = {depot.engine.pk: {"every_use": round(advised.interval)}}
    decisions.adopt(depot.type, terms, "typed", None)
    assert depot.advice().current_cost_rate == pytest.approx(advised.cost_rate, rel=1e-3)
    assert changes.is_settled(depot.advice())
