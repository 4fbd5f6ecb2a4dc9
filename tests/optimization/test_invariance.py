"""Neither the unit nor the order of lives changes a conclusion."""

import numpy as np
import pytest
from pytest import approx

from optimization.advice.from_lives import Terms, advise_on_lives
from reliability.numerics.sample import Sample
from tests.samples import random_sample


def conclusions(sample, factor=1.0):
    advice = advise_on_lives(sample.rescaled(factor), Terms(5, 1, 60 * factor))
    analysis, certainty = advice.analysis, advice.certainty or {}
    details = analysis.details
    words = (
        *(advice.verdict, advice.grade, analysis.distribution["family"]),
        [each["distribution"]["family"] for each in analysis.fits],
        [each["code"] for each in advice.cautions + analysis.cautions],
    )
    ages = (
        *(advice.interval, details["b10"], details["mean_life"], *details["bounds"]["b10"]),
        *certainty.get("interval", ()),
        *(advice.near_best or ()),
    )
    shares = advice.saving_share, analysis.shape_lower, details["kolmogorov"]["p_value"]
    numbers = *(age and age / factor for age in ages), *shares, certainty.get("regret")
    return words, [np.inf if each is None else each for each in numbers]


@pytest.mark.parametrize("seed", range(8))
def test_rescaling_or_shuffling_changes_no_conclusion(seed):
    sample, rng = random_sample(seed), np.random.default_rng(seed)
    if seed % 4 == 3:  # found at inspections
        closes = np.where(sample.failed, np.ceil(sample.ages / 20) * 20, sample.ages)
        sample = Sample.of(
            closes, sample.failed, sample.entries, last_good=np.maximum(closes - 20, 0)
        )
    words, numbers = conclusions(sample)
    for factor in (1e-6, 10 ** rng.uniform(-6, 9), 1e9):
        found = conclusions(sample, factor)
        assert found[0] == words
        assert found[1] == approx(numbers, rel=1e-4, abs=1e-9)
    order = rng.permutation(len(sample.ages))
    columns = sample.ages, sample.failed, sample.entries, sample.counts, sample.last_good
    assert conclusions(Sample.of(*(column[order] for column in columns))) == (words, numbers)


def test_a_count_is_the_same_as_so_many_rows():
    ages, failed, counts = [30, 50, 60, 80, 90], [1, 1, 0, 1, 0], [1, 3, 4, 2, 5]
    repeated = Sample.of(np.repeat(ages, counts), np.repeat(failed, counts))
    assert conclusions(Sample.of(ages, failed, counts=counts)) == conclusions(repeated)
