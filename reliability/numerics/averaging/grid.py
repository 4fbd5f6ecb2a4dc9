"""Lives counted at the knots of a grid of log age, so that their number no longer matters.

With a = ln(t λ) at each knot, the log-likelihood is Σ (failures · a − exposure · eᵃ), plus
ln(1 − exp(−ΔΛ)) for each failure that is known only to lie in a bracket.
"""

from dataclasses import dataclass

import numpy as np

from reliability.numerics.averaging.prior import STEP
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.sample import Sample

SEEN_KNOTS = 161  # the last is at the oldest age, and the first at about a 3,000th of it
UNSEEN_KNOTS = 60  # on to 20 times the oldest age
NARROW = 2.0  # knots; a narrower bracket is as good as an exact age
MOST_BRACKETS = 60


@dataclass(frozen=True)
class Grid:
    oldest: float
    step: float = STEP
    # Where most failures are repaired, a part fails far more often than any shape of life allows.
    # So the grid holds the hazard of being replaced, which is this share of the hazard of failing.
    replaced_share: float = 1.0

    @property
    def first(self) -> float:
        return float(self.oldest * np.exp(-self.step * (SEEN_KNOTS - 1)))

    def places(self, ages: Floats) -> Floats:
        """In knots from the first. An age of 0 is at minus infinity."""
        with np.errstate(divide="ignore"):
            return np.log(ages / self.oldest) / self.step + (SEEN_KNOTS - 1)


@dataclass(frozen=True, eq=False)
class Tally:
    failures: Floats  # at each knot
    exposure: Floats  # lives watched there, times the stretch of log age that the knot stands for
    from_new: float  # lives that came through the ages before the first knot
    brackets: Floats  # a row of (opens, closes, count), in knots; one opens at −1 if from new

    @classmethod
    def of(cls, sample: Sample, grid: Grid) -> "Tally":
        """Ages past the grid's oldest are censored there."""
        top, counts = SEEN_KNOTS - 1, sample.counts
        entries, opens, closes = map(grid.places, (sample.entries, sample.last_good, sample.ages))
        failed = sample.failed & (closes <= top + 1e-6)
        wide = failed & ((closes - opens > NARROW) | (closes < 0))
        ends = np.where(failed & ~wide, (opens + closes) / 2, opens)
        watched = (_watched(ends, counts) - _watched(entries, counts)).clip(0)
        return cls(
            failures=_shared_out(ends[failed & ~wide], counts[failed & ~wide]),
            exposure=grid.step * watched / grid.replaced_share,
            from_new=float(counts[(entries < 0) & (ends >= 0)].sum()) / grid.replaced_share,
            brackets=_gathered(opens[wide], closes[wide], counts[wide]),
        )

    @property
    def size(self) -> float:
        """The number of failures."""
        return float(self.failures.sum() + self.brackets[:, 2].sum())


def _split(places: Floats) -> tuple[np.typing.NDArray[np.intp], Floats]:
    inside = places.clip(0, SEEN_KNOTS - 1)
    at = np.minimum(inside.astype(np.intp), SEEN_KNOTS - 2)
    return at, inside - at


def _shared_out(places: Floats, counts: Floats) -> Floats:
    """Each count goes to the knots on either side, and more of it to the nearer."""
    at, share = _split(places)
    return floats(
        np.bincount(at, counts * (1 - share), SEEN_KNOTS)
        + np.bincount(at + 1, counts * share, SEEN_KNOTS)
    )


def _watched(places: Floats, counts: Floats) -> Floats:
    """The stretches from the first knot to each place, shared out in the same way."""
    at, share = _split(places)
    past = np.cumsum(np.bincount(at, counts, SEEN_KNOTS)[::-1])[::-1]
    whole = (np.append(past[1:], 0.0) + np.append(0.0, past[1:])) / 2
    partly = np.bincount(at, counts * share * (1 - share / 2), SEEN_KNOTS)
    return floats(whole + partly + np.bincount(at + 1, counts * share**2 / 2, SEEN_KNOTS))


def _gathered(opens: Floats, closes: Floats, counts: Floats) -> Floats:
    """Where there are many brackets, those that nearly agree are replaced by their mean."""
    ends = np.column_stack([np.where(opens < 0, -1.0, opens), closes.clip(0)])
    if not len(ends):
        return np.zeros((0, 3))
    for coarseness in 0.01 * 1.5 ** np.arange(30):
        cells = np.floor(ends / coarseness + 1e-6) @ [1e6, 1]
        kinds, which = np.unique(cells, return_inverse=True)
        if len(kinds) <= MOST_BRACKETS:
            break
    totals = np.bincount(which, counts)
    means = [np.bincount(which, counts * end) / totals for end in ends.T]
    return np.column_stack([*means, totals])
