"""A vehicle's use as a function of the date, built from its accepted odometer values."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

YEAR = timedelta(days=365)
SHORTEST_PACE = timedelta(days=28)  # a shorter stretch of readings says little about a year


@dataclass(eq=False, repr=False)
class UsageCurve:
    days: Sequence[float] = ()  # ordinal numbers
    uses: Sequence[float] = ()  # one for each of those, never falling
    least: float | None = None  # of the accepted uses
    greatest: float | None = None
    current: float | None = None  # the greatest, as the present meter shows it
    last_read: date | None = None
    unconfirmed: int = 0  # how many values wait

    def to_bytes(self) -> bytes:
        read = self.last_read and self.last_read.toordinal()
        head = self.least, self.greatest, self.current, read, self.unconfirmed
        return np.array([*head, *self.days, *self.uses], "<f8").tobytes()

    @staticmethod
    def from_bytes(packed: bytes) -> "UsageCurve":
        numbers = np.frombuffer(packed, "<f8").astype(float, copy=False).data
        least, greatest, current, read, held = (None if math.isnan(e) else e for e in numbers[:5])
        middle = (len(numbers) + 5) // 2
        last_read = date.fromordinal(int(read)) if read else None
        return UsageCurve(
            numbers[5:middle], numbers[middle:], least, greatest, current, last_read, int(held or 0)
        )

    @property
    def yearly_use(self) -> float | None:
        """Use in the last 365 days that have readings, scaled up where there are fewer."""
        if not self.days or self.days[-1] - self.days[0] < SHORTEST_PACE.days:
            return None
        since = max(self.days[0], self.days[-1] - YEAR.days)
        return (self.uses[-1] - self._between(since)) * (YEAR.days / (self.days[-1] - since))

    def use_on(self, day: date) -> float | None:
        """Interpolated between readings, or carried on at the recent pace for up to a year."""
        number = day.toordinal()
        if not self.days or number < self.days[0]:
            return None
        if number <= self.days[-1]:
            return self._between(number)
        pace, beyond = self.yearly_use, (number - self.days[-1]) / YEAR.days
        return None if pace is None or beyond > 1 else self.uses[-1] + pace * beyond

    def use_outside_readings(self, day: date) -> float | None:
        """A rough value where `use_on` has none. It places use in a period, and ends no life."""
        if not self.days:
            return None
        if day.toordinal() > self.days[-1]:
            return self.greatest
        pace, before = self.yearly_use, (self.days[0] - day.toordinal()) / YEAR.days
        return None if pace is None else self.uses[0] - pace * before

    def _between(self, day: float) -> float:
        after = bisect_left(self.days, day)
        if self.days[after] == day:
            return self.uses[after]
        share = (day - self.days[after - 1]) / (self.days[after] - self.days[after - 1])
        return self.uses[after - 1] + share * (self.uses[after] - self.uses[after - 1])
