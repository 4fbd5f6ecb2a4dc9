"""The first failure among parts that all start new: its law, R = ΠR, and its expected cost G."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from scipy import interpolate

from optimization.numerics.parts import Part
from reliability.numerics.distributions import Distribution, Exponential, Floats, Weibull, floats
from reliability.numerics.renewal import Life
from reliability.numerics.tabulated import Tabulated

# The table runs between these cumulative hazards: from next to no failures to no survivors.
FIRST_HAZARD, LAST_HAZARD = 1e-13, 45.0
PANELS, MOST_HALVINGS, MOST_ROUGH, TOLERANCE = 800, 16, 2000, 1e-9


class FirstFailure(Life, Protocol):
    def cost(self, age: ArrayLike) -> Floats:
        """G: the expected cost of a first failure by this age."""

    @property
    def mean_cost(self) -> float: ...


def first_failure(parts: Sequence[Part], costs: Sequence[float]) -> FirstFailure:
    """Model the first failure among the parts. `costs` gives its cost for each of them."""
    if len(parts) == 1:
        life, count = parts[0].life, parts[0].count
        if count == 1 or isinstance(life, Exponential):
            return _Closed(life.rescaled(1 / count), costs[0])
        if isinstance(life, Tabulated):
            return _Closed(life.first_of(count), costs[0])
        if isinstance(life, Weibull):
            return _Closed(life.rescaled(count ** (-1 / life.shape)), costs[0])
    return _Tabulated(parts, costs)


class _Closed:
    """The first failure in closed form, where it has the same family as the part's life."""

    def __init__(self, law: Distribution, cost: float) -> None:
        self.law, self.mean_cost, self.mean_life = law, cost, law.mean_life

    def failure_probability(self, age: ArrayLike) -> Floats:
        return self.law.failure_probability(age)

    def mean_use(self, age: ArrayLike) -> Floats:
        return self.law.mean_use(age)

    def quantile(self, share: ArrayLike) -> Floats:
        return self.law.quantile(share)

    def cost(self, age: ArrayLike) -> Floats:
        return self.mean_cost * self.law.failure_probability(age)


class _Tabulated:
    """F, ∫R and G on a grid of ln t that is finer wherever R bends, with exact slopes."""

    def __init__(self, parts: Sequence[Part], costs: Sequence[float]) -> None:
        self._priced = list(zip(parts, costs, strict=True))
        first, last = (
            min(float(part.life.age_at_hazard(total / part.count)) for part in parts)
            for total in (FIRST_HAZARD, LAST_HAZARD)
        )
        logs = self._refined(
            np.linspace(math.log(max(first, 1e-40 * last)), math.log(last), PANELS)
        )
        hazard, slopes = self._at(logs)
        _middle_hazard, middle = self._at((logs[:-1] + logs[1:]) / 2)
        panels = np.diff(logs) / 6 * (slopes[:, :-1] + 4 * middle + slopes[:, 1:])  # Simpson's rule
        failed = -math.expm1(-hazard[0])
        early = slopes[2, 0] / slopes[0, 0] * failed if slopes[0, 0] else 0.0
        starts = floats([[failed], [math.exp(logs[0])], [early]])
        values = np.cumsum(np.hstack([starts, panels]), axis=1)
        values[0] = -np.expm1(-hazard)
        self._logs, self._failed = logs, values[0]
        self._curves = [
            interpolate.CubicHermiteSpline(logs, *each) for each in zip(values, slopes, strict=True)
        ]
        self.mean_life, self.mean_cost = float(values[1, -1]), float(values[2, -1])

    def failure_probability(self, age: ArrayLike) -> Floats:
        return self._read(0, age)

    def mean_use(self, age: ArrayLike) -> Floats:
        return self._read(1, age)

    def cost(self, age: ArrayLike) -> Floats:
        return self._read(2, age)

    def quantile(self, share: ArrayLike) -> Floats:
        return floats(np.exp(np.interp(floats(share), self._failed, self._logs)))

    def _read(self, curve: int, age: ArrayLike) -> Floats:
        ages, (first, last) = floats(age), np.exp(self._logs[[0, -1]])
        found = self._curves[curve](np.log(np.clip(ages, first, last)))
        return floats(found * (np.minimum(ages, first) / first))

    def _at(self, logs: Floats) -> tuple[Floats, Floats]:
        """The cumulative hazard, and the slopes of F, ∫R and G against ln t."""
        ages, (total, rate, cost_rate) = np.exp(logs), np.zeros((3, len(logs)))
        for part, cost in self._priced:
            log_survival = part.life.log_survival(ages)
            hazard = part.count * np.exp(part.life.log_density(ages) - log_survival)
            total -= part.count * log_survival
            rate += hazard
            cost_rate += cost * hazard
        return total, np.exp(-total) * ages * np.stack([rate, np.ones(len(logs)), cost_rate])

    def _refined(self, logs: Floats) -> Floats:
        """Halve each panel at whose middle the cubic through its ends misses R."""
        nodes, lows, highs = [logs], logs[:-1], logs[1:]
        for _ in range(MOST_HALVINGS):
            middles = (lows + highs) / 2
            hazard, slopes = self._at(np.concatenate([lows, middles, highs]))
            (before, there, after), (rise, _rise, fall) = (
                np.split(np.exp(-hazard), 3),
                np.split(slopes[0], 3),
            )
            rough = (
                np.abs((before + after) / 2 + (highs - lows) * (fall - rise) / 8 - there)
                > TOLERANCE
            )
            # Only rounding error is rough everywhere, and halving would never smooth it.
            if not 0 < rough.sum() <= MOST_ROUGH:
                break
            nodes.append(middles[rough])
            lows, highs = (
                np.append(lows[rough], middles[rough]),
                np.append(middles[rough], highs[rough]),
            )
        return np.sort(np.concatenate(nodes))
