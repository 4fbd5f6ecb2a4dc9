"""The depot schedule: show it, solve it, pin its visits, and set the depots' capacity."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fleet.models import Depot, Vehicle
from planning.models import Workshop
from planning.scheduling import jobs, text
from planning.scheduling.forms import SolveForm, WorkshopForm
from planning.scheduling.services import Pin, pin_all
from planning.scheduling.timeline import timeline
from planning.views.actions import keep_typed, kept_typed, whole_numbers
from resurs.exports.results import ResultTable, result_file, unitless_columns
from resurs.exports.spreadsheets import asked_format
from resurs.models import Role
from resurs.views.pagination import next_url
from resurs.views.permissions import role_required, user_of

WORK = "vehicle", "depot", "work", "labour_hours", "due_date", "limit_date"
LOADS = "depot", "date", "vehicles", "bays", "labour_hours", "hours_available"


def schedule_detail(request: HttpRequest) -> HttpResponseBase:
    progress, stored = jobs.progress(), jobs.latest()
    result, is_stale = stored.result, stored.inputs != jobs.inputs()
    if result and asked_format(request):
        left_out = [each | {"reason": text.reason(each["reason"])} for each in result["left_out"]]
        visit = unitless_columns("date", "until", *WORK, "pinned")
        return result_file(
            request,
            "schedule",
            ResultTable("visits", visit, result["visits"], {"stale": is_stale}),
            ResultTable("left_out", unitless_columns(*WORK, "reason"), left_out),
            ResultTable("loads", unitless_columns(*LOADS), result["loads"]),
        )
    depots: list[Depot | None] = [*Depot.objects.all()]
    depots += [None] * Vehicle.objects.filter(depot=None, retired=None).exists()
    typed = kept_typed(request, "schedule")
    context = {
        "typed": typed,
        "progress": progress,
        "schedule": stored,
        "is_stale": is_stale,
        "form": SolveForm(typed) if "weeks" in typed else SolveForm(instance=stored),
        "workshops": Workshop.of_each(depots),
    }
    context |= timeline(request, result) if result else {}
    return render(request, "planning/schedule.html", context)


@require_POST
@role_required(Role.PLANNER)
def solve_schedule(request: HttpRequest) -> HttpResponse:
    form = SolveForm(request.POST)
    if form.is_valid():
        jobs.request_schedule(form.instance)
    else:
        keep_typed(request, "schedule")
    return redirect(next_url(request, reverse("schedule")))


@require_POST
@role_required(Role.PLANNER)
def pin_visits(request: HttpRequest) -> HttpResponse:
    """One visit on the day that was typed, or several on the days that they have."""
    try:
        pins = [_pin_of(request, visit) for visit in request.POST.getlist("visit")]
        refusals = pin_all(pins, user_of(request))
    except ValidationError as error:
        refusals = error.messages
    if refusals:
        messages.error(request, " ".join(refusals))
        keep_typed(request, "schedule")
    return redirect(next_url(request, reverse("schedule")))


def _pin_of(request: HttpRequest, visit: str) -> Pin:
    number, planned, *keys = [*visit.split(), "", ""][: max(2, len(visit.split()))]
    vehicle = get_object_or_404(Vehicle, pk=whole_numbers(number, 1)[0])
    parts: Any = [whole_numbers(key, 2) for key in keys if "-" in key]
    orders = [whole_numbers(key, 1)[0] for key in keys if "-" not in key]
    if "unpin" in request.POST:
        return Pin(vehicle, parts, orders, None)
    day = forms.DateField(error_messages={"required": _("Give a day.")})
    return Pin(vehicle, parts, orders, day.clean(request.POST.get("day", planned)))


@role_required(Role.PLANNER)
def edit_workshop(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit a depot's capacity. The id 0 stands for the vehicles that have no depot."""
    workshop = Workshop.of(get_object_or_404(Depot, pk=pk) if pk else None)
    form = WorkshopForm(request.POST if request.method == "POST" else None, instance=workshop)
    if form.saved_by(request):
        messages.success(request, _("Saved."))
        return redirect("schedule")
    context = {"form": form, "title": _("Capacity of %s") % workshop, "back": reverse("schedule")}
    return render(request, "form_page.html", context)
