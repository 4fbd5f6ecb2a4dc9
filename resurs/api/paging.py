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
    """A misspelt filter is refused. Ignored, it would pass off the whole list as the answer."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        if getattr(view, "detail", False):
            return queryset
        filterset = self.get_filterset_class(view, queryset)
        known = {"page", "page_size", "format", *(filterset.base_filters if filterset else ())}
        if unknown := set(request.query_params) - known:
            message = _("No such filter. Use: %s.") % ", ".join(sorted(known))
            raise exceptions.ValidationError({name: [message] for name in sorted(unknown)})
        return super().filter_queryset(request, queryset, view)
