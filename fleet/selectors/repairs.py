"""Whether a failed part was repaired or replaced.

The event says so, or else its code, or else the component's setting. Where none of them does, the
part was replaced. The rule is here for records, for the log's entries and for the database.
"""

from django.db.models import Q
from django.db.models.functions import Coalesce

from fleet.models import Component, Event, EventCode, Kind

# What an event or its code says. It is null where neither does.
STATED = Coalesce("repaired", "code__repaired")


def is_repair(kind: str | None, stated: bool | None, usually_repaired: bool) -> bool:
    """Whether an event leaves its part as old as it was.

    The component's setting, `usually_repaired`, is about failures. Its planned work is an overhaul,
    which makes the part new, unless the event or its code calls that work a repair too.
    """
    return usually_repaired and kind == Kind.FAILURE if stated is None else stated


def was_repaired(event: Event) -> bool:
    stated = event.code.repaired if event.repaired is None and event.code else event.repaired
    return is_repair(event.kind, stated, bool(event.component and event.component.repaired))


def replacing() -> Q:
    """The condition that `is_repair` is false, for a query of events that name a component."""
    by_component = Q(component__repaired=False) | ~Q(code__kind=Kind.FAILURE)
    by_code = Q(code__repaired=False) | (Q(code__repaired=None) & by_component)
    return Q(repaired=False) | (Q(repaired=None) & by_code)


def tells_repairs_apart() -> bool:
    """Whether the company uses the distinction, so that forms should ask for it."""
    return (
        EventCode.objects.exclude(repaired=None).exists()
        or Component.objects.filter(repaired=True).exists()
        or Event.objects.filter(repaired__isnull=False, voided=False).exists()
    )
