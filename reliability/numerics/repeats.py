"""How soon failures follow one another, and how often chance alone would bring them so close."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from reliability.numerics.distributions import Floats

NEIGHBOURS = 8  # failures on either side, which show the pace at the time


def chance_of_repeat(
    series: NDArray[Any], days: NDArray[Any], firsts: NDArray[Any], lasts: NDArray[Any], within: int
) -> Floats:
    """For each failure, the chance that it would follow the one before within so many days.

    `series` numbers the parts, in rising order, and `days` rise strictly within each. `firsts` and
    `lasts` are the days between which each failure's part was watched. The failures around each
    are taken to fall on random days, so a part that fails weekly is expected to repeat. With n of
    them in T days, that chance is 1 − C(T − within, n) / C(T, n). The first of a series has none.
    """
    at = np.arange(len(days))
    start, stop = np.searchsorted(series, series), np.searchsorted(series, series, "right")
    low, high = np.maximum(at - NEIGHBOURS, start), np.minimum(at + NEIGHBOURS, stop)
    opens = np.where(low > start, days[low - 1] + 1, firsts)
    closes = np.where(high < stop, days[np.minimum(high, len(days) - 1)] - 1, lasts)
    count, length = high - low, closes - opens + 1

    def log_ways(among: NDArray[Any]) -> Any:
        among = np.maximum(among, count)
        return special.gammaln(among + 1) - special.gammaln(among - count + 1)

    apart = np.exp(log_ways(length - within) - log_ways(length)) * (length - within >= count)
    return np.where(at > start, 1 - apart, 0.0)
