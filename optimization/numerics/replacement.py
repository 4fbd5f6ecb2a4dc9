"""When to replace one part: by age, in blocks, or not until it fails. After Moczarski.

Ka is `cost_failure`, Kn is `cost_planned`, η the interval, and k(η) the long-run cost per unit
of use. Each replacement leaves the part as good as new.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from reliability.numerics.distributions import Distribution, Floats, floats, usable_life
from reliability.numerics.errors import InvalidInput, gettext_noop
from reliability.numerics.renewal import RenewalFunction

LARGEST_COST = 1e18
LARGEST_COST_RATIO = 1e9
# A smaller relative gain than this is rounding error, not a reason to plan.
LEAST_GAIN = 1e-7
LEAST_WORTHWHILE_SAVING = 0.01
# The first dip of the block curve, which is its deepest, comes well within this many mean lives.
BLOCK_HORIZON = 8.0
# Candidate intervals, as cumulative hazards: from next to no failures to next to no survivors.
HAZARDS = np.concatenate([np.geomspace(1e-14, 0.05, 80), np.geomspace(0.055, 25.0, 160)])


@dataclass(frozen=True)
class Policy:
    interval: float | None  # None where no interval beats running to failure
    cost_rate: float


@dataclass(frozen=True)
class Policies:
    age: Policy
    block: Policy
    run_to_failure: Policy

    @property
    def saving(self) -> float:
        """The share of the cost of running to failure that the best interval saves."""
        return 1 - self.age.cost_rate / self.run_to_failure.cost_rate if self.age.interval else 0.0


@dataclass(frozen=True, eq=False)
class CostCurve:
    """k(η), split into what failures cost and what planned work costs."""

    failure: Floats
    planned: Floats

    @property
    def total(self) -> Floats:
        return self.failure + self.planned


def compare_policies(
    distribution: Distribution, cost_failure: float, cost_planned: float
) -> Policies:
    return Policies(
        age=best_age(distribution, cost_failure, cost_planned),
        block=best_block(distribution, cost_failure, cost_planned),
        run_to_failure=run_to_failure(distribution, cost_failure),
    )


def run_to_failure(distribution: Distribution, cost_failure: float) -> Policy:
    """k = Ka / mean life."""
    return Policy(None, cost_failure / distribution.positive().mean_life)


def age_cost(
    distribution: Distribution, cost_failure: float, cost_planned: float, intervals: ArrayLike
) -> CostCurve:
    """k(η) = [Ka F(η) + Kn R(η)] / ∫₀^η R. The clock restarts at each failure."""
    life = distribution.positive()
    use = life.mean_use(intervals)
    return CostCurve(
        failure=cost_failure * life.failure_probability(intervals) / use,
        planned=cost_planned * life.survival(intervals) / use,
    )


def cost_rate_at(
    distribution: Distribution, cost_failure: float, cost_planned: float, interval: float | None
) -> float:
    """Of replacing by age at this interval, or of running to failure where it is None."""
    if interval is None:
        return run_to_failure(distribution, cost_failure).cost_rate
    return float(age_cost(distribution, cost_failure, cost_planned, interval).total)


def block_cost(
    renewals: RenewalFunction, cost_failure: float, cost_planned: float, intervals: ArrayLike
) -> CostCurve:
    """k(η) = [Kn + Ka H(η)] / η. Service keeps its marks, and failures are renewed in between."""
    marks = floats(intervals)
    return CostCurve(failure=cost_failure * renewals(marks) / marks, planned=cost_planned / marks)


def best_age(distribution: Distribution, cost_failure: float, cost_planned: float) -> Policy:
    """The cheapest age at which to replace, or running to failure where none beats that.

    The slope of k has the sign of λ(η) ∫₀^η R − F(η) − Kn/(Ka − Kn). Every rise of that through
    zero is solved for, since a hazard that rises and then falls gives more than one turning point.
    """
    check_costs(cost_failure, cost_planned)
    life = usable_life(distribution)
    best = run_to_failure(life, cost_failure)
    if cost_failure <= cost_planned:
        return best

    def slope(interval: ArrayLike) -> Floats:
        gain = life.hazard(interval) * life.mean_use(interval) - life.failure_probability(interval)
        return gain - cost_planned / (cost_failure - cost_planned)

    grid = _candidates(life)
    slopes = slope(grid)
    for index in np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0)):
        low, high = grid[index], grid[index + 1]
        interval = optimize.brentq(lambda age: float(slope(age)), low, high, xtol=low * 1e-13)
        rate = cost_rate_at(life, cost_failure, cost_planned, interval)
        best = _cheaper(best, Policy(float(interval), rate))
    return best


def best_block(distribution: Distribution, cost_failure: float, cost_planned: float) -> Policy:
    """The cheapest fixed spacing of service, or running to failure where none beats that.

    The curve can have several dips, so it is scanned first. The deepest is then refined with a
    renewal function on its own scale. The end of the scan is never an answer.
    """
    check_costs(cost_failure, cost_planned)
    life = usable_life(distribution)
    unplanned = run_to_failure(life, cost_failure)
    # Block service never costs less than the best age does.
    by_age = best_age(life, cost_failure, cost_planned).interval
    if by_age is None:
        return unplanned

    horizon = BLOCK_HORIZON * life.mean_life
    grid = np.union1d(_candidates(life), np.linspace(0, horizon, 400)[1:])
    grid = grid[grid <= horizon]
    # Near-equal neighbours would let rounding error pose as a dip.
    grid = grid[np.diff(grid, prepend=0.0) > 1e-9 * grid]
    rates = block_cost(RenewalFunction(life, horizon), cost_failure, cost_planned, grid).total
    index = int(np.argmin(rates))
    if index == len(grid) - 1:
        return unplanned

    low, high = grid[max(index - 2, 0)], grid[min(index + 2, len(grid) - 1)]
    renewals = RenewalFunction(life, high)

    def rate(share: float) -> float:
        return float(block_cost(renewals, cost_failure, cost_planned, share * high).total)

    found = optimize.minimize_scalar(
        rate, bounds=(low / high, 1.0), method="bounded", options={"xatol": 1e-10}
    )
    return _cheaper(unplanned, Policy(float(found.x * high), float(found.fun)))


def check_costs(cost_failure: float, cost_planned: float) -> None:
    if not 0 <= cost_failure < LARGEST_COST:
        raise InvalidInput("cost_failure", gettext_noop("Must be zero or more, and under 1e18."))
    if not 0 < cost_planned < LARGEST_COST or cost_failure > LARGEST_COST_RATIO * cost_planned:
        raise InvalidInput(
            "cost_planned",
            gettext_noop(
                "Must be above zero, under 1e18, and at least a billionth of a failure's cost: "
                "service that is free has no best interval."
            ),
        )


def _candidates(life: Distribution) -> Floats:
    ages = life.age_at_hazard(HAZARDS)
    return np.unique(ages[(ages > 1e-12 * float(life.age_at_hazard(math.log(2)))) & (ages < 1e250)])


def _cheaper(standing: Policy, challenger: Policy) -> Policy:
    return challenger if challenger.cost_rate < standing.cost_rate * (1 - LEAST_GAIN) else standing
