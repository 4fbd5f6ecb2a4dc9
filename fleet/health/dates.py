"""Find stray dates, and months with no entries, from how many entries each day has.

Both are silences that are too long for a log that is this busy. Days are ordinal numbers.
"""

import math
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

FALSE_ALARMS = 0.001  # the chance that a log which was always kept has so long a silence
NEIGHBOURS = 12  # months on each side, which show how busy the log is
# Stray dates are at most this share of the entries, and of the days with entries.
STRAY_ENTRIES, STRAY_DAYS, FEW_DAYS = 0.05, 0.01, 5
STRAY_MONTHS = 2  # whole empty months, at least, lie between a stray date and the rest
EPOCH = date(1970, 1, 1).toordinal()


class Gap(NamedTuple):
    """The days on which the log seems not to have been kept. It holds at least a whole month."""

    first: int
    last: int


def find_period(entries: Mapping[int, int]) -> tuple[int, int]:
    """Return the log's first and last day, without the few entries that lie far from the rest."""
    log = _Calendar(entries)
    few_days = max(FEW_DAYS, STRAY_DAYS * len(log.days))
    so_far, total = np.cumsum(log.counts), log.counts.sum()
    place = np.arange(1, len(log.days) + 1)
    early = (so_far <= STRAY_ENTRIES * total) & (place <= few_days)
    late = (total - so_far <= STRAY_ENTRIES * total) & (len(log.days) - place <= few_days)
    first, last = int(early.sum()), int((~late).sum())  # these, and all between, are no strays
    silences = list(log.silences(STRAY_MONTHS))

    # From the middle outwards, so that one stray date does not make the next look usual.
    lower = (at for at in reversed(silences) if at < first)
    first = next((at + 1 for at in lower if log.is_odd(at, log.between(at + 1, last))), 0)
    upper = (at for at in silences if at >= last)
    last = next((at for at in upper if log.is_odd(at, log.between(first, at))), -1)
    return int(log.days[first]), int(log.days[last])


def find_gaps(entries: Mapping[int, int]) -> list[Gap]:
    """Return the runs of empty months that neither chance nor the season explains."""
    log = _Calendar(entries)
    kept, waiting, found = log.between(0, -1), set(log.silences(1)), list[int]()
    while odd := [at for at in waiting if log.is_odd(at, kept)]:  # one gap may hide another
        for at in odd:
            kept[log.months[at] + 1 : log.months[at + 1]] = False
        found += odd
        waiting.difference_update(odd)
    return [log.gap(at) for at in sorted(found)]


def whole_months(first: date, last: date) -> range:
    """Return the calendar months that lie wholly within these days, counted from the year 0."""
    after = date.fromordinal(last.toordinal() + 1)
    return range(12 * first.year + first.month + (first.day > 1), 12 * after.year + after.month)


class _Calendar:
    """A log by day and by month. A silence is known by the place of the day before it."""

    def __init__(self, entries: Mapping[int, int]) -> None:
        self.days, self.counts = np.array(sorted(entries.items()), int).T
        dated = (self.days - EPOCH).astype("M8[D]").astype("M8[M]")
        self.start, self.months = dated[0], (dated - dated[0]).astype(int)
        self.totals = np.bincount(self.months, self.counts)
        self.steps = np.diff(self.days)
        self.usual_step = (
            int(np.quantile(self.steps, 0.75, method="lower")) if self.steps.size else 1
        )

    def silences(self, months: int) -> Iterator[int]:
        """Readings that are taken every 30 days may step over a February, which is no silence."""
        is_long = (np.diff(self.months) > months) & (self.steps > 1.5 * self.usual_step)
        return iter(np.flatnonzero(is_long).tolist())

    def between(self, first: int, last: int) -> NDArray[Any]:
        """Mark the months from that of one day to that of another, given by their places."""
        every = np.arange(len(self.totals))
        return np.asarray((self.months[first] <= every) & (every <= self.months[last]))

    def is_odd(self, at: int, kept: NDArray[Any]) -> bool:
        """Whether the `kept` months around a silence make it too unlikely.

        A month's count is negative binomial. With the mean m, and a variance of d times that,
        ln P(0) = −m ln(d) / (d − 1). So a log that comes in bursts may be silent for longer.
        """
        empty, known = np.arange(self.months[at] + 1, self.months[at + 1]), np.flatnonzero(kept)
        near = np.append(
            known[known < empty[0]][-NEIGHBOURS:], known[known > empty[-1]][:NEIGHBOURS]
        )
        # A month is expected to be no busier than it was a year earlier and a year later.
        seen = np.bincount(near % 12, minlength=12)
        seasons = np.bincount(near % 12, self.totals[near], 12) / np.maximum(seen, 1)
        near = near[((seasons > 0) | (seen < 2))[near % 12]]  # without the months off
        mean = self.totals[near].mean()
        expected = np.where(seen, np.minimum(seasons, mean), mean)[empty % 12].sum()
        spread = max(self._dispersion(near, known), 1.001)
        reach = len(empty) / len(near)  # the mean is an estimate, and says less of a long silence
        surprise = expected * math.log(spread) / (spread - 1) * math.log1p(reach) / reach
        return bool(surprise > math.log(len(known) / FALSE_ALARMS))

    def _dispersion(self, near: NDArray[Any], known: NDArray[Any]) -> float:
        """Variance ÷ mean of a month's entries. In a short log, each day counts as one burst."""
        whole = self.totals[near[(known[0] < near) & (near < known[-1])]]
        if len(whole) >= NEIGHBOURS // 2 and whole.any():
            return float(whole.var(ddof=1) / whole.mean())
        counts = self.counts[np.isin(self.months, near)]
        return float((counts**2).sum() / counts.sum())

    def gap(self, at: int) -> Gap:
        """The empty months, and the days beside them from which an entry was to be expected."""
        edges = self.start + np.array([self.months[at] + 1, self.months[at + 1]])
        first, after = (edges.astype("M8[D]").astype(int) + EPOCH).tolist()
        before, following = self.days[at : at + 2].tolist()
        return Gap(
            min(first, before + self.usual_step), max(after - 1, following - self.usual_step)
        )
