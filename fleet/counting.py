"""How many events a list has. Counting a long log takes longer than showing a page of it."""

from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import QuerySet

from fleet.changes import stamps_of
from fleet.models import Depot, VehicleType
from resurs.remembering import Remembered

_COUNTS = Remembered[str, int](most=200)


def count_events(events: QuerySet[Any]) -> int:
    """They may be chosen by anything of their own, of their vehicles, components or codes."""
    try:
        asked = repr(events.order_by().values("pk").query.sql_with_params())
    except EmptyResultSet:
        return 0
    types = list(stamps_of(VehicleType.objects.all()).values())
    depots = list(Depot.objects.values_list("pk", "key"))  # a new name for one marks no type
    return _COUNTS.one(asked, (types, depots), events.count)
