"""Measure one month for the report, with the selectors of the pages that its figures come from."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np

from fleet.odometer.usage import YEAR
from planning.forecasting.periods import DAY, month_after
from planning.numerics.comparison import FEWEST_MONTHS
from reliability.indicators import coverage
from reliability.indicators.measures import Indicators, Measurer
from reliability.indicators.reach import reach_of
from reliability.indicators.repeats import MONTH, Repeats, count_repeats
from reliability.indicators.scope import Period, Subjects, subjects_of
from reliability.numerics.sample import Flags
from reliability.selectors.packed_log import PackedType

MOST_UNREAD = 0.1  # of the vehicles' days, that may lie after their last odometer reading
IDLE = 0.1  # of a typical month's failures, where that is at least one


class Abilities(NamedTuple):
    """What a log can tell at all. With no failure, indicators take the rest to be 100% and 0."""

    units: list[str]
    downtime: bool
    priced_units: set[str]


@dataclass(frozen=True)
class Month:
    period: Period
    indicators: Indicators
    doubted: int  # of its failures, those that the log's health keeps out of every rate
    repeats: Repeats
    shortfalls: list[coverage.Shortfall]  # the types whose log covers only part of it, or none
    is_part: bool  # the log covers only part of it, or it is not over yet
    follows_silence: bool  # a failure may repeat one from a time when no log was kept
    unread_units: set[str]  # in these, much of the use lies after the last odometer readings
    is_idle: bool = False  # so little failed that the fleet cannot have been in service

    @property
    def failures(self) -> int:
        """Of the fleet, without the doubted ones."""
        return self.indicators.failures - self.doubted

    @property
    def name(self) -> str:
        return self.period.first.isoformat()[:7]


def month_of(day: date) -> Period:
    return Period(day.replace(day=1), month_after(day) - DAY)


def measure_month(vehicles: Mapping[PackedType, Flags], period: Period, today: date) -> Month:
    subjects = select(vehicles, period)
    shortfalls = list(coverage.shortfalls(subjects, period, "current"))
    observed = [each for each in subjects if each.exposure(period).days.any()]
    shortfalls += _interrupted(observed, period)
    recent = Period(period.first - MONTH * DAY, period.first)
    logged = (
        e.stretches(recent.overlap(Period(e.log.log_starts or date.max, date.max)))
        for e in observed
    )
    return Month(
        period=period,
        indicators=Measurer(period).whole(subjects),
        doubted=coverage.doubted_failures(subjects, period),
        repeats=count_repeats(subjects, period),
        shortfalls=shortfalls,
        is_part=period.last >= today or any(each.logged_from for each in shortfalls),
        follows_silence=any(each != [recent] for each in logged),
        unread_units=set(_unread_units(observed, period)),
    )


def with_idle_marked(months: Sequence[Month]) -> list[Month]:
    """Mark the months out of season, such as a school bus's summer. They are not good months."""
    logged = [each for each in months if each.indicators.vehicles and not each.is_part]
    # Each month is set against the others for its own fleet's size, which may have grown.
    rates = [each.failures / each.indicators.fleet_hours for each in logged if each.failures]
    typical = float(np.median(rates)) if len(rates) >= FEWEST_MONTHS else 0.0

    def is_idle(month: Month) -> bool:
        least = IDLE * typical * month.indicators.fleet_hours
        return least >= 1 and month.failures < least

    return [replace(each, is_idle=is_idle(each)) for each in months]


def select(vehicles: Mapping[PackedType, Flags], period: Period) -> list[Subjects]:
    return coverage.without_unlogged(subjects_of(vehicles, period, period), period)


def abilities_of(vehicles: Mapping[PackedType, Flags], span: Period) -> Abilities:
    """Judged over the report's whole span, so that a quiet month is not taken for an empty log."""
    timed, priced = [], set()
    for each in subjects_of(vehicles, span, span):
        events = each.undoubted.events(span)
        if events.rows["failure"].any() or (events.hours > 0).any():
            timed.append(bool((events.hours > 0).any()))
        if (events.rows["cost"] > 0).any():
            priced.add(each.unit)
    units = list(dict.fromkeys(log.type.unit for log in vehicles))
    return Abilities(units, bool(timed) and all(timed), priced)


def _interrupted(subjects: Sequence[Subjects], period: Period) -> Iterator[coverage.Shortfall]:
    """List the types whose log has a gap that begins or ends within the month."""
    for each in subjects:
        logged = each.stretches(period)
        if sum(stretch.days for stretch in logged) < coverage.LEAST_COVERED * period.days:
            yield coverage.Shortfall(
                each.log.type.name, "current", logged[0].first, logged[-1].last
            )


def _unread_units(subjects: Sequence[Subjects], period: Period) -> Iterator[str]:
    """A vehicle whose use is not even estimated is in none of the rates, and is left out."""
    unread, days = Counter[str](), Counter[str]()
    for each in (each for each in subjects if each.log.type.has_meter):
        seen, read = each.exposure(period), reach_of(each.log).read_until
        counted = (seen.use > 0) | (read >= seen.firsts - YEAR.days)
        unread[each.unit] += int(np.clip(seen.lasts - read, 0, seen.days)[counted].sum())
        days[each.unit] += int(seen.days[counted].sum())
    return (unit for unit in days if unread[unit] > MOST_UNREAD * days[unit])
