"""How lists are paged and filtered."""

from typing import Any

from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import exceptions, pagination
from rest_framework.request import Request


class Paging(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class StrictFilters(DjangoFilterBackend):  # type: ignore[misc]
    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        if getattr(view, "detail", False):
            return queryset
        filterset = self.get_filterset_class(view, queryset)
        refuse_unknown(
            request, {"page", "page_size", *(filterset.base_filters if filterset else ())}
        )
        return super().filter_queryset(request, queryset, view)


def refuse_unknown(request: Request, known: set[str]) -> None:
    """A misspelt filter that was ignored would pass off the whole fleet as the answer."""
    if unknown := set(request.query_params) - known - {"format"}:
        message = _("No such filter. Use: %s.") % ", ".join(sorted(known))
        raise exceptions.ValidationError({name: [message] for name in sorted(unknown)})
