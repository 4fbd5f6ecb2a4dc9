"""The pages on which an event is logged, corrected or completed."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from fleet.forms.event import EventForm
from fleet.forms.odometer_checks import saved
from fleet.forms.vehicle_choice import VehicleChoice
from fleet.models import Event, EventCode, Kind, Vehicle
from fleet.views.incomplete import wanted_details
from resurs.models import Company, Role
from resurs.views.pagination import next_url
from resurs.views.permissions import role_required


@role_required(Role.OPERATOR)
def add_event(request: HttpRequest) -> HttpResponse:
    """`?vehicle=` takes the id, so that a printed code outlasts a change of number."""
    vehicle, today = VehicleChoice(request.GET).chosen("vehicle"), Company.current().today()
    kind = Kind.READING if request.GET.get("kind") == Kind.READING else Kind.FAILURE
    initial = {
        "vehicle": vehicle.number if vehicle else "",
        "date": today,
        "code": EventCode.objects.filter(key=kind, active=True).first(),
    }
    form = _form(request, initial=initial)
    if form.saved_by(request):
        _say_logged(request, form)
        return saved(request, next_url(request, form.instance.get_absolute_url()))
    context = {
        "form": form,
        "title": _("Log an event"),
        "back": next_url(request, reverse("events")),
        "draft": f"new-{vehicle.pk}" if vehicle else "new",
        "today": today,
        "no_vehicles": not Vehicle.objects.exists(),
    }
    return render(request, "fleet/event_form.html", context)


@role_required(Role.OPERATOR)
def edit_event(request: HttpRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event.objects.in_full(), pk=pk)
    back, completing = next_url(request, event.get_absolute_url()), "complete" in request.GET
    form = _form(request, instance=event)
    if form.saved_by(request):
        messages.success(request, _("Saved.") if completing else _("Corrected."))
        return saved(request, back)
    empty = [name for name in wanted_details() if form[name].value() is None]
    if completing and empty:
        form.fields[empty[0]].widget.attrs["autofocus"] = True
    context = {
        "form": form,
        "title": _("Complete a failure") if completing else _("Correct an event"),
        "back": back,
        "draft": f"event-{pk}",
        "completing": completing,
    }
    return render(request, "fleet/event_form.html", context)


@role_required(Role.OPERATOR)
def vehicle_fields(request: HttpRequest) -> HttpResponse:
    """The parts of the form that depend on the number that was typed."""
    form = EventForm(initial={"vehicle": request.GET.get("vehicle", "")[:100]})
    context = {"form": form, "today": Company.current().today()}
    return render(request, "fleet/event_fields.html", context)


def _form(request: HttpRequest, **options: Any) -> EventForm:
    """With no script, looking a vehicle up sends the form too. It comes back as it was typed."""
    if request.method != "POST":
        return EventForm(**options)
    if "find" not in request.POST:
        return EventForm(request.POST, **options)
    typed = request.POST.dict()
    typed["vehicle"] = typed["find"] or typed.get("vehicle", "")
    return EventForm(**options | {"initial": typed})


def _say_logged(request: HttpRequest, form: EventForm) -> None:
    if not form.is_added:
        messages.success(request, _("This was logged already, so nothing was added."))
        return
    messages.success(request, _("Logged."))
    event = form.instance
    same = {name: getattr(event, name) for name in ("vehicle", "date", "code", "component")}
    alike = Event.objects.filter(voided=False, position=event.position, **same)
    if event.component and alike.count() > 1:
        warning = _("The vehicle has a like event on this day. If they are one, tell a planner.")
        messages.warning(request, warning)
