"""The choice of an interval for a part or a group of them, and how sure that choice is."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from optimization.numerics.groups import Group
from optimization.numerics.overhaul import best_overhaul, overhaul_cost
from optimization.numerics.replacement import (
    age_cost,
    best_age,
    best_ages,
    best_ages_of_table,
    cost_rate_at,
    cost_rates_at,
    run_to_failure,
)
from optimization.numerics.search import LEAST_GAIN, CostCurve, Policy
from reliability.numerics.distributions import Distribution, Floats, floats, stacked
from reliability.numerics.errors import InvalidInput
from reliability.numerics.tabulated import Draws, Tabulated

L = TypeVar("L")  # what is uncertain: a part's law, or a group of parts with theirs

CONFIDENCE = 0.9
# An averaged model's range holds as often as it says over all kinds of life together, but less
# often for some, such as a failure-free start. Its range of intervals is widened for their sake.
WIDER_CONFIDENCE = 0.95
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


class Decision(ABC, Generic[L]):
    limit: float | None  # the longest interval that is allowed

    @abstractmethod
    def curve(self, law: L, intervals: ArrayLike) -> CostCurve:
        """The cost per unit of use at each interval."""

    @abstractmethod
    def unplanned(self, law: L) -> float:
        """The cost per unit of use with no planned work."""

    @abstractmethod
    def best(self, law: L) -> Policy:
        """The cheapest interval that is allowed, if there is one."""

    @abstractmethod
    def typical_life(self, law: L) -> float:
        """Return a typical life, which sets the range of ages for a chart of the cost curve."""

    def rate(self, law: L, interval: float | None) -> float:
        return self.unplanned(law) if interval is None else float(self.curve(law, interval).total)

    def today(self, law: L, current: float | None) -> float:
        return self.rate(law, current)

    def rounded(self, law: L, best: float) -> float:
        """The best interval to two significant digits, or more where the curve is that sharp."""
        allowed = self.rate(law, best) * (1 + ROUNDING_ALLOWANCE)
        for digits in range(2, 6):
            interval = float(f"{best:.{digits}g}")
            if interval > (self.limit or math.inf):
                last_digit = 10.0 ** (math.floor(math.log10(best)) + 1 - digits)
                interval = float(f"{interval - last_digit:.{digits}g}")
            if self.rate(law, interval) <= allowed:
                return interval
        return best

    def near_best(self, law: L, best: float) -> tuple[float | None, float | None]:
        """The allowed intervals around the best that cost within NEAR of it. None is no end."""
        allowed = self.rate(law, best) * (1 + NEAR)

        def excess(ratio: float) -> float:
            return self.rate(law, best * ratio) - allowed

        def end(step: float) -> float | None:
            for power in range(1, 80):
                if excess(step**power) > 0:
                    return best * optimize.brentq(excess, step ** (power - 1), step**power)
            return None

        return end(1 / 1.1), min(filter(None, (end(1.1), self.limit)), default=None)

    def regret(self, law: L, interval: float | None) -> float:
        """The share by which an interval costs more than the best, if `law` is the true one."""
        return _share_over(self.rate(law, interval), self.best(law).cost_rate)

    def certainty(
        self, plausible: Iterable[L], advised: float | None, current: float | None
    ) -> Certainty | None:
        """Judge the advice under equally likely distributions. Return None if they are too few."""
        with np.errstate(all="ignore"):
            outcomes = self._outcomes(plausible, advised, current)
        if len(outcomes) < FEWEST_LAWS:
            return None
        outcomes.sort(axis=0)
        low, high = _ends(outcomes, CONFIDENCE)
        ages = low[0], high[0]
        if isinstance(plausible, Draws):
            ages = self._widened(outcomes[:, 0], plausible.table.step)
        soonest, latest = (age if math.isfinite(age) else None for age in ages)
        return Certainty((soonest, latest), (low[1], high[1]), (low[2], high[2]), high[3])

    def _widened(self, ages: Floats, step: float) -> tuple[float, float]:
        """Return the range of the sorted best ages, at least as wide as one step of the table."""
        (low, high), middle = _ends(ages, WIDER_CONFIDENCE), float(ages[len(ages) // 2])
        if middle == self.limit:
            return low, high
        longer = min(middle * math.exp(step / 2), self.limit or math.inf)
        return min(low, middle * math.exp(-step / 2)), max(high, longer)

    def _outcomes(self, laws: Iterable[L], advised: float | None, current: float | None) -> Floats:
        """For each law: the best interval, the saving's share and rate, and the regret."""
        return floats([self._outcome(law, advised, current) for law in laws])

    def _outcome(
        self, law: L, advised: float | None, current: float | None
    ) -> tuple[float, float, float, float]:
        try:
            best = self.best(law)
        except InvalidInput:  # so widely spread a life that nothing planned could pay
            best = Policy(None, 0.0)
        rate, baseline = self.rate(law, advised), self.today(law, current)
        share = -_share_over(rate, baseline)
        return best.interval or math.inf, share, baseline - rate, _share_over(rate, best.cost_rate)


@dataclass(frozen=True)
class PartDecision(Decision[Distribution]):
    cost_failure: float
    cost_planned: float
    limit: float | None = None

    def typical_life(self, law: Distribution) -> float:
        return law.positive().mean_life


@dataclass(frozen=True)
class Replacement(PartDecision):
    """The decision when to replace a part by age, and how certain that decision is.

    `best(life)` is `best_age`, and `rate(life, interval)` is the cost per unit of use.
    `rounded(life, best)` rounds the best interval, and `near_best(life, best)` gives the range
    that costs within 2% of it. `certainty(draws, advised, current)` gives ranges for the best
    `interval` and for the `saving_share` of the advised interval over the current one. Intervals
    are in the unit of the life, and None means running to failure. With fewer than 100 draws,
    `certainty` returns None.

    Args:
        cost_failure: The whole cost of one replacement after a failure.
        cost_planned: The cost of one planned replacement, in the same currency.
        limit: The longest interval allowed.

    >>> from optimization.numerics import Replacement
    >>> from reliability.numerics import Weibull
    >>> life, decision = Weibull(2.5, 1000), Replacement(cost_failure=500, cost_planned=100)
    >>> [round(end) for end in decision.near_best(life, decision.best(life).interval)]
    [414, 587]
    """

    def curve(self, law: Distribution, intervals: ArrayLike) -> CostCurve:
        return age_cost(law, self.cost_failure, self.cost_planned, intervals)

    def unplanned(self, law: Distribution) -> float:
        return run_to_failure(law, self.cost_failure).cost_rate

    def best(self, law: Distribution) -> Policy:
        return best_age(law, self.cost_failure, self.cost_planned, self.limit)

    def _outcomes(
        self, laws: Iterable[Distribution], advised: float | None, current: float | None
    ) -> Floats:
        if isinstance(laws, Draws):
            return self._of_table(laws.table, advised, current)
        families: dict[type, list[Distribution]] = {}
        for law in laws:
            families.setdefault(type(law), []).append(law)
        found = [self._of_one_family(some, advised, current) for some in families.values()]
        return np.concatenate(found) if found else floats([])

    def _of_table(self, lives: Tabulated, advised: float | None, current: float | None) -> Floats:
        terms = lives, self.cost_failure, self.cost_planned
        ages, least = best_ages_of_table(*terms, self.limit)
        rates, today = (cost_rates_at(*terms, each) for each in (advised, current))
        over = np.nan_to_num(floats([rates / today, rates / least]), nan=1.0).clip(0, 1e6) - 1
        return np.column_stack([ages, -over[0], today - rates, over[1].clip(0)])

    def _of_one_family(
        self, laws: list[Distribution], advised: float | None, current: float | None
    ) -> Floats:
        terms = stacked(laws).positive(), self.cost_failure, self.cost_planned
        ages, least = best_ages(*terms, self.limit)
        rates, today = (cost_rates_at(*terms, each)[:, 0] for each in (advised, current))
        found = np.column_stack([ages, 1 - rates / today, today - rates, rates / least - 1])
        # Laws near the edge of what can be computed go through the guards, one by one.
        for at in np.flatnonzero(~(np.abs(found[:, [1, 3]]) < 1e3).all(axis=1)):
            found[at] = self._outcome(laws[at], advised, current)
        return found


@dataclass(frozen=True)
class Overhaul(PartDecision):
    """The decision when to overhaul a repaired part.

    Never overhauling has no long-run cost rate, since repairs grow ever more frequent. The cost of
    repairs at the parts' present ages is used in its place.
    """

    present_ages: Sequence[float] = ()

    def curve(self, law: Distribution, intervals: ArrayLike) -> CostCurve:
        return overhaul_cost(law, self.cost_failure, self.cost_planned, intervals)

    def unplanned(self, law: Distribution) -> float:
        return self.cost_failure * float(law.hazard(self.present_ages or law.mean_life).mean())

    def best(self, law: Distribution) -> Policy:
        found = best_overhaul(law, self.cost_failure, self.cost_planned)
        interval = min(filter(None, (found.interval if found else None, self.limit)), default=None)
        return Policy(interval, self.rate(law, interval))


@dataclass(frozen=True)
class Together(Decision[Group]):
    """The interval that a group of parts shares. Today, each part is taken to be on its own."""

    limit: float | None = None
    least_gain: float = LEAST_GAIN

    def curve(self, law: Group, intervals: ArrayLike) -> CostCurve:
        return law.curve(intervals)

    def unplanned(self, law: Group) -> float:
        return law.unplanned

    def best(self, law: Group) -> Policy:
        return law.best(self.least_gain)

    def typical_life(self, law: Group) -> float:
        return min(part.life.mean_life for part in law.parts)

    def today(self, law: Group, current: float | None) -> float:
        return sum(
            part.count
            * cost_rate_at(part.life, *law.withdrawal.added_to(part), part.current_interval)
            for part in law.parts
        )


def _ends(outcomes: Floats, confidence: float) -> tuple[Any, Any]:
    """Return the lower and upper ends of the central range of each sorted column."""
    tail = round((1 - confidence) / 2 * (len(outcomes) + 1))
    return outcomes[tail - 1].tolist(), outcomes[-tail].tolist()


def _share_over(rate: float, reference: float) -> float:
    """Return the share by which `rate` exceeds `reference`, capped so that it stays finite."""
    if rate == reference:
        return 0.0
    return min(rate / reference - 1, 1e6) if reference > 0 and math.isfinite(rate) else 1e6
