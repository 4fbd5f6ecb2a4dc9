"""Gather the monthly report that the page, the workbook and REST all show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from fleet.health.left_out import NotCounted
from fleet.models import Depot, VehicleType
from fleet.services.changes import Freshness, freshness
from optimization.advice.changes import calls_for_change
from optimization.models import Advice, all_advice
from optimization.views.overview import rank
from planning.forecasting.periods import DAY, month_after
from planning.models import Punctuality, Target
from planning.reporting.figures import Figure, Jobs, Omission, Sources, figures_of
from planning.reporting.months import (
    Abilities,
    Month,
    abilities_of,
    measure_month,
    month_of,
    select,
    with_idle_marked,
)
from reliability.indicators import coverage
from reliability.indicators.ranking import Ranking, Standing, rank_type, worst_first
from reliability.indicators.scope import Period, chosen_vehicles, last_observed, stamped_types
from reliability.numerics.sample import Flags
from reliability.selectors.packed_log import PackedType
from resurs.cache import VersionedCache
from resurs.models import Company

MONTHS = 13  # so that a month stands beside the same month of the year before
WORST = 10


class Scope(NamedTuple):
    """With neither, it is the whole company."""

    type: VehicleType | None = None
    depot: Depot | None = None

    def __str__(self) -> str:
        return ", ".join(str(each) for each in self if each)

    @property
    def query(self) -> dict[str, str]:
        """The filters that other pages take."""
        names = {"vehicle_type": self.type, "depot": self.depot}
        return {name: str(each) for name, each in names.items() if each}


class Measured(NamedTuple):
    """What comes from the log alone, and is cached until that changes."""

    months: list[Month]
    abilities: Abilities
    latest: date | None  # the first day of the last month that the log completes
    ranked_over: Period
    rankings: list[Ranking]
    type_ids: list[int]
    not_counted: NotCounted

    @property
    def worst(self) -> list[Standing]:
        """Without the vehicles that had left before the month."""
        first, every = self.months[-1].period.first, (e for r in self.rankings for e in r.standings)
        present = (e for e in every if e.failures and (e.in_fleet or e.observed_until >= first))
        return sorted(present, key=worst_first)[:WORST]


@dataclass(frozen=True)
class MonthlyReport:
    scope: Scope
    freshness: Freshness  # of the savings and the work on time; the rest is never stale
    measured: Measured
    figures: list[Figure]
    omissions: list[Omission]
    overdue_jobs: int  # at the month's end
    savings: list[Advice]  # as the advice stands today, and for whole types

    @property
    def month(self) -> Month:
        return self.measured.months[-1]


_MEASURED = VersionedCache[tuple[date | None, Scope], Measured](most=16)


def monthly_report(scope: Scope, month: date | None = None) -> MonthlyReport:
    """`month` is any day of it. By default it is the last one that the log completes."""
    fresh, today = freshness(scope.type.pk if scope.type else None), Company.current().today()
    stamps = stamped_types(scope.type)
    measured = _MEASURED.one(
        (month, scope),
        (list(stamps.values()), today),
        lambda: _measure(stamps, scope, month, today),
    )
    jobs = _jobs(measured.type_ids, scope.depot)
    sources = Sources(measured.months, measured.abilities, jobs, targets_for(scope))
    figures, omissions = (
        figures_of(sources) if measured.months[-1].indicators.vehicles else ([], [])
    )
    overdue = 0 if isinstance(jobs, str) else jobs.get(measured.months[-1].name, [0])[-1]
    advice = all_advice().filter(analysis__component__type__in=measured.type_ids)
    savings = sorted(filter(calls_for_change, advice), key=rank)
    return MonthlyReport(scope, fresh, measured, figures, omissions, overdue, savings)


def targets_for(scope: Scope) -> dict[tuple[str, str], float]:
    """By figure and unit. With none of its own, a scope takes its type's, depot's or company's."""
    rows = Target.objects.filter(
        Q(type=None) | Q(type=scope.type), Q(depot=None) | Q(depot=scope.depot)
    )
    widest_first = sorted(rows, key=lambda each: (bool(each.type_id), bool(each.depot_id)))
    return {(each.figure, each.unit): float(each.value) for each in widest_first}


def _measure(
    stamps: Mapping[VehicleType, object], scope: Scope, month: date | None, today: date
) -> Measured:
    vehicles = chosen_vehicles(stamps, scope.depot)
    latest = _last_whole_month(vehicles, today)
    first = month or latest or today
    periods = [month_of(month_after(first, -back)) for back in reversed(range(MONTHS))]
    months = with_idle_marked([measure_month(vehicles, each, today) for each in periods])
    # A month holds too few failures to tell a bad vehicle from an unlucky one.
    year = Period(periods[1].first, periods[-1].last)
    ranked = [rank_type(each, year) for each in select(vehicles, year)]
    span, type_ids = Period(periods[0].first, year.last), [log.type.pk for log in vehicles]
    left_out = coverage.not_counted(select(vehicles, span), span)
    return Measured(months, abilities_of(vehicles, span), latest, year, ranked, type_ids, left_out)


def _last_whole_month(vehicles: Mapping[PackedType, Flags], today: date) -> date | None:
    """Or else the log's first month. One that ends on a month's last day but one has covered it."""
    if (log_ends := last_observed(vehicles)) == date.min:
        return None
    earliest = min(log.log_starts or date.max for log in vehicles).replace(day=1)
    month = month_after(min(log_ends + 2 * DAY, today), -1)
    while month > earliest and not any(
        any(log.health.without_gaps(*month_of(month))) for log in vehicles
    ):
        month = month_after(month, -1)
    return max(month, earliest)


def _jobs(type_ids: Sequence[int], depot: Depot | None) -> Jobs | str:
    rows = list(Punctuality.objects.filter(type__in=type_ids))
    if len(rows) < len(type_ids):
        return "analysis"
    if not any(row.has_programme for row in rows):
        return "programme"
    found: dict[str, list[int]] = {}
    for row in rows:
        for key, months in row.counts.items():
            for month, counts in months.items() if not depot or key == str(depot.pk) else ():
                so_far = found.get(month, (0, 0, 0))
                found[month] = [a + b for a, b in zip(so_far, counts, strict=True)]
    return found
