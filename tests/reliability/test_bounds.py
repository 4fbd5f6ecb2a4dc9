import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from reliability.numerics.bounds import likely_region
from reliability.numerics.fitting import estimate
from reliability.numerics.kaplan_meier import kaplan_meier
from reliability.numerics.newton import central_differences
from reliability.numerics.sample import Sample
from reliability.numerics.weibull import WeibullProfile
from tests.samples import random_sample, scipy_law, scipy_log_likelihood

FALL = stats.chi2.ppf(0.9, 1) / 2


def with_b10(family, b10, other):
    """The family's law that has this B10, and this shape or spread."""
    z = stats.norm.ppf(0.1)
    if family == "lognormal":
        return {"family": family, "mu": np.log(b10) - z * other, "sigma": other}
    unit = {"family": family, "shape": other, "scale": 1.0}
    return unit | {"scale": b10 / scipy_law(unit).ppf(0.1)}


@pytest.mark.parametrize("family", ["weibull", "gamma", "lognormal"])
def test_bounds_on_b10_are_where_its_profile_likelihood_has_fallen_enough(family):
    sample = random_sample(4)
    law = estimate(sample, family)
    top = scipy_log_likelihood(sample, law.as_dict())
    for bound in likely_region(sample, law).range_of(lambda each: each.quantile(0.1)):
        best = optimize.minimize_scalar(
            lambda log, b10=bound: (
                -scipy_log_likelihood(sample, with_b10(family, b10, np.exp(log)))
            ),
            bounds=(-3, 5),
        )
        assert top + best.fun == approx(FALL, rel=0.01)


def test_bounds_on_a_normal_mean_follow_the_closed_form():
    ages = np.random.default_rng(1).normal(100, 10, 12)
    sample = Sample.of(ages, [True] * 12)
    half = ages.std() * np.sqrt(np.expm1(2 * FALL / 12))
    low, high = likely_region(sample, estimate(sample, "normal")).range_of(lambda law: law.mean)
    assert (ages.mean() - low, high - ages.mean()) == approx((half, half), rel=1e-3)


def test_lives_that_set_no_limit_give_no_bound():
    # Every part was already old when watching began, so the shape could be as low as any.
    sample = Sample.of([105, 110, 122, 131, 140], [1, 1, 1, 1, 0], entries=[100] * 5)
    low, high = likely_region(sample, estimate(sample, "weibull")).range_of(lambda law: law.shape)
    assert low is None
    assert high > 5


def test_kaplan_meier_and_its_band_agree_with_scipy():
    sample = random_sample(2, truncate=False)
    data = stats.CensoredData(sample.ages[sample.failed], right=sample.ages[~sample.failed])
    peer, ours = stats.ecdf(data).sf, kaplan_meier(sample)
    assert ours.survival == approx(peer.evaluate(ours.ages))
    with pytest.warns(RuntimeWarning, match="undefined"):
        band = peer.confidence_interval(0.9, method="log-log")
    for edge, expected in zip(ours.band(), (band.low, band.high), strict=True):
        assert edge[:-1] == approx(expected.evaluate(ours.ages[:-1]))
        assert 0 <= edge[-1] <= 1


@pytest.mark.parametrize("seed", range(12))
def test_the_regions_shapes_are_those_of_the_weibull_profile_even_when_all_are_truncated(seed):
    rng = np.random.default_rng(seed)
    entries = rng.uniform(60, 120, 12)
    ages = 100 * ((entries / 100) ** 4 + rng.exponential(size=12)) ** (1 / 4)
    sample = Sample.of(np.minimum(ages, 135), ages < 135, entries)
    law = estimate(sample, "weibull")
    low, high = likely_region(sample, law).range_of(lambda each: each.shape)
    lowest, highest = WeibullProfile.of(sample).shape_bounds()
    assert high == approx(highest, rel=1e-5)
    assert low == (approx(lowest, rel=1e-5) if lowest > law.shape / 30 else None)


def test_the_weibulls_covariance_is_the_inverse_of_the_likelihoods_curvature():
    sample = Sample.of([8, 11, 13, 15, 18, 21], [1, 1, 0, 1, 1, 0], entries=[0, 0, 4, 9, 0, 12])
    law, covariance = WeibullProfile.of(sample).with_covariance()

    def height(point):
        return scipy_log_likelihood(
            sample, {"family": "weibull", "shape": point[0], "scale": point[1]}
        )

    _score, curvature = central_differences(height)(np.array([law.shape, law.scale]))
    assert covariance == approx(np.linalg.inv(-curvature), rel=1e-3)
