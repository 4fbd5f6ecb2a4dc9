"""Survival as the lives themselves show it, with no family assumed."""

from dataclasses import dataclass

import numpy as np

from reliability.numerics.distributions import Floats, floats
from reliability.numerics.sample import Sample


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    ages: Floats  # each age at which something failed
    survival: Floats  # just after that age
    at_risk: Floats
    failures: Floats
    start: float  # survival is conditional on reaching this age, the earliest entry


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
