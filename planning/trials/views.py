"""The list of trials, one trial's page, and the form that starts one."""

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet.models import Component, Vehicle
from fleet.services.changes import freshness
from optimization.models import Advice
from planning.models import DueItem, Task, Trial
from planning.trials import services, text
from planning.trials.api import CHOSEN_ENDINGS, TrialSerializer
from planning.trials.forms import TrialForm
from planning.views.actions import attempt
from resurs.exports.results import USE, ResultTable, columns_in, result_file, unitless_columns
from resurs.exports.spreadsheets import asked_format
from resurs.models import Role
from resurs.views.pagination import page_of
from resurs.views.permissions import role_required, user_of

COLUMNS = (
    unitless_columns("id", "vehicle_type", "component", "summary")
    | columns_in(USE, "interval", "usual_interval")
    | unitless_columns("vehicles", "started", "ended", "ending")
    | unitless_columns(
        *(f"progress.{name}" for name in ("reached", "failed", "running", "verdict"))
    )
)


def trial_list(request: HttpRequest) -> HttpResponseBase:
    trials = Trial.objects.select_related("component__type")
    if asked_format(request):
        return _export(request, "trials", list(trials))
    page = page_of(request, trials)
    rows = [(trial, text.headline(trial)) for trial in page]
    return render(request, "planning/trials.html", {"page": page, "rows": rows})


def trial_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    trial = get_object_or_404(Trial.objects.select_related("component__type", "user"), pk=pk)
    fresh = freshness(trial.component.type_id)
    trial.refresh_from_db(fields=["progress"])  # after that, so an old one is never called fresh
    if asked_format(request):
        return _export(request, f"trial {trial}", [trial])
    items = DueItem.objects.filter(component=trial.component, vehicle__in=trial.vehicle_ids)
    first_due = dict(
        items.exclude(due_date=None).order_by("-due_date").values_list("vehicle", "due_date")
    )
    progress = trial.progress or {}
    context = {
        "freshness": fresh,
        "trial": trial,
        "shares_visits": Task.of(trial.component).shares_vehicle,
        "unit": trial.component.type.get_unit_display(),
        "headline": text.headline(trial),
        "explanation": text.explanation(trial),
        "done": progress and min(progress["needed"], progress["reached"] + progress["failed"]),
        "vehicles": [
            (each, first_due.get(each.pk))
            for each in Vehicle.objects.filter(pk__in=trial.vehicle_ids)
        ],
    }
    return render(request, "planning/trial.html", context)


@role_required(Role.PLANNER)
def start_trial(request: HttpRequest, pk: int) -> HttpResponse:
    component = get_object_or_404(Component.objects.select_related("type"), pk=pk)
    initial = {
        "interval": services.suggest_interval(Advice.objects.get(pk=pk)),
        "vehicles": services.suggest_vehicles(component),
    }
    data = request.POST if request.method == "POST" else None
    form = TrialForm(data, component=component, initial=initial)
    if form.is_valid():
        try:
            trial = services.start_trial(component, **form.cleaned_data, user=user_of(request))
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("The trial has started."))
            return redirect(trial)
    context = {
        "form": form,
        "title": _("A trial for the %(part)s, %(type)s")
        % {"part": component, "type": component.type},
        "action": _("Start the trial"),
        "back": component.get_absolute_url(),
    }
    return render(request, "form_page.html", context)


@require_POST
@role_required(Role.PLANNER)
def end_trial(request: HttpRequest, pk: int) -> HttpResponse:
    trial, ending = get_object_or_404(Trial, pk=pk), request.POST.get("ending", "")
    if ending not in CHOSEN_ENDINGS:
        raise BadRequest
    if shown := attempt(request, lambda: services.end_trial(trial, ending, user_of(request))):
        messages.success(request, _("Done. The due list follows it from now on."))
    return redirect(shown or trial)


def _export(request: HttpRequest, name: str, trials: list[Trial]) -> HttpResponseBase:
    records = (TrialSerializer(trial).data for trial in trials)
    rows = [dict(each) | {"vehicles": ", ".join(each["vehicles"])} for each in records]
    return result_file(request, name, ResultTable("trials", COLUMNS, rows))
