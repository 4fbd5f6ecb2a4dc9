"""Split a forecast into calendar months, of which the first and the last may be short."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from planning.numerics.forecasting.distributions import Indices
from planning.numerics.forecasting.ranges import Paths

FEWEST_MONTHS, MOST_MONTHS = 12, 36
WEEKS = 52  # for which the use of parts is kept week by week
DAY = timedelta(1)


def month_after(day: date, months: int = 1) -> date:
    """The first day of the month that is so many later."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


@dataclass(frozen=True)
class Periods:
    first: date
    last: date

    @classmethod
    def ahead(cls, first: date, months: int) -> "Periods":
        """So many whole months, after the rest of one that has begun."""
        return cls(first, month_after(first - DAY, months + 1) - DAY)

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @cached_property
    def months(self) -> list[tuple[date, date]]:
        count = 12 * (self.last.year - self.first.year) + self.last.month - self.first.month + 1
        starts = [self.first, *(month_after(self.first, n) for n in range(1, count))]
        return [(start, min(month_after(start) - DAY, self.last)) for start in starts]

    @cached_property
    def month_edges(self) -> Indices:
        return np.array([*((start - self.first).days for start, _ in self.months), self.days])

    @cached_property
    def week_edges(self) -> Indices:
        return np.arange(0, min(7 * WEEKS, self.days) + 1, 7)

    @cached_property
    def edges(self) -> Indices:
        """Of the stretches that the simulation counts in, which add up to months and to weeks."""
        return np.union1d(self.month_edges, self.week_edges)

    def by_month(self, paths: Paths) -> Paths:
        return self._summed(paths, self.month_edges)

    def by_week(self, paths: Paths) -> Paths:
        return self._summed(paths, self.week_edges)

    def _summed(self, paths: Paths, edges: Indices) -> Paths:
        at = np.searchsorted(self.edges, edges)
        return np.asarray(np.add.reduceat(paths[:, : at[-1]], at[:-1], axis=1))
