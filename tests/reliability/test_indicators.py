"""Three buses in April 2020: 30 days, or 720 hours. Each runs 100 km a day.

A  in the fleet all month: 720 h, 3,000 km
     5 April   engine fails, out 48 h, cost 1,000, cause WEAR, safety-related
     6 April   wheel fails, out 48 h, cost 200. With the engine's stop: 72 h, not 96
     20 April  planned engine renewal, out 8 h, cost 500
B  retired on 15 April: 360 h, 1,500 km
     15 April  engine fails, out 36 h, cost 800, cause WEAR. Only 24 h are in the fleet
C  never fails: 720 h, 3,000 km

In the fleet: 1,800 h and 7,500 km. Out: 72 + 8 + 24 = 104 h, of which 96 h by failure.
The 30 days before, 2 to 31 March: 2,160 h and 9,000 km, and one failure of A's wheel, out 12 h.
"""

import math
from datetime import date

import pytest
from pytest import approx

from fleet import models
from fleet.services.records import save_record
from tests.records import START, Depot, change, text_of

APRIL = {"date_from": "2020-04-01", "date_to": "2020-04-30"}


@pytest.fixture
def april(depot, api):
    def log(bus, month, day, kind, component=None, **values):
        days = (date(2020, month, day) - START).days
        depot.log(bus, days, kind, 100 * days, component, **values)

    north = save_record(models.Depot(name="North"), None)
    wear = save_record(models.CauseCode(code="WEAR"), None)
    unsafe = save_record(models.EffectCode(code="UNSAFE", safety_related=True), None)
    late = save_record(models.EffectCode(code="LATE"), None)
    a, b = depot.vehicle("A", depot=north), depot.vehicle("B", retired=date(2020, 4, 15))
    c = depot.vehicle("C", depot=north)
    log(a, 3, 10, "failure", depot.wheel, position=1, downtime_hours=12)
    log(a, 4, 5, "failure", depot.engine, downtime_hours=48, cost=1000, cause=wear, effect=unsafe)
    log(a, 4, 6, "failure", depot.wheel, position=2, downtime_hours=48, cost=200, effect=late)
    log(a, 4, 20, "planned", depot.engine, downtime_hours=8, cost=500)
    log(b, 4, 15, "failure", depot.engine, downtime_hours=36, cost=800, cause=wear, effect=late)
    for bus in (a, c):
        log(bus, 5, 31, "reading")
    return lambda **query: api.get("/api/v1/indicators/", APRIL | query).json()


def test_the_whole_table(april):
    now = april(duty=250)["current"]
    assert (now["vehicles"], now["fleet_hours"], now["failures"]) == (3, 1800, 3)
    assert now["availability"] == approx(1 - 104 / 1800)
    assert now["failure_availability"] == approx(1 - 96 / 1800)
    assert now["relative_safety_unreliability"] == approx(1 / 3)
    assert now["mttr_hours"] == approx((48 + 48 + 36) / 3)
    reliability = math.exp(-250 * 3 / 7500)
    assert now["by_unit"] == [
        {
            "unit": "km",
            "use": approx(7500),
            "use_estimated": 0,
            "failures": 3,
            "duty": 250,
            "failure_frequency": approx(3 / 7500),
            "use_between_failures": approx(2500),
            "operational_reliability": approx(reliability),
            "operational_availability": approx(reliability * (1 - 104 / 1800)),
            "safety_unreliability": approx(1 / 7500),
            "cost_per_use": approx((1000 + 200 + 500 + 800) / 7500),
        }
    ]


def test_the_period_before_knows_what_its_log_leaves_out(april):
    before = april()["previous"]
    assert (before["date_from"], before["date_to"]) == ("2020-03-02", "2020-03-31")
    assert before["availability"] == approx(1 - 12 / 2160)
    assert before["by_unit"][0]["use_between_failures"] == approx(9000)
    assert (before["cost"], before["safety_failures"]) == (None, None)


def test_a_stop_is_shared_between_the_periods_that_it_spans(april):
    # The engine's stop has 24 h on 5 April. The other 48 h of the 72 fall on 6 and 7 April.
    found = april(vehicle="A", date_from="2020-04-06", date_to="2020-04-10")
    assert found["current"]["availability"] == approx(1 - 48 / 120)
    assert found["previous"]["availability"] == approx(1 - 24 / 120)


@pytest.mark.parametrize(
    ("by", "expected"),  # name → failures, km, hours out ÷ hours in the fleet
    [
        ("type", {"Bus": (3, 7500, 104 / 1800)}),
        ("depot", {"North": (2, 6000, 80 / 1440), "No depot": (1, 1500, 24 / 360)}),
        ("vehicle", {"A": (2, 3000, 80 / 720), "B": (1, 1500, 24 / 360), "C": (0, 3000, 0)}),
        ("component", {"engine": (2, 7500, 80 / 1800), "wheel": (1, 7500, 48 / 1800)}),
    ],
)
def test_each_breakdown(april, by, expected):
    groups = {group["name"]: group["current"] for group in april(by=by)["groups"]}
    assert groups.keys() == expected.keys()
    for name, now in groups.items():
        found = now["failures"], now["by_unit"][0]["use"], 1 - now["availability"]
        assert found == approx(expected[name])
        assert now["relative_failures"] == approx(now["failures"] / 3)


def test_a_selection_gives_the_same_as_its_row_in_a_breakdown(april):
    for field, name in [("depot", "North"), ("vehicle", "B"), ("component", "wheel")]:
        (row,) = (e["current"] for e in april(by=field)["groups"] if e["name"] == name)
        alone = april(**{field: name})["current"]
        assert alone | {"relative_failures": None} == row | {"relative_failures": None}


def test_pareto_by_count_cost_and_downtime(april):
    found = april()
    rows = [list(each.values()) for each in found["components"] + found["causes"]]
    assert rows == [
        ["engine", 2, approx(2 / 3), 1800, 84],
        ["wheel", 1, approx(1 / 3), 200, 48],
        ["WEAR", 2, approx(2 / 3), 1800, 84],
        [None, 1, approx(1 / 3), 200, 48],
    ]


def test_failure_flow_by_week_and_by_age(april):
    found = april()
    # Weeks start on Monday. B is there for 3 days of the third, 13 to 19 April.
    weeks = [(band["failures"], band["vehicle_days"]) for band in found["flow_by_date"]]
    assert weeks == [(1, 15), (1, 21), (1, 17), (0, 14), (0, 8)]
    assert found["flow_by_date"][2]["flow"] == approx(1 / 17)
    # April runs from 9,000 to 12,000 km, but B stops at 10,500. Failures: 9,500, 9,600, 10,500.
    ages = [(e["age_from"], e["failures"], e["use"], e["flow"]) for e in found["flow_by_age"]]
    assert ages == [(9000, 2, 3000, 2 / 3000), (10_000, 1, 2500, 1 / 2500), (11_000, 0, 2000, 0)]


def test_missing_downtime_is_unknown_and_not_zero(depot, api):
    depot.engines_fail_at(5000)
    now = api.get("/api/v1/indicators/").json()["current"]
    assert (now["availability"], now["mttr_hours"], now["failures_without_downtime"]) == (
        None,
        None,
        1,
    )
    change(depot.engine, repair_hours=6)
    now = api.get("/api/v1/indicators/").json()["current"]
    assert (now["availability"], now["mttr_hours"]) == (approx(1 - 6 / (51 * 24)), None)


def test_only_a_vehicle_that_fails_more_than_its_use_explains_is_named(depot, api):
    plain = [(f"plain {n}", 2, 30_000) for n in range(6)]
    for number, failures, km in [*plain, ("lemon", 12, 30_000), ("workhorse", 12, 180_000)]:
        bus = depot.vehicle(number)
        for each in range(1, failures + 1):
            depot.log(bus, 300 * each // failures, "failure", km * each // failures, depot.engine)
    (named,) = api.get("/api/v1/indicators/").json()["outliers"]
    # The others fail 24 times in 360,000 km, which is twice in 30,000.
    assert (named["vehicle"], named["failures"], named["expected"]) == ("lemon", 12, approx(2))


def test_units_are_never_added_together(april):
    shunters = Depot("Shunter", unit="h")
    shunters.log(shunters.vehicle(), 120, "reading", 1200)
    assert [(e["unit"], e["use"]) for e in april()["current"]["by_unit"]] == [
        ("km", 7500),
        ("h", 300),
    ]
    assert list(april(duty=10)) == ["duty"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("date_from", "2020-05-01"),
        ("date_to", "soon"),
        ("date_to", "9999-12-31"),
        ("vehicle", "Z"),
        ("by", "colour"),
        ("duty", "nan"),
        ("depo", "North"),
    ],
)
def test_a_bad_question_names_its_field(april, field, value):
    assert list(april(**{field: value})) == [field]


def test_the_dashboard_shows_each_beside_the_period_before(april, pages):
    page = pages.get("/indicators/", APRIL | {"measure": "cost"})
    assert "Availability time fit for service 94.22% 99.44%" in text_of(page)
    assert "within chance of the period before" in text_of(page)
    assert page.context["paretos"][0].data["data"][0]["x"] == [1800, 200]
    assert "No vehicle was observed" in text_of(pages.get("/indicators/?date_to=2001-01-01"))


@pytest.mark.parametrize(
    ("unit", "said"),
    [
        ("km", "per million km 3,330"),
        ("h", "per 1,000 operating hours 3.33"),
        ("days", "per vehicle and year 12.2"),
    ],
)
def test_the_page_counts_failures_over_an_amount_of_use_that_suits_the_unit(db, pages, unit, said):
    """One failure in April's 30 days, at 10 km or 10 hours a day."""
    depot = Depot(unit=unit)
    bus, pace = depot.vehicle(), None if unit == "days" else 10
    for days, kind in ((10, "planned"), (100, "failure"), (150, "planned")):
        depot.log(bus, days, kind, pace and pace * days, depot.engine)
    assert f"Failure frequency {said} " in text_of(pages.get("/indicators/", APRIL))
