"""The power-law process for systems that differ: each fails at its own multiple of the mean rate.

The multiples follow a gamma law. Without them, systems that fail more and happen to be watched for
longer look like ageing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliability.numerics.bootstrap import REPLICATES, SEED
from reliability.numerics.distributions import Floats, Weibull, floats
from reliability.numerics.repairable import History, pooled

LEVEL = 0.05  # one-sided, of the likelihood ratio against systems that are alike
FEWEST_SYSTEMS = 3
LEAST_LOG_VARIANCE, WIDTH = -12.0, 1e-3


@dataclass(frozen=True)
class Frailty:
    process: Weibull  # of the average system
    spread: float  # the deviation of the systems' rates, as a share of their mean
    shape_bounds: tuple[float, float]  # each one-sided at 95%
    plausible: tuple[Weibull, ...]


def fit_frailty(histories: Sequence[History], alike: Weibull) -> Frailty | None:
    """Fit systems whose failure rates differ, or return None unless they clearly do.

    `alike` is the process that was fitted on the assumption that they do not differ.
    """
    if len(histories) < FEWEST_SYSTEMS:
        return None
    failures, entries, ends = pooled(histories)
    counts, oldest = floats([len(each.failures) for each in histories]), float(ends.max())
    logs, entries, ends = float(np.log(failures / oldest).sum()), entries / oldest, ends / oldest

    def depth(point: Floats) -> float:
        """At ln shape, ln of the failures expected by the oldest age, and ln variance."""
        shape, level, size = math.exp(point[0]), math.exp(point[1]), math.exp(-point[2])
        expected = level * (ends**shape - entries**shape)
        own = special.gammaln(counts + size) - special.gammaln(size) - counts * math.log(size)
        own -= (counts + size) * np.log1p(expected / size)
        return -float(own.sum() + len(failures) * (point[0] + point[1]) + shape * logs)

    def process(log_shape: float, log_level: float) -> Weibull:
        shape = math.exp(log_shape)
        return Weibull(shape, oldest * math.exp(min(max(-log_level / shape, -200), 200)))

    start = [math.log(alike.shape), alike.shape * math.log(oldest / alike.scale)]
    bounds = [(start[0] - 3, start[0] + 3), (start[1] - 20, start[1] + 20), (LEAST_LOG_VARIANCE, 4)]
    best = optimize.minimize(depth, [*start, -2.0], method="L-BFGS-B", bounds=bounds)
    gain = depth(floats([*start, LEAST_LOG_VARIANCE])) - best.fun
    if not 2 * gain > special.ndtri(1 - LEVEL) ** 2:
        return None

    def bend(a: Floats, b: Floats) -> float:
        sides = ((1, a + b), (-1, a - b), (-1, b - a), (1, -a - b))
        return sum(sign * depth(best.x + step) for sign, step in sides) / (2 * WIDTH) ** 2

    steps = WIDTH * np.eye(3)
    information = floats([[bend(a, b) for a in steps] for b in steps])
    if np.linalg.eigvalsh(information).min() <= 0:
        return None
    root = np.linalg.cholesky(np.linalg.inv(information)[:2, :2])
    points = best.x[:2] + np.random.default_rng(SEED).standard_normal((REPLICATES, 2)) @ root.T
    low, high = np.exp(best.x[0] + special.ndtri([0.05, 0.95]) * root[0, 0]).tolist()
    plausible = tuple(process(*point) for point in points.clip(-30, 30).tolist())
    return Frailty(process(*best.x[:2]), math.exp(best.x[2] / 2), (low, high), plausible)
