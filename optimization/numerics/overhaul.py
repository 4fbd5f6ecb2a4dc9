"""When to overhaul a part that each repair leaves as old as it was: minimal repair.

It fails (t/θ)^β times by age t, and an overhaul makes it new. A Weibull carries β and θ.
"""

import math

from numpy.typing import ArrayLike

from optimization.numerics.parts import check_costs
from optimization.numerics.search import CostCurve, Policy
from reliability.numerics.distributions import Distribution, Weibull, floats


def overhaul_cost(
    process: Distribution, cost_failure: float, cost_planned: float, intervals: ArrayLike
) -> CostCurve:
    """k(η) = [Kn + Ka (η/θ)^β] / η."""
    ages = floats(intervals)
    return CostCurve(-cost_failure * process.log_survival(ages) / ages, cost_planned / ages)


def best_overhaul(process: Distribution, cost_failure: float, cost_planned: float) -> Policy | None:
    """Find the cheapest age at which to overhaul a repaired system: θ [Kn / (Ka (β − 1))]^(1/β).

    Args:
        process: The result of `fit_power_law`, with shape β and scale θ.
        cost_failure: Ka, the cost of one repair.
        cost_planned: Kn, the cost of one overhaul, in the same currency.

    Returns:
        The `interval` in the unit of the scale, and the `cost_rate` in money per that unit. The
        result is None if failures do not come faster with age.

    >>> from optimization.numerics import best_overhaul
    >>> from reliability.numerics import Weibull
    >>> best_overhaul(Weibull(shape=2, scale=1000), cost_failure=100, cost_planned=400)
    Policy(interval=2000.0, cost_rate=0.4)
    """
    check_costs(cost_failure, cost_planned)
    if not isinstance(process, Weibull) or process.shape <= 1 or not cost_failure:
        return None
    shape = process.shape
    interval = process.scale * (cost_planned / (cost_failure * (shape - 1))) ** (1 / shape)
    if not math.isfinite(interval):
        return None
    return Policy(interval, cost_planned * shape / ((shape - 1) * interval))
