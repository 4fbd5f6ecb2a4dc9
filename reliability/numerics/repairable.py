"""Failures as a process, for systems that a repair leaves as old as they were."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special

from reliability.numerics.bootstrap import REPLICATES, SEED, plausible_laws
from reliability.numerics.distributions import Distribution, Floats, Weibull, floats
from reliability.numerics.errors import InvalidInput, NoEstimate, gettext_noop
from reliability.numerics.kaplan_meier import watched_at
from reliability.numerics.weibull import WeibullProfile


@dataclass(frozen=True)
class History:
    """The failures of one system that a repair leaves as old as it was.

    Args:
        entry: The system's age when its records began, in units of use.
        end: Its age when they ended.
        failures: Its age at each failure, after `entry` and no later than `end`.

    >>> from reliability.numerics import History
    >>> History(entry=0, end=1000, failures=(400, 750, 900)).failures
    (400, 750, 900)
    """

    entry: float
    end: float
    failures: tuple[float, ...]

    def __post_init__(self) -> None:
        inside = all(self.entry < age <= self.end for age in self.failures)
        if not (0 <= self.entry < self.end < math.inf and inside):
            raise InvalidInput(
                "systems",
                gettext_noop(
                    "A watch from %(entry)s to %(end)s must run forwards, around its failures."
                ),
                entry=self.entry,
                end=self.end,
            )


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    ages: Floats
    mean: Floats  # failures per system by that age
    lower: Floats
    upper: Floats

    def rows(self) -> list[dict[str, float]]:
        table = np.column_stack([self.ages, self.mean, self.lower, self.upper]).tolist()
        return [dict(zip(("age", "mean", "lower", "upper"), row, strict=True)) for row in table]


def pooled(histories: Sequence[History]) -> tuple[Floats, Floats, Floats]:
    failures = floats([age for history in histories for age in history.failures])
    return failures, floats([h.entry for h in histories]), floats([h.end for h in histories])


def mean_cumulative(histories: Sequence[History], confidence: float = 0.9) -> MeanCumulative:
    """Estimate the mean number of failures per system by each age, with no model assumed.

    This is Nelson's estimate, Σ failures ÷ systems watched. Its variance is that of Lawless and
    Nadeau, which lets some systems fail more than others.

    Args:
        histories: One for each system, all in the same unit of use.
        confidence: The two-sided level of the bounds, between 0 and 1.

    Returns:
        The arrays `ages`, `mean`, `lower` and `upper`.

    >>> from reliability.numerics import History, mean_cumulative
    >>> buses = [History(0, 1000, (400, 900)), History(0, 800, (700,))]
    >>> mean_cumulative(buses).mean.tolist()
    [0.5, 1.0, 2.0]
    """
    failures, entries, ends = pooled(histories)
    ages, counts = np.unique(failures, return_counts=True)
    watched = watched_at(ages, entries, ends, np.ones(len(ends)))
    rises = counts / watched
    variance = np.zeros(len(ages))
    for history in histories:
        own = np.bincount(np.searchsorted(ages, history.failures), minlength=len(ages))
        present = (history.entry < ages) & (ages <= history.end)
        variance += np.cumsum(present * (own - rises) / watched) ** 2
    mean = np.cumsum(rises)
    factor = np.exp(special.ndtri((1 + confidence) / 2) * np.sqrt(variance) / mean)
    return MeanCumulative(ages, mean, mean / factor, mean * factor)


def power_law(histories: Sequence[History]) -> WeibullProfile:
    """The likelihood of the process that expects (t/θ)^β failures by age t.

    Its best shape is β, and the scale at that shape is θ.
    """
    failures, entries, ends = pooled(histories)
    return WeibullProfile(failures, np.ones(len(failures)), entries, ends, np.ones(len(ends)))


def fit_power_law(histories: Sequence[History]) -> Weibull:
    """Fit the process that expects (t/scale)^shape failures by age t, or raise NoEstimate.

    Args:
        histories: One for each system, all in the same unit of use.

    Returns:
        A Weibull that carries the shape and the scale. It describes the first failure only, so
        pass it to `best_overhaul`, not to `best_age`. A shape above 1 means ageing.

    >>> from reliability.numerics import History, fit_power_law
    >>> process = fit_power_law([History(0, 1000, (400, 750, 900))])
    >>> round(process.shape, 2), round(process.scale)
    (2.29, 619)
    """
    return power_law(histories).best()


def plausible_processes(histories: Sequence[History], process: Weibull) -> tuple[Distribution, ...]:
    """Bootstrap a power-law process by simulating failures over the same periods of observation."""
    _failures, entries, ends = pooled(histories)
    watches, counts = np.unique(np.column_stack([entries, ends]), axis=0, return_counts=True)
    entries, ends = watches.T
    at_entry, at_end = -process.log_survival(entries), -process.log_survival(ends)
    rng, refits = np.random.default_rng(SEED), []
    for _ in range(REPLICATES):
        rows = np.repeat(np.arange(len(ends)), rng.poisson(counts * (at_end - at_entry)))
        ages = process.age_at_hazard(rng.uniform(at_entry[rows], at_end[rows]))
        with suppress(NoEstimate):
            profile = WeibullProfile(ages, np.ones(len(ages)), entries, ends, floats(counts))
            refits.append(profile.best())
    return plausible_laws(process, refits)
