"""Paginate the due list, whose rows move whenever a reading or a renewal is logged."""

from collections.abc import Sequence
from datetime import date
from operator import attrgetter
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, Max, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from rest_framework.request import Request

from planning.models import DueItem, DueMove
from resurs.api.pagination import Cursor, Pagination

ORDER = "place", *DueMove.POSITION
PLACE = Coalesce("due_date", Value(date.max))
# A cursor has three numbers, so a day shares one with a vehicle, and a position with a component.
DAYS, POSITIONS = date.max.toordinal(), 10**6


class DuePaging(Pagination):
    """A walk keeps the order that its first page found, and shows each row as it is now."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        self.by_id, self.total = True, queryset.count()
        size = (self.get_page_size(request) or 0) + 1
        if cursor := Cursor.of(request):
            vehicle_and_day, part, self.move = cursor
            vehicle, day = divmod(vehicle_and_day, DAYS)
            past = _past((date.fromordinal(day + 1), vehicle, *divmod(part, POSITIONS)))
            rows = self._following(_first_rows(queryset, self.move, past, size), request)
        else:
            self.move = _last_move()
            listed: Any = queryset.annotate(place=PLACE)
            if request.query_params.get("page", "1") == "1":
                listed = _first_rows(queryset, self.move, Q(), size)
            rows, self.number, self.more = self._numbered(listed, self.total, request)
        self.last_row = rows[-1] if rows else None
        return rows

    def next_cursor(self) -> tuple[int, ...]:
        place, vehicle, component, position = attrgetter(*ORDER)(self.last_row)
        return vehicle * DAYS + place.toordinal() - 1, component * POSITIONS + position, self.move


def _last_move() -> int:
    """No move with a lower id appears later: PostgreSQL waits for those that are being written."""
    moves = DueMove.objects.all()
    if connection.vendor != "postgresql":
        return moves.aggregate(last=Max("pk"))["last"] or 0
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f"LOCK TABLE {DueMove._meta.db_table} IN SHARE MODE")
        return moves.aggregate(last=Max("pk"))["last"] or 0


def _first_rows(items: QuerySet[DueItem], move: int, past: Q, size: int) -> Sequence[DueItem]:
    """In the order that they had just after that move.

    Few rows have moved since, so those are read apart. One that moves meanwhile is read twice.
    """
    later = DueMove.objects.filter(pk__gt=move)
    own = later.filter(**{name: OuterRef(name) for name in DueMove.POSITION})
    still = items.filter(~Exists(own)).annotate(place=PLACE)
    moved = items.filter(Exists(own), vehicle__in=later.values("vehicle_id")).annotate(
        place=Subquery(own.order_by("pk").values("left")[:1])
    )
    found = {e.key: e for rows in (still, moved) for e in rows.filter(past).order_by(*ORDER)[:size]}
    return sorted(found.values(), key=attrgetter(*ORDER))[:size]


def _past(last: tuple[Any, ...]) -> Q:
    found = Q()
    for at, name in enumerate(ORDER):
        found |= Q(*zip(ORDER[:at], last, strict=False), (f"{name}__gt", last[at]))
    return found
