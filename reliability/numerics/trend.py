"""Tests of whether failures come sooner, or later, as vehicles age."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.numerics.distributions import Floats
from reliability.numerics.kaplan_meier import watched_at
from reliability.numerics.repairable import History
from reliability.numerics.sample import Sample


@dataclass(frozen=True)
class Trend:
    statistic: float  # standard normal where there is no trend; above 0 where things get worse
    p_value: float  # two-sided


@dataclass(frozen=True)
class Change:
    ratio: float | None  # the later rate over the earlier one; None if the earlier had no failures
    p_value: float  # two-sided


def compare_halves(counts: Floats, exposures: Floats) -> Change | None:
    """Compare the failure rates in the later and the earlier half of some stretches of time.

    Failures come in bursts, so chance is judged by how much the stretches of each half differ
    among themselves, where that is more than Poisson's law allows. None with too few stretches.
    """
    half = len(counts) // 2
    if half < 2 or not counts.sum():
        return None
    later = np.arange(len(counts)) >= half
    seen, watched = (np.bincount(later, each) for each in (counts, exposures))
    rates, expected = seen / watched, watched * seen.sum() / watched.sum()
    fitted = rates[later.astype(np.intp)] * exposures
    free = len(counts) - 2
    spread = max(1.0, float(((counts - fitted) ** 2 / np.maximum(fitted, 1e-9)).sum()) / free)
    deviance = 2 * float(special.xlogy(seen, seen / expected).sum())
    chance = float(special.fdtrc(1, free, max(deviance, 0.0) / spread))
    return Change(float(rates[1] / rates[0]) if rates[0] else None, chance)


def laplace(histories: Sequence[History]) -> Trend | None:
    """Test whether repaired systems fail more often as they age. Return None without failures.

    U = Σ (failure age − the middle of its system's watch) / √(Σ watch² / 12).

    Args:
        histories: One for each system, all in the same unit of use.

    Returns:
        The `statistic` U, which is above 0 if failures come faster, and its two-sided `p_value`.

    >>> from reliability.numerics import History, laplace
    >>> trend = laplace([History(0, 1000, (400, 750, 900))])
    >>> round(trend.statistic, 2), round(trend.p_value, 2)
    (1.1, 0.27)
    """
    offset = variance = 0.0
    for each in histories:
        offset += sum(each.failures) - len(each.failures) * (each.entry + each.end) / 2
        variance += len(each.failures) * (each.end - each.entry) ** 2 / 12
    return _trend(offset, variance)


def renewal_trend(sample: Sample, fitted_at: Floats) -> Trend | None:
    """Do parts fitted to older vehicles fail sooner? The score test of Cox's model.

    Each failure's `fitted_at`, the vehicle's use when the part went in, is set against that of
    all parts watched at the same age. Laplace's test would not do here: parts that wear out and
    are renewed perfectly fail it too. None where all parts were fitted at the same use.
    """
    if not sample.failures or not (width := float(np.ptp(fitted_at))):
        return None
    x = (fitted_at - fitted_at.mean()) / width
    ends, failed = sample.midpoints, sample.failed
    watched, total, squares = (
        watched_at(ends[failed], sample.entries, ends, sample.counts * x**power)
        for power in (0, 1, 2)
    )
    mean, counts = total / watched, sample.counts[failed]
    variance = float(counts @ np.maximum(squares / watched - mean**2, 0.0))
    return _trend(float(counts @ (x[failed] - mean)), variance) if variance > 1e-9 else None


def _trend(offset: float, variance: float) -> Trend | None:
    if not variance:
        return None
    statistic = offset / math.sqrt(variance)
    return Trend(statistic, float(2 * special.ndtr(-abs(statistic))))
