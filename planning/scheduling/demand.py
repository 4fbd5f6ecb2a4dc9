"""Collect the coming weeks' work, with its hours, its limits and its cost on each possible day."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from fleet.models import Kind, Vehicle, VehicleType
from fleet.selectors.observation import read_type
from optimization.models import Advice
from planning.due import items as due_items
from planning.due.dates import first_of
from planning.due.selectors import (
    age_on,
    all_orders,
    distributions_of,
    order_in_words,
    parts_in_words,
)
from planning.models import DueItem, WorkOrder
from planning.numerics.scheduler.timing_costs import shift_cost
from planning.selectors.order_checks import lines_to_do, problem_of
from planning.selectors.programme import ASSUMED_HOURS, labour_hours, tasks_of
from reliability.numerics.distributions import Floats

EARLIEST = 0.25  # of its interval: no work is brought forward by more
LOOK_PAST = 28  # days past the horizon, for work that could share a visit within it
# With no model, moving a renewal by its whole interval costs as much as one more. With a model, a
# little of that stays, since planners would rather keep to the programme.
WITH_MODEL, LATE = 0.05, 2.0


@dataclass
class Demand:
    """Parts that are renewed together. Days are counted from the schedule's first."""

    vehicle: Vehicle
    parts: list[tuple[int, int]]
    words: str
    hours: float
    costs: Floats
    due_date: date | None = None
    limit_date: date | None = None
    order: WorkOrder | None = None
    optional: bool = False
    urgency: float = 0.0  # for each day's wait. It puts the work first, and is no money
    names: list[tuple[str, int, int]] = field(default_factory=list)  # as `parts_in_words` takes
    # Of a work order, the hours of each job that it would be if it had not been ordered.
    jobs: list[float] = field(default_factory=list)


@dataclass
class Demands:
    """The coming work of one vehicle type."""

    type: VehicleType
    first_day: date
    horizon: int
    assumed_hours: set[str] = field(default_factory=set)
    undated: set[str] = field(default_factory=set)  # vehicles whose pace, or first day, is unknown
    recurring: set[str] = field(default_factory=set)  # components due again within the horizon
    flagged: list[WorkOrder] = field(default_factory=list)  # those that wait for a decision

    def __post_init__(self) -> None:
        tasks = tasks_of(self.type)
        self.tasks = {task.component_id: task for task in tasks}
        self.advice = Advice.objects.filter(pk__in=self.tasks).in_bulk()
        self.laws = distributions_of(set(self.tasks))
        self.hours = {kind: labour_hours(tasks, kind) for kind in (Kind.PLANNED, Kind.FAILURE)}
        self.log = read_type(self.type)
        self.days = np.arange(self.horizon, dtype=float)

    def all(self) -> list[Demand]:
        limits = {pk: advice.limit for pk, advice in self.advice.items()}
        items = {e.key: e for e in due_items.items_of(self.log, list(self.tasks.values()), limits)}
        orders = all_orders().filter(state__in=WorkOrder.ACTIVE, vehicle__type=self.type)
        self.recurring = {
            f"{item.component} ({self.type})"
            for item in items.values()
            if item.due_date and item.interval_days
            if max(self._day(item.due_date), 0) + item.interval_days < self.horizon
        }
        found = []
        for order in orders.order_by("pk"):
            if problem_of(order, self.first_day):
                self.flagged.append(order)
            else:
                found.append(self._of_order(order, items))
        found += [demand for own in _by_visit(items.values()) for demand in self._of_items(own)]
        found = [each for each in found if self._is_wanted(each)]
        coming = {each.vehicle.pk for each in found if not each.optional}
        return [each for each in found if each.vehicle.pk in coming]

    def _is_wanted(self, demand: Demand) -> bool:
        """No work is planned for the time after a vehicle's retirement."""
        retired, needed = demand.vehicle.retired, first_of(demand.due_date, demand.limit_date)
        if not retired:
            return True
        demand.costs = np.where(self.days > self._day(retired), np.inf, demand.costs)
        return retired > self.first_day and bool(demand.order or (needed and needed < retired))

    def _of_order(self, order: WorkOrder, items: dict[str, DueItem]) -> Demand:
        """Its parts are taken out of `items`."""
        lines = lines_to_do(order)
        own = [items.pop(line.key) for line in lines if line.key in items]
        demand = self._demand(order.vehicle, [(e.component_id, e.position) for e in lines], own)
        demand.order, demand.words = order, order_in_words(order)
        if failure := order.failure:  # the vehicle is waiting, so it comes before all that is not
            part = failure.component
            demand.hours += self._hours(part.pk, Kind.FAILURE) if part else ASSUMED_HOURS
            advice = self.advice.get(failure.component_id or 0)
            loss = (advice and advice.cost_failure) or float(self.type.withdrawal_cost_failure)
            demand.costs, demand.due_date = 0 * self.days, failure.date
            demand.urgency = loss or 1000.0
            return demand
        jobs = [self._demand(order.vehicle, _parts(each), each) for each in _by_visit(own)]
        unlisted = [part for part in demand.parts if part not in _parts(own)]
        jobs += [self._demand(order.vehicle, unlisted, [])] * bool(unlisted)
        demand.jobs = [job.hours for job in jobs]
        costs = sum((job.costs for job in jobs), 0 * self.days)
        demand.costs = costs if demand.due_date else 0.01 * self.days
        return demand

    def _of_items(self, items: list[DueItem]) -> Iterator[Demand]:
        dates = [day for item in items for day in (item.due_date, item.limit_date) if day]
        if not dates:
            first = items[0]
            if first.daily_use is None or first.read_on is None or first.due_odometer is None:
                self.undated.add(first.vehicle.number)
            return
        day, withdrawal = self._day(min(dates)), self.type.withdrawal_cost_planned
        earliest = day - EARLIEST * min(item.interval_days or 0.0 for item in items)
        if day >= self.horizon + LOOK_PAST * bool(withdrawal) or earliest > self.horizon - 1:
            return
        demand = self._demand(items[0].vehicle, _parts(items), items)
        # At least a week, so that a short interval still finds a working day.
        demand.costs = np.where(self.days < min(earliest, day - 7), np.inf, demand.costs)
        demand.optional = day >= self.horizon
        yield demand

    def _demand(
        self, vehicle: Vehicle, parts: list[tuple[int, int]], items: Sequence[DueItem]
    ) -> Demand:
        known = [(self.tasks[pk].component, position) for pk, position in parts if pk in self.tasks]
        costs = sum(map(self._costs, items), 0 * self.days)
        # What lateness has cost so far is not the schedule's to save.
        if any(item.due_date and item.due_date < self.first_day for item in items):
            costs = costs - costs.min()
        names = [(part.name, part.count, at) for part, at in known]
        return Demand(
            vehicle=vehicle,
            parts=parts,
            names=names,
            words=parts_in_words(names),
            hours=sum(self._hours(part.pk, Kind.PLANNED) for part, _at in known),
            costs=costs,
            due_date=first_of(*(item.due_date for item in items)),
            limit_date=first_of(*(item.limit_date for item in items)),
        )

    def _costs(self, item: DueItem) -> Floats:
        if not item.due_date:
            return 0 * self.days
        advice, law = self.advice.get(item.component_id), self.laws.get(item.component_id)
        withdrawal = float(self.type.withdrawal_cost_planned)
        planned = max(((advice and advice.cost_planned) or 0.0) - withdrawal, 0.0)
        shift = self.days - self._day(item.due_date)
        plain = (planned or withdrawal or 100.0) / max(item.interval_days or 365.0, 1.0)
        plain_costs: Floats = plain * np.where(shift > 0, LATE * shift, -shift)
        if not (law and advice and advice.cost_failure and advice.cost_planned and item.daily_use):
            return plain_costs
        task = self.tasks[item.component_id]
        # The chance that a failure starts the interval again, and so saves the planned renewal.
        restarts = task.way.policy == "age" and 1 - advice.analysis.repaired_share
        extra = advice.cost_failure - advice.cost_planned * restarts
        now = age_on(item, self.first_day)
        until_due = item.due_date - (item.read_on or item.due_date)
        at_due = max(0.0, item.age + item.daily_use * until_due.days)
        # An old reading is carried on for a year only. Waiting must not look cheaper for that.
        now = max(now, at_due - item.daily_use * max(self._day(item.due_date), 0))
        modelled = shift_cost(law, extra, at_due, now + item.daily_use * self.days)
        return modelled + WITH_MODEL * plain_costs

    def _hours(self, component: int, kind: Kind) -> float:
        hours = self.hours[kind][component]
        if hours is None:
            self.assumed_hours.add(f"{self.tasks[component].component} ({self.type})")
        return ASSUMED_HOURS if hours is None else hours

    def _day(self, day: date) -> int:
        return (day - self.first_day).days


def _by_visit(items: Iterable[DueItem]) -> list[list[DueItem]]:
    visits: dict[tuple[int, str], list[DueItem]] = {}
    for item in items:
        visits.setdefault((item.vehicle_id, item.visit), []).append(item)
    return list(visits.values())


def _parts(items: Iterable[DueItem]) -> list[tuple[int, int]]:
    return [(item.component_id, item.position) for item in items]
