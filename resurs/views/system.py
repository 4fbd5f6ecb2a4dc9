"""The administrator's view of workers and jobs."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from resurs import jobs
from resurs.backup.dump import release
from resurs.jobs.status import Status
from resurs.models import Job, Role
from resurs.models.jobs import MOST_ATTEMPTS
from resurs.views.permissions import role_required


@never_cache
@role_required(Role.ADMIN)
def system_status(request: HttpRequest) -> HttpResponse:
    context = {
        "status": Status(),
        "attempts": MOST_ATTEMPTS,
        "release": release(),
        "database": "PostgreSQL" if settings.DATABASE_URL else "SQLite",
        "has_redis": bool(settings.REDIS_URL),
    }
    return render(request, "system/status.html", context)


@role_required(Role.ADMIN)
@require_POST
def retry_job(request: HttpRequest, pk: int) -> HttpResponse:
    if jobs.retry(get_object_or_404(Job, pk=pk)):
        messages.success(request, _("The job is in the queue again."))
    else:
        messages.info(request, _("The job has been taken up again already."))
    return redirect("system-status")
