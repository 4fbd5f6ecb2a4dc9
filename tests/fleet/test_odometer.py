from pytest import approx

from fleet.mileage import odometers_of
from fleet.odometer import Status
from tests.records import change


def read(vehicle):
    return odometers_of([vehicle])[vehicle.pk]


def test_a_missing_odometer_is_interpolated_and_marked(depot):
    bus = depot.vehicle()
    depot.log(bus, 100, "reading", 10_000)
    failure = depot.log(bus, 125, "failure", None, depot.engine)
    depot.log(bus, 200, "reading", 30_000)
    place = read(bus).places[failure.pk]
    assert (place.use, place.status) == (15_000, Status.ESTIMATED)


def test_a_slipped_digit_does_not_become_the_mileage_until_it_is_confirmed(depot):
    bus = depot.vehicle()
    depot.log(bus, 100, "reading", 10_000)
    slipped = depot.log(bus, 110, "reading", 110_000)
    assert read(bus).places[slipped.pk].status == Status.UNCONFIRMED
    assert read(bus).current == 10_000
    change(slipped, odometer_confirmed=True)
    assert read(bus).current == 110_000


def test_a_dropped_digit_waits_and_the_next_reading_is_judged_without_it(depot):
    bus = depot.vehicle()
    events = [
        depot.log(bus, d, "reading", km) for d, km in [(99, 9900), (101, 1010), (102, 10_200)]
    ]
    statuses = [read(bus).places[event.pk].status for event in events]
    assert statuses == [Status.ACCEPTED, Status.UNCONFIRMED, Status.ACCEPTED]


def test_a_large_step_within_the_daily_limit_is_accepted(depot):
    bus = depot.vehicle()
    depot.log(bus, 1, "reading", 100)
    depot.log(bus, 11, "reading", 20_100)
    assert read(bus).current == 20_100
    change(depot.type, daily_limit=500)
    assert read(bus).current == 100


def test_a_small_contradiction_is_used_and_flagged(depot):
    bus = depot.vehicle()
    depot.log(bus, 100, "reading", 10_000)
    renewal = depot.log(bus, 110, "failure", 9_500, depot.engine)
    depot.log(bus, 120, "reading", 12_000)
    place = read(bus).places[renewal.pk]
    assert (place.use, place.status) == (9_500, Status.CONTRADICTORY)


def test_distance_carries_on_across_a_meter_change(depot):
    bus = depot.vehicle()
    depot.log(bus, 500, "meter_change", 50_000, new_odometer=10)
    before = depot.log(bus, 500, "failure", 49_990, depot.engine)
    after = depot.log(bus, 600, "reading", 8_010)
    odometer = read(bus)
    assert [odometer.places[event.pk].use for event in (before, after)] == [49_990, 58_000]
    assert odometer.current == 8_010


def test_a_years_use_is_that_of_the_last_365_observed_days(depot):
    bus = depot.vehicle()
    depot.log(bus, 365, "reading", 90_000)
    depot.log(bus, 730, "reading", 110_000)
    assert read(bus).yearly_use == approx(20_000)


def test_a_voided_reading_does_not_count(depot):
    bus = depot.vehicle()
    depot.log(bus, 10, "reading", 1_000)
    depot.log(bus, 20, "reading", 2_000, voided=True, void_reason="wrong bus")
    assert read(bus).current == 1_000


def statuses(depot, bus, readings):
    events = [depot.log(bus, days, "reading", km) for days, km in readings]
    return [read(bus).places[event.pk].status for event in events]


def test_one_high_reading_is_the_doubted_one_and_moves_no_estimate(depot):
    bus = depot.vehicle()
    readings = [(1000, 100_000), (1030, 123_000), (1060, 106_000), (1090, 109_000)]
    assert statuses(depot, bus, readings) == ["accepted", "contradictory", "accepted", "accepted"]
    failure = depot.log(bus, 1075, "failure", None, depot.engine)
    assert read(bus).places[failure.pk].use == approx(107_500)


def test_a_slip_in_a_vehicles_first_value_is_outvoted_by_the_next_two(depot):
    bus = depot.vehicle(in_service=None)
    found = statuses(depot, bus, [(0, 1_000_000), (30, 103_000), (60, 106_000), (90, 109_000)])
    assert found == ["unconfirmed", "accepted", "accepted", "accepted"]
    assert read(bus).current == 109_000


def test_a_meter_change_that_nobody_logged_does_not_outvote_the_years_before_it(depot):
    found = statuses(
        depot, depot.vehicle(), [(1000, 100_000), (1030, 103_000), (1060, 500), (1090, 3_500)]
    )
    assert found == ["accepted", "accepted", "unconfirmed", "unconfirmed"]
