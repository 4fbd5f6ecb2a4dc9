"""Pin a visit, which gives its work orders a day that later runs of the solver keep."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.models import Component, Vehicle
from planning.models import Schedule, WorkOrder
from planning.scheduling import jobs
from planning.services import orders
from resurs.models import User


class Pin(NamedTuple):
    """A visit, by its parts that are on no order and by its orders, and the day for it."""

    vehicle: Vehicle
    parts: list[orders.Part]
    order_ids: list[int]
    day: date | None


@transaction.atomic
def pin_all(pins: Sequence[Pin], user: User | None) -> list[str]:
    """Pin those that can be, and return the reason for each of the rest.

    A schedule whose visits are pinned as they stand is not solved again, since a new search
    could come to another plan that is as good.
    """
    schedule = Schedule.objects.select_for_update().first() or Schedule()
    began, is_fresh = timezone.now(), schedule.inputs == jobs.inputs()
    pinned, refusals = [], []
    for each in pins:
        try:
            pinned.append((each, pin(*each, user, is_fresh)))
        except ValidationError as error:
            text = _("%(vehicle)s was not pinned. %(reason)s")
            refusals.append(text % {"vehicle": each.vehicle, "reason": " ".join(error.messages)})
    if not pinned:
        return refusals
    ids = [order.pk for _pin, found in pinned for order in found]
    own = Q(id__in=ids, history_date__gte=began)
    stands = schedule.inputs == jobs.inputs(own) and not jobs.progress().stale
    result: Any = schedule.result
    if stands and all(_mark_pinned(result, *each) for each in pinned):
        notes = result["notes"]
        notes["moved"] = [pk for pk in notes["moved"] if int(pk) not in ids]
        active = WorkOrder.objects.filter(pk__in=notes.get("flagged", ()), closed_on=None)
        notes["flagged"] = [str(each.pk) for each in active.order_by("pk")]
        schedule.inputs, schedule.solved_at = jobs.inputs(), timezone.now()
        schedule.save()
    else:
        jobs.request_schedule()
    return refusals


@transaction.atomic
def pin(
    vehicle: Vehicle,
    parts: Iterable[orders.Part],
    order_ids: Iterable[int],
    day: date | None,
    user: User | None,
    is_fresh: bool = False,
) -> list[WorkOrder]:
    """Pin a visit to a day, or unpin it. `is_fresh` says that the schedule knows the whole log."""
    active = WorkOrder.objects.filter(vehicle=vehicle, state__in=WorkOrder.ACTIVE)
    found = set(active.filter(pk__in=list(order_ids)))
    if (wanted := list(parts)) and day:
        if not is_fresh:
            _refuse_if_done(vehicle, wanted)
        found |= orders.for_visit(vehicle, wanted, user)
    if day and not found:
        raise ValidationError(_("Its work order has been closed. Solve it again."))
    return [orders.schedule(each, day, user) for each in sorted(found, key=lambda each: each.pk)]


def _mark_pinned(result: Any, pin: Pin, found: list[WorkOrder]) -> bool:
    """False if the result has no such visit on that day."""
    sent, ids = (list(map(list, pin.parts)), pin.order_ids), [each.pk for each in found]
    for visit in result["visits"]:
        is_on_day = (visit["vehicle_id"], visit["date"]) == (pin.vehicle.pk, str(pin.day))
        if is_on_day and (visit["parts"], visit["work_orders"]) in (sent, ([], ids)):  # sent twice
            visit.update(parts=[], work_orders=ids, pinned=True)
            return True
    return False


def _refuse_if_done(vehicle: Vehicle, parts: list[orders.Part]) -> None:
    """A schedule goes on showing a visit that has been made, until it is solved again."""
    schedule = Schedule.current()
    if not schedule.result or schedule.inputs == jobs.inputs():
        return
    for (pk, _position), day in orders.last_renewals(vehicle, parts).items():
        if day >= date.fromisoformat(schedule.result["first_day"]):
            text = _("The %s has just been renewed. Solve it again first.")
            raise ValidationError(text % Component.objects.get(pk=pk))
