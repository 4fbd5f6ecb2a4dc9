"""Repairs that came back, and how many chance alone would give."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from pytest import approx

from reliability.indicators.repeats import count_repeats
from reliability.indicators.scope import Period
from reliability.indicators.whole_log import ALL_TIME, whole_logs
from reliability.numerics.repeats import chance_of_repeat
from tests.downloads import csv_rows
from tests.records import day, text_of
from tests.reliability.test_vehicle_ranking import at_random, log_failures


def chances(days, length, within):
    days = np.array(days)
    same = np.zeros_like(days)
    return chance_of_repeat(same, days, same, same + length - 1, within)


def test_chance_is_the_average_over_every_way_to_place_the_failures():
    ways = list(combinations(range(20), 4))
    counted = sum(b - a <= 3 for way in ways for a, b in pairwise(way)) / len(ways)
    assert chances([1, 2, 9, 17], 20, 3).sum() == approx(counted)


@pytest.mark.parametrize("growth", [1, 3])
def test_chance_matches_a_long_random_log_even_if_its_rate_rises(growth):
    days = np.unique((np.random.default_rng(3).random(4000) ** (1 / growth) * 2e5).astype(int))
    assert chances(days, 200_000, 30).sum() == approx((np.diff(days) <= 30).sum(), rel=0.02)


@pytest.fixture
def logged(depot):
    a, b = depot.vehicle("A"), depot.vehicle("B")
    for bus, at, part, values in [
        (a, 100, depot.engine, {"description": "Stalls"}),
        (a, 100, depot.engine, {}),  # the same job
        (a, 107, depot.engine, {"description": "Stalls <again>"}),  # within a week
        (a, 137, depot.engine, {}),  # within a month
        (a, 168, depot.engine, {}),  # a day too late
        (a, 101, depot.wheel, {"position": 1}),  # another component
        (a, 102, depot.wheel, {"position": 2}),  # another wheel
        (b, 103, depot.engine, {}),  # another vehicle
        (b, 104, depot.engine, {"voided": True, "void_reason": "twice"}),
    ]:
        depot.log(bus, at, "failure", None, part, **values)
    depot.log(b, 105, "planned", None, depot.engine)


def test_a_repeat_is_a_later_failure_of_the_same_part(logged, api):
    assert [count_repeats(whole_logs(), ALL_TIME, days).count for days in (7, 30)] == [1, 2]
    found = api.get("/api/v1/vehicle-ranking/").json()["results"]
    assert {each["vehicle"]: each["repeats"] for each in found} == {"A": 2, "B": 0}


def test_the_first_failure_may_lie_before_the_period(logged):
    assert count_repeats(whole_logs(), Period(day(130), day(200))).count == 1


def test_the_list_shows_both_failures_and_is_exported(logged, pages):
    page = pages.get("/repeats/?within=7")
    assert "A engine 2020-04-10 Stalls 2020-04-17 Stalls <again> 7" in text_of(page)
    assert "<again>" not in page.text
    rows = csv_rows(pages.get("/repeats/?export=csv"))
    assert [(e["date"], e["days_after"]) for e in rows] == [
        ("2020-05-17", "30"),
        ("2020-04-17", "7"),
    ]
    assert "No failure came back" in text_of(pages.get("/repeats/?component=wheel"))


def test_machines_that_fail_weekly_are_not_said_to_be_badly_repaired(depot, pages):
    log_failures(depot, at_random({"A": 104, "B": 104, "C": 104}))
    assert "so this is no sign of poor repairs" in text_of(pages.get("/"))


def test_repairs_that_do_not_hold_are_told_from_chance(depot, pages):
    firsts = at_random({str(n): 4 for n in range(20)})
    log_failures(depot, {number: [*days, days[0] + 3] for number, days in firsts.items()})
    assert "That is clearly more than the" in text_of(pages.get("/"))
