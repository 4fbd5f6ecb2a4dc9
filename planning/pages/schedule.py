"""The depot schedule: show it, solve it, and pin its visits."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from fleet.models import Depot, Vehicle
from planning.models import Schedule, Workshop
from planning.pages.acting import attempt, whole_numbers
from planning.pages.timeline import timeline
from planning.scheduling import solving, wording
from planning.scheduling.pinning import pin
from resurs.models import Role
from resurs.pages.access import requires, user_of
from resurs.pages.paging import way_back
from resurs.result_files import Result, plain, result_file
from resurs.spreadsheets import asked_format

WORK = "vehicle", "depot", "work", "labour_hours", "due_date", "limit_date"
LOADS = "depot", "date", "vehicles", "bays", "labour_hours", "hours_available"


class SolveForm(forms.ModelForm[Schedule]):
    class Meta:
        model = Schedule
        fields = ["weeks", "seconds"]


def schedule(request: HttpRequest) -> HttpResponseBase:
    progress, stored = solving.progress(), solving.latest()
    result, is_stale = stored.result, stored.inputs != solving.inputs()
    if result and asked_format(request):
        left_out = [
            each | {"reason": wording.reason(each["reason"])} for each in result["left_out"]
        ]
        return result_file(
            request,
            "schedule",
            Result(
                "visits",
                plain("date", "until", *WORK, "pinned"),
                result["visits"],
                {"stale": is_stale},
            ),
            Result("left_out", plain(*WORK, "reason"), left_out),
            Result("loads", plain(*LOADS), result["loads"]),
        )
    depots: list[Depot | None] = [*Depot.objects.all()]
    depots += [None] * Vehicle.objects.filter(depot=None, retired=None).exists()
    context = {
        "progress": progress,
        "schedule": stored,
        "is_stale": is_stale,
        "form": SolveForm(instance=stored),
        "workshops": Workshop.of_each(depots),
    }
    return render(
        request, "planning/schedule.html", context | (timeline(request, result) if result else {})
    )


@require_POST
@requires(Role.PLANNER)
def solve(request: HttpRequest) -> HttpResponse:
    form = SolveForm(request.POST)
    if form.is_valid():
        solving.ask(form.instance)
    for field in (each for each in form if each.errors):
        messages.error(request, f"{field.label}: {' '.join(map(str, field.errors))}")
    return redirect(way_back(request, reverse("schedule")))


@require_POST
@requires(Role.PLANNER)
def pin_visits(request: HttpRequest) -> HttpResponse:
    """One visit on the day that was typed, or several on the days that they have."""

    @transaction.atomic
    def act() -> bool:
        for visit in request.POST.getlist("visit"):
            number, planned, *keys = [*visit.split(), "", ""][: max(2, len(visit.split()))]
            vehicle = get_object_or_404(Vehicle, pk=whole_numbers(number, 1)[0])
            parts: Any = [whole_numbers(key, 2) for key in keys if "-" in key]
            orders = [whole_numbers(key, 1)[0] for key in keys if "-" not in key]
            day = (
                None
                if "unpin" in request.POST
                else forms.DateField().clean(request.POST.get("day", planned))
            )
            pin(vehicle, parts, orders, day, user_of(request))
        solving.ask()
        return True

    attempt(request, act)
    return redirect(way_back(request, reverse("schedule")))
