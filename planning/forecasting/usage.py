"""Project each vehicle's use forward from its last reading, at its own recent pace."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from fleet.odometer.usage import YEAR
from fleet.selectors.observation import Observation, TypeLog
from planning.due.positions import Pace, typical_daily_use
from planning.forecasting.notes import Notes
from planning.forecasting.periods import Periods
from planning.models.due import OLD_READING
from reliability.numerics.distributions import Floats, floats

MOST_YEARS = 10


@dataclass(frozen=True)
class Run:
    """Time is in days from the forecast's first, and use is on the vehicle's own scale."""

    seen: Observation
    first: date
    daily: float
    begins: float
    ends: float
    use: float  # when it begins

    def time_of(self, day: date | None) -> float:
        return (day - self.first).days if day else math.inf

    def time_at(self, use: float | None) -> float:
        if use is None:
            return math.inf
        if not self.daily:
            return self.begins if use < self.use else math.inf
        return self.begins + (use - self.use) / self.daily

    def days_for(self, use: float | None) -> float:
        return use / self.daily if use and self.daily else math.inf


def yearly_uses(log: TypeLog) -> Floats:
    """Return each vehicle's use in each year to the log's end, or NaN if readings are lacking."""
    last = (log.last_day or date.min).toordinal() - OLD_READING.days
    days = last - YEAR.days * np.arange(MOST_YEARS, -1, -1)
    rows = [
        np.diff(np.interp(days, meter.days, meter.uses, left=np.nan, right=np.nan))
        for seen in log.observations
        if (meter := seen.odometer) and len(meter.days)
    ]
    return floats(rows).reshape(-1, MOST_YEARS)


def runs_of(log: TypeLog, periods: Periods, notes: Notes) -> list[Run]:
    typical, first, runs = typical_daily_use(log), periods.first, []
    for seen in log.as_watched.in_fleet:
        pace, name = Pace.of(seen, typical), seen.vehicle.number
        if pace.daily is None:
            notes.add("no_pace", name)
            continue
        since = (first - pace.day).days if pace.day else 0  # below 0 if it is yet to enter service
        if pace.assumed:
            notes.add("pace_assumed", name)
        elif not pace.daily:
            notes.add("standing", name)
        elif seen.odometer and since > OLD_READING.days:
            notes.add("old_reading", name)
        leaves = (seen.vehicle.retired or date.max) - first
        ends = min(leaves.days + 1, periods.days)
        use = pace.use + pace.daily * max(since, 0)
        runs.append(Run(seen, first, pace.daily, max(-since, 0), ends, use))
    return runs
