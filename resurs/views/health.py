from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse

from resurs.db import health


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    """200 once the database answers, has its tables, and can write."""
    if outage := health.check():
        return HttpResponse(f"{outage.value}\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
