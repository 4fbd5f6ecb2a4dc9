"""The failure flow Λ: failures in Δt ÷ (vehicles observed in it × Δt), by date and by age.

A vehicle that was observed for part of Δt counts for that part.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from reliability.indicators.subjects import Period, Subject, grouped
from reliability.numerics.distributions import floats

LONGEST_BY_WEEK, LONGEST_BY_MONTH = 120, 5 * 366  # days
AGE_BANDS = 12  # at most


@dataclass(frozen=True)
class DateBand:
    date_from: date
    date_to: date
    failures: int
    vehicle_days: float
    flow: float  # per vehicle and day


@dataclass(frozen=True)
class AgeBand:
    unit: str
    age_from: float
    age_to: float
    failures: int
    use: float
    flow: float  # per vehicle and unit of use


def by_date(subjects: Sequence[Subject], period: Period) -> list[DateBand]:
    seen = [each for subject in subjects if (each := subject.observed(period)).days]
    if not seen:
        return []
    days = [entry.date for subject in subjects for entry in subject.failures(period)]
    found = []
    for band in _calendar(Period(min(e.first for e in seen), max(e.last for e in seen))):
        if exposure := sum(band.overlap(each).days for each in seen):
            failures = sum(band.first <= day <= band.last for day in days)
            found.append(DateBand(band.first, band.last, failures, exposure, failures / exposure))
    return found


def by_age(subjects: Sequence[Subject], period: Period) -> list[AgeBand]:
    """By the age of the vehicle, for those whose age is known."""
    known = [each for each in subjects if each.observation.new_at is not None and each.use(period)]
    units = grouped(known, lambda each: each.vehicle.unit)
    return [band for unit, each in units.items() for band in _age_bands(unit, each, period)]


def _calendar(period: Period) -> Iterator[Period]:
    first = period.first
    while first <= period.last:
        if period.days <= LONGEST_BY_WEEK:
            following = first + timedelta(7 - first.weekday())
        elif period.days <= LONGEST_BY_MONTH:
            following = (first.replace(day=1) + timedelta(31)).replace(day=1)
        else:
            following = date(first.year + 1, 1, 1)
        yield Period(first, min(following - timedelta(1), period.last))
        first = following


def _age_bands(unit: str, subjects: Sequence[Subject], period: Period) -> Iterator[AgeBand]:
    spans, ages = [], []
    for each in subjects:
        new_at, places = each.observation.new_at or 0.0, each.observation.places
        opens, closes = (use - new_at for use in each.span(period))
        spans.append((opens, closes))
        uses = (places[entry.id].use for entry in each.failures(period))
        # An odometer that disagrees with its date stays within the use that is counted.
        ages += [min(max(use - new_at, opens + 1e-6), closes) for use in uses if use is not None]
    opened, closed = floats(spans).T
    width, failed_at = _round_up(max(closed.max(), 1.0) / AGE_BANDS), floats(ages)
    for low in np.arange(0, closed.max(), width).tolist():
        high = low + width
        if use := float((np.clip(closed, low, high) - np.clip(opened, low, high)).sum()):
            failures = int(((low < failed_at) & (failed_at <= high)).sum())
            yield AgeBand(unit, low, high, failures, use, failures / use)


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value)
