"""To pin a visit is to give its work orders a day. Every later solving keeps it."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction

from fleet.models import Vehicle
from planning import orders
from planning.models import WorkOrder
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
        found.add(orders.for_due(vehicle, wanted, user))
    return [orders.schedule(each, day, user) for each in sorted(found, key=lambda each: each.pk)]
