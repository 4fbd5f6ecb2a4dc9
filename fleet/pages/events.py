"""One event: log it, see it, correct it, and void or restore it."""

from collections.abc import Callable

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet import recording
from fleet.history import revisions
from fleet.mileage import places_of
from fleet.models import Event, EventCode, Kind, Vehicle
from fleet.pages.event_form import EventForm
from resurs.models import Company, Role, User
from resurs.pages.access import requires, user_of
from resurs.pages.paging import way_back


class VoidForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=200,
        help_text=_("The event leaves every result, but stays on record with this reason."),
    )


def _event(pk: int) -> Event:
    return get_object_or_404(Event.objects.in_full(), pk=pk)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    context = {"event": event, "place": places_of([event]).get(pk), "revisions": revisions(event)}
    return render(request, "fleet/event.html", context)


@requires(Role.OPERATOR)
def new(request: HttpRequest) -> HttpResponse:
    initial = {
        "vehicle": request.GET.get("vehicle"),
        "date": Company.current().today(),
        "code": EventCode.objects.filter(key=Kind.FAILURE, active=True).first(),
    }
    form = EventForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.saved_by(request):
        messages.success(request, _("Logged."))
        return redirect(form.instance)
    context = {"form": form, "back": reverse("events"), "no_vehicles": not Vehicle.objects.exists()}
    return render(request, "fleet/event_form.html", context | {"title": _("Log an event")})


@requires(Role.OPERATOR)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    back = way_back(request, event.get_absolute_url())
    form = EventForm(request.POST if request.method == "POST" else None, instance=event)
    if form.saved_by(request):
        messages.success(request, _("Corrected."))
        return redirect(back)
    context = {"form": form, "back": back, "title": _("Correct an event")}
    return render(request, "fleet/event_form.html", context)


@requires(Role.OPERATOR)
def vehicle_fields(request: HttpRequest) -> HttpResponse:
    """The parts of the form that depend on the vehicle."""
    form = EventForm(initial={name: request.GET.get(name) for name in ("vehicle", "component")})
    return render(request, "fleet/event_fields.html", {"form": form})


@requires(Role.PLANNER)
def void(request: HttpRequest, pk: int) -> HttpResponse:
    event = _event(pk)
    form = VoidForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        reason = form.cleaned_data["reason"]
        return _change(request, event, lambda e, user: recording.void_event(e, reason, user))
    context = {"form": form, "title": _("Void %s") % event, "back": event.get_absolute_url()}
    return render(request, "form_page.html", context | {"action": _("Void the event")})


@require_POST
@requires(Role.PLANNER)
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    return _change(request, _event(pk), recording.restore_event)


@require_POST
@requires(Role.OPERATOR)
def confirm(request: HttpRequest, pk: int) -> HttpResponse:
    return _change(request, _event(pk), recording.confirm_odometer)


@require_POST
@requires(Role.OPERATOR)
def distinct(request: HttpRequest, pk: int) -> HttpResponse:
    return _change(request, _event(pk), recording.confirm_distinct)


def _change(
    request: HttpRequest, event: Event, change: Callable[[Event, User], Event]
) -> HttpResponse:
    try:
        change(event, user_of(request))
        messages.success(request, _("Saved."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(way_back(request, event.get_absolute_url()))
