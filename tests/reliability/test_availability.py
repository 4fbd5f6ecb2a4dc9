from pytest import approx

from reliability.numerics.fleet_availability import fleet_availability
from resurs import jobs
from tests.records import change


def availability(api):
    jobs.finish_all()
    (result,) = api.get("/api/v1/availability/?vehicle_type=bus").json()["results"]
    return result


def test_overlapping_downtime_counts_once_and_a_sound_vehicle_counts_too(depot, api):
    first, second = depot.vehicle(), depot.vehicle()
    depot.log(first, 10, "failure", 1000, depot.engine, downtime_hours=48)
    depot.log(first, 11, "failure", 1000, depot.wheel, position=1, downtime_hours=48)
    depot.log(first, 50, "planned", 5000, depot.engine, downtime_hours=8)
    depot.log(second, 99, "reading", 9000)
    change(depot.type, required=1)
    found = availability(api)
    # 2 vehicles × 100 days = 4,800 h. The failures cover 72 h together, and planned work 8 h.
    assert found["vehicle_availability"] == approx(1 - 80 / 4800)
    assert found["failure_availability"] == approx(1 - 72 / 4800)
    assert (found["failure_rate"], found["repair_rate"]) == approx((2 / 4720, 1 / 48))
    expected = fleet_availability(2, 1, 2 / 4720, 1 / 48, fails_while_short=True)
    assert found["fleet_availability"] == approx(expected)
    assert found["by_reserve"]["none"] < found["by_reserve"]["hot"] < found["by_reserve"]["cold"]


def test_missing_downtime_is_unknown_until_repair_hours_stand_in(depot, api):
    depot.log(depot.vehicle(), 9, "failure", 1000, depot.engine)
    found = availability(api)
    assert (found["reason"], found["vehicle_availability"]) == ("no_repair_time", None)
    change(depot.engine, repair_hours=12)
    assert availability(api)["vehicle_availability"] == approx(1 - 12 / 240)


def test_a_type_with_no_failures_claims_no_fleet_availability(depot, api):
    depot.log(depot.vehicle(), 9, "reading", 1000)
    found = availability(api)
    assert (found["reason"], found["fleet_availability"]) == ("no_failures", None)
