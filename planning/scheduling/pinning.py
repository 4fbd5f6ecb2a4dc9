"""To pin a visit is to give its work orders a day. Every later solving keeps it."""

from collections.abc import Iterable
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from fleet.models import Component, Vehicle
from fleet.observation import read_vehicle
from planning import orders
from planning.models import Schedule, WorkOrder
from planning.positions import positions_of
from planning.scheduling.solving import inputs
from resurs.models import User


@transaction.atomic
def pin(
    vehicle: Vehicle,
    parts: Iterable[orders.Part],
    order_ids: Iterable[int],
    day: date | None,
    user: User | None,
) -> list[WorkOrder]:
    """With no day, it is unpinned."""
    active = WorkOrder.objects.filter(vehicle=vehicle, state__in=WorkOrder.ACTIVE)
    found = set(active.filter(pk__in=list(order_ids)))
    if (wanted := list(parts)) and day:
        _refuse_if_done(vehicle, wanted)
        found.add(orders.for_due(vehicle, wanted, user))
    return [orders.schedule(each, day, user) for each in sorted(found, key=lambda each: each.pk)]


def _refuse_if_done(vehicle: Vehicle, parts: list[orders.Part]) -> None:
    """A schedule goes on showing a visit that has been made, until it is solved again."""
    schedule = Schedule.current()
    if not schedule.result or schedule.inputs == inputs():
        return
    seen, first = read_vehicle(vehicle), date.fromisoformat(schedule.result["first_day"])
    for component in Component.objects.filter(pk__in=[pk for pk, _position in parts]):
        for each in positions_of(seen, component):
            renewed = each.renewals and (each.fitted.day or date.min) >= first
            if renewed and (component.pk, each.number) in parts:
                text = _("The %(part)s of %(vehicle)s has just been renewed. Solve it again first.")
                raise ValidationError(text % {"part": component, "vehicle": vehicle})
