"""The due list, and its calendar."""

from dataclasses import fields

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fleet.forms.base import offer_names
from fleet.models import Component, Depot, NamedRecord, VehicleType
from fleet.services.changes import freshness
from planning.due import calendar as due_calendar
from planning.due.selectors import DueFilters, Line, all_items, lines_of
from planning.forms.due import FeedForm
from planning.models import DueItem
from planning.views.actions import kept_typed
from resurs.exports.results import (
    SHARE,
    USE,
    ResultTable,
    columns_in,
    result_file,
    unitless_columns,
)
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company
from resurs.views.pagination import page_of
from resurs.views.permissions import is_local, user_of

OFFERED: dict[str, type[NamedRecord]] = {
    "vehicle_type": VehicleType,
    "depot": Depot,
    "component": Component,
}
COLUMNS = unitless_columns(*(each.name for each in fields(Line))) | {"failure_chance": SHARE}
COLUMNS |= columns_in(USE, "due_odometer", "odometer", "age", "trial_interval", "usual_interval")


def due_list(request: HttpRequest) -> HttpResponseBase:
    fresh, today = freshness(), Company.current().today()
    filters = DueFilters(request.GET, all_items())
    offer_names(filters.form, OFFERED)
    found = filters.qs if filters.is_valid() else DueItem.objects.none()
    if asked_format(request):
        table = ResultTable("due", COLUMNS, lines_of(list(found), today), {"stale": fresh.stale})
        return result_file(request, "due", table)
    asked = request.GET.copy()
    asked.pop("state", None)
    by_state = {e: Count("pk", filter=DueItem.in_state(e, today)) for e in DueItem.State.values}
    counts = DueFilters(asked, DueItem.objects.all()).qs.aggregate(**by_state)
    page = page_of(request, found)
    context = {
        "freshness": fresh,
        "fields": [filters.form[name] for name in ("vehicle", *OFFERED, "until")],
        "narrowed": any(value for name, value in asked.items() if name != "page"),
        "counts": counts,
        "late": counts["overdue"] + counts["likely_overdue"],
        "states": [(state, counts[state]) for state in DueItem.State if counts[state]],
        "page": page,
        "today": today,
        "rows": list(zip(page, lines_of(list(page), today), strict=True)),
        "ticked": kept_typed(request, "due").getlist("item"),
        "is_empty": not DueItem.objects.exists(),
    }
    return render(request, "planning/due.html", context)


@never_cache
def calendar_list(request: HttpRequest) -> HttpResponse:
    user, address = user_of(request), None
    form = FeedForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        secret = due_calendar.issue(user, form.cleaned_data["depot"])
        address = request.build_absolute_uri(reverse("calendar", args=[secret]))
    context = {"form": form, "address": address, "feeds": user.feeds.select_related("depot")}
    warning = {"is_local": is_local(address or "")}
    return render(request, "planning/calendars.html", context | warning)


@require_POST
def revoke_calendar(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(user_of(request).feeds, pk=pk).delete()
    messages.success(request, _("The address no longer works."))
    return redirect("calendars")


@login_not_required
@never_cache
def calendar_feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Calendar programs cannot log in, so the address is the key."""
    if not (feed := due_calendar.feed_at(secret)):
        raise Http404
    return HttpResponse(due_calendar.calendar(feed), content_type="text/calendar; charset=utf-8")
