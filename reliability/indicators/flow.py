"""The failure flow Λ: failures in Δt ÷ (vehicles observed in it × Δt), by date and by age.

A vehicle that was observed for part of Δt counts for that part.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from reliability.indicators.scope import Period, Subjects
from reliability.numerics.distributions import Floats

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


def by_date(subjects: Sequence[Subjects], period: Period) -> list[DateBand]:
    seen = [each.exposure(stretch) for each in subjects for stretch in each.stretches(period)]
    if not any(each.days.any() for each in seen):
        return []
    firsts = np.concatenate([each.firsts[each.days > 0] for each in seen])
    lasts = np.concatenate([each.lasts[each.days > 0] for each in seen])
    days = np.concatenate([each.undoubted.failures(period).rows["day"] for each in subjects])
    found = []
    for band in _calendar(Period(*map(date.fromordinal, (firsts.min(), lasts.max())))):
        first, last = band.first.toordinal(), band.last.toordinal()
        overlaps = np.minimum(lasts, last) - np.maximum(firsts, first) + 1
        if exposure := int(np.maximum(overlaps, 0).sum()):
            failures = int(((first <= days) & (days <= last)).sum())
            found.append(DateBand(band.first, band.last, failures, exposure, failures / exposure))
    return found


def by_age(subjects: Sequence[Subjects], period: Period) -> list[AgeBand]:
    """Compute the failure flow by the age of the vehicle, for vehicles whose age is known."""
    units: dict[str, list[tuple[Floats, ...]]] = {}
    for each, stretch in ((e, stretch) for e in subjects for stretch in e.stretches(period)):
        seen, failures = each.exposure(stretch), each.failures(stretch)
        new_at = np.array([vehicle.new_at for vehicle in each.log.observations], float)
        opens, closes = seen.opens - new_at, seen.closes - new_at
        if (known := ~np.isnan(new_at) & (seen.use != 0)).any():
            counted = failures.metered & known[failures.vehicles]
            at = failures.vehicles[counted]
            ages = failures.rows["use"][counted] - new_at[at]
            passed = (failures.rows["day"][counted] - seen.firsts[at] + 1) / seen.days[at]
            ages = np.where(np.isnan(ages), opens[at] + passed * seen.use[at], ages)
            # An odometer that disagrees with its date stays within the use that is counted.
            ages = np.clip(ages, opens[at] + 1e-6, closes[at])
            units.setdefault(each.unit, []).append((opens[known], closes[known], ages))
    return [
        band
        for unit, of_types in units.items()
        for band in _age_bands(unit, *map(np.concatenate, zip(*of_types, strict=True)))
    ]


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


def _age_bands(unit: str, opened: Floats, closed: Floats, failed_at: Floats) -> Iterator[AgeBand]:
    width = _round_up(max(closed.max(), 1.0) / AGE_BANDS)
    for low in np.arange(0, closed.max(), width).tolist():
        high = low + width
        if use := float((np.clip(closed, low, high) - np.clip(opened, low, high)).sum()):
            failures = int(((low < failed_at) & (failed_at <= high)).sum())
            yield AgeBand(unit, low, high, failures, use, failures / use)


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value)
