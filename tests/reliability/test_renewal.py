import math

import numpy as np
import pytest
from pytest import approx
from scipy import signal

from reliability.numerics.distributions import Exponential, Gamma, Weibull
from reliability.numerics.renewal import RenewalFunction, Renewals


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


def smith_leadbetter(shape, ages, terms=90):
    """A Weibull's H as a power series in t^shape."""
    moments = [math.lgamma(k * shape + 1) for k in range(terms + 1)]
    # Each coefficient is kept over Γ(k shape + 1), which would overflow by itself.
    coefficients = [0.0]
    for k in range(1, terms + 1):
        earlier = sum(
            coefficients[k - j]
            * math.exp(moments[j] + moments[k - j] - moments[k] - math.lgamma(j + 1))
            for j in range(1, k)
        )
        coefficients.append(1 / math.factorial(k) - earlier)
    return [-sum(c * (-(age**shape)) ** k for k, c in enumerate(coefficients)) for age in ages]


@pytest.mark.parametrize(
    ("shape", "ages"), [(0.6, np.geomspace(1e-6, 30, 80)), (8, np.linspace(0.05, 1.45, 80))]
)
def test_a_weibull_follows_its_power_series(shape, ages):
    law, expected = Weibull(shape, 1), smith_leadbetter(shape, ages)
    assert RenewalFunction(law, ages[-1])(ages) == approx(expected, abs=1e-4)
    assert Renewals(law)(ages) == approx(expected, abs=1e-4)


def test_a_sharp_weibull_follows_its_sum_of_convolutions_past_the_series_reach():
    step = 1e-3
    ages = np.arange(12_001) * step
    chances = np.diff(-np.expm1(-((ages + step / 2) ** 8)), prepend=0)
    nth, total = chances, np.zeros(len(ages))
    for _ in range(25):
        total += nth.cumsum() - nth / 2
        nth = signal.fftconvolve(nth, chances)[: len(ages)]
    assert Renewals(Weibull(8, 1))(ages) == approx(total, abs=1e-5)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_renewals_follow_the_gammas_closed_form_at_any_age_and_in_any_unit(scale):
    ages = np.geomspace(1e-4, 1e5, 400)
    expected = ages / 2 + np.expm1(-2 * ages) / 4
    assert Renewals(Gamma(2, scale))(ages * scale) == approx(expected, abs=1e-6)


def test_a_cost_for_each_failure_multiplies_their_number():
    law, ages = Weibull(2.5, 1000), np.geomspace(10, 1e8, 30)
    costs = Renewals(law, lambda age: 7 * law.failure_probability(age))
    assert costs(ages) == approx(7 * Renewals(law)(ages))
