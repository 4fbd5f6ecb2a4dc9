"""Summarise simulated futures. Each array has a row per future (path) and a column per period."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.numerics.distributions import Floats, floats

Paths = NDArray[Any]

ENDS = 0.05, 0.95


def ranges(paths: Paths) -> list[list[float]]:
    """Each period's mean and 90% range. The ends are values that occurred, so counts stay whole."""
    lower, upper = np.quantile(paths, ENDS, axis=0, method="inverted_cdf")
    table = floats(np.column_stack([paths.mean(axis=0, dtype=np.float64), lower, upper]))
    rows: list[list[float]] = table.round(3).tolist()
    return rows


def running(paths: Paths) -> Floats:
    return np.cumsum(paths, axis=1, dtype=np.float64)


class Cover(NamedTuple):
    mean: float  # the parts used in the first lead time
    stock: int  # enough for it
    peak_stock: int  # enough for whichever lead time needs most
    peak_period: int  # in which that one starts


def cover(demand: Paths, lead: int, level: float) -> Cover:
    """Find the least stock of spare parts that lasts until a new order arrives.

    Args:
        demand: An array of parts used, with a row for each simulated future and a column for
            each period, such as a week.
        lead: The time from order to delivery, in periods: from 1 to the number of columns.
        level: The share of futures, between 0 and 1, in which the stock must last.

    Returns:
        The `mean` use and the `stock` needed in the first lead time, and the `peak_stock` needed
        in the busiest one, which starts in `peak_period`.

    >>> import numpy as np
    >>> from planning.numerics import cover
    >>> cover(np.array([[0, 1, 3], [1, 1, 2], [2, 1, 4], [0, 0, 1]]), lead=2, level=0.75)
    Cover(mean=1.5, stock=2, peak_stock=4, peak_period=1)
    """
    totals = np.pad(running(demand), ((0, 0), (1, 0)))
    used = totals[:, lead:] - totals[:, :-lead]
    stocks = np.quantile(used, level, axis=0, method="inverted_cdf")
    return Cover(float(used[:, 0].mean()), int(stocks[0]), int(stocks.max()), int(stocks.argmax()))


def constant_rate(
    failures: int, watched: float, use: Floats, paths: int, rng: np.random.Generator
) -> Paths:
    """Simulate each period's failures at the rate so far, allowing for that rate's uncertainty."""
    rates = rng.gamma(failures, 1 / watched, paths)
    if failures:  # so that the mean is the plain rate, whatever the draws
        rates *= failures / watched / rates.mean()
    return np.asarray(rng.poisson(np.outer(rates, use)))
