import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from optimization.without_log import Terms, advise_on_lives
from reliability.numerics.sample import Sample


def lognormal_lives(size):
    ages = stats.lognorm(0.45, scale=1000).ppf((np.arange(size) + 0.5) / size)
    return Sample.of(ages, np.ones(size, bool))


def test_a_weibull_that_lost_narrowly_keeps_its_share_of_the_range():
    advice = advise_on_lives(lognormal_lives(30), Terms(5, 1))
    penalties = {each["distribution"]["family"]: each["aicc"] for each in advice.analysis.fits}
    behind = penalties["weibull"] - penalties["lognormal"]
    assert 2 < behind < 6

    families = Counter(law.family for law in advice.analysis.of_either_family)
    share = 1 / (1 + math.exp((behind - 2) / 2))
    assert families["weibull"] / families.total() == pytest.approx(share, abs=0.005)
    assert set(families) == {"weibull", "lognormal"}


def test_a_weibull_that_lost_by_far_has_none():
    analysis = advise_on_lives(lognormal_lives(300), Terms(5, 1)).analysis
    assert {law.family for law in analysis.of_either_family or analysis.plausible} == {"lognormal"}
