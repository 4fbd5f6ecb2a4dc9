"""Use from before a log began must not count as free of failures."""

import numpy as np
import pytest
from pytest import approx

from fleet.models import Event, EventCode
from fleet.selectors.observation import read_type, read_vehicle
from optimization.advice.missing import missing_fact
from planning.due.positions import positions_of
from tests.records import WORN, Depot, change, day, text_of

PACE, DAYS = 180, 700


def log_late(depot, shape, scale, before=555, dated=False, vehicles=25):
    """The vehicles were new `before` days before the log began. It has only their failures."""
    rng, code, rows = np.random.default_rng(1), EventCode.objects.get(code="failure"), []
    fleet = [depot.vehicle(in_service=day(-before) if dated else None) for _ in range(vehicles)]
    for vehicle in fleet:
        for km in np.cumsum(scale * rng.weibull(shape, 40)).round().tolist():
            if 0 <= (days := int(km // PACE) - before) <= DAYS:
                place = {"vehicle": vehicle, "component": depot.engine, "odometer": km}
                rows.append(Event(date=day(days), code=code, **place))
    Event.objects.bulk_create(rows[1:])
    change(rows[0])
    return fleet


@pytest.mark.parametrize(("before", "dated"), [(555, False), (555, True), (200, False)])
def test_random_failures_get_no_interval(depot, pages, before, dated):
    log_late(depot, 1, 30_000, before, dated)
    advice = depot.advice()
    assert (advice.interval, advice.analysis.wears_out) == (None, False)
    assert all(life.began for life in advice.analysis.lives)
    assert advice.analysis.exposure / advice.analysis.failures == approx(30_000, rel=0.2)
    page = text_of(pages.get(depot.engine.get_absolute_url()))
    logged = Event.objects.values("vehicle").distinct().count()
    assert "fitted before the log began" in page and f"{logged} vehicles were in use before" in page
    assert dated or "entered service over a year" not in page


@pytest.mark.parametrize("dated", [False, True])
def test_wear_is_still_found(depot, dated):
    log_late(depot, 3, 40_000, dated=dated)
    advice = depot.advice()
    assert advice.analysis.wears_out
    assert advice.interval == approx(20_100, rel=0.2)  # the true best, at costs of 5 to 1


def test_a_vehicle_with_one_event_runs_at_the_pace_of_the_others(depot):
    log_late(depot, 1, 30_000, vehicles=2)
    depot.log(depot.vehicle(in_service=None), 300, "failure", 154_000, depot.engine)
    assert depot.advice().analysis.unused_failures == {"unknown_age": 3}


def test_a_vehicle_that_joined_new_keeps_its_first_life(depot):
    log_late(depot, 1, 30_000, vehicles=2)
    new = depot.vehicle(in_service=None)
    depot.log(new, 500, "failure", 18_000, depot.engine)
    depot.log(new, 600, "reading", 36_000)
    assert [e.age for e in depot.advice().analysis.lives if not e.began] == [18_000]


@pytest.mark.parametrize("in_service", [day(0), None])
def test_a_few_failures_since_new_still_count(depot, in_service):
    for age in WORN:
        depot.log(depot.vehicle(in_service=in_service), age // 100, "failure", age, depot.engine)
    assert sorted(life.age for life in depot.advice().analysis.lives) == list(WORN)


def test_wear_in_a_large_fleet_logged_from_new_contradicts_nothing(depot):
    rng = np.random.default_rng(2)
    depot.drive(depot.engine, lambda *_: 70_000 * rng.weibull(8), 40, 200_000)
    log = read_type(depot.type)
    assert log.late_vehicles == 40 and log.for_lives is log


def test_repairs_ask_for_the_dates_and_count_once_the_parts_are_known_to_be_original(depot, pages):
    change(depot.engine, repaired=True)
    fleet = log_late(depot, 1, 30_000, vehicles=6)
    advice = depot.advice()
    assert (advice.verdict, missing_fact(advice)) == ("unusable_failures", "ages")
    assert "The next step: An interval needs the parts' ages" in text_of(pages.get("/"))
    for vehicle in fleet:
        change(vehicle, original_parts=True)
    analysis = depot.advice().analysis
    assert not analysis.wears_out and min(life.entry for life in analysis.lives) > 90_000


def test_the_due_list_does_not_know_the_age_of_a_first_part(depot):
    vehicle = log_late(depot, 1, 30_000, vehicles=6)[0]
    first = positions_of(read_vehicle(vehicle), depot.wheel)[0]
    assert not first.age_known and first.fitted.use == approx(555 * PACE, rel=0.1)


@pytest.mark.parametrize(
    ("failures", "usable", "verdict"),
    [(12, 0, "unusable_failures"), (12, 1, "unusable_failures"), (2, 0, "too_few_failures")],
)
def test_borrowing_does_not_stand_in_for_unusable_failures(depot, failures, usable, verdict):
    other = Depot("Tram")
    other.engines_fail_at(*WORN)
    other.advice()
    depot.engines_fail_at(*WORN[3 : 3 + usable])
    mower = depot.vehicle(in_service=None)
    for number in range(failures):
        depot.log(mower, 30 * number, "failure", None, depot.engine)
    advice = depot.advice()
    assert (advice.verdict, missing_fact(advice)) == (verdict, "odometers")
    assert (advice.analysis.borrowed_from, advice.analysis.model) == ([], None)


def test_a_part_with_no_use_of_its_own_borrows_nothing(depot):
    other = Depot("Tram")
    other.engines_fail_at(*WORN)
    other.advice()
    depot.vehicle()
    assert (depot.advice().verdict, depot.advice().analysis.model) == ("no_failures", None)


def test_four_late_failures_of_a_mixed_history_do_not_establish_wear(depot):
    for *repairs, last in ((1_000,), (300, 5_500, 70_100, 71_200), (72_300,), (63_300, None)):
        vehicle = depot.vehicle()
        for km in repairs:
            depot.log(vehicle, km // 100, "failure", km, depot.engine, repaired=True)
        if last:
            depot.log(vehicle, last // 100, "failure", last, depot.engine, repaired=False)
    depot.log(vehicle, 778, "reading", 77_800)
    analysis = depot.advice().analysis
    assert analysis.is_mixed and analysis.failures == 7 and not analysis.wears_out


def test_ages_that_were_entered_under_one_date_are_all_used(depot):
    for km in range(40_000, 80_000, 2_000):
        depot.log(depot.vehicle(), 800, "failure", km, depot.engine)
    assert depot.advice().analysis.failures == 20
