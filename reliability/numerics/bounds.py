"""Likelihood-ratio confidence bounds on anything that a fitted law implies.

The laws whose log-likelihood is within z²/2 of the greatest form a region. The least and the
greatest value of a quantity on its edge are that quantity's profile-likelihood bounds. Unlike
bounds from standard errors, they cannot leave a quantity's range, and they hold with few failures.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from reliability.numerics.coordinates import FARTHEST_LOG, location_and_spread, moved
from reliability.numerics.distributions import Distribution, Floats, Weibull, floats
from reliability.numerics.errors import NoEstimate
from reliability.numerics.sample import Sample
from reliability.numerics.weibull import WeibullProfile

CONFIDENCE = 0.9  # two-sided, so each bound alone is at 95%
# With many failures the region is next to an ellipse, and few slices describe it.
SLICES, SLICES_FOR_MANY, MANY_FAILURES = 49, 25, 50
# A region that has not closed by this factor in spread, or this many steps, is called unbounded.
WIDEST_STRETCH, MOST_STEPS = 30.0, 1e4
OUTSIDE = 1e12  # stands for the fall at a law that cannot be described

Range = tuple[float | None, float | None]  # None where the lives set no limit


@dataclass(frozen=True)
class Region:
    edge: tuple[Distribution, ...]
    unbounded: tuple[bool, ...]  # the likelihood never fell far enough in that law's direction

    def range_of(self, quantity: Callable[[Distribution], float | Floats]) -> Range:
        with np.errstate(all="ignore"):
            values = floats([float(quantity(law)) for law in self.edge])
        if np.isnan(values).all():
            return None, None
        low, high = (
            None if self.unbounded[at] or not math.isfinite(values[at]) else float(values[at])
            for at in (np.nanargmin(values), np.nanargmax(values))
        )
        return low, high

    def survival(self, ages: ArrayLike) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            curves = floats([law.positive().survival(ages) for law in self.edge])
        return np.fmin.reduce(curves), np.fmin(np.fmax.reduce(curves), 1.0)


def likely_region(sample: Sample, law: Distribution, confidence: float = CONFIDENCE) -> Region:
    """Find the distributions that the lives do not rule out, which give confidence bounds.

    The region is cut into slices of equal spread. Truncated lives bend it into a long, thin
    valley, which rays from the estimate would miss.

    Args:
        sample: The lives.
        law: Their maximum-likelihood distribution, from `fit`. No other will do.
        confidence: The two-sided level, between 0 and 1.

    Returns:
        A region. Its `range_of(quantity)` bounds any function of a distribution, with None for
        an end that the lives leave open. Its `survival(ages)` bounds the survival curve.

    >>> from reliability.numerics import Sample, fit, likely_region
    >>> lives = Sample.of([410, 560, 640, 720, 850, 900], failed=[1, 1, 1, 1, 1, 0])
    >>> region = likely_region(lives, fit(lives, "weibull").distribution)
    >>> [round(end, 1) for end in region.range_of(lambda life: life.shape)]
    [2.0, 6.9]
    """
    kind = _WeibullSurface if isinstance(law, Weibull) and not sample.bracketed.any() else _Surface
    surface = kind(sample, law, float(special.ndtri((1 + confidence) / 2)))
    edge: list[tuple[Distribution, bool]] = []
    with np.errstate(all="ignore"):
        if law.family == "exponential":
            edge = surface.ends_of_slice(0.0)
        else:
            (low, low_open), (high, high_open) = surface.spread_limit(-1), surface.spread_limit(1)
            count = SLICES_FOR_MANY if sample.failures > MANY_FAILURES else SLICES
            for at, angle in enumerate(np.linspace(0, np.pi, count).tolist()):
                is_open = low_open if at == 0 else high_open and at == count - 1
                ends = surface.ends_of_slice(low + (high - low) * (1 - math.cos(angle)) / 2)
                edge += [(each, is_open or unbounded) for each, unbounded in ends]
    return Region(*zip(*edge, strict=True))


def mean_life_lower_bound(sample: Sample, confidence: float = 0.95) -> float:
    """Bound the mean life of a part that has never failed: total use ÷ −ln(1 − confidence).

    The bound is in the unit of the lives. It holds only if failures strike at random.

    Args:
        sample: Lives of which none ended in a failure. That is not checked.
        confidence: The one-sided level, between 0 and 1.

    >>> from reliability.numerics import Sample, mean_life_lower_bound
    >>> round(mean_life_lower_bound(Sample.of([1000], failed=[False], counts=[30])))
    10014
    """
    return float(sample.counts @ (sample.ages - sample.entries)) / -math.log1p(-confidence)


class _Surface:
    """How far the log-likelihood falls when the estimate is shifted and its spread is scaled."""

    def __init__(self, sample: Sample, law: Distribution, allowed: float) -> None:
        self.sample, self.law, self.allowed = sample, law, allowed
        self.top = sample.log_likelihood(law)
        self.step = 1 / math.sqrt(sample.failures)  # about a standard error
        self.floors = {0.0: 0.0}  # ln stretch → the likeliest shift
        self.falls: dict[tuple[float, float], float] = {}  # a root's search asks for its ends again

    def fall(self, shift: float, log_stretch: float) -> float:
        if (shift, log_stretch) not in self.falls:
            there = moved(self.law, shift, math.exp(log_stretch))
            found = self.top - self.sample.log_likelihood(there) if there else math.nan
            self.falls[shift, log_stretch] = found if math.isnan(found) else min(found, OUTSIDE / 2)
        return self.falls[shift, log_stretch]

    def floor(self, log_stretch: float) -> float:
        """Find the likeliest shift at this spread, starting from the nearest spread solved."""
        if log_stretch not in self.floors:
            start = self.floors[min(self.floors, key=lambda known: abs(known - log_stretch))]
            unit = self.step * math.exp(log_stretch)

            def height(steps: float) -> float:
                found = self.fall(start + steps * unit, log_stretch)
                return OUTSIDE + abs(steps) if math.isnan(found) else found

            best = optimize.minimize_scalar(height, bracket=(0, 1), options={"xtol": 1e-6})
            self.floors[log_stretch] = start + float(np.nan_to_num(best.x)) * unit
        return self.floors[log_stretch]

    def spread_limit(self, sign: int) -> tuple[float, bool]:
        """Find the ln stretch at which the region ends on one side, and whether it stays open."""
        step = sign * min(self.step, 0.2)

        def profile(steps: float) -> float:
            return self.fall(self.floor(steps * step), steps * step)

        steps, is_open = self._reach(profile, math.log(WIDEST_STRETCH) / abs(step), growth=1.5)
        return steps * step, is_open

    def _within(self, log_stretch: float) -> float:
        """Return a shift that is inside the region at this spread, if there is one."""
        known = sorted(self.floors)
        guess = float(np.interp(log_stretch, known, [self.floors[each] for each in known]))
        is_inside = self.fall(guess, log_stretch) < 0.499 * self.allowed**2
        return guess if is_inside else self.floor(log_stretch)

    def ends_of_slice(self, log_stretch: float) -> list[tuple[Distribution, bool]]:
        middle, stretch, found = self._within(log_stretch), math.exp(log_stretch), []
        for step in (-self.step * stretch, self.step * stretch):

            def along(steps: float, step: float = step) -> float:
                return self.fall(middle + steps * step, log_stretch)

            steps, is_open = self._reach(along, MOST_STEPS, growth=2)
            found.append((moved(self.law, middle + steps * step, stretch) or self.law, is_open))
        return found

    def _reach(
        self, fall: Callable[[float], float], farthest: float, growth: float
    ) -> tuple[float, bool]:
        """Return the number of steps to the region's edge, and True if no edge was found."""

        def excess(steps: float) -> float:
            """Next to a straight line. NaN where there is no such law."""
            drop = fall(steps)
            return math.sqrt(2 * min(max(drop, 0.0), 1e4)) - self.allowed

        if not excess(0.0) < 0:
            return 0.0, False
        inside, trial = 0.0, self.allowed
        while inside < farthest and not math.isnan(found := excess(trial)):
            if found > 0:
                return float(optimize.brentq(excess, inside, trial, xtol=1e-8, rtol=1e-7)), False
            inside, trial = trial, min(growth * trial, farthest)
        return inside, True


class _WeibullSurface(_Surface):
    """At a fixed shape, moving ln λ by u from its best loses r (e^u − 1 − u), with r failures."""

    def __init__(self, sample: Sample, law: Distribution, allowed: float) -> None:
        super().__init__(sample, law, allowed)
        self.profile = WeibullProfile.of(sample)
        self.location, self.spread = location_and_spread(law)
        self.peak = self.profile.height(1 / self.spread)
        self.slices: dict[float, tuple[float, float]] = {}

    def _slice(self, log_stretch: float) -> tuple[float, float]:
        """The likeliest shift at this spread, and the fall there."""
        if log_stretch not in self.slices:
            shape = 1 / (self.spread * math.exp(log_stretch))
            try:
                shift = (math.log(self.profile.at_shape(shape).scale) - self.location) / self.spread
                self.slices[log_stretch] = shift, self.peak - self.profile.height(shape)
            except NoEstimate:
                self.slices[log_stretch] = math.nan, math.nan
        return self.slices[log_stretch]

    def floor(self, log_stretch: float) -> float:
        return self._slice(log_stretch)[0]

    def ends_of_slice(self, log_stretch: float) -> list[tuple[Distribution, bool]]:
        """e^u − 1 − u = c is solved by the two real branches of Lambert's W."""
        (floor, fall), stretch = self._slice(log_stretch), math.exp(log_stretch)
        spare = (self.allowed**2 / 2 - fall) / self.profile.failures
        if spare > 1e-6:
            changes = -special.lambertw(-math.exp(-1 - spare), [-1, 0]).real - 1 - spare
            ends = [moved(self.law, floor - each * stretch, stretch) for each in changes.tolist()]
            if ends[0] and ends[1]:
                return [(ends[0], False), (ends[1], False)]
        return super().ends_of_slice(log_stretch)

    def fall(self, shift: float, log_stretch: float) -> float:
        floor, fall = self._slice(log_stretch)
        if not abs(shift * self.spread) <= FARTHEST_LOG:
            return math.nan
        change = min((floor - shift) / math.exp(log_stretch), 100.0)
        return min(fall + self.profile.failures * (math.expm1(change) - change), OUTSIDE / 2)
