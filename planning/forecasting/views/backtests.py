"""Backtests: the list, with the form for a new one, and each one's result."""

from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fleet.filtersets import EventFilters
from fleet.models import Event, Kind
from fleet.odometer.selectors import places_of
from fleet.views.event_pagination import page_of_events
from planning.forecasting import text
from planning.forecasting.backtest_report import BacktestReport
from planning.forecasting.charts import backtest_chart
from planning.forecasting.exports import backtest_tables
from planning.forecasting.forms import BacktestForm
from planning.forecasting.freshness import (
    combine_states,
    refresh_all_stale,
    refresh_if_stale,
    remove_backtest,
)
from planning.forecasting.views.forecasts import not_ready, notes_context, poll_response
from planning.models import Backtest
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Role
from resurs.views.pagination import page_of
from resurs.views.permissions import role_required


def backtest_list(request: HttpRequest) -> HttpResponse:
    """List the backtests. A stale one is not recomputed until it is opened."""
    page = page_of(request, Backtest.objects.select_related("type"))
    rows = [
        (each, (trial := BacktestReport.of(each)) and text.verdict(trial), state)
        for each, state in zip(page, refresh_all_stale(list(page), ask=False), strict=True)
    ]
    context = {"page": page, "rows": rows, "form": BacktestForm(), "section": "backtests"}
    return render(request, "forecasting/backtests.html", context)


@role_required(Role.PLANNER)
def add_backtest(request: HttpRequest) -> HttpResponse:
    form = BacktestForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "forecasting/new_backtest.html", {"form": form})
    with transaction.atomic():
        backtest = Backtest.objects.filter(**form.cleaned_data).first() or form.save()
        refresh_if_stale(backtest)
    return redirect(backtest)


@role_required(Role.PLANNER)
@require_POST
def delete_backtest(request: HttpRequest, pk: int) -> HttpResponse:
    remove_backtest(get_object_or_404(Backtest, pk=pk))
    return redirect("backtests")


def backtest_failures(request: HttpRequest, pk: int) -> HttpResponse:
    """List the failures that a backtest counted. Vehicles that joined later are left out."""
    backtest = get_object_or_404(Backtest.objects.select_related("type"), pk=pk)
    if not (trial := BacktestReport.of(backtest)) or "vehicle_ids" not in trial.result:
        return redirect(backtest)  # which brings it up to date
    asked = {"kind": Kind.FAILURE, "component": request.GET.get("component")}
    events = EventFilters(asked, Event.objects.all()).qs.filter(
        vehicle__in=trial.result["vehicle_ids"],
        component__isnull=False,
        date__range=(trial.periods.first, trial.periods.last),
    )
    page = page_of_events(request, events, events.count())
    places = places_of(page)
    rows = [(event, places.get(event.pk)) for event in page]
    context = {"backtest": backtest, "trial": trial, "page": page, "rows": rows}
    return render(request, "forecasting/backtest_failures.html", context)


def backtest_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    backtest = get_object_or_404(Backtest.objects.select_related("type"), pk=pk)
    state, trial = combine_states([refresh_if_stale(backtest)]), BacktestReport.of(backtest)
    if response := poll_response(request, state):
        return response
    if asked_format(request):
        name = f"backtest {backtest.type} {backtest.fitted_until}"
        tables = backtest_tables(trial, state.stale) if trial else []
        return result_file(request, name, *tables) if state.ready else not_ready()
    context: dict[str, Any] = {"backtest": backtest, "state": state, "section": "backtests"}
    if trial:
        forecasts = "failures", "constant_rate", "planned"
        context |= {
            "trial": trial,
            "verdict": text.verdict(trial),
            "findings": list(text.findings(trial, backtest.type.get_unit_display())),
            "charts": [backtest_chart(trial)] if trial.total else [],
            "rows": [(e, {n: text.cell(e[n]) for n in forecasts}) for e in trial.components],
            **notes_context(trial.notes),
        }
    return render(request, "forecasting/backtest.html", context)
