"""The page of failures that still lack their cause, downtime or cost."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.filtersets import searched
from fleet.forms.vehicle_choice import VehicleChoice
from fleet.models import CauseCode, Event, Kind
from fleet.models.events import of_kind
from fleet.views.event_pagination import page_of_events
from resurs.exports.spreadsheets import Table, asked_format, download

DETAILS = {"cause": _("cause"), "downtime_hours": _("downtime"), "cost": _("cost")}
SEARCHED = ["vehicle__key", "component__key", "description"]


class Filters(VehicleChoice):
    search = forms.CharField(label=_("Search for"), required=False)
    lacks = forms.ChoiceField(
        label=_("Lacks"), required=False, choices=[("", _("Anything")), *DETAILS.items()]
    )
    mine = forms.BooleanField(label=_("Logged by me"), required=False)

    field_order = ["search", "depot", "type", "lacks", "mine"]


def wanted_details() -> list[str]:
    """List the details that a failure should have. Its cause counts only if there are codes."""
    has_causes = CauseCode.objects.filter(active=True).exists()
    return [name for name in DETAILS if has_causes or name != "cause"]


def missing_details(event: Event, wanted: Sequence[str]) -> str:
    if event.kind != Kind.FAILURE:
        return ""
    return ", ".join(str(DETAILS[name]) for name in wanted if getattr(event, name) is None)


def incomplete_failures(request: HttpRequest) -> HttpResponseBase:
    filters, wanted = Filters(request.GET), wanted_details()
    names = [filters.chosen("lacks")] if filters.chosen("lacks") else wanted
    events = Event.objects.in_full().filter(
        Q(*((name, None) for name in names), _connector=Q.OR),
        of_kind(Kind.FAILURE),
        voided=False,
        vehicle__in=filters.vehicles(),
    )
    events = searched(events, filters.chosen("search") or "", SEARCHED)
    if filters.chosen("mine"):
        own = Event.history.filter(history_type="+", history_user=request.user)
        events = events.filter(pk__in=own.values("id"))
    if file_format := asked_format(request):
        headings = ["vehicle", "date", "component", "position", "description", "lacks"]
        rows = (_row(event, wanted) for event in events.iterator())
        title = str(_("Failures to complete"))
        return download(title, file_format, Table(title, headings, rows))
    page = page_of_events(request, events)
    context = {
        "filters": filters,
        "page": page,
        "rows": [(event, missing_details(event, wanted)) for event in page],
    }
    return render(request, "fleet/incomplete.html", context)


def _row(event: Event, wanted: Sequence[str]) -> list[Any]:
    where = [event.vehicle, event.date, event.component, event.position]
    return [*where, event.description, missing_details(event, wanted)]
