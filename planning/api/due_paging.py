"""Pages of the due list, whose rows move whenever a reading or a renewal is logged."""

from collections.abc import Sequence
from datetime import date
from operator import attrgetter
from typing import Any

from django.db import connection, transaction
from django.db.models import Exists, Max, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from rest_framework.request import Request

from planning.models import DueItem, DueMove
from resurs.api.paging import Paging, read_cursor

ORDER = "place", *DueMove.POSITION
PLACE = Coalesce("due_date", Value(date.max))


class DuePaging(Paging):
    """A walk keeps the order that its first page found, and shows each row as it is now."""

    # The count, the last move before the walk began, and the last row's values of `ORDER`.
    cursor_pattern = "-".join(["([0-9]{1,18})"] * 6)

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        self.by_id = True
        size = (self.get_page_size(request) or 0) + 1
        if cursor := read_cursor(request, self.cursor_pattern):
            self.total, self.move, day, *position = cursor
            past = _past((date.fromordinal(min(max(day, 1), date.max.toordinal())), *position))
            rows = self._following(_first_rows(queryset, self.move, past, size), request)
        else:
            self.total, self.move = queryset.count(), _last_move()
            listed: Any = queryset.annotate(place=PLACE)
            if request.query_params.get("page", "1") == "1":
                listed = _first_rows(queryset, self.move, Q(), size)
            rows, self.number, self.more = self._numbered(listed, self.total, request)
        self.last_row = rows[-1] if rows else None
        return rows

    def next_cursor(self) -> tuple[int, ...]:
        place, *position = (getattr(self.last_row, name) for name in ORDER)
        return self.total, self.move, place.toordinal(), *position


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
