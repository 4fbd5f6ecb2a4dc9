"""The ranking of vehicles, and the list of repairs that came back."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from fleet.forms.base import offer_names
from reliability.exports.ranking import ranking_table, repeats_table, with_events
from reliability.forms.selection import Selection
from reliability.indicators import coverage, repeats
from reliability.indicators.ranking import dearest_first, rank_type, rank_vehicles
from reliability.indicators.report import NAMES
from reliability.text import summary as text
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.views.pagination import page_of


def vehicle_ranking(request: HttpRequest) -> HttpResponseBase:
    form, template = Selection(request.GET), "reliability/vehicle_ranking.html"
    if not form.is_valid():
        return _page(request, template, form)
    subjects, by_cost = form.subjects(), request.GET.get("order") == "cost"
    standings = rank_vehicles(subjects, form.period)
    if by_cost:
        standings.sort(key=dearest_first)
    if asked_format(request):
        return result_file(request, "vehicle ranking", ranking_table(standings, form))
    rankings = [rank_type(each, form.period) for each in subjects]
    worst, dearest = list(text.worst_sentences(rankings)), list(text.dearest_sentences(rankings))
    return _page(
        request,
        template,
        form,
        page=page_of(request, standings),
        answer=dearest + worst if by_cost else worst + dearest,
        notes=list(text.comparison_notes(rankings)),
        not_counted=coverage.not_counted(subjects, form.period),
        by_cost=by_cost,
        has_costs=any(each.cost for each in standings),
    )


def repeat_list(request: HttpRequest) -> HttpResponseBase:
    form, template = Selection(request.GET), "reliability/repeats.html"
    if not form.is_valid():
        return _page(request, template, form)
    within = repeats.WEEK if request.GET.get("within") == str(repeats.WEEK) else repeats.MONTH
    subjects = form.subjects()
    found = repeats.list_repeats(subjects, form.period, within)
    if asked_format(request):
        return result_file(request, f"repeats within {within} days", repeats_table(found, form))
    page, counted = page_of(request, found), repeats.count_repeats(subjects, form.period, within)
    return _page(
        request,
        template,
        form,
        page=page,
        rows=list(with_events(list(page))),
        answer=list(text.repeats_sentences(counted)),
        not_counted=coverage.not_counted(subjects, form.period),
        within=within,
        windows=(repeats.WEEK, repeats.MONTH),
    )


def _page(request: HttpRequest, template: str, form: Selection, **context: Any) -> HttpResponseBase:
    offer_names(form, {name: model for name, model in NAMES.items() if name != "vehicle"})
    context |= {"form": form, "is_filtered": any(map(request.GET.get, form.fields))}
    status = 400 if asked_format(request) else 200  # a script must not keep this page as its file
    return render(request, template, context, status=status)
