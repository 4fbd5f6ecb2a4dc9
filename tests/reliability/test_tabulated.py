"""A table of hazards gives what the closed forms and SciPy's integrals give."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from optimization.numerics.replacement import compare_policies
from reliability.numerics.distributions import Exponential, Lognormal, Weibull
from reliability.numerics.errors import InvalidInput
from reliability.numerics.tabulated import Tabulated, distribution_from, in_series, mixture

GRID = Tabulated(1.0, 0.05, np.array(1.0), np.zeros(200))
AGES = np.array([0.2, 3, 70, 493, 1000, 2500])


def table(law):
    return Tabulated.like(GRID, law)


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (Weibull(2.5, 1000), stats.weibull_min(2.5, scale=1000)),
        (Weibull(0.7, 300), stats.weibull_min(0.7, scale=300)),
        (Lognormal(np.log(800), 1.0), stats.lognorm(1.0, scale=800)),
    ],
)
def test_it_follows_the_law_that_it_was_made_from(law, peer):
    found = table(law)
    assert found.survival(AGES) == approx(peer.sf(AGES), abs=1e-4)
    assert found.density(AGES[1:]) == approx(peer.pdf(AGES[1:]), rel=1e-3)
    assert found.quantile([0.01, 0.5, 0.95]) == approx(peer.ppf([0.01, 0.5, 0.95]), rel=1e-3)
    uses = [integrate.quad(peer.sf, 0, age)[0] for age in AGES]
    assert found.mean_use(AGES) == approx(uses, rel=1e-3, abs=2e-3)
    assert found.mean_life == approx(peer.mean(), rel=1e-3)


def test_its_policies_are_the_worked_ones():
    found = compare_policies(table(Weibull(2.5, 1000)), 5, 1)
    assert (found.age.interval, found.age.cost_rate) == approx((493.047, 0.00346204), rel=1e-4)
    assert (found.block.interval, found.block.cost_rate) == approx((478.413, 0.00364352), rel=1e-3)


def test_causes_multiply_and_populations_add():
    random, wear = Exponential(4000), Weibull(6, 900)
    both = in_series([table(random), table(wear)])
    assert both.survival(AGES) == approx(random.survival(AGES) * wear.survival(AGES), abs=1e-3)
    assert compare_policies(both, 5, 1).age.interval == approx(552, abs=1)
    either = mixture(table(wear), table(random), 0.1)
    expected = 0.9 * wear.survival(AGES) + 0.1 * random.survival(AGES)
    assert either.survival(AGES) == approx(expected, abs=2e-3)


def test_it_is_read_back_as_it_was_written():
    law = table(Weibull(2.5, 1000)).rounded()
    assert distribution_from(law.as_dict()) == law
    assert distribution_from({"family": "exponential", "scale": 5}) == Exponential(5)


@pytest.mark.parametrize(
    "wrong", [{"step": 0}, {"first": "x"}, {"log_rates": [1]}, {"log_rates": [0, float("nan")]}]
)
def test_a_damaged_table_is_refused(wrong):
    with pytest.raises(InvalidInput, match="as a result gave it"):
        distribution_from(table(Weibull(2.5, 1000)).rounded().as_dict() | wrong)
