"""The page of one event, and the actions that confirm, void or restore it."""

from collections.abc import Callable
from typing import cast

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet.forms.event import VoidForm
from fleet.forms.fields import TypedInteger
from fleet.models import Event
from fleet.odometer.selectors import readings_of
from fleet.selectors.history import revisions
from fleet.services import records
from fleet.views.incomplete import missing_details, wanted_details
from resurs.models import Role, User
from resurs.views.pagination import next_url
from resurs.views.permissions import role_required, user_of


def _event(pk: int) -> Event:
    return get_object_or_404(Event.objects.in_full(), pk=pk)


def event_detail(request: HttpRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    readings = readings_of([event.vehicle]).get(event.vehicle_id)
    context = {
        "event": event,
        "place": readings and readings.odometer.places.get(pk),
        "neighbours": readings and readings.around(event.date),
        "lacking": missing_details(event, wanted_details()),
        "revisions": revisions(event),
    }
    return render(request, "fleet/event.html", context)


@role_required(Role.PLANNER)
def void_event(request: HttpRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    form = VoidForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        reason = form.cleaned_data["reason"]
        return _change(request, event, lambda e, user: records.void_event(e, reason, user))
    context = {"form": form, "title": _("Void %s") % event, "back": event.get_absolute_url()}
    return render(request, "form_page.html", context | {"action": _("Void the event")})


@require_POST
@role_required(Role.PLANNER)
def restore_event(request: HttpRequest, pk: int) -> HttpResponse:
    return _change(request, _event(pk), records.restore_event)


@require_POST
@role_required(Role.OPERATOR)
def confirm_odometer(request: HttpRequest, pk: int) -> HttpResponse:
    return _change(request, _event(pk), records.confirm_odometer)


@require_POST
@role_required(Role.OPERATOR)
def confirm_distinct(request: HttpRequest, pk: int) -> HttpResponse:
    return _change(request, _event(pk), records.confirm_distinct)


@require_POST
@role_required(Role.PLANNER)
def keep(request: HttpRequest, pk: int) -> HttpResponse:
    def void_other(event: Event, user: User) -> Event:
        other = forms.ModelChoiceField(Event.objects.all()).clean(request.POST.get("instead_of"))
        return records.keep_instead(event, cast(Event, other), user)

    return _change(request, _event(pk), void_other)


@require_POST
@role_required(Role.OPERATOR)
def set_position(request: HttpRequest, pk: int) -> HttpResponse:
    def place(event: Event, user: User) -> Event:
        event.position = TypedInteger().clean(request.POST.get("position"))
        return records.save_record(event, user)

    return _change(request, _event(pk), place)


def _change(
    request: HttpRequest, event: Event, change: Callable[[Event, User], Event]
) -> HttpResponse:
    try:
        change(event, user_of(request))
        messages.success(request, _("Saved."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(next_url(request, event.get_absolute_url()))
