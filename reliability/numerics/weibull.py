"""The Weibull likelihood reduced to one dimension, for failures whose ages are exact.

Put u = ln t, and let Y(u) count the parts watched at that age. With the scale at its best for
each shape β, the log-likelihood of r failures is, up to a constant,

    β Σ u(failure) − r ln ∫ Y(u) e^(βu) du

That is concave in β, under truncation too, so its slope has one root or none. The power-law
process of a repairable system has the same likelihood.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, special

from reliability.numerics.distributions import Floats, Weibull
from reliability.numerics.errors import NO_FAILURES, NO_MAXIMUM, NO_SPREAD, NoEstimate
from reliability.numerics.sample import Sample

SMALLEST_SHAPE, LARGEST_SHAPE = 1e-3, 1e7
SETTLED = 1e-7  # a relative step of Newton's method, after which the error is its square


class WeibullProfile:
    def __init__(
        self,
        failure_ages: Floats,
        failure_counts: Floats,
        entries: Floats,
        ends: Floats,
        counts: Floats,
    ) -> None:
        self.failures = float(failure_counts.sum())
        if not self.failures:
            raise NoEstimate(NO_FAILURES)
        # Ages are taken relative to the oldest, so no power overflows and no unit matters.
        self.oldest = float(ends.max())
        # Few arrays are made: for a large sample, fresh memory costs as much as the arithmetic.
        self.log_ends = _log_share(ends, self.oldest)
        logs = self.log_ends if failure_ages is ends else _log_share(failure_ages, self.oldest)
        self.mean_failure = float(failure_counts @ logs) / self.failures
        self._best: float | None = None
        self._tried = math.inf, (0.0, 0.0, 0.0)  # the latest shape, and its exposure
        self.counts = counts
        self.late = np.flatnonzero(entries > 0)
        self.spans = np.log(ends[self.late] / entries[self.late])

    @classmethod
    def of(cls, sample: Sample) -> "WeibullProfile":
        ages = sample.midpoints if sample.bracketed.any() else sample.ages
        return cls(ages, sample.counts * sample.failed, sample.entries, ages, sample.counts)

    def _exposure(self, shape: float) -> tuple[float, float, float]:
        """Σ (end^β − entry^β), and its first two derivatives in β."""
        terms = shape * self.log_ends
        np.exp(terms, out=terms)
        terms *= self.counts
        slope = bend = 0.0
        if len(self.late):
            at_entry = terms[self.late] * np.exp(-shape * self.spans) * self.spans
            slope = float(at_entry.sum())
            bend = float(at_entry @ (2 * self.log_ends[self.late] - self.spans))
            terms[self.late] *= -np.expm1(-shape * self.spans)
        total, first = float(np.add.reduce(terms)), float(terms.dot(self.log_ends))
        terms *= self.log_ends
        return total, first + slope, float(terms.dot(self.log_ends)) + bend

    def _exposure_near_tried(self, shape: float) -> tuple[float, float, float]:
        """Use Taylor's formula near the last shape tried, which saves a pass over the lives."""
        tried, (exposure, slope, bend) = self._tried
        step = shape - tried
        if abs(step) > SETTLED * shape:
            return self._exposure(shape)
        return exposure + step * (slope + step * bend / 2), slope + step * bend, bend

    def _slopes(self, shape: float) -> tuple[float, float]:
        """The profile's first two derivatives, per failure."""
        exposure, slope, bend = found = self._exposure(shape)
        self._tried, mean = (shape, found), slope / exposure
        return 1 / shape + self.mean_failure - mean, mean * mean - bend / exposure - shape**-2

    def score(self, shape: float) -> float:
        """The slope of the profile, per failure."""
        return self._slopes(shape)[0]

    def height(self, shape: float) -> float:
        """The profile log-likelihood, up to a constant."""
        exposure = self._exposure(shape)[0]
        return self.failures * (shape * self.mean_failure + math.log(shape / exposure))

    def at_shape(self, shape: float) -> Weibull:
        """The likeliest law that has this shape."""
        return self._law(shape, self._exposure(shape)[0])

    def best(self) -> Weibull:
        """The likeliest law of all, or NoEstimate."""
        return self.at_shape(self.best_shape())

    def _law(self, shape: float, exposure: float) -> Weibull:
        log_scale = math.log(exposure / self.failures) / shape
        if abs(log_scale) > 200:
            raise NoEstimate(NO_MAXIMUM)
        return Weibull(shape, self.oldest * math.exp(log_scale))

    def best_shape(self) -> float:
        """The root of the score, or NoEstimate."""
        self._best = self._best or self._by_newton() or self._by_bracketing()
        return self._best

    def _by_newton(self) -> float | None:
        """Solve in 1/β, where the score is almost linear. Return None if it does not converge."""
        shape = 2.0
        for _ in range(12):
            score, bend = self._slopes(shape)
            if not bend < 0:
                return None
            step = score / (bend * shape)
            shape /= 1 + min(max(step, -0.75), 3.0)
            if not SMALLEST_SHAPE < shape < LARGEST_SHAPE:
                return None
            if abs(step) < SETTLED:
                return shape
        return None

    def _by_bracketing(self) -> float:
        rising = self.score(2.0) > 0
        shape = _root_from(self.score, 2.0, upwards=rising)
        if shape is None:
            raise NoEstimate(NO_SPREAD if rising else NO_MAXIMUM)
        return shape

    def with_covariance(self) -> tuple[Weibull, list[list[float]]]:
        """The likeliest law, and the inverse of the information on its shape and scale."""
        shape, failures = self.best_shape(), self.failures
        exposure, slope, bend = self._exposure_near_tried(shape)
        law, mean = self._law(shape, exposure), slope / exposure
        of_shape = 1 / (failures * (shape**-2 + bend / exposure - mean * mean))
        # How ln scale moves with the shape along the profile, and its variance at a fixed shape.
        drift = (mean - math.log(law.scale / self.oldest)) / shape
        of_log_scale = drift * drift * of_shape + 1 / (failures * shape * shape)
        both = drift * of_shape * law.scale
        return law, [[of_shape, both], [both, of_log_scale * law.scale * law.scale]]

    def shape_bounds(self, confidence: float = 0.95) -> tuple[float, float]:
        """One-sided lower and upper likelihood-ratio bounds, each at `confidence`.

        With few failures these keep their level far better than the normal approximation does.
        """
        best = self.best_shape()
        floor = self.height(best) - float(special.ndtri(confidence)) ** 2 / 2

        def margin(shape: float) -> float:
            return self.height(shape) - floor

        lower = _root_from(margin, best, upwards=False)
        upper = _root_from(margin, best, upwards=True)
        return lower or SMALLEST_SHAPE, upper or LARGEST_SHAPE

    def most_worn(self) -> Weibull | None:
        """Return the Weibull with the strongest wear that the lives allow, or None."""
        try:
            return self.at_shape(self.shape_bounds()[1])
        except NoEstimate:
            return None


def _log_share(ages: Floats, oldest: float) -> Floats:
    shares = ages / oldest
    return np.log(shares, out=shares)


def _root_from(function: Callable[[float], float], start: float, upwards: bool) -> float | None:
    """The first change of sign on one side of `start`, among the shapes that we consider."""
    near, positive = start, function(start) > 0
    while SMALLEST_SHAPE < near < LARGEST_SHAPE:
        far = near * 3 if upwards else near / 3
        if (function(far) > 0) != positive:
            return float(optimize.brentq(function, near, far, xtol=1e-14, rtol=1e-13))
        near = far
    return None
