import warnings

import numpy as np
import pytest
import surpyval
from pytest import approx
from surpyval.utils.no_maximum import NoFiniteMaximumError

from reliability.numerics.errors import NoEstimate
from reliability.numerics.fitting import fit
from tests.samples import random_sample, scipy_log_likelihood

PEERS = {
    "weibull": (surpyval.Weibull, lambda a, b: {"scale": a, "shape": b}),
    "exponential": (surpyval.Exponential, lambda rate: {"scale": 1 / rate}),
    "gamma": (surpyval.Gamma, lambda a, rate: {"shape": a, "scale": 1 / rate}),
    "lognormal": (surpyval.LogNormal, lambda a, b: {"mu": a, "sigma": b}),
    "normal": (surpyval.Normal, lambda a, b: {"mean": a, "sd": b}),
}
SEEDS = range(40)


def peers_height(sample, family):
    fitter, named = PEERS[family]
    entries = np.where(sample.entries > 0, sample.entries, -np.inf)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = fitter.fit(sample.ages, c=(~sample.failed).astype(int), tl=entries)
    return scipy_log_likelihood(sample, {"family": family, **named(*model.params)})


@pytest.mark.slow
@pytest.mark.parametrize("family", PEERS)
def test_our_likelihood_is_never_below_surpyvals(family):
    gaps = []
    for seed in SEEDS:
        sample = random_sample(seed)
        try:
            ours, theirs = fit(sample, family), peers_height(sample, family)
        except (NoEstimate, NoFiniteMaximumError):  # the peer declines any lone failure
            continue
        height = scipy_log_likelihood(sample, ours.distribution.as_dict())
        assert ours.log_likelihood == approx(height, abs=1e-8)
        gaps.append(height - theirs)
        assert gaps[-1] > -1e-6, seed
    assert len(gaps) >= len(SEEDS) - 1
    assert np.median(gaps) < 1e-4  # or the peer is being misread, and proves nothing
