"""Whether failures have become more or less common, and their number in each month."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from scipy import special

from reliability.indicators.flow import LONGEST_BY_MONTH, LONGEST_BY_WEEK
from reliability.indicators.scope import Period, Subjects
from reliability.indicators.slices import days_between
from reliability.indicators.whole_log import ALL_TIME
from reliability.numerics.distributions import Floats
from reliability.selectors.downtime import Wholes

LEVEL = 0.05
YEAR, SHORTEST_HALF = 365, 28  # days
FEWEST_FAILURES = 10
SLICES = 6  # of each half, to see how much failures vary anyway
WHOLE = 0.9  # of a month's days. Logs seldom end on its very last one.


@dataclass(frozen=True)
class Bar:
    period: Period
    failures: int
    usual: float  # at the average rate, for the vehicles that were in service then


@dataclass(frozen=True)
class Change:
    """The log's last days beside as many before them."""

    period: Period
    failures: int
    before: int
    ratio: float | None  # of the rates for each vehicle in service; None if the earlier is 0
    exceeds_chance: bool
    exceeds_swings: bool  # those within each half, which a season or a bad spell brings
    fleet_ratio: float  # of the vehicles in service


@dataclass(frozen=True)
class Trend:
    bars: list[Bar]  # of the whole weeks or months alone, so that a part is not taken for a fall
    by_week: bool
    change: Change | None


def trend_of(subjects: Sequence[Subjects], logged: Period) -> Trend:
    by_week = logged.days <= LONGEST_BY_WEEK
    return Trend(_bars(subjects, logged, by_week), by_week, _change(subjects, logged))


def _bars(subjects: Sequence[Subjects], logged: Period, by_week: bool) -> list[Bar]:
    first = max(logged.first, logged.last - timedelta(LONGEST_BY_MONTH))
    if by_week:
        edges = np.arange(first.toordinal() - first.weekday(), logged.last.toordinal() + 8, 7)
    else:
        months = np.arange(np.datetime64(first, "M"), np.datetime64(logged.last, "M") + 2)
        edges = np.array([day.toordinal() for day in months.astype("M8[D]").tolist()])
    counts, days, longest = _count(subjects, edges)
    usual = _at_average_rate(counts, days)
    return [
        Bar(_period(edges[at], edges[at + 1]), int(counts[:, at].sum()), float(usual[at]))
        for at in np.flatnonzero(longest.max(axis=0) >= WHOLE * np.diff(edges)).tolist()
    ]


def _change(subjects: Sequence[Subjects], logged: Period) -> Change | None:
    """Each type is compared with itself, so a change in the fleet's mix is no trend."""
    if (half := min(logged.days // 2, YEAR)) < SHORTEST_HALF:
        return None
    stop = logged.last.toordinal() + 1
    edges = np.linspace(stop - 2 * half, stop, 2 * SLICES + 1).round().astype(int)
    counts, days, _longest = _count(subjects, edges)
    in_both = days[:, :SLICES].any(axis=1) & days[:, SLICES:].any(axis=1)
    seen = counts[in_both].sum(axis=0).reshape(2, SLICES)
    usual = _at_average_rate(counts[in_both], days[in_both]).reshape(2, SLICES)
    if seen.sum() < FEWEST_FAILURES or not usual.any(axis=1).all():
        return None

    rates = seen.sum(axis=1) / usual.sum(axis=1)
    fitted, freedom = usual * rates[:, None], max(int((usual > 0).sum()) - 2, 1)
    variation = float(((seen - fitted)[fitted > 0] ** 2 / fitted[fitted > 0]).sum()) / freedom
    deviance = 2 * float(special.xlogy(seen.sum(axis=1), rates).sum())
    return Change(
        period=_period(edges[SLICES], stop),
        failures=int(counts[:, SLICES:].sum()),
        before=int(counts[:, :SLICES].sum()),
        ratio=float(rates[1] / rates[0]) if rates[0] else None,
        exceeds_chance=bool(special.chdtrc(1, deviance) < LEVEL),
        exceeds_swings=bool(special.fdtrc(1, freedom, deviance / (variation or 1)) < LEVEL),
        fleet_ratio=float(days[:, SLICES:].sum() / days[:, :SLICES].sum()),
    )


def _count(subjects: Sequence[Subjects], edges: Wholes) -> Floats:
    """For each type and span of days: its failures, its vehicles' days, and the most of any one."""
    found = []
    for each in subjects:
        failed = np.histogram(each.undoubted.failures(ALL_TIME).rows["day"], edges - 0.5)[0]
        days = days_between(each, ALL_TIME, edges)
        found.append([failed, days.sum(axis=0), days.max(axis=0)])
    return np.array(found, float).swapaxes(0, 1)


def _at_average_rate(counts: Floats, days: Floats) -> Floats:
    return np.asarray((counts.sum(axis=1) / np.maximum(days.sum(axis=1), 1)) @ days)


def _period(first: int, stop: int) -> Period:
    return Period(date.fromordinal(first), date.fromordinal(stop - 1))
