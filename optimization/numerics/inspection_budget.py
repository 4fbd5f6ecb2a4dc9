"""Two levels of inspection on one budget. After Rosiński, with equations rebuilt from his prose.

    Kg = 1 / (1 + (λ²/μ + λ₁²/μ₁ + λ₂²/μ₂) / (λ + λ₁ + λ₂))

Each rate out of the working state is weighted by its share of their sum, which is the paper's
device for letting inspections displace failures.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike
from scipy import optimize

from reliability.numerics.distributions import Floats, floats
from reliability.numerics.errors import InvalidInput, gettext_noop, require_positive

FULL_BUDGET = 2.0


@dataclass(frozen=True)
class Split:
    rates: tuple[float, float]  # inspections per hour
    share: float | None  # of the budget, for the first level; None where there is no budget
    availability: float


@dataclass(frozen=True)
class TwoLevels:
    failure_rate: float
    repair_hours: float
    inspection_hours: Sequence[float]

    def __post_init__(self) -> None:
        require_positive(failure_rate=self.failure_rate, repair_hours=self.repair_hours)
        if len(self.inspection_hours) != 2:
            raise InvalidInput("inspection_hours", gettext_noop("Give two numbers."))
        for hours in self.inspection_hours:
            require_positive(inspection_hours=hours)

    @cached_property
    def optimal_rates(self) -> tuple[float, float]:
        """λᵢ* = μᵢ λ (√(1 + M/μ) − 1) / M, where M = μ₁ + μ₂."""
        first, second = (1 / hours for hours in self.inspection_hours)
        root = math.sqrt(1 + (first + second) * self.repair_hours)
        factor = self.failure_rate * self.repair_hours / (root + 1)
        return first * factor, second * factor

    def rates(self, budget: ArrayLike, share: ArrayLike) -> tuple[Floats, Floats]:
        """λ₁ = k₁ C λ₁* and λ₂ = (1 − k₁) C λ₂*."""
        spent, (first, second) = floats(budget), self.optimal_rates
        return spent * floats(share) * first, spent * (1 - floats(share)) * second

    def availability(self, first: ArrayLike, second: ArrayLike) -> Floats:
        stopped, leaving = self._sums(floats(first), floats(second))
        return 1 / (1 + stopped / leaving)

    def best_split(self, budget: float) -> Split:
        """Downtime is convex over linear in the share, so its slope changes sign at most once."""
        if not 0 <= budget <= FULL_BUDGET:
            raise InvalidInput("budget", gettext_noop("Must be from 0 to 2."))
        if not budget:
            return Split((0.0, 0.0), None, float(self.availability(0, 0)))
        (full_first, full_second), (short, long) = self.optimal_rates, self.inspection_hours

        def slope(share: float) -> float:
            first, second = self.rates(budget, share)
            stopped, leaving = self._sums(first, second)
            rise = 2 * (first * short * full_first - second * long * full_second)
            return float(rise - stopped / leaving * (full_first - full_second))

        share = 0.0 if slope(0) >= 0 else 1.0 if slope(1) <= 0 else optimize.brentq(slope, 0, 1)
        first, second = map(float, self.rates(budget, share))
        return Split((first, second), share, float(self.availability(first, second)))

    def _sums(self, first: Floats, second: Floats) -> tuple[Floats, Floats]:
        short, long = self.inspection_hours
        stopped = self.failure_rate**2 * self.repair_hours + first**2 * short + second**2 * long
        return stopped, self.failure_rate + first + second
