"""Find the age that parts have reached, and how far past it an interval may be lengthened."""

import math

import numpy as np

from reliability.numerics.distributions import Floats
from reliability.numerics.sample import Sample

ENOUGH_LIVES = 10  # to vouch for an age; a third of the lives, where that is fewer
LONGEST_STEP, SHORTEST_STEP = 0.2, 0.12  # of the age reached
FEWEST_RENEWALS = 5
OLDEST_SHARE = 0.8  # of the age reached: a plan shows in how the lives past this ended
SAME_AGE, SAME_INTERVAL = 0.99, 1.02


def age_reached(ages: Floats, counts: Floats) -> float:
    """Return the greatest age that ten lives have reached, or a third of them if that is fewer.

    Args:
        ages: An array of the ages at which parts were last known to work, in units of use.
            With no lives, the result is 0.
        counts: An array of how many lives each age stands for.

    >>> from reliability.numerics import Sample, age_reached
    >>> lives = Sample.of([300, 600, 900], failed=[True, False, False], counts=[5, 40, 2])
    >>> age_reached(lives.last_good, lives.counts)
    600.0
    """
    order = np.argsort(-ages)
    older = np.cumsum(counts[order])
    enough = min(ENOUGH_LIVES, math.ceil(counts.sum() / 3))
    return float(ages[order][np.searchsorted(older, enough)]) if len(ages) else 0.0


def step_past(reached: float, cost_ratio: float) -> float:
    """Return the longest interval to try next, where a plan has kept parts from growing older.

    The step is 20%. It shrinks towards 12% where a failure costs more than five planned
    renewals, since wear that has not been seen would then cost more.

    Args:
        reached: The result of `age_reached`, in units of use.
        cost_ratio: The cost of a failure divided by the cost of a planned renewal.

    >>> from reliability.numerics import step_past
    >>> round(step_past(600, cost_ratio=3)), round(step_past(600, cost_ratio=10))
    (720, 672)
    """
    return reached * (1 + max(SHORTEST_STEP, 1 / max(cost_ratio, 1 / LONGEST_STEP)))


def is_past(seen: float | None, interval: float | None) -> bool:
    """Say whether the interval is clearly longer than `seen`, the age that parts have reached."""
    return bool(seen and interval and interval > SAME_INTERVAL * seen)


def plan_in_renewals(planned: Floats, failed: Floats, reached: float) -> float | None:
    """Return the median age at planned renewal, or None unless most old lives ended in one."""
    old_planned, old_failed = ((ages >= OLDEST_SHARE * reached).sum() for ages in (planned, failed))
    is_plain = len(planned) >= FEWEST_RENEWALS and old_planned > old_failed
    return float(np.median(planned)) if is_plain else None


def plan_in_survivors(sample: Sample) -> float | None:
    """Detect a planned interval from the survivors' ages alone. Return None if there is none.

    A plan leaves many survivors at one greatest age, and running parts at all younger ages. A test
    that was stopped at a set age leaves no such running parts, so it is not taken for a plan.
    """
    ages, counts = sample.ages[~sample.failed], sample.counts[~sample.failed]
    oldest = float(sample.ages.max(initial=0))
    last = ages >= SAME_AGE * oldest
    piled = counts[last].sum() >= max(ENOUGH_LIVES, counts.sum() / 4)
    return oldest if piled and len(np.unique(ages[~last])) >= FEWEST_RENEWALS else None
