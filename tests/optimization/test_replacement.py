import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from optimization.numerics.decisions import Replacement
from optimization.numerics.replacement import (
    age_cost,
    best_age,
    best_ages,
    compare_policies,
    cost_rate_at,
)
from reliability.numerics.distributions import (
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
    stacked,
)
from reliability.numerics.errors import InvalidInput


def test_the_worked_example_of_age_block_and_running_to_failure():
    found = compare_policies(Weibull(2.5, 1000), 5, 1)
    assert found.age.interval == approx(493.046958, abs=1e-6)
    assert found.age.cost_rate == approx(0.00346204274, abs=1e-11)
    assert found.block.interval == approx(478.4131, abs=1e-3)
    assert found.block.cost_rate == approx(0.00364352, abs=1e-8)
    assert found.run_to_failure.cost_rate == approx(0.00563530, abs=1e-8)


@pytest.mark.parametrize("factor", [1e-9, 100, 1e9])
def test_the_unit_of_use_changes_nothing(factor):
    found = compare_policies(Weibull(2.5, 1000 * factor), 5, 1)
    assert found.age.interval == approx(493.04696 * factor, rel=1e-7)
    assert found.block.interval == approx(478.4131 * factor, rel=1e-6)


def test_a_block_dip_that_is_dearer_than_running_to_failure_is_no_answer():
    found = compare_policies(Weibull(2.5, 1000), 2, 1)
    assert found.block.interval is None
    assert found.block.cost_rate == approx(0.00225412, abs=1e-8)


def test_slight_wear_has_a_distant_optimum_that_saves_next_to_nothing():
    found = compare_policies(Weibull(1.2, 1000), 3, 1)
    assert found.age.interval == approx(4142.3, abs=0.05)
    assert found.saving == approx(0.0001, abs=0.00005)


@pytest.mark.parametrize(
    ("law", "cost_failure"),
    [(Weibull(1, 9), 50), (Weibull(0.6, 9), 50), (Exponential(9), 50), (Weibull(4, 9), 1)],
)
def test_nothing_is_planned_without_wear_or_without_a_dearer_failure(law, cost_failure):
    found = compare_policies(law, cost_failure, 1)
    assert found.age == found.block == found.run_to_failure
    assert found.age.interval is None


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (Gamma(3, 110), stats.gamma(3, scale=110)),
        (Lognormal(5, 0.4), stats.lognorm(0.4, scale=np.exp(5))),
        (Normal(100, 60), stats.truncnorm(-100 / 60, np.inf, 100, 60)),
    ],
)
def test_the_best_age_matches_a_search_by_quadrature(law, peer):
    ages = np.linspace(0, peer.ppf(0.999), 40_001)
    use = integrate.cumulative_trapezoid(peer.sf(ages), ages)
    rates = (8 * peer.cdf(ages[1:]) + peer.sf(ages[1:])) / use
    found = compare_policies(law, 8, 1).age
    assert found.interval == approx(ages[1 + rates.argmin()], rel=1e-3)
    assert found.cost_rate == approx(rates.min(), rel=1e-6)


def test_the_block_cost_matches_a_simulation():
    block = compare_policies(Gamma(4, 25), 10, 1).block
    failures = np.random.default_rng(1).gamma(4, 25, (400_000, 6)).cumsum(axis=1) < block.interval
    assert block.cost_rate == approx((1 + 10 * failures.sum(1).mean()) / block.interval, rel=0.01)


def test_the_cost_curve_is_the_sum_of_its_two_parts():
    curve = age_cost(Exponential(100), 5, 1, [50.0])
    assert curve.failure == approx([5 / 100])
    assert curve.planned == approx([1 / (100 * np.expm1(0.5))])
    assert curve.total == approx(curve.failure + curve.planned)


def test_rounding_keeps_more_digits_where_the_curve_is_sharp():
    assert Replacement(5, 1).rounded(Weibull(2.5, 1000), 493.047) == 490
    sharp = Weibull(300, 1060)
    best = compare_policies(sharp, 5, 1).age
    rounded = Replacement(5, 1).rounded(sharp, best.interval)
    assert rounded != 1000
    assert cost_rate_at(sharp, 5, 1, rounded) < 1.002 * best.cost_rate


@pytest.mark.parametrize(
    ("costs", "field"),
    [((-1, 1), "cost_failure"), ((np.nan, 1), "cost_failure"), ((5, 0), "cost_planned")],
)
def test_an_impossible_cost_is_named(costs, field):
    with pytest.raises(InvalidInput) as refusal:
        compare_policies(Weibull(2, 1), *costs)
    assert refusal.value.field == field


@pytest.mark.parametrize("limit", [None, 400])
@pytest.mark.parametrize(
    "laws",
    [
        [Weibull(shape, 1000) for shape in (0.7, 1, 1.1, 1.5, 2.5, 12)],
        [Gamma(shape, 300) for shape in (0.5, 1.2, 3, 40)],
        [Lognormal(7, sigma) for sigma in (0.1, 0.5, 0.8, 2)],
        [Normal(1000, sd) for sd in (50, 400, 3000)],
    ],
)
def test_a_stack_of_laws_gets_each_ones_own_best_age(laws, limit):
    with np.errstate(all="ignore"):
        ages, rates = best_ages(stacked(laws).positive(), 5, 1, limit)
    alone = [best_age(law, 5, 1, limit) for law in laws]
    assert ages == approx([each.interval or np.inf for each in alone], rel=1e-4)
    assert rates == approx([each.cost_rate for each in alone], rel=1e-7)
