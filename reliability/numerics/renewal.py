"""The renewal function H: expected failures by an age, when each failed part is renewed."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, interpolate

from reliability.numerics.distributions import Floats, floats

STEPS = 8192
# Horizons, in typical lives. Past the last, H has long been a straight line.
FIRST_HORIZON, HORIZON_RATIO, LAST_HORIZON = 8.0, 16.0, 1000.0

Cost = Callable[[ArrayLike], Floats]


class Life(Protocol):
    """A positive law, or the first failure among several."""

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
    """H or C at any age. Each is served by a grid on its own scale, solved when first needed."""

    def __init__(self, life: Life, cost: Cost | None = None) -> None:
        self._life, self._cost = life, cost
        typical = min(life.mean_life, 1.5 * float(life.quantile(0.5)))
        span = LAST_HORIZON * life.mean_life / (FIRST_HORIZON * typical)
        levels = np.arange(math.ceil(math.log(span, HORIZON_RATIO)) + 1)
        self._horizons = FIRST_HORIZON * typical * HORIZON_RATIO**levels
        self._solved: dict[int, RenewalFunction] = {}

    def __call__(self, age: ArrayLike) -> Floats:
        ages, last = np.atleast_1d(floats(age)), float(self._horizons[-1])
        within = np.minimum(ages, last)
        found, levels = np.empty_like(ages), np.searchsorted(self._horizons, within)
        for level in range(levels.min(), levels.max() + 1):
            if (here := levels == level).any():
                if level not in self._solved:
                    horizon = float(self._horizons[level])
                    self._solved[level] = RenewalFunction(self._life, horizon, self._cost)
                found[here] = self._solved[level](within[here])
        if (ages > last).any():
            each = float(self._cost(last)) if self._cost else 1.0
            found += each * (ages - within) / self._life.mean_life
        return found.reshape(np.shape(age))


def _solve(first: Floats, use: Floats) -> Floats:
    """Solve H_n = F_n + Σ w_j H_(n−j) as a quotient of power series. `use` is ∫R, in steps."""
    size = len(first)
    mean_survival = np.diff(use)
    remainder = np.diff(mean_survival, prepend=0.0, append=mean_survival[-1])  # 1 − w
    # Damping the series keeps the transform's wrap-around under 1e-12.
    damping = 1e-3 ** (np.arange(size) / (size - 1))
    padded = 4 * (size - 1)
    quotient = fft.rfft(first * damping, padded) / fft.rfft(remainder * damping, padded)
    return floats(fft.irfft(quotient, padded)[:size] / damping)
