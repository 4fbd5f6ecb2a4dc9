"""When to retire a vehicle: at the age that makes its equivalent annual cost least.

With the price P, each year's cost cᵢ at its end, the resale value Sₙ and v = 1/(1 + r), keeping a
vehicle for n years costs (P + Σ cᵢ vⁱ − Sₙ vⁿ) / Σ vⁱ a year.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from optimization.numerics.cost_curves import MOST_STEPS, RunningCosts, range_of
from optimization.numerics.decisions import NEAR
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.errors import (
    InvalidInput,
    gettext_noop,
    require_not_negative,
    require_positive,
)

MOST_YEARS = 2 * MOST_STEPS
TIE = 1e-9  # annual costs that differ by a smaller share are equal


@dataclass(frozen=True)
class EconomicLife:
    best_age: int
    annual_cost: float
    reached: bool  # if not, `best_age` is only the last year known
    near_best: tuple[int, int]  # the ages around it that cost within 2% of it
    annual_costs: tuple[float, ...]  # of keeping it for 1, 2, … years
    # Of keeping it for its 1st, 2nd, … year: running it, the value that it loses, and interest.
    marginal_costs: tuple[float, ...]


@dataclass(frozen=True)
class Ownership:
    """What it costs to own a vehicle. Its value falls by a share each year, down to a floor."""

    price: float
    resale_value: float = 0.0  # the floor
    depreciation: float = 1.0
    discount_rate: float = 0.0

    def resale_values(self, years: int) -> Floats:
        falling = self.price * (1 - self.depreciation) ** np.arange(1, years + 1)
        return floats(np.maximum(falling, min(self.resale_value, self.price)))

    def life(self, yearly_costs: Floats) -> EconomicLife:
        resale = self.resale_values(len(yearly_costs))
        return economic_life(self.price, yearly_costs, resale, self.discount_rate)

    def ranges(self, curve: RunningCosts) -> tuple[tuple[int, int | None], tuple[float, float]]:
        """The 90% ranges of the economic life and of its annual cost. None is past the curve."""
        years, life = len(curve.costs), self.life(curve.costs)
        annual = _annual(self.price, curve.draws, self.resale_values(years), self.discount_rate)
        soonest, latest = map(int, range_of(annual.argmin(axis=-1) + 1, life.best_age))
        if not curve.known[:soonest].any():  # it may then lie at any of those unseen ages
            soonest = 1
        least, most = map(float, range_of(annual.min(axis=-1), life.annual_cost))
        return (soonest, latest if life.reached and latest < years else None), (least, most)


def economic_life(
    price: float, yearly_costs: ArrayLike, resale_values: ArrayLike, discount_rate: float = 0.0
) -> EconomicLife:
    """Find the number of years for which a vehicle is cheapest to keep.

    Args:
        price: What a new one costs. All money is at today's prices.
        yearly_costs: What it costs to run in its first year, its second, and so on.
        resale_values: What it would sell for at the end of each of those years.
        discount_rate: The yearly interest on money, above inflation: 0.04 for 4%.

    Returns:
        The `best_age` in years, its `annual_cost`, and the `annual_costs` of all ages. If `reached`
        is false, the cost is still falling in the last year given, and the least may come later.

    >>> from optimization.numerics import economic_life
    >>> costs = [8000 + 3000 * year for year in range(20)]
    >>> life = economic_life(300_000, costs, [300_000 * 0.8**age for age in range(1, 21)])
    >>> life.best_age, round(life.annual_cost), life.reached
    (12, 47782, True)
    """
    costs, resale = floats(yearly_costs), floats(resale_values)
    require_positive(price=price)
    if costs.ndim != 1 or not 1 <= len(costs) <= MOST_YEARS:
        message = gettext_noop("Give from 1 to %(most)d years.")
        raise InvalidInput("yearly_costs", message, most=MOST_YEARS)
    if resale.shape != costs.shape:
        message = gettext_noop("There are %(given)d values for %(years)d years.")
        raise InvalidInput("resale_values", message, given=resale.size, years=len(costs))
    for cost, value in zip(costs, resale, strict=True):
        require_not_negative(yearly_costs=cost, resale_values=value)
    if not 0 <= discount_rate <= 1:
        raise InvalidInput("discount_rate", gettext_noop("Must be from 0 to 1, such as 0.04."))

    annual = _annual(price, costs, resale, discount_rate)
    least = float(annual.min())
    is_least, is_near = (annual <= least + share * abs(least) for share in (TIE, NEAR))
    best = int(is_least.argmax())
    dearer = np.flatnonzero(~is_near)
    first, last = (
        dearer[dearer < best].max(initial=-1),
        dearer[dearer > best].min(initial=len(costs)),
    )
    marginal = costs + np.append(price, resale[:-1]) * (1 + discount_rate) - resale
    return EconomicLife(
        best_age=best + 1,
        annual_cost=float(annual[best]),
        reached=not is_least[-1],
        near_best=(int(first) + 2, int(last)),
        annual_costs=tuple(annual.tolist()),
        marginal_costs=tuple(marginal.tolist()),
    )


def _annual(price: float, costs: Floats, resale: Floats, discount_rate: float) -> Floats:
    worth = (1 + discount_rate) ** -np.arange(1.0, len(resale) + 1)
    return floats((price + (costs * worth).cumsum(axis=-1) - resale * worth) / worth.cumsum())
