"""The renewal function H: expected failures by an age, when each failed part is renewed."""

import math
from collections.abc import Callable
from functools import cache
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, interpolate

from reliability.numerics.distributions import Floats, floats

STEPS = 8192
# Horizons, in typical lives. Past the last, H has long been a straight line.
FIRST_HORIZON, HORIZON_RATIO, LAST_HORIZON = 8.0, 16.0, 1000.0
STRAIGHT = 1e-7  # of one failure
NO_SURVIVORS = 1e12  # mean lives

Cost = Callable[[ArrayLike], Floats]


class Life(Protocol):
    """What the renewal equation needs of a life: one part's, or the shortest of several."""

    def failure_probability(self, age: ArrayLike) -> Floats: ...
    def mean_use(self, age: ArrayLike) -> Floats: ...
    def quantile(self, share: ArrayLike) -> Floats: ...
    @property
    def mean_life(self) -> float: ...


class RenewalFunction:
    """H on [0, horizon], from H = F + H∗dF. Given a cost G of the first failure, C = G + C∗dF.

    H is taken as linear between grid points and integrated exactly against dF, which holds where
    the density is unbounded too. Two grids cancel the leading error. Accuracy is relative to the
    horizon, so choose one near the ages that matter.
    """

    def __init__(self, life: Life, horizon: float, cost: Cost | None = None) -> None:
        self.first, self.horizon = cost or life.failure_probability, horizon
        grid = np.linspace(0.0, 1.0, STEPS + 1)
        first, use = self.first(grid * horizon), life.mean_use(grid * horizon) / horizon
        fine = _solve(first, use * STEPS)
        coarse = _solve(first[::2], use[::2] * (STEPS / 2))
        # Only failures after the first are interpolated: they are smooth where F is not.
        later = (4 * fine[::2] - coarse) / 3 - first[::2]
        self._later = interpolate.CubicSpline(grid[::2], later, extrapolate=False)

    def __call__(self, age: ArrayLike) -> Floats:
        """H at each age; NaN past the horizon."""
        later = np.maximum(self._later(floats(age) / self.horizon), 0.0)
        return floats(self.first(age) + later)


class Renewals:
    """The expected failures H, or their cost C, by any age.

    Each age is read from a grid of a suitable length, which is solved when first needed. Once a
    grid ends on the asymptote, that line is continued: a coarser grid would only add error.
    """

    def __init__(self, life: Life, cost: Cost | None = None) -> None:
        self._life, self._cost = life, cost
        mean = life.mean_life
        first = FIRST_HORIZON * min(mean, 1.5 * float(life.quantile(0.5)))
        levels = math.ceil(math.log(LAST_HORIZON * mean / first, HORIZON_RATIO)) + 1
        self._horizons: list[float] = (first * HORIZON_RATIO ** np.arange(levels)).tolist()
        self._slope = (float(cost(NO_SURVIVORS * mean)) if cost else 1.0) / mean
        self._solved: dict[float, RenewalFunction] = {}
        self._offsets: dict[float, float | None] = {}

    def __call__(self, age: ArrayLike) -> Floats:
        ages = np.atleast_1d(floats(age))
        found, waiting = np.empty_like(ages), np.ones(ages.shape, dtype=bool)
        for horizon in self._horizons:
            if (here := waiting & (ages <= horizon)).any():
                found[here] = self._grid(horizon)(ages[here])
                waiting &= ~here
            if not waiting.any():
                break
            if (offset := self._offset(horizon)) is not None:
                found[waiting] = offset + self._slope * ages[waiting]
                break
        return found.reshape(np.shape(age))

    def _grid(self, horizon: float) -> RenewalFunction:
        if horizon not in self._solved:
            self._solved[horizon] = RenewalFunction(self._life, horizon, self._cost)
        return self._solved[horizon]

    def _offset(self, horizon: float) -> float | None:
        """Return the intercept of the asymptote, or None if this grid ends before reaching it."""
        mean = self._life.mean_life
        if horizon > mean and horizon not in self._offsets:
            late = horizon * np.linspace(0.5, 1, 200)
            offsets = self._grid(horizon)(late) - self._slope * late
            ends = horizon == self._horizons[-1] or np.ptp(offsets) <= STRAIGHT * self._slope * mean
            self._offsets[horizon] = float(offsets[-1]) if ends else None
        return self._offsets.get(horizon)


@cache
def _damping(size: int) -> Floats:
    return floats(1e-5 ** (np.arange(size) / (size - 1)))


def _solve(first: Floats, use: Floats) -> Floats:
    """Solve H_n = F_n + Σ w_j H_(n−j) as a quotient of power series. `use` is ∫R, in steps."""
    size = len(first)
    mean_survival = np.diff(use)
    remainder = np.diff(mean_survival, prepend=0.0, append=mean_survival[-1])  # 1 − w
    # Damping the series keeps the transform's wrap-around under 1e-10.
    damping, padded = _damping(size), 2 * (size - 1)
    quotient = fft.rfft(first * damping, padded) / fft.rfft(remainder * damping, padded)
    return floats(fft.irfft(quotient, padded)[:size] / damping)
