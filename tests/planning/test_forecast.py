"""From the log and the programme to a forecast. Vehicles run 100 km a day."""

from datetime import date

import pytest
from pytest import approx

from fleet.models import CauseCode, VehicleType
from fleet.selectors.observation import read_type
from fleet.services.records import save_record
from optimization.numerics.parts import Part, Withdrawal
from optimization.numerics.strategies import STRATEGIES, Vehicle
from planning.due.items import items_of
from planning.forecasting.jobs import compute_forecast
from planning.forecasting.outlook import of_type
from planning.forecasting.periods import Periods
from planning.models import Forecast, Task
from planning.selectors.programme import tasks_of
from reliability.models import Assumptions
from reliability.numerics.distributions import Weibull
from tests.records import RANDOM, WORN, Depot, change, day

NOW = 366  # the first of January
EVERLASTING = {"family": "weibull", "shape": 8, "scale": 1e9}


def supply(component, **law):
    """With its family set too, a law that these empty logs contradict is still used as it is."""
    change(component, family=(law or EVERLASTING)["family"])
    save_record(Assumptions(component=component, distribution=law or EVERLASTING), None)


def plan(component, strategy="3.1", **terms):
    save_record(Task(component=component, strategy=strategy, **terms), None)


def running(depot, count=1, pace=100, **values):
    vehicles = [depot.vehicle(**values) for _ in range(count)]
    for vehicle in vehicles:
        depot.log(vehicle, NOW, "reading", NOW * pace)
    return vehicles


def forecast(depot, months=12, today=NOW):
    kind = VehicleType.objects.get(pk=depot.type.pk)
    return of_type(Forecast(type=kind, **compute_forecast(kind, day(today))), months)


def part(outlook, name):
    return next(each for each in outlook.parts if each.name == name)


def months_with(outlook, measure="planned"):
    found = {e["date_from"].month: e[measure].mean for e in outlook.by_month}
    return {month: mean for month, mean in found.items() if mean}


def notes(outlook):
    return {note.code: note.names for note in outlook.notes}


@pytest.fixture
def lasting(depot):
    supply(depot.engine)
    supply(depot.wheel)
    return depot


def test_the_horizon_is_whole_months_after_the_rest_of_this_one():
    assert Periods.ahead(date(2024, 1, 1), 12).last == date(2024, 12, 31)
    periods = Periods.ahead(date(2024, 1, 31), 13)
    assert (periods.months[0], periods.last) == ((date(2024, 1, 31),) * 2, date(2025, 2, 28))


@pytest.mark.parametrize("strategy", [each for each in STRATEGIES if each.startswith("3")])
def test_the_long_run_cost_of_each_strategy_is_its_closed_form(depot, strategy):
    change(depot.type, withdrawal_cost_failure=700, withdrawal_cost_planned=400)
    laws = {depot.engine: Weibull(2, 3000), depot.wheel: Weibull(3, 4000)}
    for component, law in laws.items():
        supply(component, **law.as_dict())
        plan(component, strategy, every_use=2000, since=day(NOW))
    running(depot, 2)
    parts = tuple(
        Part(e.name, law, float(e.cost_failure), float(e.cost_planned), e.count)
        for e, law in laws.items()
    )
    vehicle, way = Vehicle(parts, Withdrawal(700, 400)), STRATEGIES[strategy]
    rate = vehicle.cost_rate(way, [2000] * len(list(vehicle.groups(way))))
    later = forecast(depot, 36).by_month[6:]
    km = 2 * 100 * ((later[-1]["date_to"] - later[0]["date_from"]).days + 1)
    assert sum(month["cost"].mean for month in later) / km == approx(rate, rel=0.015)


def test_the_first_renewal_is_the_due_lists_and_each_vehicle_keeps_its_pace(lasting):
    plan(lasting.engine, every_use=40_000)
    running(lasting)
    (fast,) = running(lasting, pace=300)
    lasting.log(fast, NOW, "planned", 300 * NOW, lasting.engine)
    dues = [e.due_date for e in items_of(read_type(lasting.type), tasks_of(lasting.type), {})]
    assert dues == [date(2021, 2, 4), date(2021, 5, 14)]
    assert months_with(forecast(lasting)) == {2: 1, 5: 1, 9: 1}


def test_calendar_and_limits_bring_work_forward_and_overdue_work_comes_first(lasting):
    plan(lasting.engine, every_use=1_000_000, every_days=200)
    change(lasting.wheel, longest_interval=45_000)
    running(lasting)
    found = forecast(lasting)
    assert months_with(part(found, "engine")) == {1: 1, 7: 1}
    assert months_with(part(found, "wheel")) == {3: 4}
    assert notes(found)["overdue"] == ["engine"]


def test_a_least_reliability_shortens_the_interval(depot):
    supply(depot.engine, family="exponential", scale=1_000_000)
    change(depot.engine, least_reliability_percent=99)  # which is 10,050 km
    plan(depot.engine, every_use=50_000)
    running(depot)
    assert part(forecast(depot), "engine").total["planned"].mean == approx(4, abs=0.05)


def test_a_nested_cycle_withdraws_the_vehicle_once_at_each_mark(lasting):
    change(lasting.type, withdrawal_cost_planned=10_000)
    plan(lasting.wheel, "3.7", every_use=10_000, since=day(NOW + 1), labour_hours=0.5)
    plan(lasting.engine, "3.7", every_use=20_000, since=day(NOW + 1), labour_hours=8)
    running(lasting)
    found = forecast(lasting)
    assert months_with(found) == {2: 5, 5: 4, 8: 5, 12: 4}
    assert found.total["cost"] == (4 * 10_000 + 16 * 100 + 2 * 1000,) * 3
    assert (found.total["labour_hours"].mean, found.incomplete) == (24, [])


def test_vehicles_count_from_entering_service_until_they_retire(depot):
    supply(depot.engine, family="exponential", scale=1000)
    running(depot)
    depot.vehicle(in_service=date(2021, 7, 1), retired=date(2099, 1, 1))
    running(depot, retired=day(NOW))
    found = part(forecast(depot), "engine")
    assert found.total["failures"].mean == approx((365 + 184) / 10, rel=0.02)
    assert notes(found)["pace_assumed"] == ["102"]


def test_equipment_counted_in_days_needs_no_odometer(db):
    depot = Depot(unit="days")
    supply(depot.engine)
    plan(depot.engine, every_use=400)
    depot.log(depot.vehicle(), NOW, "inspection")
    assert months_with(part(forecast(depot), "engine")) == {2: 1}


def test_few_failures_give_a_wider_range_than_the_same_life_taken_as_certain(depot):
    depot.engines_fail_at(*RANDOM)
    change(depot.engine, family="weibull")
    fitted = part(forecast(depot, 36, today=1500), "engine").total["failures"]
    law, certain = depot.advice().analysis.distribution, Depot("Twin")
    supply(certain.engine, **law)
    running(certain, len(RANDOM))
    known = part(forecast(certain, 36), "engine").total["failures"]
    assert fitted.upper - fitted.lower > 1.3 * (known.upper - known.lower)


def test_it_is_seeded(depot):
    depot.engines_fail_at(*WORN)
    assert forecast(depot, today=730).summary == forecast(depot, today=730).summary


def test_what_cannot_be_forecast_is_named_and_never_zero(depot):
    supply(depot.engine, family="exponential", scale=10_000)
    change(depot.engine, cost_failure=None)
    plan(depot.wheel, every_use=50_000)
    (vehicle,) = running(depot)
    depot.log(vehicle, 300, "failure", 30_000)
    found = forecast(depot)
    assert notes(found) == {
        "too_few": ["wheel"],
        "no_failure_cost": ["engine"],
        "no_failure_labour_hours": ["engine"],
        "no_planned_labour_hours": ["wheel"],
        "unassigned": ["1"],
        "supplied": ["engine"],
    }
    assert found.incomplete == ["failures", "parts", "labour_hours", "cost"]
    engine, wheel = (part(found, name).total for name in ("engine", "wheel"))
    assert (engine["cost"], wheel["failures"], found.total["labour_hours"]) == (None,) * 3
    assert (wheel["planned"].mean, found.total["cost"].mean) == (4, 400)


def test_without_readings_nothing_is_known(lasting):
    lasting.vehicle()
    found = forecast(lasting)
    assert notes(found)["no_pace"] == ["101"]
    assert found.total["failures"] is found.total["planned"] is None


def test_an_old_log_is_forecast_from_its_end_and_says_so(lasting):
    running(lasting)
    quiet, ended = forecast(lasting, today=NOW + 60), forecast(lasting, today=NOW + 5000)
    assert (quiet.periods.first, ended.periods.first) == (day(NOW + 60), day(NOW + 1))
    assert notes(quiet)["quiet"] == notes(ended)["log_ended"] == ["2021-01-01"]
    assert notes(quiet)["old_reading"] == ["101"]


def test_a_part_of_unknown_age_is_not_taken_for_new(depot):
    supply(depot.engine, family="weibull", shape=4, scale=200_000)
    for _ in range(10):
        vehicle = depot.vehicle(
            in_service=day(NOW - 9000), log_start=day(NOW - 30), log_start_odometer=897_000
        )
        depot.log(vehicle, NOW, "reading", 900_000)
    found = part(forecast(depot), "engine")
    assert found.total["failures"].mean == approx(10 * 36_500 / 181_280, rel=0.1)
    assert notes(found)["unknown_age"] == ["engine"]


@pytest.mark.parametrize("repaired", [True, False])
def test_a_set_without_positions_is_one_process_and_only_repairs_take_no_parts(depot, repaired):
    change(depot.wheel, repaired=repaired)
    for vehicle in running(depot, 3):
        for days in range(9, NOW, 18):
            depot.log(vehicle, days, "failure", 100 * days, depot.wheel)
    found = part(forecast(depot), "wheel")
    assert found.total["failures"].mean == approx(60, rel=0.12)
    assert found.total["parts"] == ((0, 0, 0) if repaired else found.total["failures"])
    assert ("no_positions" in notes(found)) != repaired


@pytest.mark.parametrize(("repaired", "failures"), [(False, 4 * 3.65), (True, 3.65)])
def test_a_supplied_life_is_of_one_part_but_a_repaired_sets_of_all(depot, repaired, failures):
    change(depot.wheel, repaired=repaired)
    supply(depot.wheel, family="exponential", scale=10_000)
    (vehicle,) = running(depot)
    for days in 100, 200, 300:
        depot.log(vehicle, days, "failure", 100 * days, depot.wheel)
    found = part(forecast(depot), "wheel")
    assert found.total["failures"].mean == approx(failures, rel=0.05)
    assert ("unknown_age" in notes(found)) != repaired


def test_years_ahead_from_five_repairs_are_called_a_guess(depot):
    change(depot.engine, repaired=True)
    (vehicle,) = running(depot)
    for days in 40, 110, 190, 260, 350:
        depot.log(vehicle, days, "failure", 100 * days, depot.engine)
    assert {"beyond_data", "lopsided"} <= set(notes(part(forecast(depot), "engine")))


def test_an_analysis_of_one_cause_does_not_hide_the_other_failures(depot):
    depot.engines_fail_at(*WORN)
    whole = forecast(depot, today=730).total["failures"]
    cause = save_record(CauseCode(code="rust", name="Rust"), None)
    save_record(Assumptions(component=depot.engine, cause=cause), None)
    found = forecast(depot, today=730)
    assert (found.total["failures"], notes(found)["widened"]) == (whole, ["engine"])


def test_an_absurd_interval_stops_no_other_component(lasting):
    plan(lasting.wheel, "3.8", every_use=1)
    plan(lasting.engine, every_use=40_000)
    running(lasting)
    found = forecast(lasting)
    assert notes(found)["too_frequent"] == ["wheel"]
    assert (found.total["planned"].mean, "planned" in found.incomplete) == (1, True)


def test_a_fleet_whose_use_has_drifted_gets_wider_ranges_around_the_same_mean(db):
    def outlook(name, paces):
        depot = Depot(name)
        supply(depot.engine, family="exponential", scale=1_000)
        supply(depot.wheel)
        plan(depot.wheel, every_use=1_000)
        pump = depot.component("pump")
        supply(pump)
        plan(pump, every_days=100)
        for vehicle in (depot.vehicle() for _ in range(5)):
            for year in range(1, len(paces) + 1):
                depot.log(vehicle, 365 * year, "reading", 365 * sum(paces[:year]))
        found = forecast(depot, today=365 * len(paces))
        measures = {"engine": "failures", "wheel": "planned", "pump": "planned"}
        return [part(found, each).total[measure] for each, measure in measures.items()]

    steady, drifting = outlook("Bus", [100] * 5), outlook("Tram", [70, 120, 80, 130, 100])
    for usual, wide in zip(steady[:2], drifting, strict=False):
        assert wide.mean == approx(usual.mean, rel=0.02)
        assert wide.upper - wide.lower > 2 * (usual.upper - usual.lower)
    assert drifting[2] == steady[2]  # the calendar does not drift
