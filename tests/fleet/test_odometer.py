from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from fleet.models import Vehicle, VehicleType
from fleet.odometer.estimation import Odometer, Status
from fleet.odometer.selectors import odometers_of
from fleet.selectors.log import Entry
from reliability.selectors.review import events_with
from resurs import jobs
from tests.records import START, change, day, text_of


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


def test_a_value_out_of_order_stays_listed_once_a_reading_is_logged(depot):
    bus = depot.vehicle()
    failures = [
        depot.log(bus, 2000 + 80 * at, "failure", km, depot.engine)
        for at, km in enumerate([200_000, 248_000, 216_000, 224_000, 232_000])
    ]
    depot.log(bus, 2500, "reading", 340_000)
    jobs.finish_all()
    assert list(events_with("contradictory")) == [failures[1]]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    st.lists(
        st.tuples(st.integers(1, 8), st.sampled_from(["reading", "failure"]), st.integers(0, 9))
    )
)
def test_values_that_are_not_doubted_never_fall(rows):
    entries = [
        Entry(pk, day(30 * month), kind, 10_000.0 * value)
        for pk, (month, kind, value) in enumerate(sorted(rows))
    ]
    places = Odometer(Vehicle(type=VehicleType(), in_service=START), entries).places
    sound = [entry for entry in entries if places[entry.id].status == Status.ACCEPTED]
    assert all(a.odometer <= b.odometer for a, b in combinations(sound, 2) if a.date < b.date)


@pytest.mark.parametrize("kind", ["other", "reading"])
@pytest.mark.parametrize("in_service", [START, None])
def test_zeros_typed_for_unknown_do_not_outvote_true_values(depot, api, pages, kind, in_service):
    van, oil = depot.vehicle(in_service=in_service), depot.component("oil", current_interval=15_000)
    depot.log(van, 90, kind, 0)
    depot.log(van, 400, "planned", 39_600, oil)
    zeros = [depot.log(van, days, kind, 0) for days in (500, 600)]
    depot.log(van, 700, "reading", 69_900)
    assert [read(van).places[each.pk][:2] for each in zeros] == [
        (approx(49_700), Status.ESTIMATED),
        (approx(59_800), Status.ESTIMATED),
    ]
    assert "49,700 km estimated" in text_of(pages.get(zeros[0].get_absolute_url()))
    jobs.finish_all()
    (due,) = api.get("/api/v1/due/", {"vehicle": van.number}).json()["results"]
    assert due["due_odometer"] == 54_600


def test_a_zero_is_believed_where_the_meter_can_have_shown_it(depot):
    bus = depot.vehicle()
    true = [depot.log(bus, 0, "failure", 0, depot.engine), depot.log(bus, 5, "reading", 0)]
    depot.log(bus, 105, "reading", 10_000)
    depot.log(bus, 205, "meter_change", 0, new_odometer=0)
    true.append(depot.log(bus, 205, "other", 0))
    places = read(bus).places
    assert [places[each.pk].status for each in true] == [Status.ACCEPTED] * 3
    assert places[true[2].pk].use == approx(10_000 + 100 * 10_000 / 105)


def test_a_first_reading_of_zero_does_not_condemn_an_old_vehicles_mileage(depot):
    bus = depot.vehicle(in_service=None)
    assert statuses(depot, bus, [(0, 0), (30, 500_000)]) == ["unknown", "accepted"]
