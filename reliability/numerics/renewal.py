"""The renewal function H: expected failures by an age, when each failed part is renewed."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, interpolate

from reliability.numerics.distributions import Distribution, Floats, floats

STEPS = 8192


class RenewalFunction:
    """H on [0, horizon], from H = F + H∗dF.

    H is taken as linear between grid points and integrated exactly against dF, which holds where
    the density is unbounded too. Two grids cancel the leading error. Accuracy is relative to the
    horizon, so choose one near the ages that matter.
    """

    def __init__(self, distribution: Distribution, horizon: float) -> None:
        self.life = distribution.positive()
        self.horizon = horizon
        grid = np.linspace(0.0, 1.0, STEPS + 1)
        first = self.life.failure_probability(grid * horizon)
        use = self.life.mean_use(grid * horizon) / horizon
        fine = _solve(first, use * STEPS)
        coarse = _solve(first[::2], use[::2] * (STEPS / 2))
        # Only failures after the first are interpolated: they are smooth where F is not.
        later = (4 * fine[::2] - coarse) / 3 - first[::2]
        self._later = interpolate.CubicSpline(grid[::2], later, extrapolate=False)

    def __call__(self, age: ArrayLike) -> Floats:
        """H at each age; NaN past the horizon."""
        later = np.maximum(self._later(floats(age) / self.horizon), 0.0)
        return floats(self.life.failure_probability(age) + later)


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
