"""Find the cheapest interval on a cost curve that may have several dips, or none."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from reliability.numerics.distributions import Floats

# A smaller relative gain than this is rounding error, not a reason to plan.
LEAST_GAIN = 1e-7
SCAN_STEP, MOST_SCANNED = 0.01, 5000
MOST_DIPS = 4
ZOOMS, ZOOM_POINTS = 5, 25  # each zoom narrows a dip twelve times


@dataclass(frozen=True)
class Policy:
    interval: float | None  # None where no interval beats running to failure
    cost_rate: float


@dataclass(frozen=True, eq=False)
class CostCurve:
    """The cost per unit of use at each interval, split into failures and planned work."""

    failure: Floats
    planned: Floats

    @property
    def total(self) -> Floats:
        return self.failure + self.planned


def cheaper(standing: Policy, challenger: Policy, least_gain: float = LEAST_GAIN) -> Policy:
    margin = least_gain * abs(standing.cost_rate) if math.isfinite(standing.cost_rate) else 0.0
    return challenger if challenger.cost_rate < standing.cost_rate - margin else standing


def deepest_dip(
    rate: Callable[[Floats], Floats], shortest: float, longest: float, marks: Iterable[float] = ()
) -> Policy:
    """The lowest minimum inside the range, with an infinite cost if there is none.

    An end of the range is never an answer. `rate` may be infinite where an interval is not
    allowed, and `marks` are the intervals at which that begins.
    """
    if not 0 < shortest < longest:
        return Policy(None, math.inf)
    count = min(math.ceil(math.log(longest / shortest) / SCAN_STEP) + 3, MOST_SCANNED)
    inside = [mark for mark in marks if shortest < mark < longest]
    grid = np.union1d(np.geomspace(shortest, longest, count), inside)
    rates = rate(grid)
    dips = 1 + np.flatnonzero((rates[1:-1] < rates[:-2]) & (rates[1:-1] <= rates[2:]))
    if not len(dips):
        return Policy(None, math.inf)
    dips = dips[np.argsort(rates[dips], kind="stable")[:MOST_DIPS]]
    centres, rows = grid[dips], np.arange(len(dips))
    reach = np.maximum(grid[dips + 1] - centres, centres - grid[dips - 1]) / centres
    offsets = np.linspace(-1, 1, ZOOM_POINTS)
    for _ in range(ZOOMS):
        around = centres[:, None] * np.exp(reach[:, None] * offsets)
        rates = rate(around.ravel()).reshape(around.shape)
        lowest = rates.argmin(axis=1)
        centres, depths = around[rows, lowest], rates[rows, lowest]
        reach = reach * 2 / (ZOOM_POINTS - 1)
    return Policy(float(centres[depths.argmin()]), float(depths.min()))
