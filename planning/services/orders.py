"""Open, schedule and cancel work orders. A part is on one active order at most."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fleet.models import Component, Event, Kind, Vehicle
from fleet.selectors.observation import read_vehicle
from fleet.selectors.repairs import was_repaired
from fleet.services.records import save_record, write_record
from planning.due.dates import first_of
from planning.due.items import items_now
from planning.due.positions import positions_of
from planning.models import DueItem, WorkLine, WorkOrder, Workshop
from planning.selectors.order_checks import (
    PAPERWORK,
    checked_lines,
    failed_part,
    lines_to_do,
    problem_of,
)
from planning.selectors.programme import renewed_with, tasks_of
from resurs.models import Company, User

Part = tuple[int, int]  # a component's id, and a position
State = WorkOrder.State

MOST_YEARS_AHEAD = 10


def active_lines() -> QuerySet[WorkLine]:
    """Return the lines of active orders, except those whose part was renewed by other means."""
    lines = checked_lines().filter(order__state__in=WorkOrder.ACTIVE, renewed=False)
    return lines.select_related("order")


def for_due(
    vehicle: Vehicle, parts: Iterable[Part], user: User | None, notes: str = ""
) -> WorkOrder:
    """Open an order for due parts and all that share their visit. Asking twice gives one order."""
    wanted = set(parts)
    with _locked(vehicle):
        _check_parts(vehicle, wanted)
        taken = _on_order(vehicle)
        if wanted <= taken.keys():
            return taken[min(wanted)]
        lines = _with_companions(vehicle, wanted - taken.keys()) - taken.keys()
        return _open(WorkOrder(vehicle=vehicle, notes=notes), lines, user)


def for_visit(vehicle: Vehicle, parts: Iterable[Part], user: User | None) -> set[WorkOrder]:
    """The orders for just these parts, since the schedule has given the others their own days."""
    wanted = set(parts)
    with _locked(vehicle):
        _check_parts(vehicle, wanted)
        taken = _on_order(vehicle)
        found = {taken[part] for part in wanted & taken.keys()}
        if lines := wanted - taken.keys():
            found.add(_open(WorkOrder(vehicle=vehicle), lines, user))
        return found


def for_failure(failure: Event, user: User | None, notes: str = "") -> WorkOrder:
    """Open an order for a failure. Under a joint strategy, a replacement renews the whole group."""
    vehicle = failure.vehicle
    if failure.voided or failure.kind not in (Kind.FAILURE, None):
        raise ValidationError({"failure": _("This event is not a reported failure.")})
    with _locked(vehicle):
        if earlier := failure.work_orders.exclude(state=State.CANCELLED).first():
            return earlier
        save_record(Event.objects.get(pk=failure.pk), user)  # so that undoing an import keeps it
        tasks = [task.on(vehicle.pk) for task in tasks_of(vehicle.type)]
        is_repair = was_repaired(failure)
        group = (
            renewed_with(tasks, failure.component) if failure.component and not is_repair else []
        )
        renewed = {(part.pk, at) for part in group for at in range(1, part.count + 1)}
        own = set() if is_repair else {failed_part(failure)}
        for line in _lines_for(vehicle):
            part = line.component_id, line.position
            if part in (own if line.order.failure_id else renewed):
                _take_over(line, _("A failure's work order renews these parts."), user)
        waiting = WorkOrder.objects.filter(vehicle=vehicle, state__in=WorkOrder.ACTIVE)
        own |= {failed_part(e.failure) for e in waiting if e.failure and not e.failure.voided}
        order = WorkOrder(vehicle=vehicle, failure=failure, notes=notes)
        return _open(order, renewed - own - _on_order(vehicle).keys(), user)


def schedule(order: WorkOrder, day: date | None, user: User | None) -> WorkOrder:
    """Fix its day, which the depot schedule then keeps. None leaves it to the schedule again."""
    today = Company.current().today()
    with changing(order):
        order.scheduled_for, order.state = day, State.SCHEDULED if day else State.OPEN
        if day and (reason := _problem_with_day(order, day, today)):
            order.refresh_from_db()
            raise ValidationError({"scheduled_for": reason})
        write_record(order, user)
    return order


def cancel(order: WorkOrder, reason: str, user: User | None) -> WorkOrder:
    """Cancel a work order. Its parts stay due."""
    with changing(order):
        order.state, order.cancel_reason = State.CANCELLED, reason
        order.closed_on = Company.current().today()
        write_record(order, user)
    return order


def annotate(order: WorkOrder, notes: str, user: User | None) -> WorkOrder:
    with changing(order):
        order.notes = notes
        write_record(order, user)
    return order


def items_on(order: WorkOrder) -> list[DueItem]:
    parts = set(active_lines().filter(order=order).values_list("component", "position"))
    return [e for e in items_now(order.vehicle) if (e.component_id, e.position) in parts]


def last_renewals(vehicle: Vehicle, parts: Collection[Part]) -> dict[Part, date]:
    """The day on which each of these parts was last renewed, if it ever was."""
    seen = read_vehicle(vehicle)
    return {
        (component.pk, each.number): max(days)
        for component in Component.objects.filter(pk__in={pk for pk, _position in parts})
        for each in positions_of(seen, component)
        if (component.pk, each.number) in parts
        if (days := [renewal.day for renewal in each.renewals if renewal.day])
    }


@contextmanager
def changing(order: WorkOrder) -> Iterator[None]:
    """Lock a work order for a change, so that a second person sees what the first has done."""
    with _locked(order.vehicle):
        order.refresh_from_db()
        if not order.is_active:
            state = order.get_state_display().lower()
            raise ValidationError(
                _("%(order)s is %(state)s already.") % {"order": order, "state": state}
            )
        yield


@contextmanager
def _locked(vehicle: Vehicle) -> Iterator[None]:
    with transaction.atomic():
        list(Vehicle.objects.select_for_update(no_key=True).filter(pk=vehicle.pk).order_by())
        yield


def _problem_with_day(order: WorkOrder, day: date, today: date) -> str | None:
    """A limit that can no longer be kept rules out no day: the vehicle waits out of service."""
    if day < today:
        return _("%s has passed.") % day
    if day.year > today.year + MOST_YEARS_AHEAD:
        text = _("%(day)s is more than %(years)d years away.")
        return text % {"day": day, "years": MOST_YEARS_AHEAD}
    if reason := problem_of(order, today):
        return reason
    limit = first_of(*(item.limit_date for item in items_on(order)))
    if limit and day > limit and Workshop.of(order.vehicle.depot).opens_by(limit, today):
        return _("A limit would be passed by then. The last day is %s.") % limit
    return None


def _check_parts(vehicle: Vehicle, parts: set[Part]) -> None:
    counts = dict(Component.objects.filter(type=vehicle.type_id).values_list("pk", "count"))
    if not parts:
        raise ValidationError({"lines": _("Give at least one part.")})
    if not all(1 <= position <= counts.get(pk, 0) for pk, position in parts):
        raise ValidationError({"lines": _("The vehicle has no such component or position.")})


def _lines_for(vehicle: Vehicle) -> QuerySet[WorkLine]:
    return WorkLine.objects.filter(order__vehicle=vehicle, order__state__in=WorkOrder.ACTIVE)


def _on_order(vehicle: Vehicle) -> dict[Part, WorkOrder]:
    """An order that is not to be worked on holds no part."""
    today = Company.current().today()
    return {
        (line.component_id, line.position): order
        for order in WorkOrder.objects.filter(vehicle=vehicle, state__in=WorkOrder.ACTIVE)
        if not problem_of(order, today)
        for line in lines_to_do(order)
    }


def _with_companions(vehicle: Vehicle, wanted: set[Part]) -> set[Part]:
    items = items_now(vehicle)
    tasks = {task.component_id: task.on(vehicle.pk) for task in tasks_of(vehicle.type)}
    chosen = [item for item in items if (item.component_id, item.position) in wanted]
    visits = {item.visit for item in chosen}
    levels = [tasks[item.component_id] for item in items if item.visit in visits]
    latest = max((item.due_date or date.max for item in chosen), default=date.min)
    return wanted | {
        (item.component_id, item.position)
        for item in items
        if item.visit in visits
        # A lower level that has been done for this service is due again only later.
        or (
            any(e.includes(tasks[item.component_id]) for e in levels)
            and (item.due_date or date.max) <= latest
        )
    }


def _take_over(line: WorkLine, reason: str, user: User | None) -> None:
    """A newer order renews this part, so its earlier order loses it."""
    line.delete()
    if not (line.order.failure_id or line.order.lines.exists()):
        cancel(line.order, reason, user)
    else:  # so that its history, and systems that ask what has changed, learn of it
        write_record(line.order, user)


def _open(order: WorkOrder, lines: set[Part], user: User | None) -> WorkOrder:
    order.opened_on = Company.current().today()
    if order.vehicle.retired and order.vehicle.retired < order.opened_on:
        raise ValidationError({"vehicle": _("The vehicle is retired.")})
    for line in _lines_for(order.vehicle):
        if (line.component_id, line.position) in lines:  # its order has been overtaken
            _take_over(line, _("A newer work order renews these parts."), user)
    write_record(order, user)
    since, renewed = order.opened_on - PAPERWORK, last_renewals(order.vehicle, lines)
    WorkLine.objects.bulk_create(
        WorkLine(
            order=order,
            component_id=pk,
            position=position,
            watched_from=max(since, renewed.get((pk, position), since) + timedelta(1)),
        )
        for pk, position in sorted(lines)
    )
    return order
