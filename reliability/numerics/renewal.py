"""The renewal function H: expected failures by an age, when each failed part is renewed."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, interpolate

from reliability.numerics.distributions import Floats, floats

STEPS = 8192
# Horizons, in typical lives. Past the last, H has long been a straight line.
FIRST_HORIZON, HORIZON_RATIO, LAST_HORIZON = 8.0, 16.0, 1000.0
STRAIGHT = 1e-7  # of one failure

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
    """H or C at any age. Each is served by a grid on its own scale, solved when first needed.

    Once a grid ends on the asymptote, that line is continued: a coarser grid would only add error.
    """

    def __init__(self, life: Life, cost: Cost | None = None) -> None:
        self._life, self._cost = life, cost
        self._solved: list[RenewalFunction] = []
        self._is_straight = False

    def __call__(self, age: ArrayLike) -> Floats:
        ages = np.atleast_1d(floats(age))
        self._extend_to(float(ages.max()))
        horizons = [each.horizon for each in self._solved]
        within = np.minimum(ages, horizons[-1])
        found, levels = np.empty_like(ages), np.searchsorted(horizons, within)
        for level in range(levels.min(), levels.max() + 1):
            if (here := levels == level).any():
                found[here] = self._solved[level](within[here])
        return floats(found + self._slope * (ages - within)).reshape(np.shape(age))

    @cached_property
    def _slope(self) -> float:
        mean = self._life.mean_life
        return (float(self._cost(LAST_HORIZON * mean)) if self._cost else 1.0) / mean

    def _extend_to(self, age: float) -> None:
        life, solved = self._life, self._solved
        if not solved:
            self._add(FIRST_HORIZON * min(life.mean_life, 1.5 * float(life.quantile(0.5))))
        while solved[-1].horizon < age and not self._is_straight:
            self._add(HORIZON_RATIO * solved[-1].horizon)

    def _add(self, horizon: float) -> None:
        grid, mean = RenewalFunction(self._life, horizon, self._cost), self._life.mean_life
        late = horizon * np.linspace(0.5, 1, 200)
        waves = float(np.ptp(grid(late) - self._slope * late))
        self._is_straight = horizon >= LAST_HORIZON * mean or (
            horizon > mean and waves <= STRAIGHT * self._slope * mean
        )
        self._solved.append(grid)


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
