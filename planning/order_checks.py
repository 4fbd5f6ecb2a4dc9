"""What has changed under a work order since it was opened, in the log or in the registers."""

from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fleet.models import Event, Kind
from planning.models import WorkLine, WorkOrder
from reliability.lives import RENEWING


def failed_part(failure: Event) -> tuple[int, int]:
    """Its component's id and its position, with 0 for what is not known."""
    alone = bool(failure.component and failure.component.count == 1)
    return failure.component_id or 0, failure.position or int(alone)


def obstacle(order: WorkOrder) -> str | None:
    """Why it cannot be carried out as it stands."""
    if not (failure := order.failure):
        return None
    if failure.voided:
        return _("Its failure has been voided. Cancel the work order.")
    lines = {(line.component_id, line.position) for line in order.lines.all()}
    moved = failure.vehicle_id != order.vehicle_id or failed_part(failure) in lines
    if moved or failure.kind not in (Kind.FAILURE, None):
        return _("Its failure has been corrected. Cancel the work order, and open a new one.")
    return None


def is_gone(line: WorkLine) -> bool:
    """The vehicle has no such position any more."""
    part = line.component
    return part.type_id != line.order.vehicle.type_id or line.position > part.count


def renewed_since(order: WorkOrder) -> set[int]:
    """The lines whose part has been renewed in the log, by no work order, since this one opened."""
    if not order.is_active:
        return set()
    events = _by_hand(order).filter(date__gte=order.opened_on, code__kind__in=RENEWING)
    events = events.exclude(code__kind=Kind.FAILURE, component__repaired=True)
    return {line.pk for line in _renewed(order.lines.all(), events)}


def logged_already(order: WorkOrder, lines: Iterable[WorkLine], day: date) -> list[WorkLine]:
    """Those whose planned renewal someone has put in the log by other means."""
    since = min(day, order.opened_on)
    return _renewed(lines, _by_hand(order).filter(date__gte=since, code__kind=Kind.PLANNED))


def _by_hand(order: WorkOrder) -> QuerySet[Event]:
    events = order.vehicle.events.filter(voided=False, work_line=None)
    return events.exclude(pk=order.failure_id or 0)


def _renewed(lines: Iterable[WorkLine], events: QuerySet[Event]) -> list[WorkLine]:
    logged = set(events.values_list("component", "position", "code__kind"))
    return [
        line
        for line in lines
        if any(
            position == line.position
            or (not position and (kind == Kind.PLANNED or line.component.count == 1))
            for component, position, kind in logged
            if component == line.component_id
        )
    ]
