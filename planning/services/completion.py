"""Complete a work order, and log its events, cost and downtime exactly once."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_DOWN, Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.models import Event, EventCode, Kind
from fleet.models.events import of_kind
from fleet.odometer.selectors import readings_of
from fleet.odometer.usage import YEAR
from fleet.selectors.repairs import was_repaired
from fleet.services.changes import mark_logged
from fleet.services.records import write_record
from planning.due import items
from planning.models import WorkLine, WorkOrder
from planning.selectors.order_checks import PAPERWORK, is_gone, logged_already, obstacle
from planning.services.orders import Part, changing
from resurs.models import User

CENT = Decimal("0.01")


@dataclass(frozen=True)
class Completion:
    date: date
    odometer: Decimal | None = None
    odometer_confirmed: bool = False
    downtime_hours: Decimal | None = None  # of the whole visit
    labour_hours: Decimal | None = None  # likewise
    failure_cost: Decimal | None = None
    costs: Mapping[int, Decimal | None] = field(default_factory=dict)  # of all a component's parts
    not_done: Collection[Part] = ()  # these stay due
    failure_position: int | None = None  # where the report named none
    date_confirmed: bool = False  # though it is long before the order was opened
    renewals_confirmed: bool = False  # though the log has just had some of the same parts
    failure_repaired: bool | None = None  # None leaves it to the report, its code or its component


def complete(order: WorkOrder, work: Completion, user: User | None) -> WorkOrder:
    with changing(order):
        if reason := obstacle(order):
            raise ValidationError(reason)
        if work.failure_repaired is not None:
            if not order.failure:
                raise ValidationError({"failure_repaired": _("This work order is for no failure.")})
            order.failure.repaired = work.failure_repaired
        _place_failure(order, work.failure_position)
        every = order.lines.select_related("component")
        lines = [each for each in every if (each.component_id, each.position) not in work.not_done]
        if not lines and not order.failure:
            raise ValidationError(_("Nothing was done. Cancel the work order instead."))
        _check_date(order, work)
        _check_lines(order, lines, work)
        _check_set(order, lines)
        _check_costs(order, lines, work)
        failure = order.failure and _repaired(order.failure, work, parts=1 + len(lines))
        events = _renewals(order, lines, work, failure)
        if events:
            _check_odometer(events[0], work)
        for event in filter(None, [failure, *events]):
            write_record(event, user, str(order))
        for line, event in zip(lines, events, strict=True):
            line.event = event
        WorkLine.objects.bulk_update(lines, ["event"])
        order.state, order.closed_on = WorkOrder.State.DONE, work.date
        write_record(order, user)
        mark_logged([order.vehicle, *(each.vehicle for each in [failure] if each)])
        items.refresh(order.vehicle)
    return order


def _place_failure(order: WorkOrder, position: int | None) -> None:
    """Unless it is repaired, the failure renews its own position, which then leaves the order."""
    failure = order.failure
    if position is None or (failure and failure.position == position):
        return
    if not (failure and failure.component) or failure.position:
        text = _("This work order has no failure whose position is open.")
        raise ValidationError({"failure_position": text})
    if not 1 <= position <= failure.component.count:
        text = _("Give a position from 1 to %d.") % failure.component.count
        raise ValidationError({"failure_position": text})
    failure.position = position
    if not was_repaired(failure):
        order.lines.filter(component=failure.component, position=position).delete()


def _check_date(order: WorkOrder, work: Completion) -> None:
    if order.failure and work.date < order.failure.date:
        raise ValidationError({"date": _("The failure came later, on %s.") % order.failure.date})
    if work.date < order.opened_on - PAPERWORK and not work.date_confirmed:
        text = _(
            "This is long before the work order was opened, on %s. "
            "Correct it, or confirm that it is right."
        )
        raise ValidationError({"date": ValidationError(text % order.opened_on, "date_confirmed")})


def _check_lines(order: WorkOrder, lines: Sequence[WorkLine], work: Completion) -> None:
    if gone := [f"{line.component} {line.position}" for line in lines if is_gone(line)]:
        text = _("The vehicle no longer has these, so mark them as not done: %s.")
        raise ValidationError({"not_done": text % ", ".join(gone)})
    day = order.failure.date if order.failure else work.date
    if not work.renewals_confirmed and (twice := logged_already(order, lines, day)):
        text = _(
            "The log already has the renewal of: %s. Leave that out here, or confirm that it was "
            "renewed again. If nothing is left, cancel the work order."
        ) % ", ".join(map(str, twice))
        raise ValidationError({"not_done": ValidationError(text, "renewals_confirmed")})


def _check_set(order: WorkOrder, lines: Sequence[WorkLine]) -> None:
    """A failure with no position is one of its set, and not one more."""
    failure = order.failure
    if not (failure and (part := failure.component)):
        return
    others = order.vehicle.events.filter(
        of_kind(Kind.FAILURE), component=part, date=failure.date, voided=False
    ).exclude(pk=failure.pk)
    failed = [failure.position, *others.values_list("position", flat=True)]
    renewed = {line.position for line in lines if line.component_id == part.pk}
    total = len(renewed | set(filter(None, failed))) + failed.count(None)
    if not renewed or total <= part.count:
        return
    text = _("That would log %(total)d parts for a set of %(count)d.")
    text %= {"total": total, "count": part.count}
    if failure.position:
        advice = _("Leave out the one that the day's other failure was at.")
        raise ValidationError({"not_done": f"{text} {advice}"})
    raise ValidationError({"failure_position": f"{text} {_('Say which position failed.')}"})


def _check_costs(order: WorkOrder, lines: Sequence[WorkLine], work: Completion) -> None:
    """One that no event would carry is refused, and not lost."""
    given = {pk for pk, cost in work.costs.items() if cost is not None}
    if given - {line.component_id for line in lines}:
        raise ValidationError({"costs": _("A cost is given for a component that was not renewed.")})
    if work.failure_cost is not None and not order.failure:
        raise ValidationError({"failure_cost": _("This work order is for no failure.")})


def _repaired(failure: Event, work: Completion, parts: int) -> Event:
    """The reported event is completed, and no second failure is logged."""
    given = {
        "cost": work.failure_cost,
        "downtime_hours": work.downtime_hours,
        "labour_hours": _shares(work.labour_hours, parts)[0],
    }
    vars(failure).update({name: value for name, value in given.items() if value is not None})
    if failure.odometer is None and work.odometer is not None:
        failure.odometer = work.odometer
        _check_odometer(failure, work)
    return failure


def _renewals(
    order: WorkOrder, lines: Sequence[WorkLine], work: Completion, failure: Event | None
) -> list[Event]:
    """Parts that go with a failure are logged on its day, since its downtime starts then."""
    code, events = EventCode.objects.get(key=Kind.PLANNED), list[Event]()
    labour = _shares(work.labour_hours, len(lines) + bool(failure))[bool(failure) :]
    costs = {
        pk: _shares(work.costs.get(pk), sum(line.component_id == pk for line in lines))
        for pk in {line.component_id for line in lines}
    }
    for line, hours in zip(lines, labour, strict=True):
        # One event carries the visit's downtime, so that a sum over the log is right.
        downtime = work.downtime_hours
        downtime = Decimal(0) if downtime is not None and (failure or events) else downtime
        events.append(
            Event(
                vehicle=order.vehicle,
                date=(failure or work).date,
                code=code,
                odometer=(failure or work).odometer,
                odometer_confirmed=(failure or work).odometer_confirmed,
                component=line.component,
                position=line.position if line.component.count > 1 else None,
                downtime_hours=downtime,
                labour_hours=hours,
                cost=costs[line.component_id].pop(),
                notes=str(order),
            )
        )
    return events


def _check_odometer(event: Event, work: Completion) -> None:
    """The next interval counts from it."""
    if not event.vehicle.type.has_meter or event.odometer != work.odometer:
        return
    event.odometer_confirmed |= work.odometer_confirmed
    readings = readings_of([event.vehicle], without=event.pk)[event.vehicle_id]
    if event.odometer is None and readings.last and event.date - readings.last.day > YEAR:
        text = _("Give the odometer. The last reading is too old to estimate it from.")
        raise ValidationError({"odometer": text})
    if not event.odometer_confirmed and (doubt := readings.doubt_about(event)):
        text = f"{doubt} {_('Correct it, or confirm that it is right.')}"
        raise ValidationError({"odometer": ValidationError(text, "doubted")})


def _shares(total: Decimal | None, parts: int) -> list[Decimal | None]:
    """Equal to the cent, and adding up to the total."""
    if total is None or not parts:
        return [None] * parts
    each = (total / parts).quantize(CENT, ROUND_DOWN)
    return [total - each * (parts - 1), *[each] * (parts - 1)]
