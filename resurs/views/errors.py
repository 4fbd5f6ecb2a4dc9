"""Answers to requests that fail: a page for a person, and JSON for a program."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

from resurs.db import health

RETRY_SECONDS = 30


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it handles the error, wherever in the request that arose."""
    outage = health.outage_behind(sys.exception())
    if not outage:
        if not _wants_json(request):
            return defaults.server_error(request)
        detail = _("Something went wrong. The server’s log has the cause.")
        return JsonResponse({"detail": detail}, status=500)
    health.note_failed_write()
    headers = {"Retry-After": str(RETRY_SECONDS)}
    if _wants_json(request):
        return JsonResponse({"detail": outage.explanation}, status=503, headers=headers)
    # Without the request, whose context would ask the database.
    page = render_to_string("503.html", {"explanation": outage.explanation})
    return HttpResponse(page, status=503, headers=headers)


def permission_denied(request: HttpRequest, exception: Exception) -> HttpResponse:
    """An expired form is a 403 too, but always a page, so a script can tell the two apart."""
    if _wants_json(request):
        detail = _("Your role does not allow this. An administrator can give you another.")
        return JsonResponse({"detail": detail}, status=403)
    return defaults.permission_denied(request, exception)


def _wants_json(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/") or not request.accepts("text/html")
