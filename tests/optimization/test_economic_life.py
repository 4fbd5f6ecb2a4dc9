"""The economic life and the cost curve, against worked values and independent estimates."""

import csv
import json
from collections import defaultdict

import numpy as np
import pytest
from pytest import approx

from benchmarks.retirement_study import CASES, study
from optimization.numerics import CostHistory, economic_life, running_costs
from optimization.numerics.retirement import Ownership
from reliability.numerics import InvalidInput

COSTS = [8000 + 3000 * year for year in range(20)]
RESALE = [300_000 * 0.8**age for age in range(1, 21)]


def steady(entry, end, factor=1.0, born=0.0, rise=0.0):
    """A vehicle that pays a twelfth of COSTS in the middle of each month that it is watched."""
    ages = (np.arange(round(12 * entry), round(12 * end)) + 0.5) / 12
    costs = np.take(COSTS, ages.astype(int)) / 12 * factor * (1 + rise) ** (born + ages)
    return CostHistory(entry, end, ages, costs)


@pytest.mark.parametrize(("rate", "age", "cost"), [(0, 12, 47_782.01), (0.04, 15, 53_271.45)])
def test_the_worked_values(rate, age, cost):
    life = economic_life(300_000, COSTS, RESALE, rate)
    assert (life.best_age, life.annual_cost, life.reached) == (age, approx(cost, abs=0.005), True)
    assert Ownership(300_000, 0, 0.2, rate).life(np.array(COSTS)).annual_cost == approx(cost)
    # The year after the economic life is the first to cost more than a new vehicle does.
    assert life.marginal_costs[age - 1] < cost < life.marginal_costs[age]
    near = [n for n, each in enumerate(life.annual_costs, 1) if each <= 1.02 * cost]
    assert life.near_best == (near[0], near[-1])


@pytest.mark.parametrize(("years", "reached"), [(1, False), (8, False), (12, False), (13, True)])
def test_a_least_in_the_last_known_year_has_not_been_reached(years, reached):
    life = economic_life(300_000, COSTS[:years], RESALE[:years])
    assert (life.best_age, life.reached) == (min(years, 12), reached)


def test_where_every_age_costs_the_same_none_is_an_economic_life():
    assert not economic_life(100, [0.1] * 9, [100] * 9, 0.07).reached


def test_the_value_falls_to_the_least_resale_value_and_no_further():
    assert Ownership(100, 30, 0.5).resale_values(3).tolist() == [50, 30, 30]
    assert Ownership(100, 30).resale_values(2).tolist() == [30, 30]
    assert Ownership(100, 130).resale_values(1).tolist() == [100]


@pytest.mark.parametrize(
    "bad",
    [
        {"price": 0},
        {"yearly_costs": []},
        {"yearly_costs": [1, np.nan]},
        {"resale_values": [5]},
        {"resale_values": [5, -1]},
        {"discount_rate": 4},
    ],
)
def test_impossible_figures_are_refused_by_name(bad):
    with pytest.raises(InvalidInput) as refusal:
        economic_life(**{"price": 9, "yearly_costs": [1, 2], "resale_values": [5, 4]} | bad)
    assert [refusal.value.field] == list(bad)


def test_late_entries_early_exits_and_part_years_do_not_bend_the_curve():
    fleet = [steady(start, min(start + 4.25, 20)) for start in np.arange(-3, 19, 0.75).clip(0)]
    assert running_costs(fleet, 1).costs == approx(COSTS)


def test_a_gap_in_the_log_is_neither_watched_nor_free():
    whole = steady(0, 6)
    kept = (whole.ages < 1.75) | (whole.ages > 3.25)
    broken = CostHistory(0, 6, whole.ages[kept], whole.costs[kept], gaps=[(1.75, 3.25)])
    curve = running_costs([broken] * 3, 1)
    assert curve.costs == approx(COSTS[:6])
    assert curve.known.tolist() == [True, True, False, True, True, True]


def test_ages_that_only_two_vehicles_reached_are_shown_but_not_used():
    curve = running_costs([steady(0, 9, 5), steady(0, 9, 5), steady(0, 5.4, 5), steady(0, 4)], 1)
    assert len(curve.costs) == 5
    beyond = [(e["vehicles"], e["known"], e["cost"]) for e in curve.rows()[5:7]]
    assert beyond == [(3, False, None), (2, False, None)]
    assert curve.rows()[8]["observed_cost"] == approx(5 * COSTS[8])


def test_unseen_years_are_bridged_and_their_range_holds_the_truth():
    curve = running_costs([steady(3, 6)] * 3 + [steady(9, 20)] * 3, 1)
    assert np.flatnonzero(~curve.known).tolist() == [0, 1, 2, 6, 7, 8]
    assert curve.costs[3:] == approx(COSTS[3:])
    lower, upper = curve.ranges
    assert (lower[0], upper[0], lower[7], upper[7]) == approx((0, COSTS[3], COSTS[5], COSTS[9]))
    (soonest, latest), _costs = Ownership(300_000, 0, 0.2).ranges(curve)
    assert soonest <= 12 <= latest


def test_a_credit_lowers_its_year_and_a_year_with_no_cost_is_not_sure_to_be_free():
    curve = running_costs([CostHistory(0, 2, [0.2, 0.3], [500, -200])] * 3, 1)
    assert curve.costs.tolist() == [300, 0]
    assert curve.ranges[1][1] > 0


def test_rising_prices_are_told_from_ageing_where_vehicles_differ_in_age():
    ages = np.arange(1, 20.1, 0.25)
    fleet = [steady(max(age - 8, 0), age, born=-age, rise=0.06) for age in ages]
    curve = running_costs(fleet, 1, born=-ages)
    assert curve.price_rise == approx(0.06, abs=0.002)
    assert curve.costs == approx(COSTS[:20], rel=0.01)


def test_in_one_batch_they_cannot_be_and_the_range_allows_for_them():
    fleet = [steady(0, 20, born=-20, rise=0.03)] * 5
    curve = running_costs(fleet, 1, born=[-20] * 5)
    lower, upper = curve.ranges
    assert curve.price_rise is None
    assert (lower <= COSTS).all()
    assert (upper >= COSTS).all()


def test_the_range_allows_for_dear_vehicles_having_been_sold_first():
    kept = [steady(0, 20, 0.5)] * 20
    sold = [steady(0, 5 + at % 5, 2)._replace(left=True) for at in range(10)]
    curve = running_costs(kept + sold, 1)
    assert curve.costs[-1] == approx(COSTS[-1] / 2)
    assert curve.ranges[1][-1] == approx(COSTS[-1], rel=0.2)


@pytest.fixture
def machines(public_data):
    found = defaultdict(list)
    with (public_data / "logs" / "MachineH.txt").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            found[row["Unit"]].append((float(row["Hours"]), float(row["Cost"])))
    return list(found.values())


def nelson(machines, hours):
    """The mean cumulative cost, and Lawless and Nadeau's standard error, event by event."""
    ends = np.array([max(own)[0] for own in machines])
    mean, shares = 0.0, np.zeros(len(machines))
    for at, own in enumerate(machines):
        for age, cost in (each for each in own if each[0] <= hours):
            watched = ends >= age
            mean += cost / watched.sum()
            shares[at] += cost / watched.sum()
            shares -= watched * cost / watched.sum() ** 2
    return mean, np.sqrt((shares**2).sum())


def test_machine_h_follows_nelsons_mean_cumulative_cost(machines):
    histories = [CostHistory(0, max(own)[0], *zip(*own, strict=True)) for own in machines]
    rows = [row for row in running_costs(histories).rows() if row["known"]]
    assert (len(machines), rows[0]["end"], rows[-1]["end"]) == (23, 500, 8500)
    for row in rows:
        mean, error = nelson(machines, row["end"])
        # They are equal until the first machine leaves, part of the way through a step.
        assert row["cumulative_cost"] == approx(mean, rel=1e-9 if row["end"] <= 2000 else 0.015)
        lower, upper = row["cumulative_cost_range"]
        assert upper - lower == approx(2 * 1.645 * error, rel=0.35)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["prices rise 5% a year", "an untidy log"])
def test_the_ranges_hold_the_truth_in_simulated_fleets(db, name):
    found = study(CASES[name], fleets=40, seed=3)
    assert 0.85 < found["curve"] < 0.96
    assert found["life"] >= 0.85
    assert found["extra"] < 0.01


@pytest.mark.filterwarnings("error")
def test_a_sparse_or_odd_log_gives_finite_figures_within_their_ranges():
    for seed in range(150):
        rng, fleet = np.random.default_rng(seed), []
        ages = rng.uniform(0, 30, rng.integers(3, 12))
        for age in ages:
            entry, count = max(0, age - rng.uniform(0, 25)), rng.poisson(rng.choice([0.2, 3]))
            costs = rng.choice([1, 1, 1, -1, 0], count) * rng.lognormal(5, 3, count)
            when = rng.uniform(entry, age, count)
            fleet.append(CostHistory(entry, age, when, costs, left=rng.random() < 0.3))
        curve = running_costs(fleet, 1, born=-ages)
        json.dumps([curve.rows(), curve.price_rise, curve.selection], allow_nan=False)
        lower, upper = curve.ranges
        assert ((lower >= 0) & (lower <= curve.costs) & (curve.costs <= upper)).all(), seed
        assert abs(curve.price_rise or 0) < 0.5, seed
