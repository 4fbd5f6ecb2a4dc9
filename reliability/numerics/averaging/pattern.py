"""What an averaged model has found: early failures, random ones, wear, or two kinds of part.

Each is read off the hazard, within the ages at which failures were seen. It is reported only where
nine in ten of the plausible laws show it.
"""

from dataclasses import dataclass

import numpy as np

from reliability.numerics.averaging.model import Average
from reliability.numerics.distributions import Floats
from reliability.numerics.tabulated import Tabulated

SURE = 0.9
WEAR_RISE = 1.5  # of the hazard
# Shares of the failures that the ages seen would bring.
FIRST_FAILURES, LEAST_EARLY, LEAST_RANDOM = 0.05, 0.02, 0.1
WEAR_BEGINS = 0.05  # of the parts are worn out; or half of the wear that was seen, if that is less
MOST_OF_EARLY = 0.8


@dataclass(frozen=True)
class Pattern:
    """A figure is None where that way of failing is not established."""

    early_share: float | None  # of the parts, over those that fail at random
    early_age: float | None  # by which most of them have failed
    random_share: float | None  # of the failures, beside wear
    wear_age: float | None  # from which parts wear out
    two_populations: bool


def pattern_of(average: Average, oldest: float) -> Pattern:
    law, draws = average.law, average.draws.table
    seen = max(2, int(np.searchsorted(law.knots, oldest * (1 + 1e-9))))
    failed = 1 - law.surviving[:seen]
    begun = min(int(np.searchsorted(failed, FIRST_FAILURES * failed[-1])), seen - 2)
    hazards = draws.rates[:, begun:seen] / law.knots[begun:seen]
    rises = (hazards / np.minimum.accumulate(hazards, axis=1)).max(axis=1)
    wears = _is_sure(rises > WEAR_RISE)

    early, random = _early_and_random(draws, seen)
    has_early = _is_sure(early > LEAST_EARLY * failed[-1])
    own_early, own_random = (float(np.median(each)) for each in (early, random))

    ages, hazard = law.knots[:seen], law.rates[:seen] / law.knots[:seen]
    safest = int(hazard.argmin())
    extra = law.totals[:seen] - hazard[safest] * ages
    worn = -np.expm1(-np.maximum.accumulate(extra[safest:] - extra[safest]))
    early_age = np.interp(MOST_OF_EARLY * extra[safest], extra[: safest + 1], ages[: safest + 1])
    wear_age = np.interp(min(WEAR_BEGINS, worn[-1] / 2), worn, ages[safest:])
    return Pattern(
        early_share=own_early if has_early else None,
        early_age=float(early_age) if has_early else None,
        random_share=own_random if wears and _is_sure(random > LEAST_RANDOM) else None,
        wear_age=float(wear_age) if wears else None,
        two_populations=wears and average.two_populations >= SURE,
    )


def _early_and_random(draws: Tabulated, seen: int) -> tuple[Floats, Floats]:
    """Return each draw's share of parts that fail early, and of failures that are random.

    The lowest hazard is taken as random. Any excess over it at younger ages is early failure.
    """
    hazards = draws.rates[:, :seen] / draws.knots[:seen]
    rows, safest = np.arange(len(hazards)), hazards.argmin(axis=1)
    least = hazards[rows, safest]
    early = -np.expm1(least * draws.knots[safest] - draws.totals[rows, safest])
    failed = np.maximum(1 - draws.surviving[:, seen - 1], 1e-12)
    return early, np.minimum(least * draws.uses[:, seen - 1] / failed, 1.0)


def _is_sure(shown: np.typing.NDArray[np.bool_]) -> bool:
    return bool(shown.mean() >= SURE)
