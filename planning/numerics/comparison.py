"""Whether failures and costs per unit of use differ between two periods by more than chance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy import special

Z_90 = float(special.ndtri(0.95))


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
