"""When to replace one part: by age, in blocks, or not until it fails. After Moczarski.

Ka is `cost_failure`, Kn is `cost_planned`, η the interval, and k(η) the long-run cost per unit
of use. Each replacement leaves the part as good as new. A `limit` is the longest interval allowed.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from optimization.numerics.groups import MixedBlocks
from optimization.numerics.parts import Part, Withdrawal, check_costs
from optimization.numerics.search import LEAST_GAIN, CostCurve, Policy, cheaper
from reliability.numerics.distributions import Distribution, Floats, Weibull, floats, usable_life
from reliability.numerics.tabulated import Tabulated

LEAST_WORTHWHILE_SAVING = 0.01
LEAST_TABULATED_GAIN = 1e-4  # a smaller one may be the table's own error
# Candidate intervals, as cumulative hazards: from next to no failures to next to no survivors.
HAZARDS = np.concatenate([np.geomspace(1e-14, 0.05, 80), np.geomspace(0.055, 25.0, 160)])


@dataclass(frozen=True)
class Policies:
    age: Policy
    block: Policy
    run_to_failure: Policy

    @property
    def saving(self) -> float:
        """The share of the cost of running to failure that the best interval saves."""
        unplanned = self.run_to_failure.cost_rate
        return 1 - self.age.cost_rate / unplanned if self.age.interval and unplanned else 0.0


def compare_policies(
    distribution: Distribution, cost_failure: float, cost_planned: float, limit: float | None = None
) -> Policies:
    """Compare replacing by age, replacing in blocks at fixed times, and running to failure.

    The arguments and their units are those of `best_age`.

    Returns:
        The policies `age`, `block` and `run_to_failure`, each with its `interval` and
        `cost_rate`, and the `saving` of the first over the last, as a share.

    >>> from optimization.numerics import compare_policies
    >>> from reliability.numerics import Weibull
    >>> found = compare_policies(Weibull(2.5, 1000), cost_failure=500, cost_planned=100)
    >>> round(found.age.interval), round(found.block.interval), round(found.saving, 2)
    (493, 478, 0.39)
    """
    return Policies(
        age=best_age(distribution, cost_failure, cost_planned, limit),
        block=best_block(distribution, cost_failure, cost_planned, limit),
        run_to_failure=run_to_failure(distribution, cost_failure),
    )


def run_to_failure(distribution: Distribution, cost_failure: float) -> Policy:
    """k = Ka / mean life."""
    return Policy(None, cost_failure / distribution.positive().mean_life)


def age_cost(
    distribution: Distribution, cost_failure: float, cost_planned: float, intervals: ArrayLike
) -> CostCurve:
    """Price replacement by age at each interval η: k(η) = [Ka F(η) + Kn R(η)] / ∫₀^η R.

    Args:
        distribution: The part's life. The clock restarts at each failure.
        cost_failure: Ka, the whole cost of one replacement after a failure.
        cost_planned: Kn, the cost of one planned replacement, in the same currency.
        intervals: One age or an array of ages above zero, in the unit of the life.

    Returns:
        The arrays `failure`, `planned` and their `total`, in money per unit of use.

    >>> from optimization.numerics import age_cost
    >>> from reliability.numerics import Weibull
    >>> age_cost(Weibull(2.5, 1000), 500, 100, [250, 500, 1000]).total.round(3).tolist()
    [0.453, 0.346, 0.452]
    """
    life = distribution.positive()
    use = life.mean_use(intervals)
    return CostCurve(
        failure=cost_failure * life.failure_probability(intervals) / use,
        planned=cost_planned * life.survival(intervals) / use,
    )


def cost_rate_at(
    distribution: Distribution, cost_failure: float, cost_planned: float, interval: float | None
) -> float:
    """Return the cost per unit of use of replacing at this age, or only on failure if None."""
    if interval is None:
        return run_to_failure(distribution, cost_failure).cost_rate
    return float(age_cost(distribution, cost_failure, cost_planned, interval).total)


def cost_rates_at(
    lives: Distribution, cost_failure: float, cost_planned: float, interval: float | None
) -> Floats:
    """Do as `cost_rate_at` for stacked or tabulated distributions, all at once."""
    if interval is None:
        return cost_failure / floats(lives.mean_life)
    return age_cost(lives, cost_failure, cost_planned, interval).total


def best_age(
    distribution: Distribution, cost_failure: float, cost_planned: float, limit: float | None = None
) -> Policy:
    """Find the cheapest age at which to replace a part.

    The slope of k has the sign of λ(η) ∫₀^η R − F(η) − Kn/(Ka − Kn). Every rise of that through
    zero is solved for, since a hazard that rises and then falls gives more than one turning point.

    Args:
        distribution: The part's life. It is trusted at every age, even those never observed.
        cost_failure: Ka, the whole cost of one replacement after a failure.
        cost_planned: Kn, the cost of one planned replacement, in the same currency.
        limit: The longest interval allowed, in the unit of the life. See `step_past`.

    Returns:
        The `interval`, which is None if running to failure is cheapest, and the long-run
        `cost_rate` in money per unit of use.

    >>> from optimization.numerics import best_age
    >>> from reliability.numerics import Weibull
    >>> best = best_age(Weibull(2.5, 1000), cost_failure=500, cost_planned=100)
    >>> round(best.interval), round(best.cost_rate, 3)
    (493, 0.346)
    """
    check_costs(cost_failure, cost_planned)
    life = usable_life(distribution)
    best = Policy(limit, cost_rate_at(life, cost_failure, cost_planned, limit))
    if cost_failure <= cost_planned:
        return best
    if isinstance(life, Weibull) and (found := _weibull_age(life, cost_failure, cost_planned)):
        return cheaper(best, found) if (found.interval or 0.0) <= (limit or math.inf) else best

    slope = partial(_slope, life, cost_failure, cost_planned)
    grid = _candidates(life)
    slopes = slope(grid)
    for index in np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0)):
        low, high = grid[index], grid[index + 1]
        interval = optimize.brentq(lambda age: float(slope(age)), low, high, xtol=low * 1e-13)
        rate = cost_rate_at(life, cost_failure, cost_planned, interval)
        if interval <= (limit or math.inf):
            best = cheaper(best, Policy(float(interval), rate))
    return best


def best_ages(
    lives: Distribution, cost_failure: float, cost_planned: float, limit: float | None = None
) -> tuple[Floats, Floats]:
    """Return the best ages and their cost rates for stacked distributions, to about six digits.

    An infinite age means running to failure. In all five families the hazard turns once at most,
    so the slope rises through zero once.
    """
    ceiling = np.full(np.shape(lives.mean_life), limit or np.inf)
    standing = cost_rates_at(lives, cost_failure, cost_planned, limit)
    if cost_failure <= cost_planned:
        return ceiling[:, 0], standing[:, 0]
    grid = lives.age_at_hazard(HAZARDS[7::8])
    slopes = _slope(lives, cost_failure, cost_planned, grid)
    rises = (slopes[:, :-1] < 0) & (slopes[:, 1:] >= 0)
    at = rises.argmax(axis=1)[:, None]
    low, high = (np.take_along_axis(grid, at + step, axis=1) for step in (0, 1))
    for _ in range(8):
        middle = np.sqrt(low * high)
        past = _slope(lives, cost_failure, cost_planned, middle) >= 0
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    below, above = (_slope(lives, cost_failure, cost_planned, end) for end in (low, high))
    ages = low + (high - low) * below / (below - above)
    rates = age_cost(lives, cost_failure, cost_planned, ages).total
    pays = (
        rises.any(axis=1, keepdims=True) & (ages <= ceiling) & (rates < standing * (1 - LEAST_GAIN))
    )
    return np.where(pays, ages, ceiling)[:, 0], np.where(pays, rates, standing)[:, 0]


def best_ages_of_table(
    lives: Tabulated, cost_failure: float, cost_planned: float, limit: float | None = None
) -> tuple[Floats, Floats]:
    """Do as `best_ages` for tabulated distributions, to about three digits, with any hazard."""
    ceiling, extra = limit or np.inf, cost_failure - cost_planned
    standing = cost_rates_at(lives, cost_failure, cost_planned, limit)
    if extra <= 0:
        return np.full(len(standing), ceiling), standing
    rates = (cost_failure - extra * lives.surviving) / lives.uses
    at = np.where(lives.knots <= ceiling, rates, np.inf).argmin(axis=1)
    near = at.clip(1, len(lives.knots) - 2)[:, None] + [-1, 0, 1]
    # At the best age, the cost of one more unit of use, (Ka − Kn) λ, equals the cost rate.
    rows = np.arange(len(at))[:, None]
    before, there, after = np.log(
        extra * lives.rates[rows, near] / lives.knots[near] / rates[rows, near]
    ).T
    shift = np.nan_to_num(-there / np.where(there < 0, after - there, there - before)).clip(-1, 1)
    ages = np.minimum(lives.knots[near[:, 1]] * np.exp(lives.step * shift), ceiling)
    least = rates[rows[:, 0], at]
    pays = (least < standing * (1 - LEAST_TABULATED_GAIN)) & (lives.knots[at] <= ceiling)
    return np.where(pays, ages, ceiling), np.where(pays, least, standing)


def _slope(life: Distribution, cost_failure: float, cost_planned: float, age: ArrayLike) -> Floats:
    gain = life.hazard(age) * life.mean_use(age) - life.failure_probability(age)
    return gain - cost_planned / (cost_failure - cost_planned)


def _weibull_age(life: Weibull, cost_failure: float, cost_planned: float) -> Policy | None:
    """Find a Weibull's best age by Newton's method. Return None if it does not converge."""
    if life.shape <= 1:
        return Policy(None, math.inf)
    power, target = 1 / life.shape, cost_planned / (cost_failure - cost_planned)
    whole, hazard = math.gamma(1 + power), target / (life.shape - 1)
    for _ in range(20):
        if not 1e-9 < hazard < HAZARDS[-1]:
            return None
        rate = life.shape * hazard ** (1 - power)
        product = rate * whole * float(special.gammainc(power, hazard))
        step = (product + math.expm1(-hazard) - target) / ((1 - power) * product)
        hazard *= 1 - step
        if abs(step) < 1e-8:
            rate = (cost_failure - cost_planned) * life.shape * hazard ** (1 - power) / life.scale
            return Policy(life.scale * hazard**power, rate)
    return None


def best_block(
    distribution: Distribution, cost_failure: float, cost_planned: float, limit: float | None = None
) -> Policy:
    """Find the best interval for replacing at fixed times: k(η) = [Kn + Ka H(η)] / η.

    A part that fails in between is replaced too, but that does not move the next planned time.
    """
    # Block service never costs less than the best age does.
    by_age = best_age(distribution, cost_failure, cost_planned, limit)
    if by_age.interval is None:
        return by_age
    part = Part("", distribution, cost_failure, cost_planned, longest_interval=limit)
    return MixedBlocks((part,), Withdrawal()).best()


def _candidates(life: Distribution) -> Floats:
    ages = life.age_at_hazard(HAZARDS)
    return np.unique(ages[(ages > 1e-12 * float(life.age_at_hazard(math.log(2)))) & (ages < 1e250)])
