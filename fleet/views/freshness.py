"""The view that an open page polls to learn whether its results are out of date or renewed."""

from django.http import HttpRequest, HttpResponse
from django_htmx.http import trigger_client_event

from fleet.services.changes import freshness


def freshness_status(request: HttpRequest, type_id: int | None = None) -> HttpResponse:
    response = HttpResponse(status=204)
    if request.GET.get("seen") != freshness(type_id).state:
        trigger_client_event(response, "results-changed")
    return response
