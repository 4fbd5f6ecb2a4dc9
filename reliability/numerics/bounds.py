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

from reliability.numerics.coordinates import moved
from reliability.numerics.distributions import Distribution, Floats, floats
from reliability.numerics.newton import central_differences
from reliability.numerics.sample import Sample

CONFIDENCE = 0.9  # two-sided, so each bound alone is at 95%
# With many failures the region is next to an ellipse, and few directions describe it.
DIRECTIONS, DIRECTIONS_FOR_MANY, MANY_FAILURES = 120, 48, 100
LONGEST_RAY = 1e4  # in standard errors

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
    """`law` must be the sample's maximum-likelihood estimate."""
    top, allowed = sample.log_likelihood(law), float(special.ndtri((1 + confidence) / 2))

    # In these coordinates the region is convex, for all but the gamma and truncated lives.
    def at(point: Floats) -> Distribution | None:
        sharpness = 1 + point[1] if len(point) > 1 else 1.0
        return moved(law, point[0] / sharpness, 1 / sharpness) if sharpness > 0 else None

    def fall(point: Floats) -> float:
        there = at(point)
        return top - sample.log_likelihood(there) if there else math.nan

    edge, unbounded = [], []
    with np.errstate(all="ignore"):
        for ray in _rays(fall, law.family == "exponential", sample.failures):
            length, closed = _reach(fall, ray, allowed)
            edge.append(at(length * ray) or law)
            unbounded.append(not closed)
    return Region(tuple(edge), tuple(unbounded))


def mean_life_lower_bound(sample: Sample, confidence: float = 0.95) -> float:
    """With no failures: total use ÷ −ln(1 − confidence). It holds only for random failures."""
    return float(sample.counts @ (sample.ages - sample.entries)) / -math.log1p(-confidence)


def _rays(fall: Callable[[Floats], float], one_parameter: bool, failures: int) -> Floats:
    """Directions from the estimate, each about one standard error long."""
    if one_parameter:
        return floats([[-1.0], [1.0]]) / math.sqrt(failures)
    _score, hessian = central_differences(fall)(np.zeros(2))
    curvatures, axes = np.linalg.eigh(hessian if np.isfinite(hessian).all() else np.eye(2))
    count = DIRECTIONS_FOR_MANY if failures > MANY_FAILURES else DIRECTIONS
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    # The symmetric root does not depend on the signs or the order of the axes.
    root = axes / np.sqrt(np.maximum(curvatures, 1e-6)) @ axes.T
    return floats(np.column_stack([np.cos(angles), np.sin(angles)]) @ root)


def _reach(fall: Callable[[Floats], float], ray: Floats, allowed: float) -> tuple[float, bool]:
    """How far along a ray the region ends, and whether it does end."""

    def excess(length: float) -> float:
        """Next to a straight line. NaN where there is no such law."""
        drop = fall(length * ray)
        return drop if math.isnan(drop) else math.sqrt(2 * min(max(drop, 0.0), 1e4)) - allowed

    inside, beyond, trial = 0.0, math.inf, 1.1 * allowed
    while inside < LONGEST_RAY and beyond - inside > 1e-9 * inside and trial > 1e-12:
        found = excess(trial)
        if found > 0:
            return float(optimize.brentq(excess, inside, trial, xtol=1e-9, rtol=1e-6)), True
        inside, beyond = (inside, trial) if math.isnan(found) else (trial, beyond)
        trial = min(2 * trial, (inside + beyond) / 2)
    return inside, False
