"""Turn thirteen months into the report's figures, each with its trend, target and doubts."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fleet.models import Unit
from planning.models import Target
from planning.numerics.comparison import FEWEST_MONTHS, month_p_value, rate_p_value, share_p_value
from planning.reporting.months import Abilities, Month
from reliability.indicators.measures import Rates

Name = Target.Figure
FAILURES = "failures"  # the one figure that takes no target
LOWER_IS_BETTER = FAILURES, Name.COST_PER_USE, Name.REPEATS
LEVEL = 0.05
FEW = 10  # failures or jobs. With fewer, one more or less moves a figure by over a tenth.
MOST_MISSING = 0.1  # of a month's failures, that may give no cost or downtime

Jobs = Mapping[str, Sequence[int]]  # by month: on time, late, and overdue at its end


@dataclass(frozen=True)
class Point:
    """One month of one figure, whose value is `amount` ÷ `out_of`."""

    month: str
    value: float | None
    amount: float
    out_of: float
    doubts: list[str]  # part_month, idle, unread, unpriced, untimed, log_start and few

    @property
    def is_whole(self) -> bool:
        """Nothing is known to bias it. It may still rest on few events."""
        return bool(self.amount or self.out_of) and set(self.doubts) <= {"few"}


@dataclass(frozen=True)
class Figure:
    name: str
    unit: str | None  # of use, for the figures that have one
    value: float | None
    doubts: list[str]
    usual: float | None  # over those of the twelve months before that have no doubt but `few`
    change: str | None  # from that, of failures only: better, worse or within_chance
    target: float | None
    verdict: str | None  # met or missed
    verdict_by_chance: bool  # chance alone could have put it on that side of the target
    trend: list[Point]


@dataclass(frozen=True)
class Omission:
    name: str
    unit: str | None
    lacks: str  # odometers, downtime, costs, programme or analysis


class Sources(NamedTuple):
    months: Sequence[Month]  # the report's own is the last
    abilities: Abilities
    jobs: Jobs | str  # or else what is lacking
    targets: Mapping[tuple[str, str], float]  # by figure and unit


def figures_of(sources: Sources) -> tuple[list[Figure], list[Omission]]:
    found = list(_all_figures(sources))
    figures = [each for each in found if isinstance(each, Figure)]
    return figures, [each for each in found if isinstance(each, Omission)]


def _all_figures(sources: Sources) -> Iterator[Figure | Omission]:
    months, abilities, jobs, targets = sources

    def figure(name: str, unit: str | None, point: Callable[..., Point], *more: object) -> Figure:
        trend = [point(month, *more) for month in months]
        return _figure(name, unit, trend, targets.get((name, unit or "")))

    rates = [each for month in months for each in month.indicators.by_unit]
    metered = {each.unit for each in rates if each.use}
    units = [unit for unit in abilities.units if unit in {each.unit for each in rates}]
    yield figure(FAILURES, None, _failures)
    for unit in units:
        if unit in metered:
            yield figure(Name.USE_BETWEEN_FAILURES.value, unit, _between_failures, unit)
        else:
            yield Omission(Name.USE_BETWEEN_FAILURES.value, unit, "odometers")
    if abilities.downtime:
        yield figure(Name.AVAILABILITY.value, None, _availability)
    else:
        yield Omission(Name.AVAILABILITY.value, None, "downtime")
    for unit in units:
        if unit in abilities.priced_units & metered:
            yield figure(Name.COST_PER_USE.value, unit, _cost, unit)
        else:
            lacks = "odometers" if unit in abilities.priced_units else "costs"
            yield Omission(Name.COST_PER_USE.value, unit, lacks)
    yield figure(Name.REPEATS.value, None, _repeats)
    if isinstance(jobs, str):
        yield Omission(Name.ON_TIME.value, None, jobs)
    else:
        yield figure(Name.ON_TIME.value, None, _on_time, jobs)


def _figure(name: str, unit: str | None, trend: list[Point], target: float | None) -> Figure:
    now, earlier = trend[-1], [each for each in trend[:-1] if each.is_whole]
    amount, out_of = sum(e.amount for e in earlier), sum(e.out_of for e in earlier)
    change, verdict, by_chance = None, None, False
    # Only failures are tested, since nothing here tells how much the other figures scatter.
    counts, uses = ([e.out_of for e in earlier], [e.amount for e in earlier])
    is_rate = name == Name.USE_BETWEEN_FAILURES
    if is_rate and now.amount and not {"unread", "idle"} & {*now.doubts}:
        chance = month_p_value(now.out_of, now.amount, counts, uses)
        if chance is not None:
            fewer = now.out_of * amount < out_of * now.amount
            change = "within_chance" if chance >= LEVEL else "better" if fewer else "worse"
    # With no failure, the use between failures is at least the month's use.
    value = (
        now.amount if is_rate and now.value is None and now.amount >= (target or 0) else now.value
    )
    if target is not None and value is not None and (now.amount or now.out_of):
        is_met = value <= target if name in LOWER_IS_BETTER else value >= target
        verdict = "met" if is_met else "missed"
        if is_rate and target:
            by_chance = rate_p_value(now.out_of, now.amount / target, counts, uses) >= LEVEL
        elif name in (Name.REPEATS, Name.ON_TIME):
            by_chance = share_p_value(int(now.amount), int(now.out_of), target) >= LEVEL
    usual = amount / out_of if out_of and len(earlier) >= FEWEST_MONTHS else None
    return Figure(
        name, unit, now.value, now.doubts, usual, change, target, verdict, by_chance, trend
    )


def _point(
    month: Month, value: float | None, amount: float, out_of: float, **doubts: object
) -> Point:
    if not month.indicators.vehicles:
        return Point(month.name, None, 0, 0, [])
    doubts = {"part_month": month.is_part, "idle": month.is_idle, **doubts}
    named = [name for name, holds in doubts.items() if holds]
    return Point(month.name, value, amount, out_of, named)


def _rates(month: Month, unit: str) -> Rates | None:
    return next((e for e in month.indicators.by_unit if e.unit == unit and e.use), None)


def _failures(month: Month) -> Point:
    return _point(month, month.failures, month.failures, 1)


def _between_failures(month: Month, unit: str) -> Point:
    if not (rates := _rates(month, unit)):
        return _point(month, None, 0, 0, unread=unit != Unit.DAYS)
    doubts = {"unread": unit in month.unread_units, "few": rates.failures < FEW}
    return _point(month, rates.use_between_failures, rates.use, rates.failures, **doubts)


def _availability(month: Month) -> Point:
    found = month.indicators
    hours = 0.0 if found.availability is None else found.fleet_hours
    untimed = found.failures_without_downtime + found.renewals_without_downtime
    is_untimed = untimed > MOST_MISSING * found.failures
    return _point(
        month, found.availability, (found.availability or 0) * hours, hours, untimed=is_untimed
    )


def _cost(month: Month, unit: str) -> Point:
    if not (rates := _rates(month, unit)):
        return _point(month, None, 0, 0, unread=unit != Unit.DAYS)
    found, value = month.indicators, rates.cost_per_use
    # Another unit's events may be the ones with no cost, so this errs towards doubt.
    unpriced = found.events_without_cost > MOST_MISSING * found.failures
    use = 0.0 if value is None else rates.use
    doubts = {"unread": unit in month.unread_units, "unpriced": unpriced}
    return _point(month, value, (value or 0) * use, use, **doubts)


def _repeats(month: Month) -> Point:
    count, failures = month.repeats.count, month.failures
    doubts = {"log_start": month.follows_silence, "few": failures < FEW}
    return _point(month, count / failures if failures else None, count, failures, **doubts)


def _on_time(month: Month, jobs: Jobs) -> Point:
    on_time, late, _overdue = jobs.get(month.name, (0, 0, 0))
    total = on_time + late
    doubts = {"unread": month.unread_units, "few": total < FEW}
    return _point(month, on_time / total if total else None, on_time, total, **doubts)
