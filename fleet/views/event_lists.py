"""Two lists of events: one vehicle's history, and the log of all vehicles (Smolnik et al.)."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from fleet import models
from fleet.exports import table_of
from fleet.filtersets import EventFilters
from fleet.forms.base import offer_names
from fleet.odometer.selectors import odometers_of, places_of
from fleet.views.event_pagination import page_of_events
from resurs.exports.spreadsheets import asked_format, download

OFFERED: dict[str, type[models.NamedRecord]] = {
    "vehicle_type": models.VehicleType,
    "depot": models.Depot,
    "component": models.Component,
    "event": models.EventCode,
    "cause": models.CauseCode,
    "effect": models.EffectCode,
}


def event_list(request: HttpRequest) -> HttpResponseBase:
    filters = EventFilters(request.GET, models.Event.objects.in_full())
    offer_names(filters.form, OFFERED)
    filters.form.fields["voided"].widget = forms.CheckboxInput()
    found = filters.qs if filters.is_valid() else models.Event.objects.none()
    if wanted := asked_format(request):
        return download("events", wanted, table_of("events", found.reverse()))
    narrowed = any(value for name, value in request.GET.items() if name not in ("page", "search"))
    context = {
        "form": filters.form,
        "narrowed": narrowed,
        "is_empty": not models.Event.objects.exists(),
    }
    return render(request, "fleet/log.html", context | _page(request, found))


def vehicle_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    subject = get_object_or_404(models.Vehicle.objects.select_related("type", "depot"), pk=pk)
    events = models.Event.objects.in_full().filter(vehicle=subject, voided=False)
    if not request.GET.get("readings"):
        events = events.exclude(code__kind=models.Kind.READING)
    if wanted := asked_format(request):
        return download(f"vehicle-{subject}", wanted, table_of("events", events.reverse()))
    context = {"vehicle": subject, "odometer": odometers_of([subject]).get(pk)}
    return render(request, "fleet/vehicle.html", context | _page(request, events))


def _page(request: HttpRequest, events: QuerySet[models.Event]) -> dict[str, Any]:
    page = page_of_events(request, events)
    places = places_of(page)
    return {"page": page, "rows": [(event, places.get(event.pk)) for event in page]}
