"""Add up what the log holds of a year that has begun, in the measures of the forecast."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from fleet.models import Event, Kind
from fleet.selectors.log import Entry
from fleet.selectors.observation import RENEWING
from fleet.selectors.repairs import is_repair
from optimization.advice.costs import costs_of
from optimization.advice.vehicle import withdrawal_of
from planning.forecasting.last_year import not_logged_yet
from planning.forecasting.measures import MEASURES, Hours
from planning.forecasting.projection import Projection

LATE_START = timedelta(31)  # a log that begins so long after the year has missed some of it


@dataclass
class SoFar:
    amounts: Counter[str] = field(default_factory=Counter)  # by measure
    incomplete: set[str] = field(default_factory=set)  # these leave some logged events out
    unforecast: set[str] = field(default_factory=set)  # these hold events that name no component
    estimated: int = 0  # events that give no cost, and count at the forecast's price
    unlogged: float = 0.0  # the likely failures between the log's end and the forecast's start

    def __add__(self, other: "SoFar") -> "SoFar":
        amounts: Any = {name: self.amounts[name] + other.amounts[name] for name in MEASURES}
        gaps = self.incomplete | other.incomplete, self.unforecast | other.unforecast
        counts = self.estimated + other.estimated, self.unlogged + other.unlogged
        return SoFar(Counter(amounts), *gaps, *counts)

    def add(self, measure: str, amount: Any) -> None:
        if amount is None:
            self.incomplete.add(measure)
        else:
            self.amounts[measure] += amount


def logged_since(first: date, projection: Projection, hours: Hours) -> dict[int | None, SoFar]:
    """By component, where None holds the failures and planned work that name none of the type's.

    As in the forecast, other work is left out, and each day's visit pays one withdrawal.
    """
    log, found = projection.log, defaultdict[int | None, SoFar](SoFar)
    parts = {line.fit.component.pk: line.fit.component for line in projection.lines}
    withdrawal = withdrawal_of(log.type)
    withdrawals = {Kind.FAILURE.value: withdrawal.failure, Kind.PLANNED.value: withdrawal.planned}
    prices = {
        (fit.component.pk, kind): None if cost.amount is None else cost.amount - withdrawals[kind]
        for fit in (line.fit for line in projection.lines)
        for costs in [costs_of(log, fit.component, repaired_share=fit.analysis.repaired_share)]
        for kind, cost in zip(RENEWING, costs, strict=True)
    }
    timed = Event.objects.filter(vehicle__type=log.type, date__gte=first).exclude(labour_hours=None)
    labour: dict[int, Any] = dict(timed.order_by().values_list("pk", "labour_hours"))
    for seen in log.as_logged:
        since, until = max(first, seen.first_day), projection.periods.first
        work = [e for e in seen.entries if since <= e.date <= until and _is_forecast(e)]
        sharing = Counter(entry.date for entry in work)
        failed_on = {entry.date for entry in work if entry.kind == Kind.FAILURE}
        for entry in work:
            kind, part = str(entry.kind), parts.get(entry.component or 0)
            own, failed = found[part.pk if part else None], kind == Kind.FAILURE
            count = part.count if part and not failed and not entry.position else 1
            own.add("failures" if failed else "planned", count)
            takes_part = not is_repair(kind, entry.repaired, bool(part and part.repaired))
            own.add("parts", count * takes_part if part else None)
            usual = _times(count, hours[kind][part.pk] if part else None)
            own.add("labour_hours", float(labour[entry.id]) if entry.id in labour else usual)
            price = _times(count, prices[part.pk, kind] if part else None)
            own.add("cost", price if entry.cost is None else entry.cost)
            own.estimated += entry.cost is None and price is not None
            visit = withdrawal.failure if entry.date in failed_on else withdrawal.planned
            own.add("cost", visit / sharing[entry.date])
        for entry in seen.entries:
            if entry.credit_for and since <= entry.date <= until:
                found[entry.component if entry.component in parts else None].add("cost", entry.cost)
    found[None].unforecast = {name for name, amount in found[None].amounts.items() if amount}
    for pk, likely in not_logged_yet(projection, first).items():
        found[pk if pk in parts else None].unlogged += likely
    if _begins_late(first, projection) or any(last >= first for _first, last in log.health.gaps):
        for pk in (None, *parts):
            found[pk].incomplete |= set(MEASURES)
    return found


def _is_forecast(entry: Entry) -> bool:
    return entry.kind == Kind.FAILURE or (entry.kind == Kind.PLANNED and not entry.repaired)


def _begins_late(first: date, projection: Projection) -> bool:
    """Whether vehicles may have run in the year before anything was logged of their type."""
    log = projection.log
    if not log.first_day or log.first_day - first <= LATE_START:
        return False
    entered = (seen.vehicle.in_service or date.min for seen in log.observations)
    return log.first_day - min(entered) > LATE_START


def _times(count: int, each: float | None) -> float | None:
    return None if each is None else count * each
