"""What an open page asks, to learn that its results have gone stale or been renewed."""

from django.http import HttpRequest, HttpResponse
from django_htmx.http import trigger_client_event

from fleet.services.changes import freshness


def freshness_status(request: HttpRequest, type_id: int | None = None) -> HttpResponse:
    response = HttpResponse(status=204)
    if request.GET.get("seen") != freshness(type_id).state:
        trigger_client_event(response, "results-changed")
    return response
