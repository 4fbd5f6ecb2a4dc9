"""The programme's pages: see the intervals in force, adopt advice, or type the maker's own."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from fleet.models import Component, VehicleType
from fleet.services.changes import freshness
from optimization.models import Advice, StrategyRanking
from optimization.text.strategies import words_for
from planning.forms.programme import Source, TaskForm
from planning.models import Decision, Task, Trial
from planning.models.programme import NESTED
from planning.selectors.programme import task_in_words, tasks_by_type
from planning.selectors.reviews import reviews
from planning.services import decisions
from planning.views.actions import attempt
from resurs.exports.results import USE, ResultTable, result_file, unitless_columns
from resurs.exports.spreadsheets import asked_format
from resurs.models import Role
from resurs.views.permissions import role_required, user_of

HOW = gettext_lazy(
    "A part's age counts from its last replacement. Fixed services count from when the vehicle "
    "was new. For minor and major services, give the parts multiples of one interval and choose "
    "“%(levels)s”."
)


def programme(request: HttpRequest) -> HttpResponseBase:
    fresh = freshness()
    types = tasks_by_type().items()
    if asked_format(request):
        rows = [
            vars(task)
            | task.terms
            | {"vehicle_type": kind.name, "component": str(task), "unit": kind.unit}
            | {"summary": task_in_words(task)}
            for kind, tasks in types
            for task in tasks
        ]
        names = "vehicle_type", "component", "summary", "strategy", "every_use", "every_days"
        columns = unitless_columns(*names, "legal", "labour_hours", "since") | {"every_use": USE}
        return result_file(request, "programme", ResultTable("programme", columns, rows))
    context = {
        "freshness": fresh,
        "types": [(kind, [_row(task, tasks) for task in tasks]) for kind, tasks in types],
        "reviews": reviews(),
        "has_trials": Trial.objects.exists(),
    }
    return render(request, "planning/programme.html", context)


@role_required(Role.PLANNER)
def edit_task(request: HttpRequest, pk: int) -> HttpResponse:
    component = get_object_or_404(Component.objects.select_related("type"), pk=pk)
    form = TaskForm(request.POST if request.method == "POST" else None, instance=Task.of(component))
    form.fields["every_use"].label = _("Every (%s)") % component.type.get_unit_display()
    form.fields["every_use"].help_text = _("With no interval, the part runs until it fails.")
    form.fields["strategy"].help_text = HOW % {"levels": words_for(NESTED)[0]}
    if form.saved_by(request):
        messages.success(request, _("Saved."))
        return redirect("programme")
    title = _("Programme of %(part)s, %(type)s") % {"part": component, "type": component.type}
    return render(
        request, "form_page.html", {"form": form, "title": title, "back": reverse("programme")}
    )


def offer(vehicle_type: VehicleType, what: str, shown: StrategyRanking | None = None) -> Any:
    """The figures behind a button: `cycle`, a strategy's id, or a component's id."""
    if what.isascii() and what.isdigit() and len(what) < 19:
        advice = get_object_or_404(Advice, pk=what, analysis__component__type=vehicle_type)
        return [advice.strategy, advice.rounded_interval]
    ranking = shown or decisions.ranking_of(vehicle_type)
    if what == "cycle":
        rounded = (ranking.cycle or {}).get("rounded", {})
        return [ranking.members, rounded.get("base_interval"), rounded.get("multipliers")]
    strategies = (ranking.comparison or {}).get("strategies", ())
    return [ranking.members, *(each["intervals"] for each in strategies if each["id"] == what)]


@require_POST
@role_required(Role.PLANNER)
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    vehicle_type, what = get_object_or_404(VehicleType, pk=pk), request.POST.get("what", "")
    is_part = what.isascii() and what.isdigit()

    def act() -> Decision:
        if request.POST.get("seen") != decisions.version(offer(vehicle_type, what)):
            raise ValidationError(
                _("The advice has just changed, so nothing was adopted. Look again.")
            )
        source = Source.ADVICE if is_part else Source.CYCLE if what == "cycle" else Source.STRATEGY
        terms = decisions.terms_from(vehicle_type, source, what)
        if not (decision := decisions.adopt(vehicle_type, terms, source, user_of(request))):
            raise ValidationError(_("That is the programme already."))
        return decision

    if decision := attempt(request, act):
        messages.success(request, _("Adopted. The due list follows it from now on."))
        return redirect(decision)
    return redirect(reverse("component", args=[what]) if is_part else vehicle_type)


def _row(task: Task, tasks: list[Task]) -> dict[str, Any]:
    lower = [each for each in tasks if task.includes(each) and not each.includes(task)]
    return {"task": task, "words": task_in_words(task), "includes": ", ".join(map(str, lower))}
