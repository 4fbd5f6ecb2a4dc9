"""Simulate lives that are watched as a sample's were: same entries, censoring and inspections.

A survivor keeps its censoring age. A life that failed would have been censored at some later age,
which is drawn from the Kaplan–Meier estimate of censoring: the conditional bootstrap.
"""

import numpy as np
from numpy.typing import NDArray

from reliability.numerics.bootstrap_batches import Batch
from reliability.numerics.distributions import Distribution, Floats
from reliability.numerics.kaplan_meier import watched_at
from reliability.numerics.sample import Sample

# A larger sample is simulated in miniature, and what varies in that is scaled down by √share.
MOST_FAILURES, MOST_SURVIVOR_ROWS = 150, 500
MOST_IN_BATCH = 2500  # lives; more are cheaper to draw by their counts

Indices = NDArray[np.intp]


class Design:
    def __init__(self, sample: Sample) -> None:
        """`sample` is merged, so that the order of its lives makes no difference."""
        self.sample = sample
        self.share = min(1.0, MOST_FAILURES / sample.failures)
        failed = _spread_over(sample, sample.failed, min(sample.failures, MOST_FAILURES))
        survivors = np.flatnonzero(~sample.failed)
        counts = sample.counts[survivors]
        if self.share < 1 or len(survivors) > MOST_SURVIVOR_ROWS:
            total = round(counts.sum() * self.share)
            survivors = _spread_over(sample, ~sample.failed, min(total, MOST_SURVIVOR_ROWS))
            counts = np.diff(np.linspace(0, total, len(survivors) + 1).round())
        self._failed, self._rows = failed, np.concatenate([failed, survivors])
        self._counts = np.concatenate([np.ones(len(failed)), counts]).astype(np.int64)

        ages, which = np.unique(sample.ages[~sample.failed], return_inverse=True)
        leaving = np.bincount(which, weights=sample.counts[~sample.failed], minlength=len(ages))
        shares = leaving / watched_at(ages, sample.entries, sample.ages, sample.counts)
        self._censoring_ages = np.append(ages, np.inf)
        self._censoring_hazard = np.cumsum(-np.log1p(-np.minimum(shares, 1 - 1e-9)))
        self._first_chance = np.searchsorted(ages, sample.ages[failed])
        self._passed = np.append(0.0, self._censoring_hazard)[self._first_chance]

        opens, closes = sample.last_good[sample.failed], sample.ages[sample.failed]
        self._looked_once = bool((opens == sample.entries[sample.failed]).all())
        marks = np.unique(np.concatenate([[0.0], opens, closes]))
        consecutive = np.searchsorted(marks, closes) - np.searchsorted(marks, opens) == 1
        self._schedule = marks if consecutive.all() else None  # of inspections, common to all

    def draw(self, law: Distribution, rng: np.random.Generator) -> Sample:
        life, entries = law.positive(), self.sample.entries[self._rows]
        limits = self._limits(rng)
        at_entry, at_limit = np.zeros(len(limits)), np.full(len(limits), np.inf)
        late, ends = entries > 0, np.isfinite(limits)
        at_entry[late] = -life.log_survival(entries[late])
        at_limit[ends] = -life.log_survival(limits[ends])
        chances = -np.expm1(at_entry - at_limit)
        failures = rng.binomial(self._counts, np.clip(np.nan_to_num(chances, nan=1.0), 0, 1))

        rows, left = np.repeat(np.arange(len(limits)), failures), failures < self._counts
        hazards = at_entry[rows] - np.log1p(-rng.random(len(rows)) * chances[rows])
        floor = np.maximum(entries[rows] * (1 + 1e-12), 1e-100 * self.sample.ages[0])
        ages = np.clip(life.age_at_hazard(hazards), floor, np.minimum(limits[rows], 1e100))
        opens = closes = ages
        if self.sample.bracketed.any():
            opens, closes = self._brackets(ages, limits[rows], rng)
        return Sample(
            ages=np.concatenate([np.minimum(closes, limits[rows]), limits[left]]),
            failed=np.arange(len(rows) + left.sum()) < len(rows),
            entries=np.concatenate([entries[rows], entries[left]]),
            counts=np.concatenate([np.ones(len(rows)), (self._counts - failures)[left]]),
            last_good=np.concatenate([np.maximum(opens, entries[rows]), limits[left]]),
        )

    def draw_batch(self, law: Distribution, rng: np.random.Generator, rows: int) -> Batch | None:
        """Draw `rows` samples at once. Return None if the lives are bracketed or too many."""
        if self.sample.bracketed.any() or self._counts.sum() > MOST_IN_BATCH:
            return None
        life, lives = law.positive(), np.repeat(self._rows, self._counts)
        entries, ends = self.sample.entries[lives], self.sample.ages[lives]
        later = self._later_censoring(rng, (rows, len(self._failed)))
        ages, reach = np.tile(ends, (rows, 1)), np.tile(-life.log_survival(ends), (rows, 1))
        ages[:, : len(self._failed)] = self._censoring_ages[later]
        at_censoring = np.append(-life.log_survival(self._censoring_ages[:-1]), np.inf)
        reach[:, : len(self._failed)] = at_censoring[later]
        hazards = rng.standard_exponential(ages.shape)
        hazards -= np.where(entries > 0, life.log_survival(entries), 0.0)
        # Compared as hazards, since only the failures' ages are worth working out.
        failed = hazards <= reach
        floor = np.maximum(entries * (1 + 1e-12), 1e-100 * self.sample.ages[0])
        floors = np.broadcast_to(floor, ages.shape)[failed]
        drawn = np.clip(life.age_at_hazard(hazards[failed]), floors, 1e100)
        ages[failed] = np.minimum(drawn, ages[failed])
        return Batch(ages, failed, entries)

    def _later_censoring(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Indices:
        """Draw when each failed part would have been censored, as an index of `_censoring_ages`."""
        reached = self._passed + rng.standard_exponential(shape)
        at: Indices = np.searchsorted(self._censoring_hazard, reached)
        return at.clip(self._first_chance)

    def _limits(self, rng: np.random.Generator) -> Floats:
        limits: Floats = self.sample.ages[self._rows]
        if not self._looked_once:
            later = self._later_censoring(rng, self._failed.shape)
            limits[: len(self._failed)] = self._censoring_ages[later]
        return limits

    def _brackets(
        self, ages: Floats, limits: Floats, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The inspections on either side of each failure."""
        if self._looked_once:
            return np.zeros(len(ages)), limits
        if (marks := self._schedule) is not None:  # carried on at its last spacing
            at = np.minimum(np.searchsorted(marks, ages), len(marks) - 1)
            anchors, widths = marks[at - 1], marks[at] - marks[at - 1]
        else:  # evenly spaced, like those of a failure picked at random
            like = rng.choice(self._failed, len(ages))
            widths = self.sample.ages[like] - self.sample.last_good[like]
            anchors = self.sample.last_good[like]
        steps = np.ceil((ages - anchors) / np.where(widths > 0, widths, np.inf))
        closes = np.where(widths > 0, anchors + steps * widths, ages)
        return closes - widths, closes


def _spread_over(sample: Sample, wanted: NDArray[np.bool_], number: int) -> Indices:
    """Pick `number` evenly spaced lives among the wanted ones, and return their rows."""
    rows = np.flatnonzero(wanted)
    if not number:
        return rows[:0]
    totals = np.cumsum(sample.counts[rows])
    spread: Indices = rows[np.searchsorted(totals, (np.arange(number) + 0.5) * totals[-1] / number)]
    return spread
