"""A maker's distribution as a prior: it counts as a few lives that followed it exactly."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from reliability.numerics.distributions import Distribution, Floats, Weibull, floats
from reliability.numerics.errors import NoEstimate
from reliability.numerics.fitting import estimate_or_none
from reliability.numerics.goodness_of_fit import failure_count_test
from reliability.numerics.repairable import History, pooled
from reliability.numerics.sample import Sample
from reliability.numerics.weibull import WeibullProfile

WORTH = 8.0  # failures
EVEN_ODDS_AT = 2.0  # failures, seen or expected: that the figures are exactly right
DOUBT = 0.02  # that they are of quite another part, against the same doubt of another type's lives
UNTESTED = 0.5  # a log that was to expect fewer failures, and has none, says nothing
SHARES: Floats = (np.arange(256) + 0.5) / 256


def ideal_lives(maker: Distribution, worth: float = WORTH) -> Sample:
    """Make up failures that follow the maker's distribution. Their counts add up to `worth`."""
    ages = np.maximum(maker.quantile(SHARES), 1e-9 * float(maker.quantile(0.5)))
    size = len(ages)
    return Sample(ages, np.ones(size, bool), np.zeros(size), np.full(size, worth / size), ages)


def evidence_in(expected: float, failures: int) -> float:
    """Measure how well the lives can test the maker's figures, in failures seen or expected."""
    return max(0.0, max(expected, failures) - UNTESTED)


def count_test(maker: Distribution, sample: Sample) -> tuple[float, float]:
    """Return the failures that the maker predicts, and the chance of so large a difference."""
    return failure_count_test(maker, sample.entries, sample.ages, sample.failures, sample.counts)


def chance_of_being_right(maker: Distribution, rival: Distribution, sample: Sample) -> float:
    """Return the chance that the maker's figures are exact. It falls from 1 as evidence grows."""
    evidence = evidence_in(count_test(maker, sample)[0], sample.failures)
    with np.errstate(all="ignore"):
        ahead = sample.log_likelihood(maker) - sample.log_likelihood(rival)
    odds = EVEN_ODDS_AT / max(evidence, 1e-300)
    return 0.0 if math.isnan(ahead) else float(special.expit(math.log(odds) + min(ahead, 0.0)))


def fit_with_maker(
    sample: Sample, family: str, maker: Distribution, worth: float
) -> Distribution | None:
    """Fit one family to the real lives and the maker's ideal ones. Return None if that fails."""
    ideal, names = ideal_lives(maker, worth), ("ages", "failed", "entries", "counts", "last_good")
    both = (np.concatenate([getattr(sample, name), getattr(ideal, name)]) for name in names)
    return estimate_or_none(Sample(*both), family)


def process_with_maker(
    histories: Sequence[History], maker: Distribution, worth: float
) -> Weibull | None:
    """Fit a power-law process to the real systems and to `worth` ideal ones from the maker.

    Each ideal system is watched until one failure is expected. Return None if there is no fit.
    """
    failures, entries, ends = pooled(histories)
    profile = WeibullProfile(
        np.append(failures, maker.age_at_hazard(SHARES)),
        np.append(np.ones(len(failures)), np.full(len(SHARES), worth / len(SHARES))),
        np.append(entries, 0.0),
        np.append(ends, maker.age_at_hazard(1.0)),
        floats([*np.ones(len(ends)), worth]),
    )
    try:
        return profile.best()
    except NoEstimate:
        return None
