"""Find how much of a period each type's log covers, so that unlogged time is not seen as good."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import compress

from fleet.health.left_out import NotCounted
from fleet.models import LogDoubt
from reliability.indicators.scope import Period, Subjects

LONG_SILENCE = 90  # days. In a shorter period, it may be that nothing happened.
LEAST_COVERED = 0.95  # of a period's days; logs seldom end on the very same day


@dataclass(frozen=True)
class Shortfall:
    """How much of one period a type's log covers. The dates are null if it covers none."""

    vehicle_type: str
    period: str  # "current" or "previous"
    logged_from: date | None
    logged_to: date | None


def without_unlogged(subjects: Sequence[Subjects], *periods: Period) -> list[Subjects]:
    """Mark each type as unobserved in the periods in which its log was evidently not kept."""

    def is_unlogged(each: Subjects, period: Period) -> bool:
        log = Period(each.log.log_starts or date.max, each.log.log_ends or date.min)
        is_telling = period.days >= LONG_SILENCE or not period.overlap(log).days
        return is_telling and not each.log.has_events(*period)

    return [
        replace(each, unlogged=frozenset(when for when in periods if is_unlogged(each, when)))
        for each in subjects
    ]


def shortfalls(subjects: Sequence[Subjects], period: Period, name: str) -> Iterator[Shortfall]:
    """List the types whose log does not cover a period in which they had vehicles."""
    for each in subjects:
        log, seen = each.log, each.exposure(period)
        if (watched := seen.days > 0).any():
            firsts = seen.firsts.copy()
            firsts[seen.reaches_before_log] = (log.log_starts or date.min).toordinal()
            days = firsts[watched].min(), seen.lasts[watched].max()
            logged = Period(*map(date.fromordinal, days))
            if logged.days < LEAST_COVERED * period.days:
                yield Shortfall(log.type.name, name, *logged)
        elif any(
            period.overlap(Period(e.in_service or date.min, e.retired or date.max)).days
            for e, is_chosen in zip(each.vehicles, each.chosen, strict=True)
            if is_chosen
        ):
            yield Shortfall(log.type.name, name, None, None)


def unobserved_failures(subjects: Sequence[Subjects], period: Period) -> int:
    """Count the failures that are dated in the period, but before their vehicle's log starts."""
    count = 0
    for each in subjects:
        days = each.log.rows["day"][each.failed]
        chosen = each.chosen[each.log.vehicles[each.failed]]
        dated = (period.first.toordinal() <= days) & (days <= period.last.toordinal())
        count += int((dated & chosen).sum()) - len(each.failures(period).rows)
    return count


def doubted_failures(subjects: Sequence[Subjects], period: Period) -> int:
    """Count the period's failures that have a stray date or a doubtful vehicle number."""
    return sum(
        len(each.failures(period).rows) - len(each.undoubted.failures(period).rows)
        for each in subjects
    )


def not_counted(subjects: Sequence[Subjects], period: Period) -> NotCounted:
    """Sum up the doubts about the log that bear on these vehicles and days."""
    doubts = []
    for each in (each for each in subjects if each.log.health.doubts):
        chosen = {None, *(e.pk for e in compress(each.vehicles, each.chosen))}
        for doubt in each.log.health.doubts:
            days = period.overlap(Period(doubt.first or date.min, doubt.last or date.max)).days
            if doubt.vehicle_id in chosen and (days or doubt.kind != LogDoubt.Kind.MONTHS):
                doubts.append(doubt)
    return NotCounted.of(doubts)
