from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse

from resurs.models import Job


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    """200 once the database answers and has its tables."""
    try:
        Job.objects.exists()
    except DatabaseError:
        return HttpResponse("database unavailable\n", content_type="text/plain", status=503)
    return HttpResponse("ok\n", content_type="text/plain")
