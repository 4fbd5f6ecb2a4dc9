"""Read the due list as it stands today, for the pages and REST."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import django_filters
import numpy as np
from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext_lazy as _

from fleet.filtersets import Filters, NameFilter
from fleet.odometer.usage import YEAR
from planning.models import DueItem, Trial, WorkLine, WorkOrder
from planning.selectors.order_checks import checked_lines, lines_to_do
from planning.services.orders import active_lines
from reliability.models import Analysis
from reliability.numerics.distributions import Distribution
from resurs.forms.rendering import DateInput
from resurs.models import Company

RISK_DAYS = 30

Items = QuerySet[DueItem]


class DueFilters(Filters):
    vehicle = NameFilter("vehicle__key", label=_("Vehicle"))
    vehicle_type = NameFilter("type__key", label=_("Vehicle type"))
    depot = NameFilter("vehicle__depot__key", label=_("Depot"))
    component = NameFilter("component__key", label=_("Component"))
    state = django_filters.ChoiceFilter(choices=DueItem.State.choices, method="with_state")
    overdue = django_filters.BooleanFilter(method="with_overdue")
    until = django_filters.DateFilter("due_date", "lte", label=_("Due by"), widget=DateInput())
    since = django_filters.DateFilter("due_date", "gte")
    limit_until = django_filters.DateFilter("limit_date", "lte")
    reading_old = django_filters.BooleanFilter(method="with_old_reading")

    def with_old_reading(self, rows: Items, name: str, wanted: bool) -> Items:
        old = DueItem.with_old_reading(Company.current().today())
        return rows.filter(old if wanted else ~old)

    def with_state(self, rows: Items, name: str, state: str) -> Items:
        return rows.filter(DueItem.in_state(state, Company.current().today()))

    def with_overdue(self, rows: Items, name: str, wanted: bool) -> Items:
        overdue = DueItem.in_state(DueItem.State.OVERDUE, Company.current().today())
        return rows.filter(overdue if wanted else ~overdue)


def all_items() -> Items:
    return DueItem.objects.select_related("vehicle__type", "vehicle__depot", "component")


class OrderFilters(Filters):
    vehicle = NameFilter("vehicle__key")
    vehicle_type = NameFilter("vehicle__type__key")
    depot = NameFilter("vehicle__depot__key")
    state = django_filters.ChoiceFilter(choices=WorkOrder.State.choices)


def all_orders() -> QuerySet[WorkOrder]:
    orders = WorkOrder.objects.select_related(
        "vehicle__type", "vehicle__depot", "failure__component", "failure__code"
    )
    return orders.prefetch_related(Prefetch("lines", checked_lines().select_related("component")))


def order_in_words(order: WorkOrder) -> str:
    """Describe an order's work. For an active order, that is what is left to do, if anything."""
    lines = lines_to_do(order) if order.is_active else []
    lines = lines if lines or (order.is_active and order.failure) else list(order.lines.all())
    repair = ""
    if failure := order.failure:
        part = failure.component and f"{failure.component} {failure.position or ''}".strip()
        repair = str(_("repair of %s") % part if part else _("repair"))
    return "; ".join(filter(None, [repair, parts_in_words(names_of(lines))]))


@dataclass(frozen=True)
class Line:
    vehicle: str
    vehicle_type: str
    depot: str | None
    component: str
    position: int
    unit: str
    state: str
    overdue: bool  # a reading or the calendar shows it
    due_odometer: float | None
    due_date: date | None
    limit_date: date | None
    odometer: float | None
    read_on: date | None
    reading_old: bool
    pace_assumed: bool
    age: float  # today, at the vehicle's pace
    age_known: bool
    failure_chance: float | None  # in the next 30 days
    work_order: int | None
    # Where its interval is that of a running trial, and longer than other vehicles have.
    trial: int | None = None
    trial_interval: float | None = None
    usual_interval: float | None = None


def lines_of(items: Sequence[DueItem], today: date) -> list[Line]:
    laws = distributions_of({item.component_id for item in items})
    vehicles = {item.vehicle_id for item in items}
    orders = {
        line.key: line.order_id for line in active_lines().filter(order__vehicle__in=vehicles)
    }
    trials = {
        (vehicle, each.component_id): each
        for each in Trial.objects.filter(ended=None)
        for vehicle in each.vehicle_ids
    }
    return [
        _line(e, today, laws.get(e.component_id), orders.get(e.key), trial)
        for e in items
        for trial in [trials.get((e.vehicle_id, e.component_id))]
    ]


def distributions_of(components: set[int]) -> dict[int, Distribution]:
    """Return the lifetime distribution of one part of each component whose model can be trusted."""
    analyses = Analysis.objects.filter(pk__in=components).defer("life_rows", "left_out_rows")
    return {
        each.pk: each.law.positive()
        for each in analyses
        if each.law and each.is_telling and not each.is_discredited
        if each.supplied or not each.whole_set
    }


def age_on(item: DueItem, day: date) -> float:
    """Estimate a part's age on a day, at the vehicle's pace for at most a year past its reading."""
    days = (day - (item.read_on or day)).days
    days = days if item.odometer is None else min(days, YEAR.days)
    return max(0.0, item.age + days * (item.daily_use or 0.0))


def _line(
    item: DueItem, today: date, law: Distribution | None, order: int | None, trial: Trial | None
) -> Line:
    vehicle, state, age = item.vehicle, item.state_on(today), age_on(item, today)
    chance = None
    lost = item.odometer is not None and today - (item.read_on or date.min) > YEAR
    if law and item.age_known and item.daily_use is not None and not lost:
        with np.errstate(all="ignore"):
            now, then = law.log_survival([age, age + RISK_DAYS * item.daily_use])
            chance = float(np.nan_to_num(-np.expm1(then - (now if age else 0.0)), nan=1.0)) + 0.0
    return Line(
        vehicle=vehicle.number,
        vehicle_type=vehicle.type.name,
        depot=vehicle.depot.name if vehicle.depot else None,
        component=item.component.name,
        position=item.position,
        unit=vehicle.unit,
        state=state.value,
        overdue=state == DueItem.State.OVERDUE,
        due_odometer=item.due_odometer,
        due_date=item.due_date,
        limit_date=item.limit_date,
        odometer=item.odometer,
        read_on=item.read_on if item.odometer is not None else None,
        reading_old=item.is_reading_old(today),
        pace_assumed=item.pace_assumed,
        age=age,
        age_known=item.age_known,
        failure_chance=chance,
        work_order=order,
        trial=trial.pk if trial else None,
        trial_interval=float(trial.interval) if trial else None,
        usual_interval=trial.usual_interval if trial else None,
    )


def names_of(parts: Iterable[DueItem | WorkLine]) -> list[tuple[str, int, int]]:
    return [(each.component.name, each.component.count, each.position) for each in parts]


def parts_in_words(parts: Sequence[tuple[str, int, int]]) -> str:
    """Name some parts. Each is given as its component's name, its count, and its position."""
    positions: dict[tuple[str, int], list[int]] = {}
    for name, count, position in sorted(parts):
        positions.setdefault((name, count), []).append(position)
    return "; ".join(
        name
        if count == 1
        else f"{name} {'1–' + str(count) if len(own) == count > 2 else ', '.join(map(str, own))}"
        for (name, count), own in positions.items()
    )
