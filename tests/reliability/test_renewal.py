import numpy as np
import pytest
from pytest import approx

from reliability.numerics.distributions import Exponential, Gamma, Weibull
from reliability.numerics.renewal import RenewalFunction


@pytest.mark.parametrize(("age", "expected"), [(500, 0.164771), (1000, 0.702507), (3000, 2.972786)])
def test_the_worked_weibull_values(age, expected):
    assert RenewalFunction(Weibull(2.5, 1000), 3000)(age) == approx(expected, abs=1e-6)


def test_a_gamma_of_shape_two_follows_its_closed_form():
    ages = np.linspace(0.01, 20, 50)
    expected = ages / 2 - 1 / 4 + np.exp(-2 * ages) / 4
    assert RenewalFunction(Gamma(2, 1), 20)(ages) == approx(expected, abs=1e-8)


def test_random_failures_add_up_in_a_straight_line():
    assert RenewalFunction(Exponential(4), 40)([1, 10, 40]) == approx([0.25, 2.5, 10])


def test_an_unbounded_density_matches_a_simulation():
    ends = np.random.default_rng(2).weibull(0.6, (100_000, 30)).cumsum(axis=1)
    assert RenewalFunction(Weibull(0.6, 1), 2)(2) == approx((ends < 2).sum(1).mean(), rel=0.01)
