"""The depot schedule, week by week, and each depot's capacity."""

import re
from datetime import date, timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet.models import Depot, Vehicle
from fleet.pages.forms import RecordForm
from planning.models import Schedule, Workshop
from planning.pages.acting import attempt, whole_numbers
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


class WorkshopForm(RecordForm):
    working_days = forms.TypedMultipleChoiceField(
        label=_("Working days"),
        choices=[(number + 1, name) for number, name in WEEKDAYS.items()],
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
    )
    closed_on = forms.CharField(
        label=_("Closed on"),
        required=False,
        help_text=_("Holidays, written as 2024-12-25, one after the other."),
        widget=forms.Textarea({"rows": 2}),
    )

    class Meta(RecordForm.Meta):
        model = Workshop
        fields = ["bays", "labour_hours", "hours_per_vehicle", "working_days", "closed_on"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["closed_on"] = " ".join(self.instance.closed_on)

    def clean_closed_on(self) -> list[str]:
        return sorted(set(re.findall(r"[^\s,;]+", self.cleaned_data["closed_on"])))


def schedule(request: HttpRequest) -> HttpResponseBase:
    progress, stored = solving.progress(), Schedule.current()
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
        "workshops": [Workshop.of(depot) for depot in depots],
    }
    return render(
        request, "planning/schedule.html", context | (_shown(request, result) if result else {})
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


@requires(Role.PLANNER)
def edit_workshop(request: HttpRequest, pk: int) -> HttpResponse:
    """0 stands for the vehicles that have no depot."""
    workshop = Workshop.of(get_object_or_404(Depot, pk=pk) if pk else None)
    form = WorkshopForm(request.POST if request.method == "POST" else None, instance=workshop)
    if form.saved_by(request):
        messages.success(request, _("Saved."))
        return redirect("schedule")
    context = {"form": form, "title": _("Capacity of %s") % workshop, "back": reverse("schedule")}
    return render(request, "form_page.html", context)


def _shown(request: HttpRequest, result: dict[str, Any]) -> dict[str, Any]:
    depots = list(dict.fromkeys(each["depot"] for each in result["loads"]))
    depot = (
        request.GET.get("depot") if request.GET.get("depot") in depots else next(iter(depots), "")
    )
    loads = [each for each in result["loads"] if each["depot"] == depot]
    visits = [each | {"key": _key(each)} for each in result["visits"] if each["depot"] == depot]
    weeks: dict[str, list[dict[str, Any]]] = {}
    for load in loads:
        day = date.fromisoformat(load["date"])
        weeks.setdefault((day - timedelta(day.weekday())).isoformat(), []).append(
            load
            | {"day": day, "overfull": wording.is_overfull(load)}
            | {"visits": [each for each in visits if each["date"] == load["date"]]}
            | {"staying": [each for each in visits if each["date"] < load["date"] <= each["until"]]}
        )
    week = request.GET.get("week") if request.GET.get("week") in weeks else next(iter(weeks), "")
    days = weeks.get(week or "", [])
    return {
        "result": result,
        "quality": wording.quality(result),
        "notes": list(wording.notes(result)),
        "left_out": [
            each | {"reason": wording.reason(each["reason"])} for each in result["left_out"]
        ],
        "past_limit": [
            e for e in result["visits"] if e["limit_date"] and e["limit_date"] < e["date"]
        ],
        "depots": depots,
        "depot": depot,
        "chart": wording.load_chart(str(depot), loads) if loads else None,
        "weeks": [
            (date.fromisoformat(key), sum(len(e["visits"]) for e in own))
            for key, own in weeks.items()
        ],
        "week": week,
        "days": days,
        "unpinned": [visit for day in days for visit in day["visits"] if not visit["pinned"]],
    }


def _key(visit: dict[str, Any]) -> str:
    parts = (f"{component}-{position}" for component, position in visit["parts"])
    return " ".join(map(str, [visit["vehicle_id"], visit["date"], *visit["work_orders"], *parts]))
