"""What it costs to renew a part earlier or later than it is due.

Putting a renewal off by du adds K λ(u) du in failures, and saves the long-run cost rate times du.
At the best interval the two are equal. So moving it from the age a to u costs

    K [Λ(u) − Λ(a) − λ(a) (u − a)]

where Λ = −ln R, and K is what a failure costs over the renewal that it replaces. Taking λ(a) for
the long-run rate makes the programme's own interval the cheapest, also where it was typed.
"""

import numpy as np
from numpy.typing import ArrayLike

from reliability.numerics.distributions import Distribution, Floats, floats

MOST_FAILURES = 50.0  # keeps a part far past its model's range from swamping all others


def shift_cost(law: Distribution, extra_cost: float, due_age: float, ages: ArrayLike) -> Floats:
    """Price renewing a part at other ages than the one at which it is due.

    The cost is never below zero, so a part that does not wear gains nothing from its timing.

    Args:
        law: The part's life.
        extra_cost: How much more a failure costs than a planned renewal. The result is in the
            same currency.
        due_age: The age at which the renewal is due, in the unit of the life.
        ages: The ages at which it could be done instead.

    >>> from planning.numerics import shift_cost
    >>> from reliability.numerics import Weibull
    >>> shift_cost(Weibull(2, 1000), 400, due_age=500, ages=[400, 500, 700]).round(2).tolist()
    [4.0, 0.0, 16.0]
    """
    due_age, moved = max(due_age, 1e-9), np.maximum(floats(ages), 1e-9)
    with np.errstate(all="ignore"):
        gained = law.log_survival(due_age) - law.log_survival(moved)
        failures = gained - law.hazard(due_age) * (moved - due_age)
    return max(extra_cost, 0.0) * np.clip(np.nan_to_num(failures), 0.0, MOST_FAILURES)
