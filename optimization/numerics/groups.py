"""Parts that share one interval. Moczarski's fifteen strategies are built from these three kinds.

A group's planned visit costs P = Sn + ΣKn.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from optimization.numerics.first_failure import FirstFailure, first_failure
from optimization.numerics.parts import Part, Withdrawal
from optimization.numerics.search import LEAST_GAIN, CostCurve, Policy, cheaper, deepest_dip
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.renewal import Renewals

# The first dip of a block curve, which is its deepest, comes well within this many mean lives.
BLOCK_HORIZON = 7.5
NEARLY_ALL = 1 - 1e-11
LAST_STRETCH = np.linspace(0.95, 1, 101)  # many lives on, dips are narrower than the scan's steps


@dataclass(frozen=True)
class Group(ABC):
    parts: tuple[Part, ...]
    withdrawal: Withdrawal
    _best: dict[float, Policy] = field(default_factory=dict, init=False, repr=False, compare=False)

    @abstractmethod
    def curve(self, intervals: ArrayLike) -> CostCurve:
        """k(η), for the whole group."""

    @property
    @abstractmethod
    def unplanned(self) -> float:
        """The cost per unit of use with no planned visit."""

    @property
    @abstractmethod
    def horizon(self) -> float:
        """The longest interval worth searching when there is no limit."""

    @cached_property
    def planned(self) -> float:
        return self.withdrawal.planned + sum(part.count * part.cost_planned for part in self.parts)

    @cached_property
    def limit(self) -> float | None:
        """The longest interval that the parts' limits and steps allow."""
        return min(filter(None, (part.longest for part in self.parts)), default=None)

    def vouched(self, interval: float | None) -> float | None:
        """Cap the interval at the ages that the parts are known to have reached."""
        seen = (part.longest_seen for part in self.parts)
        return min(filter(None, (interval, *seen)), default=None)

    def rate(self, interval: float | None) -> float:
        return self.unplanned if interval is None else float(self.curve(interval).total)

    def best(self, least_gain: float = LEAST_GAIN) -> Policy:
        """The cheapest interval within the limit. With no limit, it must gain `least_gain`."""
        if least_gain not in self._best:
            self._best[least_gain] = self._search(least_gain)
        return self._best[least_gain]

    def _search(self, least_gain: float) -> Policy:
        fallback = Policy(self.limit, self.rate(self.limit))
        if not fallback.cost_rate or not any(part.may_wear for part in self.parts):
            return fallback
        # A limit rules out running to failure, so even the last dip before it may be the best.
        longest = self.limit or self.horizon
        # Visits alone would cost more than the fallback at any much shorter interval.
        shortest = min(self.planned / fallback.cost_rate, longest) / 4

        def allowed_rate(intervals: Floats) -> Floats:
            rates = self.curve(intervals).total
            return np.where(intervals > (self.limit or math.inf), np.inf, rates)

        dip = deepest_dip(allowed_rate, shortest, 1.02 * longest, marks=longest * LAST_STRETCH)
        return cheaper(fallback, dip, LEAST_GAIN if self.limit else least_gain)


class _Joint(Group):
    """A failure renews the whole group, for the failed part's Ka + Sa and each other part's Kn."""

    @cached_property
    def first(self) -> FirstFailure:
        renewing = sum(part.count * part.cost_planned for part in self.parts)
        extra = renewing + self.withdrawal.failure
        costs = [part.cost_failure + (extra - part.cost_planned) for part in self.parts]
        return first_failure(self.parts, costs)

    @property
    def unplanned(self) -> float:
        return self.first.mean_cost / self.first.mean_life


class JointAge(_Joint):
    """k(η) = [G(η) + P R(η)] / ∫₀^η R. The clock restarts at each failure."""

    def curve(self, intervals: ArrayLike) -> CostCurve:
        use, failed = self.first.mean_use(intervals), self.first.failure_probability(intervals)
        return CostCurve(self.first.cost(intervals) / use, self.planned * (1 - failed) / use)

    @property
    def horizon(self) -> float:
        return float(self.first.quantile(NEARLY_ALL))


class JointBlocks(_Joint):
    """k(η) = [P + C(η)] / η, where C = G + C∗dF. A failure does not move the planned visits."""

    @cached_property
    def _costs(self) -> Renewals:
        return Renewals(self.first, self.first.cost)

    def curve(self, intervals: ArrayLike) -> CostCurve:
        marks = floats(intervals)
        return CostCurve(self._costs(marks) / marks, self.planned / marks)

    @property
    def horizon(self) -> float:
        return BLOCK_HORIZON * self.first.mean_life


class MixedBlocks(Group):
    """k(η) = [P + ΣH(η)(Ka + Sa)] / η. Between planned visits, only a failed part is renewed."""

    def curve(self, intervals: ArrayLike) -> CostCurve:
        marks = floats(intervals)
        failures = floats(
            sum(self._all_failing(part) * part.renewals(marks) for part in self.parts)
        )
        return CostCurve(failures / marks, self.planned / marks)

    @property
    def unplanned(self) -> float:
        return sum(self._all_failing(part) / part.life.mean_life for part in self.parts)

    @property
    def horizon(self) -> float:
        return BLOCK_HORIZON * max(part.life.mean_life for part in self.parts)

    def _all_failing(self, part: Part) -> float:
        return part.count * (part.cost_failure + self.withdrawal.failure)
