"""The simulation against closed forms."""

import math
import tracemalloc

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from planning.numerics.forecasting.distributions import DistributionBatch, likely_ages
from planning.numerics.forecasting.drift import measure_drift
from planning.numerics.forecasting.milestones import Clock, mark_times, padded, shared_visits
from planning.numerics.forecasting.ranges import constant_rate, cover, ranges, running
from planning.numerics.forecasting.simulation import Member, TooFrequent, Units, simulate
from reliability.numerics.distributions import Exponential, Gamma, Lognormal, Normal, Weibull

PATHS = 2000
NO_LIMIT = Clock(math.inf, math.inf)
FAMILIES = [Weibull(2.5, 100), Exponential(90), Gamma(3, 30), Lognormal(4.4, 0.6), Normal(60, 50)]


def rng():
    return np.random.default_rng(5)


def units(count, times=(), every=math.inf, pace=1.0, begins=0.0, ends=math.inf):
    return Units(
        *(np.full(count, each) for each in (pace, begins, ends)),
        planned=padded([list(times)] * count),
        every=every and np.full(count, every),
    )


def run(laws, days, fleet=None, age=0.0, repaired=False, paths=PATHS):
    fleet = fleet or units(20)
    member = Member(
        DistributionBatch.drawn(laws, paths, rng()), np.full((len(fleet.pace), 1, 1), age)
    )
    return simulate([member], fleet, np.array([0, days]), paths, rng(), repaired)


def test_random_failures_are_poisson_at_any_age():
    counts = run([Exponential(500)], 100, units(20, pace=5), age=900).failures[0]
    assert (counts.mean(), counts.var()) == (approx(20, rel=0.02), approx(20, rel=0.1))
    assert ranges(counts)[0][1:] == approx(stats.poisson(20).ppf([0.05, 0.95]), abs=1)


def test_doubt_about_the_rate_makes_them_negative_binomial():
    rates = stats.gamma(5, scale=0.002).ppf((np.arange(400) + 0.5) / 400)
    counts = run([Exponential(1 / rate) for rate in rates], 100).failures[0]
    exact = stats.nbinom(5, 0.2)
    assert counts.var() == approx(exact.var(), rel=0.1)
    assert ranges(counts)[0] == approx([20, *exact.ppf([0.05, 0.95])], abs=1.1)


@pytest.mark.parametrize("days", [30, 100, 400])
def test_new_parts_follow_the_renewal_function(days):
    exact = days / 100 - (1 - math.exp(-days / 25)) / 4  # of the gamma law with shape 2
    assert run([Gamma(2, 50)], days).failures.mean() / 20 == approx(exact, rel=0.03)


@pytest.mark.parametrize("law", FAMILIES, ids=lambda law: law.family)
@pytest.mark.parametrize("age", [None, 0.0, 120.0])
def test_each_family_fails_as_its_survival_from_the_present_age_says(law, age):
    life, path, extra = law.positive(), np.zeros(3, int), np.array([0.01, 1.0, 6.0])
    ages = None if age is None else np.full(3, age)
    with np.errstate(divide="ignore"):
        found = DistributionBatch.drawn([law], 1, rng()).next_failure(ages, extra, path)
    assert life.log_survival(age or 0.0) - life.log_survival(found) == approx(extra)


@pytest.mark.parametrize("law", [Weibull(200, 10), Gamma(50, 1), Normal(10, 0.1)])
def test_a_part_far_past_any_life_fails_at_once(law):
    assert (run([law], 1, age=1e5).failures == 20).all()


def test_a_repaired_part_follows_the_power_law_from_its_age_and_its_overhaul():
    fleet = units(20, [50], every=1000)
    outcome = run([Weibull(2, 100)], 150, fleet, age=200, repaired=True)
    expected = 20 * (2.5**2 - 2**2 + 1)
    assert outcome.failures.mean() == approx(expected, rel=0.01)
    assert outcome.failures.var() == approx(expected, rel=0.1)
    assert (outcome.visits == 20).all()


def test_the_long_run_cost_by_age_and_in_blocks_is_moczarskis():
    days, law = 200_000, Weibull(2.5, 1000)
    marks = mark_times([Clock(478.413, 478.413)], NO_LIMIT, 0, days)
    for fleet, rate in (
        (units(20, [493.047], every=493.047), 0.00346204),
        (units(20, marks, every=None), 0.00364352),
        (units(20), 0.00563530),
    ):
        outcome = run([law], days, fleet, paths=100)
        cost = 5 * outcome.failures.mean() + outcome.visits.mean()
        assert cost / 20 / days == approx(rate, rel=0.006)


def test_in_a_joint_group_each_member_fails_by_its_share_of_the_hazard():
    members = [
        Member(DistributionBatch.drawn([Exponential(life)], PATHS, rng()), np.zeros((10, count, 1)))
        for life, count in ((400, 4), (50, 1))
    ]
    outcome = simulate(members, units(10), np.array([0, 300]), PATHS, rng())
    assert outcome.failures.mean(axis=(1, 2)) == approx([30, 60], rel=0.02)


def test_a_vehicle_fails_only_while_it_runs():
    law = [Exponential(10)]
    assert run(law, 100, units(20, begins=30, ends=50)).failures.mean() == approx(40, rel=0.02)
    standing = run(law, 100, units(20, [10], every=40, pace=0))
    assert (standing.failures.max(), standing.visits.mean()) == (0, 60)


def test_failures_without_end_are_refused_but_a_rare_wild_law_is_not():
    with pytest.raises(TooFrequent):
        run([Exponential(1e-9)], 100, units(1), paths=100)
    with pytest.raises(TooFrequent):
        mark_times([Clock(0, 1e-9)], NO_LIMIT, 0, 100)
    counts = run([Exponential(1e-9), *[Exponential(100)] * 99], 100, units(1), paths=100)
    assert ranges(counts.failures[0])[0][2] < 10


def test_memory_does_not_grow_with_the_fleet():
    tracemalloc.start()
    run([Weibull(2, 1000)], 100, units(2000), paths=1000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 15e6


def test_marks_keep_their_places_and_overdue_ones_are_done_once():
    assert mark_times([Clock(-130, 100)], NO_LIMIT, 0, 300) == [0, 70, 170, 270]
    assert mark_times([Clock(100, 100), Clock(110, 365)], NO_LIMIT, 0, 310) == [100, 200, 300]
    assert mark_times([Clock(300, 300)], Clock(20, 120), 0, 400) == [20, 140, 260, 380]
    assert mark_times([], NO_LIMIT, 0, 400) == []


def test_levels_that_meet_share_one_visit():
    low, high = units(2 * 4, [10, 20, 30, 40], None), units(2, [20, 40], None)
    shares = shared_visits([low, high], 2, np.array([0, 25, 50]))
    assert [list(each) for each in shares] == [[3, 3], [1, 1]]


def test_an_unknown_age_is_the_steady_state_one_on_an_old_vehicle_and_the_vehicles_on_a_young():
    law = Weibull(3, 100)
    steady = 100**2 * math.gamma(1 + 2 / 3) / (2 * law.mean_life)
    assert likely_ages(law, 0, 2000, None, False).mean() == approx(steady, rel=0.03)
    assert likely_ages(law, 5, 10, None, False) == approx(np.full(16, 15))
    assert likely_ages(law, 5, 2000, 40, False).max() < 45
    assert likely_ages(law, 5, 2000, None, True) == approx(np.full(16, 2005))
    assert np.isfinite(likely_ages(Weibull(300, 1), 1e4, None, None, False)).all()


def test_the_range_of_a_sum_is_not_the_sum_of_the_ranges():
    months = rng().poisson(5, (20_000, 12))
    assert ranges(months)[0][1:] == [2, 9]
    assert ranges(running(months))[-1][1:] == approx(stats.poisson(60).ppf([0.05, 0.95]), abs=1)


def test_stock_is_the_poisson_quantile_and_sees_a_later_peak():
    weeks = rng().poisson(0.5, (20_000, 52))
    weeks[:, 30] += 20
    found = cover(weeks, 8, 0.9)
    assert (found.mean, found.stock) == (approx(4, rel=0.02), stats.poisson(4).ppf(0.9))
    assert found.peak_stock == found.stock + 20
    assert 23 <= found.peak_period <= 30


def test_the_constant_rate_carries_its_own_doubt():
    counts = constant_rate(5, 1000, np.array([4000.0]), 20_000, rng())
    assert ranges(counts)[0] == approx([20, *stats.nbinom(5, 0.2).ppf([0.05, 0.95])], abs=1)
    assert not constant_rate(0, 1000, np.array([4000.0]), 100, rng()).any()


def test_drift_is_measured_for_the_fleet_and_for_each_vehicle():
    rng = np.random.default_rng(1)
    logs = rng.normal(0, 0.1, 400) + rng.normal(0, 0.05, (30, 400))
    found = measure_drift(np.where(rng.random(logs.shape) < 0.2, np.nan, 5e4 * np.exp(logs)))
    assert (found.fleet, found.vehicle) == approx((0.1 * 2**0.5, 0.05 * 2**0.5), rel=0.1)
    assert found.factors(1000, 5, rng).mean(axis=0) == approx(1)


@pytest.mark.parametrize("uses", [[[5e4] * 4] * 3, [[5e4, np.nan, np.nan]], [[0, 0, 0]]])
def test_a_steady_or_unknown_past_shows_no_drift(uses):
    assert measure_drift(np.array(uses, float)) is None
