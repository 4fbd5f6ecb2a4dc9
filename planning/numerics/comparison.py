"""Whether failures and costs per unit of use differ between two periods by more than chance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy import special

Z_90 = float(special.ndtri(0.95))
FEWEST_MONTHS = 3  # that can show how much months differ


class Difference(NamedTuple):
    """Before minus after, per unit of use, with its 90% range."""

    value: float
    low: float
    high: float
    p_value: float


def count_p_value(before: int, before_use: float, after: int, after_use: float) -> float:
    """Return the two-sided binomial p-value for equal failure rates in the two periods."""
    total, share = before + after, after_use / (before_use + after_use)
    if not total:
        return 1.0
    fewer, more = special.bdtr(after, total, share), special.bdtrc(after - 1, total, share)
    return min(1.0, 2 * float(min(fewer, more)))


def cost_difference(
    before: Sequence[float], before_use: float, after: Sequence[float], after_use: float
) -> Difference:
    """Compare the cost per unit of use in two periods, given the cost of each visit.

    Visits are assumed to come at random, which overstates the scatter where parts wear out.
    """
    value = sum(before) / before_use - sum(after) / after_use
    spread = math.hypot(math.hypot(*before) / before_use, math.hypot(*after) / after_use)
    chance = 2 * float(special.ndtr(-abs(value) / spread)) if spread else 1.0
    return Difference(value, value - Z_90 * spread, value + Z_90 * spread, chance)


def month_p_value(
    count: float, use: float, counts: Sequence[float], uses: Sequence[float]
) -> float | None:
    """Return the two-sided p-value for one month having the failure rate of the months before.

    Seasons and clusters make months differ more than random failures would. So the month must
    stand out both as a count, and against the scatter of those months. None with too few of them.
    """
    if len(counts) < FEWEST_MONTHS:
        return None
    as_count = count_p_value(round(sum(counts)), sum(uses), round(count), use)
    if not (rate := sum(counts) / sum(uses)):
        return as_count
    # The square root makes a count's scatter the same, whatever its size.
    distance = 2 * abs(math.sqrt(count + 3 / 8) - math.sqrt(rate * use + 1 / 8))
    spread = math.sqrt(_dispersion(counts, uses) * (1 + use / sum(uses)))
    as_month = 2 * float(special.stdtr(len(counts) - 1, -distance / spread)) if spread else 0.0
    return max(as_count, as_month)


def rate_p_value(
    count: float, expected: float, counts: Sequence[float], uses: Sequence[float]
) -> float:
    """The chance of a count so far to one side of the expected, if it scatters as those months."""
    scale = max(_dispersion(counts, uses), 1.0) if len(counts) >= FEWEST_MONTHS else 1.0
    count, expected = count / scale, expected / scale
    more = special.gammainc(count, expected) if count else 1.0
    return float(min(special.gammaincc(count + 1, expected), more))


def share_p_value(count: int, out_of: int, share: float) -> float:
    """The binomial chance of a count so far to one side of that share."""
    return float(min(special.bdtr(count, out_of, share), special.bdtrc(count - 1, out_of, share)))


def _dispersion(counts: Sequence[float], uses: Sequence[float]) -> float:
    """How many times the variance of random failures the months show, by Pearson's statistic."""
    if not (rate := sum(counts) / sum(uses)):
        return 1.0
    squares = ((n - rate * use) ** 2 / (rate * use) for n, use in zip(counts, uses, strict=True))
    return sum(squares) / (len(counts) - 1)
