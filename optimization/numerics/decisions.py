"""The choice of an interval for a renewed or a repaired part, and how sure that choice is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from optimization.numerics.overhaul import best_overhaul, overhaul_cost
from optimization.numerics.replacement import CostCurve, Policy, age_cost, best_age, run_to_failure
from reliability.numerics.distributions import Distribution, floats
from reliability.numerics.errors import InvalidInput

CONFIDENCE = 0.9
NEAR = 0.02  # of the least cost
ROUNDING_ALLOWANCE = 0.002  # likewise
FEWEST_LAWS = 100


@dataclass(frozen=True)
class Certainty:
    """Ranges at CONFIDENCE. An interval of None is no planned work at all."""

    interval: tuple[float | None, float | None]  # where the truly best one lies
    saving_share: tuple[float, float]  # from the advice; below 0 where it would lose
    saving_rate: tuple[float, float]
    regret: float  # the advice costs at most this share over the truly best, 19 times in 20


@dataclass(frozen=True)
class Decision(ABC):
    cost_failure: float
    cost_planned: float

    @abstractmethod
    def curve(self, law: Distribution, intervals: ArrayLike) -> CostCurve:
        """The cost per unit of use at each interval."""

    @abstractmethod
    def unplanned(self, law: Distribution) -> float:
        """The cost per unit of use with no planned work."""

    @abstractmethod
    def best(self, law: Distribution) -> Policy:
        """The cheapest interval, if there is one."""

    def rate(self, law: Distribution, interval: float | None) -> float:
        return self.unplanned(law) if interval is None else float(self.curve(law, interval).total)

    def rounded(self, law: Distribution, best: float) -> float:
        """The best interval to two significant digits, or more where the curve is that sharp."""
        allowed = self.rate(law, best) * (1 + ROUNDING_ALLOWANCE)
        roundings = (float(f"{best:.{digits}g}") for digits in range(2, 6))
        return next((each for each in roundings if self.rate(law, each) <= allowed), best)

    def near_best(self, law: Distribution, best: float) -> tuple[float | None, float | None]:
        """The intervals around the best that cost within NEAR of it. None is no limit."""
        allowed = self.rate(law, best) * (1 + NEAR)

        def excess(ratio: float) -> float:
            return self.rate(law, best * ratio) - allowed

        def limit(step: float) -> float | None:
            for power in range(1, 80):
                if excess(step**power) > 0:
                    return best * optimize.brentq(excess, step ** (power - 1), step**power)
            return None

        return limit(1 / 1.1), limit(1.1)

    def regret(self, law: Distribution, interval: float | None) -> float:
        """The share by which an interval costs more than the best, if `law` is the true one."""
        return _share_over(self.rate(law, interval), self.best(law).cost_rate)

    def certainty(
        self, plausible: Sequence[Distribution], advised: float | None, current: float | None
    ) -> Certainty | None:
        """Over the bootstrap's laws. None where there are too few of them."""
        if len(plausible) < FEWEST_LAWS:
            return None
        with np.errstate(all="ignore"):
            outcomes = floats([self._outcome(law, advised, current) for law in plausible])
        outcomes.sort(axis=0)
        tail = round((1 - CONFIDENCE) / 2 * (len(plausible) + 1))
        low, high = outcomes[tail - 1].tolist(), outcomes[-tail].tolist()
        soonest, latest = (age if math.isfinite(age) else None for age in (low[0], high[0]))
        return Certainty((soonest, latest), (low[1], high[1]), (low[2], high[2]), high[3])

    def _outcome(
        self, law: Distribution, advised: float | None, current: float | None
    ) -> tuple[float, float, float, float]:
        try:
            best = self.best(law)
        except InvalidInput:  # so widely spread a life that nothing planned could pay
            best = Policy(None, 0.0)
        rate, baseline = self.rate(law, advised), self.rate(law, current)
        share = -_share_over(rate, baseline)
        return best.interval or math.inf, share, baseline - rate, _share_over(rate, best.cost_rate)


@dataclass(frozen=True)
class Replacement(Decision):
    """Replacing by age, which never costs more than replacing in blocks."""

    def curve(self, law: Distribution, intervals: ArrayLike) -> CostCurve:
        return age_cost(law, self.cost_failure, self.cost_planned, intervals)

    def unplanned(self, law: Distribution) -> float:
        return run_to_failure(law, self.cost_failure).cost_rate

    def best(self, law: Distribution) -> Policy:
        return best_age(law, self.cost_failure, self.cost_planned)


@dataclass(frozen=True)
class Overhaul(Decision):
    """Never overhauling has no long-run cost, so repairs at the present ages stand for it."""

    present_ages: Sequence[float]

    def curve(self, law: Distribution, intervals: ArrayLike) -> CostCurve:
        return overhaul_cost(law, self.cost_failure, self.cost_planned, intervals)

    def unplanned(self, law: Distribution) -> float:
        return self.cost_failure * float(law.hazard(self.present_ages or law.mean_life).mean())

    def best(self, law: Distribution) -> Policy:
        found = best_overhaul(law, self.cost_failure, self.cost_planned)
        return found or Policy(None, self.unplanned(law))


def _share_over(rate: float, reference: float) -> float:
    """Capped, so that a reference of next to nothing still gives a number."""
    if rate == reference:
        return 0.0
    return min(rate / reference - 1, 1e6) if reference > 0 and math.isfinite(rate) else 1e6
