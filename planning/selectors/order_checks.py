"""Find the changes to the log or the records that affect a work order since it was opened."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce, Least
from django.utils.translation import gettext as _

from fleet.models import Event, Kind
from fleet.models.events import of_kind
from fleet.selectors.repairs import replacing
from planning.models import WorkLine, WorkOrder

PAPERWORK = timedelta(days=14)  # how long after the work its record is commonly written
WATCHED_FROM = Coalesce("watched_from", "order__opened_on")


def failed_part(failure: Event) -> tuple[int, int]:
    """Return the failed part's component id and position, with 0 for what is not known."""
    alone = bool(failure.component and failure.component.count == 1)
    return failure.component_id or 0, failure.position or int(alone)


def obstacle(order: WorkOrder) -> str | None:
    """Say why the work order cannot be carried out as it stands, if it cannot."""
    if not (failure := order.failure):
        return None
    if failure.voided:
        return _("Its failure has been voided. Cancel the work order.")
    lines = {(line.component_id, line.position) for line in order.lines.all()}
    moved = failure.vehicle_id != order.vehicle_id or failed_part(failure) in lines
    if moved or failure.kind not in (Kind.FAILURE, None):
        return _("Its failure has been corrected. Cancel the work order, and open a new one.")
    return None


def problem_of(order: WorkOrder, today: date) -> str | None:
    """Why an active order is not to be worked on, until someone decides what becomes of it.

    It is derived, so it ends when a mistaken event is voided or a retirement is taken back.
    """
    if not order.is_active:
        return None
    if reason := obstacle(order):
        return reason
    retired = order.vehicle.retired
    if retired and retired <= today:
        return _("The vehicle was retired on %s. Cancel the work order.") % retired
    if not (order.failure or lines_to_do(order)):
        return _("Its parts were renewed or removed after it was opened. Cancel the work order.")
    if retired and order.scheduled_for and retired < order.scheduled_for:
        return _("The vehicle retires on %s, before that day. Move or cancel the work.") % retired
    return None


def is_gone(line: WorkLine) -> bool:
    """Whether the vehicle no longer has the line's position."""
    part = line.component
    return part.type_id != line.order.vehicle.type_id or line.position > part.count


def checked_lines() -> QuerySet[Any]:
    """Query work lines, each with `renewed` set if its part was renewed since it was ordered."""
    return _with_renewed(WorkLine.objects.all(), WATCHED_FROM)


def renewed_since(order: WorkOrder) -> set[int]:
    """The lines whose part has been renewed by other means. `all_orders` has read that already."""
    if not order.is_active:
        return set()
    lines: Iterable[Any] = order.lines.all()
    if not all(hasattr(line, "renewed") for line in lines):
        lines = checked_lines().filter(order=order)
    return {line.pk for line in lines if line.renewed}


def lines_to_do(order: WorkOrder) -> list[WorkLine]:
    renewed = renewed_since(order)
    return [line for line in order.lines.all() if not (line.pk in renewed or is_gone(line))]


def logged_already(order: WorkOrder, lines: Iterable[WorkLine], day: date) -> list[WorkLine]:
    """Return the lines whose part was renewed while it was on order, or on that day or later."""
    since = Least(WATCHED_FROM, min(day, order.opened_on))
    renewed = set(_with_renewed(order.lines.all(), since).filter(renewed=True))
    return [line for line in lines if line in renewed]


def _with_renewed(lines: QuerySet[WorkLine], since: Any) -> QuerySet[Any]:
    """The rule of `positions_of`, for the database."""
    own, unplaced = Q(position=OuterRef("position")), Q(position=None)
    failed = of_kind(Kind.FAILURE)
    renewals = Event.objects.filter(
        (of_kind(Kind.PLANNED) & (own | unplaced))
        | (failed & (own | (unplaced & Q(component__count=1)))),
        replacing(),
        vehicle=OuterRef("order__vehicle"),
        component=OuterRef("component"),
        date__gte=OuterRef("since"),
        voided=False,
    )
    return lines.annotate(since=since, renewed=Exists(renewals))
