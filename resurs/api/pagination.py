"""How lists are paged and filtered."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from django.core.paginator import InvalidPage
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import exceptions, pagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import remove_query_param, replace_query_param

from resurs.api.sync import sync_point

PARAMETERS = ("page", "page_size", "cursor")
CURSOR = r"([0-9]{1,18})-([0-9]{1,18})-([0-9]{1,17})"
EPOCH, TICK = datetime(1970, 1, 1, tzinfo=UTC), timedelta(microseconds=1)


class Cursor(NamedTuple):
    """Where a walk through a list has got to, and what its first page found."""

    after: int
    total: int
    synced: int  # microseconds since the epoch, or 0

    @classmethod
    def of(cls, request: Request) -> "Cursor | None":
        if "cursor" not in request.query_params:
            return None
        if not (found := re.fullmatch(CURSOR, request.query_params["cursor"])):
            raise exceptions.ValidationError({"cursor": [_("Follow `next` as it is given.")]})
        return cls(*map(int, found.groups()))


class Pagination(pagination.PageNumberPagination):
    """Rows come in the order of their ids, which no edit changes, and `next` goes on from an id.

    So a walk neither skips nor repeats while others write, and its last page costs no more than
    its first. A view that sets `keeps_order`, and a plain list, are paged by number alone.
    """

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    by_id = False
    synced = 0

    def begin_sync(self, request: Request) -> None:
        """Call this before anything is read for the list."""
        cursor = Cursor.of(request)
        self.synced = cursor.synced if cursor else (sync_point() - EPOCH) // TICK

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        self.by_id = isinstance(queryset, QuerySet) and not getattr(view, "keeps_order", False)
        if not self.by_id:
            return super().paginate_queryset(queryset, request, view)
        ordering = queryset.query.order_by or queryset.model._meta.ordering
        newest_first = bool(ordering) and str(ordering[0]).startswith("-")
        rows = queryset.order_by("-pk" if newest_first else "pk")
        ids = rows.prefetch_related(None).values_list("pk", flat=True)
        if cursor := Cursor.of(request):
            ahead = ids.filter(**{"pk__lt" if newest_first else "pk__gt": cursor.after})
            chosen, self.total = self._following(ahead, request), cursor.total
        else:
            self.total = getattr(view, "count_rows", QuerySet.count)(ids)
            chosen, self.number, self.more = self._numbered(ids, self.total, request)
        self.last = chosen[-1] if chosen else 0
        return list(rows.filter(pk__in=chosen))

    def next_cursor(self) -> tuple[int, ...]:
        return Cursor(self.last, self.total, self.synced)

    def _following(self, ahead: Any, request: Request) -> list[Any]:
        """The page that starts the rows past a cursor."""
        self.request, size = request, self.get_page_size(request) or 0
        found, asked = list(ahead[: size + 1]), request.query_params.get("page", "")
        self.more = len(found) > size
        self.number = int(asked) if re.fullmatch("[0-9]{1,18}", asked) else 1
        return found[:size]

    def _numbered(self, ids: Any, total: int, request: Request) -> tuple[list[Any], int, bool]:
        """Rows may come and go after they are counted, so the count does not bound the page."""
        self.request, size = request, self.get_page_size(request) or 0
        counted = self.django_paginator_class(range(total), size)
        try:
            number = counted.validate_number(self.get_page_number(request, counted))
        except InvalidPage:
            raise exceptions.NotFound(self.invalid_page_message) from None
        found = list(ids[(number - 1) * size : number * size + 1]) if total else []
        return found[:size], number, len(found) > size

    def get_paginated_response(self, data: Any) -> Response:
        if not self.by_id or not self.request:
            return super().get_paginated_response(data)
        here = remove_query_param(self.request.build_absolute_uri(), "cursor")
        before, after = (replace_query_param(here, "page", self.number + by) for by in (-1, 1))
        cursor = "-".join(map(str, self.next_cursor())) if self.more else ""
        answer: dict[str, Any] = {
            "count": self.total,
            "next": replace_query_param(after, "cursor", cursor) if self.more else None,
            "previous": before if self.number > 1 else None,
        }
        if self.synced:
            answer["next_modified_since"] = EPOCH + self.synced * TICK
        return Response(answer | {"results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        described = super().get_paginated_response_schema(schema)
        described["properties"]["next_modified_since"] = {
            "type": "string",
            "format": "date-time",
            "description": "Given with `modified_since`: what to send for that next time.",
        }
        return described

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        cursor = {
            "name": "cursor",
            "in": "query",
            "description": "As `next` gives it.",
            "schema": {"type": "string", "pattern": f"^{CURSOR}$"},
        }
        return [*super().get_schema_operation_parameters(view), cursor]


class StrictFilters(DjangoFilterBackend):  # type: ignore[misc]
    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        if getattr(view, "detail", False) or "pk" in view.kwargs:
            return queryset
        filterset = self.get_filterset_class(view, queryset)
        refuse_unknown(request, {*PARAMETERS, *(filterset.base_filters if filterset else ())})
        if request.query_params.get("modified_since"):
            view.paginator.begin_sync(request)
        return super().filter_queryset(request, queryset, view)


def refuse_unknown(request: Request, known: set[str]) -> None:
    """A misspelt filter that was ignored would pass off the whole fleet as the answer."""
    if unknown := set(request.query_params) - known - {"format"}:
        message = _("No such filter. Use: %s.") % ", ".join(sorted(known))
        raise exceptions.ValidationError({name: [message] for name in sorted(unknown)})
