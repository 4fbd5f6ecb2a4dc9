"""The released way of sharing doubt between two families, which callers may still use."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from reliability.numerics.bootstrap import bootstrap, mixed
from reliability.numerics.fitting import fit_all
from reliability.numerics.sample import Sample


def lognormal_lives(size):
    ages = stats.lognorm(0.45, scale=1000).ppf((np.arange(size) + 0.5) / size)
    return Sample.of(ages, np.ones(size, bool))


def families_drawn(sample):
    ranking = fit_all(sample)
    fits = ranking.chosen, ranking.of_family("weibull")
    draws = (bootstrap(sample, each.distribution).plausible for each in fits)
    return Counter(law.family for law in mixed(*draws, ranking.weibull_chance))


def test_a_weibull_that_lost_narrowly_keeps_its_share_of_the_draws():
    sample = lognormal_lives(30)
    penalties = {each.distribution.family: each.aicc for each in fit_all(sample).fits}
    behind = penalties["weibull"] - penalties["lognormal"]
    assert 2 < behind < 6

    families = families_drawn(sample)
    share = 1 / (1 + math.exp((behind - 2) / 2))
    assert families["weibull"] / families.total() == pytest.approx(share, abs=0.005)
    assert set(families) == {"weibull", "lognormal"}


def test_a_weibull_that_lost_by_far_has_none():
    assert set(families_drawn(lognormal_lives(300))) == {"lognormal"}
