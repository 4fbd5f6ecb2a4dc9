"""Parts whose failures are sometimes repaired and sometimes end in a replacement.

This is Brown and Proschan's model. A repair leaves the part as old as it was, and each failure
leads to a replacement with one chance, p. If R is the survival to the first failure, the part then
stays in place with the survival R^p, and fails 1/p times on average for each replacement.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import stats

from reliability.numerics.distributions import Distribution, Exponential, Floats, Weibull, floats
from reliability.numerics.errors import InvalidInput, NoEstimate, gettext_noop
from reliability.numerics.fitting import estimate
from reliability.numerics.sample import Sample
from reliability.numerics.tabulated import Draws, Tabulated

KNOTS = 400
# A table runs between the ages at which R^p has these cumulative hazards.
FIRST_HAZARD, LAST_HAZARD = 1e-5, 20.0
DEEPEST_HAZARD = 600.0  # past this, the gamma family's survival underflows


def until_replaced(first_failure: Distribution, replaced_share: float) -> Distribution:
    """Return the distribution of a part's age when a failure at last ends in its replacement.

    To find the best interval, pass it to `best_age`, with the average cost of a failure divided by
    `replaced_share` as the cost of a failure. That pays for the repairs on the way.

    Args:
        first_failure: The distribution of the age at the first failure, in units of use. Fit it
            to lives in which each repair is a failure, followed by a life that enters at that age.
        replaced_share: The share of failures that end in a replacement, above 0 and up to 1.

    >>> from reliability.numerics import Weibull, until_replaced
    >>> until_replaced(Weibull(shape=2, scale=1000), replaced_share=0.25)
    Weibull(shape=2, scale=2000.0)
    """
    if not 0 < replaced_share <= 1:
        raise InvalidInput("replaced_share", gettext_noop("Must be above 0, and at most 1."))
    if replaced_share == 1:
        return first_failure
    if isinstance(first_failure, Weibull | Exponential):
        shape = getattr(first_failure, "shape", 1.0)
        return first_failure.rescaled(replaced_share ** -min(1 / shape, 50))
    if not isinstance(first_failure, Tabulated):
        life = first_failure.positive()
        first_failure = Tabulated.like(_grid(life, replaced_share), life)
    return first_failure.first_of(replaced_share)


def all_until_replaced(laws: Sequence[Distribution], share: float) -> Sequence[Distribution]:
    """Do `until_replaced` for the draws of an averaged model, or for laws of one family."""
    if share == 1 or not laws:
        return laws
    if isinstance(laws, Draws):
        return Draws(laws.table.first_of(share))
    if isinstance(laws[0], Weibull | Exponential):
        return [until_replaced(each, share) for each in laws]
    grid = _grid(laws[0].positive(), share)
    rows = [Tabulated.like(grid, each.positive()) for each in laws]
    heads, logs = floats([e.head for e in rows]), floats([e.log_rates for e in rows])
    return Draws(replace(grid, head=heads, log_rates=logs).first_of(share))


def _grid(life: Distribution, share: float) -> Tabulated:
    hazards = FIRST_HAZARD, min(LAST_HAZARD / share, DEEPEST_HAZARD)
    first, last = life.age_at_hazard(hazards).tolist()
    first, last = min(max(first, 1e-9 * last), last / 10), 2 * last
    return Tabulated(first, math.log(last / first) / KNOTS, floats(1.0), np.zeros(KNOTS + 1))


def evidence_for_repairs(
    renewed: Sample, ages_when_fitted: Floats, model: Distribution | None = None
) -> float:
    """Return ln of how many times likelier the failures are as repairs than as renewals.

    `renewed` takes each failure to have brought a new part. `ages_when_fitted` gives, for each of
    its lives, the age that the old part had then, and would have kept if it was only repaired.
    Each account gets its own best Weibull, so both have two parameters. The result is 0 where
    either has no estimate.

    A few very short lives, from bad fittings or double entries, ruin a Weibull's fit but are no
    sign of repairs. So the renewals may use `model`, such as the averaged one, if it fits better.
    """
    repaired = replace(
        renewed,
        ages=renewed.ages + ages_when_fitted,
        entries=renewed.entries + ages_when_fitted,
        last_good=renewed.last_good + ages_when_fitted,
    )
    try:
        heights = [each.log_likelihood(estimate(each, "weibull")) for each in (repaired, renewed)]
    except NoEstimate:
        return 0.0
    heights += [renewed.log_likelihood(model.positive())] if model else []
    return float(np.nan_to_num(heights[0] - np.nanmax(heights[1:]), posinf=0.0, neginf=0.0))


def chance_of_one_share(repaired_at: Floats, replaced_at: Floats) -> float:
    """Test that a failure's outcome does not depend on the part's age. Return the p-value.

    The model needs that. This is Mann and Whitney's test of the ages at the two kinds of failure.
    """
    return float(np.nan_to_num(stats.mannwhitneyu(repaired_at, replaced_at).pvalue, nan=1.0))
