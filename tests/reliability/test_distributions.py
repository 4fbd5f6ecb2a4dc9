import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from reliability.numerics.distributions import (
    Exponential,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
    from_dict,
)

PEERS = [
    (Exponential(70), stats.expon(scale=70)),
    (Weibull(2.5, 70), stats.weibull_min(2.5, scale=70)),
    (Gamma(3, 20), stats.gamma(3, scale=20)),
    (Lognormal(4, 0.6), stats.lognorm(0.6, scale=np.exp(4))),
    (Normal(50, 40).positive(), stats.truncnorm(-50 / 40, np.inf, 50, 40)),
]


@pytest.mark.parametrize(("law", "peer"), PEERS)
def test_each_family_agrees_with_scipy(law, peer):
    ages = np.array([1.0, 30, 90, 250])
    assert law.survival(ages) == approx(peer.sf(ages))
    assert law.failure_probability(ages) == approx(peer.cdf(ages))
    assert law.density(ages) == approx(peer.pdf(ages))
    assert law.hazard(ages) == approx(peer.pdf(ages) / peer.sf(ages))
    assert law.quantile([0.1, 0.9]) == approx(peer.ppf([0.1, 0.9]))
    assert law.mean_life == approx(peer.mean())
    assert law.mean_use(90) == approx(integrate.quad(peer.sf, 0, 90)[0])


@pytest.mark.parametrize("law", [law for law, _peer in PEERS])
def test_a_law_survives_being_stored(law):
    assert from_dict(law.as_dict()).positive() == law
