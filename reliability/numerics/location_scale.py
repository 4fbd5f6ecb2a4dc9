"""Maximum likelihood for laws in which z = b·y − a has a fixed distribution.

y is the age for the normal family, and its logarithm for the lognormal and the Weibull. In (a, b)
the likelihood is concave unless lives are truncated, so Newton's method is quick and sure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.numerics.distributions import LOG_SQRT_2PI, Floats, floats
from reliability.numerics.newton import maximise
from reliability.numerics.sample import Sample, log_difference

# Truncated lives can pull a law ever further below them. This far out in its upper tail, it has
# turned into its limiting case.
FARTHEST_Z = 60.0


@dataclass(frozen=True)
class StandardLaw:
    log_survival: Callable[[Floats], Floats]
    log_density: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]  # of the log density
    bend: Callable[[Floats], Floats]  # its second derivative


BELL = StandardLaw(
    log_survival=lambda z: floats(special.log_ndtr(-z)),
    log_density=lambda z: -z * z / 2 - LOG_SQRT_2PI,
    slope=lambda z: -z,
    bend=lambda z: np.full_like(z, -1.0),
)
SMALLEST_EXTREME = StandardLaw(
    log_survival=lambda z: -np.exp(z),
    log_density=lambda z: z - np.exp(z),
    slope=lambda z: 1 - np.exp(z),
    bend=lambda z: -np.exp(z),
)


def fit_location_scale(sample: Sample, law: StandardLaw, logarithmic: bool) -> tuple[float, float]:
    """The location and the spread of y, or NoEstimate."""

    def transformed(ages: Floats) -> Floats:
        return np.log(ages) if logarithmic else ages

    middles = transformed(sample.midpoints)
    centre = float(np.average(middles[sample.failed], weights=sample.counts[sample.failed]))
    # Survivors that are younger than the failures say next to nothing about the spread.
    reach = np.where(sample.failed, transformed(sample.ages), np.maximum(middles, centre))
    spread = float(np.abs(reach - centre).max()) / 2 or 1.0

    likelihood = _Likelihood(sample, law, lambda ages: (transformed(ages) - centre) / spread)
    a, b = maximise(likelihood.height, likelihood.derivatives, np.array([0.0, 1.0]))
    return float(centre + spread * a / b), float(spread / b)


class _Likelihood:
    def __init__(self, sample: Sample, law: StandardLaw, y: Callable[[Floats], Floats]) -> None:
        self.law = law
        self.exact, self.exact_counts = y(sample.ages[sample.exact]), sample.counts[sample.exact]
        self.exact_total = float(self.exact_counts.sum())
        # An entry is a survivor with a negative count.
        running, late = ~sample.failed, sample.truncated
        self.least_a = -FARTHEST_Z if late.all() else -math.inf
        self.alive = y(np.concatenate([sample.ages[running], sample.entries[late]]))
        self.alive_counts = np.concatenate([sample.counts[running], -sample.counts[late]])
        opens, closes = sample.last_good[sample.bracketed], sample.ages[sample.bracketed]
        self.has_opening = opens > 0
        self.opens, self.closes = y(np.where(self.has_opening, opens, closes)), y(closes)
        self.bracket_counts = sample.counts[sample.bracketed]

    def _log_brackets(self, a: float, b: float) -> Floats:
        before = np.where(self.has_opening, self.law.log_survival(b * self.opens - a), 0.0)
        return log_difference(before, self.law.log_survival(b * self.closes - a))

    def height(self, point: Floats) -> float:
        a, b = point
        if b <= 0 or a < self.least_a:
            return -math.inf
        total = self.exact_total * math.log(b)
        total += float(self.exact_counts @ self.law.log_density(b * self.exact - a))
        total += float(self.alive_counts @ self.law.log_survival(b * self.alive - a))
        if len(self.closes):
            total += float(self.bracket_counts @ self._log_brackets(a, b))
        return total

    def derivatives(self, point: Floats) -> tuple[Floats, Floats]:
        a, b = point
        law = self.law
        score = np.array([0.0, self.exact_total / b])
        hessian = np.array([[0.0, 0.0], [0.0, -self.exact_total / b**2]])

        def add(y: Floats, first: Floats, second: Floats) -> None:
            """The chain rule, from derivatives in z to derivatives in (a, b)."""
            score[:] += (-first.sum(), first @ y)
            cross = -(second @ y)
            hessian[:] += ((second.sum(), cross), (cross, second @ (y * y)))

        z = b * self.exact - a
        add(self.exact, self.exact_counts * law.slope(z), self.exact_counts * law.bend(z))

        z = b * self.alive - a
        hazard = np.exp(law.log_density(z) - law.log_survival(z))
        first = -self.alive_counts * hazard
        add(self.alive, first, first * (law.slope(z) + hazard))

        if len(self.closes):
            log_mass = self._log_brackets(a, b)
            each = np.zeros((2, len(log_mass)))
            for y, sign in ((self.closes, 1.0), (self.opens, -1.0 * self.has_opening)):
                z = b * y - a
                pull = sign * np.exp(law.log_density(z) - log_mass)
                add(y, self.bracket_counts * pull, self.bracket_counts * pull * law.slope(z))
                each += (-pull, pull * y)
            hessian -= (each * self.bracket_counts) @ each.T
        return score, hessian
