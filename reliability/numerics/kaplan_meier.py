"""Survival as the lives themselves show it, with no family assumed."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.numerics.distributions import Floats, floats
from reliability.numerics.sample import Sample


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """The survival curve that the lives themselves show. Build it with `KaplanMeier.of(sample)`.

    `ages` are the ages at failure, in the unit of the lives, and `survival` is the share of parts
    that outlive each. `band(confidence)` returns a lower and an upper bound on each share.

    >>> from reliability.numerics import KaplanMeier, Sample
    >>> curve = KaplanMeier.of(Sample.of([300, 400, 500, 600], [True, False, True, False]))
    >>> curve.ages.tolist(), curve.survival.tolist()
    ([300.0, 500.0], [0.75, 0.375])
    """

    ages: Floats  # each age at which something failed
    survival: Floats  # just after that age
    at_risk: Floats
    failures: Floats
    start: float  # survival is conditional on reaching this age, the earliest entry

    @staticmethod
    def of(sample: Sample) -> "KaplanMeier":
        return kaplan_meier(sample)

    def band(self, confidence: float = 0.9) -> tuple[Floats, Floats]:
        """Return bounds at each age. Greenwood's variance of ln(−ln R) keeps them in 0 to 1."""
        spared = self.at_risk - self.failures
        with np.errstate(divide="ignore", invalid="ignore"):
            error = np.sqrt(np.cumsum(self.failures / (self.at_risk * spared)))
            power = np.exp(special.ndtri((1 + confidence) / 2) * error / -np.log(self.survival))
            lower, upper = self.survival**power, self.survival ** (1 / power)
        # Once the estimate is 0 it has no variance, and the last upper bound still holds.
        alive = self.survival > 0
        last = upper[alive][-1] if alive.any() else 1.0
        return np.where(alive, lower, 0.0), np.where(alive, upper, last)


def watched_at(ages: Floats, entries: Floats, ends: Floats, counts: Floats) -> Floats:
    """How many parts were under watch at each age: those with entry < age ≤ end."""

    def passed(limits: Floats) -> Floats:
        order = np.argsort(limits)
        totals = np.concatenate([[0.0], np.cumsum(counts[order])])
        return totals[np.searchsorted(limits[order], ages, side="left")]

    return passed(entries) - passed(ends)


def kaplan_meier(sample: Sample) -> KaplanMeier:
    """R(t) = Π (1 − failures / at risk). A bracketed failure counts at its bracket's middle."""
    ends = sample.midpoints
    ages, which = np.unique(ends[sample.failed], return_inverse=True)
    failures = np.bincount(which, weights=sample.counts[sample.failed], minlength=len(ages))
    at_risk = watched_at(ages, sample.entries, ends, sample.counts)
    start = float(sample.entries.min()) if sample.size else 0.0
    survival = floats(np.cumprod(1 - failures / at_risk))
    return KaplanMeier(ages, survival, at_risk, failures.astype(np.float64), start)
