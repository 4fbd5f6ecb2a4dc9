"""Borrow evidence from similar parts (the lenders), as far as their lives agree with the part's.

All the parts are assumed to derive from one common distribution. Each follows it exactly, or has
its shape at another scale, or is unrelated to it. The lives decide how likely each case is.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.numerics.averaging.grid import Tally
from reliability.numerics.averaging.posterior import (
    likely_shifts,
    log_likelihoods,
    relative,
    widened,
)
from reliability.numerics.averaging.prior import STEP, Library, Singles
from reliability.numerics.distributions import LOG_SQRT_2PI

# The chance of each, and the deviation of ln scale under it.
SAME, RESCALED, UNRELATED = (0.5, 0.05), (0.2, 0.4), (0.3, 0.7)
WIDEST = round(2 * UNRELATED[1] / STEP)  # in shifts
# Borrowing fades out between these numbers of the part's own failures.
FADES_FROM, FADED_BY = 15, 40
LENDERS_DEPTH = 5.0  # their scales matter only where they are likely
ANY_SCALE = 1e-5  # the least chance of each scale, for an unrelated part
TINY = np.float32(1e-12)


@dataclass(frozen=True, eq=False)
class Loan:
    shifts: range
    weights: Singles  # the borrower's posterior, by shape and shift, up to a factor
    agreement: list[float]  # for each lender, the chance that it and the borrower are related


def need(failures: float) -> float:
    """Return how much a part with this many failures of its own borrows, from 0 to 1."""
    return min(1.0, max(0.0, (FADED_BY - failures) / (FADED_BY - FADES_FROM)))


def borrow(
    shapes: Library, own: Tally, lenders: Sequence[Tally], strength: float, doubt: float = 1.0
) -> Loan:
    """Weigh each shape and scale by the part's own lives and by those of the lenders.

    `strength` runs from 0, where the lenders count for nothing, to 1. `doubt` multiplies the
    chance that a part is unrelated to the others but has a life of about their length.
    """
    unrelated = doubt * UNRELATED[0], UNRELATED[1]
    theirs = [likely_shifts(each, LENDERS_DEPTH) for each in lenders]
    between = range(min(each.start for each in theirs), max(each.stop for each in theirs))
    shifts = likely_shifts(own) if own.size else widened(between, WIDEST)
    chances = shapes.chances[:, None]

    def heard(likelihood: Singles, its: range) -> tuple[Singles, Singles]:
        """The likelihood of each common law if the part is related to it, and in all."""
        related = likelihood @ _spread(its, between, SAME, RESCALED)
        apart = (chances.T @ likelihood) @ _spread(its, between, unrelated, least=ANY_SCALE)
        return related, related + apart

    evidence = [
        heard(relative(log_likelihoods(shapes, tally, its)), its)
        for tally, its in zip(lenders, theirs, strict=True)
    ]
    common = chances / chances.max()
    for _related, whole in evidence:
        common = common * whole
        common = np.maximum(common / common.max(), TINY)
    prior = common @ _spread(between, shifts, SAME, RESCALED)
    prior += chances * (common.sum(axis=0) @ _spread(between, shifts, unrelated, least=ANY_SCALE))

    logs = log_likelihoods(shapes, own, shifts)
    own_related, own_whole = heard(relative(logs), shifts)
    both, total = common * own_related, float((common * own_whole).sum())
    shares = [float((both * (related / whole)).sum()) / total for related, whole in evidence]
    logs += np.float32(strength) * np.log(prior) + np.float32(1 - strength) * np.log(chances)
    return Loan(shifts, relative(logs), shares)


def _spread(
    origins: range, ends: range, *ties: tuple[float, float], least: float = 1e-10
) -> Singles:
    """The chance of each change of scale, which is never below `least`."""
    gaps = STEP * (np.array(origins)[:, None] - np.array(ends))
    bells = [
        share * STEP / width * np.exp(-((gaps / width) ** 2) / 2 - LOG_SQRT_2PI)
        for share, width in ties
    ]
    return np.asarray(np.maximum(np.sum(bells, axis=0), least), np.float32)
