import pytest

from optimization.text import advice as advice_text
from tests.records import Depot, change, day


def lives(depot, component=None):
    analysis = depot.advice(component).analysis
    return [(life.position, life.entry, life.age, life.ending) for life in analysis.lives]


def test_a_life_runs_from_renewal_to_renewal_and_the_last_is_censored(depot):
    bus = depot.vehicle()
    depot.log(bus, 100, "failure", 10_000, depot.engine)
    depot.log(bus, 200, "inspection", 20_000, depot.engine)
    depot.log(bus, 300, "planned", 25_000, depot.engine)
    depot.log(bus, 400, "failure", 33_000, depot.wheel, position=1)
    assert lives(depot) == [
        (1, 0, 10_000, "failure"),
        (1, 0, 15_000, "planned"),
        (1, 0, 8_000, "running"),
    ]


def test_positions_that_never_failed_count_too(depot):
    bus = depot.vehicle()
    depot.log(bus, 100, "failure", 10_000, depot.wheel, position=3)
    depot.log(bus, 200, "reading", 12_000)
    assert lives(depot, depot.wheel) == [
        (1, 0, 12_000, "running"),
        (2, 0, 12_000, "running"),
        (3, 0, 10_000, "failure"),
        (3, 0, 2_000, "running"),
        (4, 0, 12_000, "running"),
    ]


def test_a_planned_renewal_with_no_position_renews_all_and_failures_come_first(depot):
    bus = depot.vehicle()
    depot.log(bus, 100, "planned", 10_000, depot.wheel)
    depot.log(bus, 100, "failure", 10_000, depot.wheel, position=2)
    endings = [ending for *_rest, ending in lives(depot, depot.wheel)]
    assert endings == ["planned", "failure", "planned", "planned"]


def test_retirement_censors(depot):
    bus = depot.vehicle(retired=day(200))
    depot.log(bus, 190, "reading", 19_000)
    assert lives(depot) == [(1, 0, 19_000, "retired")]


def test_a_stated_odometer_on_entering_service_is_where_lives_start(depot):
    depot.log(depot.vehicle(in_service_odometer=700), 100, "failure", 10_700, depot.engine)
    assert lives(depot) == [(1, 0, 10_000, "failure")]


@pytest.mark.parametrize("original", [True, False])
def test_a_late_log_truncates_original_parts_and_leaves_out_others(depot, original):
    bus = depot.vehicle(log_start=day(500), log_start_odometer=50_000, original_parts=original)
    depot.log(bus, 600, "failure", 60_000, depot.engine)
    depot.log(bus, 700, "reading", 65_000)
    first = [(1, 50_000, 60_000, "failure")] if original else []
    assert lives(depot) == [*first, (1, 0, 5_000, "running")]
    assert depot.advice().analysis.left_out == ({} if original else {"unknown_age": 1})


def test_equipment_counted_in_days_is_watched_until_its_types_last_event(db):
    signals = Depot("Signal", unit="days")
    signals.log(signals.vehicle(), 30, "failure", None, signals.engine)
    signals.vehicle(retired=day(50))
    signals.log(signals.vehicle(), 100, "inspection")
    assert [(age, ending) for *_rest, age, ending in lives(signals)] == [
        (30, "failure"),
        (70, "running"),
        (50, "retired"),
        (100, "running"),
    ]


def test_equipment_counted_in_days_is_watched_until_a_retirement_after_the_last_event(db, api):
    signals = Depot("Signal", unit="days")
    signals.log(signals.vehicle(retired=day(1500)), 30, "failure", None, signals.engine)
    signals.vehicle(retired=day(50_000))  # only planned, so it shows nothing yet
    assert [(age, ending) for *_rest, age, ending in lives(signals)] == [
        (30, "failure"),
        (1470, "retired"),
        (30, "running"),
    ]
    (fleet,) = api.get("/api/v1/availability/").json()["results"]
    assert (fleet["fleet_hours"], fleet["observed_until"]) == (24 * (1501 + 31), str(day(1500)))
    assert api.get("/api/v1/indicators/").json()["current"]["date_to"] == str(day(30))


def test_a_life_of_zero_length_is_counted_as_left_out(depot):
    bus = depot.vehicle()
    for _twice in range(2):
        depot.log(bus, 100, "failure", 10_000, depot.engine)
    depot.log(bus, 200, "reading", 11_000)
    analysis = depot.advice().analysis
    assert (analysis.failures, analysis.left_out) == (1, {"zero_length": 1})


def test_a_life_with_an_estimated_end_is_marked(depot):
    bus = depot.vehicle()
    depot.log(bus, 100, "failure", None, depot.engine)
    depot.log(bus, 200, "reading", 20_000)
    assert [(life.age, life.estimated) for life in depot.advice().analysis.lives] == [
        (10_000, True),
        (10_000, True),
    ]


def test_a_few_failures_with_no_position_bring_a_warning(depot):
    depot.log(depot.vehicle(), 100, "failure", 10_000, depot.wheel)
    advice = depot.advice(depot.wheel)
    assert (advice.analysis.failures, advice.analysis.left_out) == (0, {"no_position": 1})
    assert "look better than it is" in advice_text.cautions(advice)[0]["message"]


def test_many_failures_with_no_position_make_the_set_one_repairable_system(depot):
    bus = depot.vehicle()
    for number in range(1, 7):
        depot.log(bus, 100 * number, "failure", 10_000 * number, depot.wheel)
    advice = depot.advice(depot.wheel)
    assert (advice.verdict, advice.recommendation) == ("no_positions", None)
    assert advice.analysis.failures == 6
    assert "about every 10,000" in advice_text.summary(advice)


def test_a_voided_failure_ends_no_life(depot):
    bus = depot.vehicle()
    failure = depot.log(bus, 100, "failure", 10_000, depot.engine)
    depot.log(bus, 200, "reading", 20_000)
    change(failure, voided=True, void_reason="wrong bus")
    assert lives(depot) == [(1, 0, 20_000, "running")]
