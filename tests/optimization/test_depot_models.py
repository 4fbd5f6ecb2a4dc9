import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from optimization.numerics.inspection import Optimum
from optimization.numerics.inspection_budget import TwoLevels
from optimization.numerics.reserve import Option, fewest_for, next_spare
from optimization.numerics.workload import Job, Work, workload
from reliability.numerics.fleet_availability import Fleet, fleet_availability
from reliability.numerics.structure import Block, Element, field_study
from tests.optimization.examples import (
    FIELD_STUDY,
    FLEET,
    INSPECTED,
    PERIOD,
    TWO_LEVELS,
    WEARING,
    inspection_of,
    weibull,
    with_law,
)

CRITERIA = ("availability", "mission_availability", "profit", "cost")
ONE_VEHICLE = Fleet(vehicles=1, required=1, failure_rate=0.1, repair_rate=1, reserve="cold")


def studied(**changes):
    given = FIELD_STUDY | changes
    given["elements"] = [Element(**each) for each in given["elements"]]
    given["groups"] = [Block(**each) for each in given["groups"]]
    return field_study(**given)


def labour(**changes):
    """Of PERIOD, with changes to its one component."""
    relay = Work(**with_law(PERIOD["components"][0] | changes))
    jobs = [Job(**each) for each in PERIOD["routine_jobs"]]
    return workload(**PERIOD | {"components": [relay], "routine_jobs": jobs})


@pytest.mark.parametrize(
    ("given", "intervals", "values"),
    [
        (INSPECTED, (57.225, 57.225, 46.876, 41.622), (0.53412, 0.48329, 0.82684, 1.43244)),
        (WEARING, (171.678, 167.258, 158.014, 133.774), (0.964525, 0.962804, 2.845599, 0.0478855)),
    ],
)
def test_the_worked_values_of_the_four_inspection_criteria(given, intervals, values):
    model = inspection_of(given)
    found = model.optima()
    assert [found[name].interval for name in CRITERIA] == approx(intervals, abs=5e-4)
    assert [found[name].value for name in CRITERIA] == approx(values, rel=1e-5)
    for name in CRITERIA:
        elsewhere = [model.at(found[other].interval)[name] for other in CRITERIA]
        assert found[name].value == approx((min if name == "cost" else max)(elsewhere))


def test_the_interval_that_the_paper_prints_for_profit_is_no_maximum():
    assert inspection_of(INSPECTED).at(24.967)["profit"] == approx(0.672, abs=5e-4)


def test_where_a_hidden_failure_loses_nothing_it_is_cheapest_never_to_inspect():
    found = inspection_of(INSPECTED, loss_hidden=0).optima()
    assert found["cost"] == Optimum(None, approx(2 * 30 / 100))


@pytest.mark.parametrize(
    ("budget", "share", "availability"),
    [
        (0, None, 0.999819621),
        (0.5, 1, 0.999893754),
        (1, 0.79391, 0.999909079),
        (1.5, 0.58960, 0.999914846),
        (2, 0.5, 0.999916418),
    ],
)
def test_the_worked_splits_of_an_inspection_budget(budget, share, availability):
    model = TwoLevels(TWO_LEVELS["failure_rate"], 15, (2, 6))
    found = model.best_split(budget)
    assert found.share == (share and approx(share, abs=5e-6))
    assert found.availability == approx(availability, abs=5e-10)
    assert model.optimal_rates == approx([2.089733e-5, 6.965776e-6], rel=3e-7)
    spent = [budget * (share or 0) * 2.089733e-5, budget * (1 - (share or 0)) * 6.965776e-6]
    assert found.rates == approx(spent, rel=5e-5)


@pytest.mark.parametrize("hours", [(2, 6), (6, 2), (3, 3), (0.1, 40)])
def test_no_share_of_a_budget_beats_the_best(hours):
    model = TwoLevels(1e-3, 15, hours)
    for budget in (0.2, 0.9, 1.7):
        scanned = model.availability(*model.rates(budget, np.linspace(0, 1, 100_001)))
        assert model.best_split(budget).availability == approx(scanned.max(), abs=1e-11)


def test_a_field_study_of_a_supply_in_series_with_two_channels():
    found = studied()
    reliability = 0.9 * (1 - 0.2 * 0.3)
    rate = -math.log(reliability) / 8760
    assert vars(found.system) == {
        "name": "",
        "reliability": approx(reliability),
        "failure_rate": approx(rate),
        "mean_life": approx(1 / rate),
        "availability": approx(1 / (1 + 15 * rate), abs=1e-12),
    }
    assert found.groups[0].reliability == approx(0.94)
    supply, _first, second = found.elements
    assert supply.failure_rate == approx(TWO_LEVELS["failure_rate"])
    assert second.availability == approx(1 / (1 - 4 * math.log(0.7) / 8760), abs=1e-12)


@pytest.mark.parametrize(
    ("needed", "expected"), [(1, 0.994), (2, 0.902), (3, 0.504), (None, 0.504)]
)
def test_a_group_works_while_enough_of_its_members_do(needed, expected):
    elements = [{"name": str(count), "failed": count, "group": "all"} for count in (10, 20, 30)]
    groups = [{"name": "all", "needed": needed}]
    found = studied(elements=elements, groups=groups)
    assert found.system.reliability == approx(expected)


def test_groups_nest():
    elements = [
        {"name": "a", "failed": 10, "group": "line"},
        {"name": "b", "failed": 20, "group": "line"},
        {"name": "standby", "failed": 50, "group": "either"},
        {"name": "case", "failed": 0},
    ]
    groups = [{"name": "line", "group": "either"}, {"name": "either", "needed": 1}]
    found = studied(elements=elements, groups=groups)
    assert found.system.reliability == approx(1 - (1 - 0.9 * 0.8) * 0.5)
    assert (found.elements[3].mean_life, found.elements[3].availability) == (None, 1)


def test_the_four_parts_of_the_workload_move_with_the_interval():
    found = labour()
    # Two relays of mean life 2,000 fail 100 times in 100,000.
    now = {"routine": 400, "additional": 30, "repairs": 800, "checks": 60}
    assert vars(found["now"]) == approx(now | {"total": 1290, "failures": 100})
    # By age at 1,000, R = 2/e and each life gives 1,000 (2 − 3/e).
    lives = 2 * 100_000 / (1000 * (2 - 3 / math.e))
    failures = lives * (1 - 2 / math.e)
    then = now | {"routine": 400 + lives - failures, "repairs": 8 * failures}
    assert vars(found["recommended"]) == approx(
        then | {"total": sum(then.values()), "failures": failures}
    )


def test_the_workload_of_block_service_counts_every_mark():
    found = labour(strategy="2.5")["recommended"]
    assert found.routine == approx(400 + 2 * 100)
    assert found.failures == approx(2 * 100 * (1 + math.exp(-2)) / 4)


def test_the_workload_of_joint_service_renews_the_others_at_each_failure():
    found = labour(strategy="2.2", interval=None, distribution=weibull(2, 1000))["recommended"]
    failures = 100_000 / (1000 / math.sqrt(2) * math.gamma(1.5))
    assert (found.failures, found.repairs) == approx((failures, (8 + 1) * failures))


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"reserve": "cold", "crews": 2}, 0.998418), ({"fails_while_short": True}, 0.950920)],
)
def test_the_worked_availability_with_other_crews_and_reserves(options, expected):
    assert Fleet(**FLEET | options).availability == approx(expected, abs=5e-7)


def test_the_spares_and_crews_for_one_vehicle_worked_by_hand():
    # With a cold spare the states weigh 1, 0.1 and 0.01, or 0.005 with a second crew.
    assert fewest_for(ONE_VEHICLE, 0.995) == [
        Option(spares=2, crews=1, availability=approx(1.11 / 1.111)),
        Option(spares=1, crews=2, availability=approx(1.1 / 1.105)),
    ]


@pytest.mark.parametrize("reserve", ["hot", "cold"])
@pytest.mark.parametrize("fails_while_short", [False, True])
def test_the_options_for_a_target_are_those_with_nothing_to_drop(reserve, fails_while_short):
    reaching = {
        (spares, crews)
        for spares, crews in itertools.product(range(51), range(1, 12))
        if fleet_availability(36 + spares, 36, 0.006, 0.175, reserve, crews, fails_while_short)
        >= 0.99
    }
    least = {(s, c) for s, c in reaching if not {(s - 1, c), (s, c - 1)} & reaching}
    given = FLEET | {"failure_rate": 0.006, "fails_while_short": fails_while_short}
    found = fewest_for(Fleet(**given, reserve=reserve), 0.99)
    assert len(least) > 1
    assert [(each.spares, each.crews) for each in found] == sorted(least, reverse=True)


def test_a_target_out_of_reach_has_no_options():
    assert fewest_for(Fleet(**FLEET | {"failure_rate": 5}), 0.99) == []


@pytest.mark.parametrize(("cost_spare", "pays"), [(70_000, True), (75_000, False)])
def test_another_spare_pays_where_it_saves_more_than_it_costs(cost_spare, pays):
    hours = 8760 * (0.1 / 1.1 - 0.01 / 1.11)
    assert vars(next_spare(ONE_VEHICLE, cost_spare, loss_short=100)) == {
        "availability": approx(1.1 / 1.11),
        "hours_saved": approx(hours),
        "saving": approx(100 * hours - cost_spare),
        "pays": pays,
    }


def test_five_thousand_vehicles_with_crews_enough_need_the_binomials_spares():
    large = FLEET | {"vehicles": 5000, "required": 5000, "fails_while_short": True}
    found = fewest_for(Fleet(**large), 0.99)
    spares = np.arange(200)
    enough = stats.binom.cdf(spares, 5000 + spares, 0.0026 / (0.0026 + 0.175)) >= 0.99
    assert found[-1].spares == enough.argmax()
