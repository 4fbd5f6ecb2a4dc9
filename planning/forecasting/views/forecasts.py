"""The forecast of the fleet, of a type and of a component, and the stock of spare parts."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django_htmx.http import trigger_client_event

from fleet.models import Component
from planning.forecasting import outlook as outlooks
from planning.forecasting import text
from planning.forecasting.charts import forecast_charts
from planning.forecasting.exports import forecast_tables, stock_tables
from planning.forecasting.forms import LEAD_WEEKS, SERVICE_PERCENT, Horizon, StockForm
from planning.forecasting.freshness import (
    State,
    add_missing_forecasts,
    combine_states,
    refresh_all_stale,
)
from planning.forecasting.measures import MEASURES
from planning.forecasting.notes import Note, read_notes
from planning.forecasting.outlook import Outlook
from planning.forecasting.periods import FEWEST_MONTHS
from planning.forecasting.stock import stocks_of
from planning.models import Forecast
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company

HORIZONS = 12, 24, 36


def poll_response(request: HttpRequest, state: State) -> HttpResponse | None:
    """Answer a page that polls to learn whether its figures are still current."""
    if "seen" not in request.GET:
        return None
    response = HttpResponse(status=204)
    if request.GET["seen"] != state.mark:
        trigger_client_event(response, "results-changed")
    return response


def not_ready() -> HttpResponse:
    """Answer that an export is not ready, so that a script does not save an empty table."""
    return HttpResponse(status=503, headers={"Retry-After": "5"})


def notes_context(notes: Sequence[Note]) -> dict[str, list[Note]]:
    return {"gaps": [e for e in notes if e.is_gap], "doubts": [e for e in notes if not e.is_gap]}


def _followed(request: HttpRequest, *unread: str, **which: Any) -> tuple[list[Forecast], State]:
    add_missing_forecasts()
    rows = Forecast.objects.filter(**which).select_related("type").defer("demand", *unread)
    if "seen" in request.GET:
        rows = rows.defer("result", "components", "paths")
    found = list(rows)
    return found, combine_states(refresh_all_stale(found))


def _months(request: HttpRequest) -> int:
    form = Horizon(request.GET)
    if not form.is_valid():
        raise BadRequest(form.errors.as_text())
    return int(form.cleaned_data["months"] or FEWEST_MONTHS)


def fleet_forecast(request: HttpRequest) -> HttpResponseBase:
    forecasts, state = _followed(request, *["components"] * (not asked_format(request)))
    if response := poll_response(request, state):
        return response
    months = _months(request)
    outlook, others = outlooks.of_fleet(forecasts, months)
    if asked_format(request):
        if not state.ready:
            return not_ready()
        types = [outlooks.of_type(each, months) for each in forecasts]
        lines = [("", "", outlook)] if outlook else []
        lines += [line for each in types for line in _lines(each)]
        notes = [note for each in types for note in each.notes]
        return result_file(request, "forecast", *forecast_tables(lines, notes, state.stale))
    context = {
        "level": "fleet",
        "has_types": bool(forecasts),
        "others": others,
        "waiting": [each.type for each in forecasts if not each.computed_at],
    }
    return _page(request, outlook, state, context)


def type_forecast(
    request: HttpRequest, pk: int, component_id: int | None = None
) -> HttpResponseBase:
    forecasts, state = _followed(request, "paths", pk=pk)
    if not forecasts:
        raise Http404
    if response := poll_response(request, state):
        return response
    forecast, component = forecasts[0], None
    outlook = outlooks.of_type(forecast, _months(request)) if state.ready else None
    if component_id is not None:
        component = get_object_or_404(Component, pk=component_id, type=pk)
        address = reverse("component-forecast", args=[pk, component_id])
        outlook = outlook and next((e for e in outlook.parts if e.address == address), None)
    if asked_format(request):
        if not outlook:
            return not_ready()
        lines = [(forecast.type.name, outlook.name, outlook)] if component else _lines(outlook)
        name = f"forecast {forecast.type} {component.name if component else ''}".strip()
        return result_file(request, name, *forecast_tables(lines, outlook.notes, state.stale))
    context = {
        "level": "component" if component else "type",
        "has_types": True,
        "type": forecast.type,
        "component": component,
        "vehicles": forecast.result.get("vehicles"),
    }
    return _page(request, outlook, state, context)


def _lines(outlook: Outlook) -> list[tuple[str, str, Outlook]]:
    return [(outlook.name, "", outlook), *((outlook.name, e.name, e) for e in outlook.parts)]


def _page(
    request: HttpRequest, outlook: Outlook | None, state: State, context: dict[str, Any]
) -> HttpResponse:
    context |= {"state": state, "outlook": outlook, "section": "forecast"}
    if outlook:
        currency, total = Company.current().currency, outlook.total
        usual = "failures" if total["failures"] else "planned"
        measure = asked if (asked := request.GET.get("measure", "")) in MEASURES else usual
        by_part = text.table(outlook, [(e, e.total) for e in outlook.parts], currency)
        by_month = text.table(outlook, [(outlook, e) for e in outlook.by_month], currency)
        context |= {
            "headline": text.headline(outlook, currency),
            "total": text.cells(outlook, total, currency),
            "parts": list(zip(outlook.parts, by_part, strict=True)),
            "by_month": list(zip(outlook.by_month, by_month, strict=True)),
            "charts": forecast_charts(outlook, measure, text.label_of(measure, currency)),
            "measures": MEASURES,
            "measure": measure,
            "horizons": HORIZONS,
            "months": _months(request),
            **notes_context(outlook.notes),
        }
        if years := {str(each.date_from.year): each for each in outlook.years}:
            year = years.get(request.GET.get("year", ""), outlook.years[0])
            context |= {"years": years, "year": year, "year_rows": text.year_table(year, currency)}
            context["year_cautions"] = list(text.year_cautions(outlook, year))
    return render(request, "forecasting/forecast.html", context)


def stock_list(request: HttpRequest) -> HttpResponseBase:
    forecasts, state = _followed(request, "components", "paths")
    if response := poll_response(request, state):
        return response
    usual = {"lead_weeks": LEAD_WEEKS, "service_percent": SERVICE_PERCENT}
    form = StockForm(usual | request.GET.dict())
    context: dict[str, Any] = {"form": form, "state": state, "section": "stock"}
    if not form.is_valid():
        status = 400 if asked_format(request) else 200
        return render(request, "forecasting/stock.html", context, status=status)
    asked = {
        "lead_weeks": form.cleaned_data["lead_weeks"],
        "service_level": form.cleaned_data["service_percent"] / 100,
    }
    stocks = stocks_of(forecasts, **asked)
    types = [(each.type, stocks[each.pk]) for each in forecasts if stocks[each.pk]]
    notes = [
        note
        for each in forecasts
        for note in read_notes(each.type.name, each.result.get("notes", ()))
        if not note.code.endswith(("_cost", "_hours"))
    ]
    if asked_format(request):
        if not state.ready:
            return not_ready()
        lines = [{"vehicle_type": kind.name, **row} for kind, rows in types for row in rows]
        tables = stock_tables(lines, notes, asked | {"stale": state.stale})
        return result_file(request, "stock", *tables)
    context |= {"types": types, "level": "fleet", **form.cleaned_data, **notes_context(notes)}
    return render(request, "forecasting/stock.html", context)
