"""The page of the lives that an analysis used, and of those that it left out."""

from itertools import zip_longest

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from fleet.models import Vehicle
from reliability.exports.lives import left_out_table, life_tables
from reliability.selectors.lives import Ending, Omission
from reliability.views.component import component_context, export_names, file_name
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.views.pagination import page_of

LEFT_OUT, REPAIRS = "left_out", "repairs"


def life_list(request: HttpRequest, pk: int) -> HttpResponseBase:
    context = component_context(pk)
    analysis = context["analysis"]
    every, show = analysis.lives, request.GET.get("show", "")
    counts = {ending: sum(life.ending == ending for life in every) for ending in Ending}
    wanted = [life for life in every if show not in Ending.values or life.ending == show]
    wanted.sort(key=lambda life: life.age)
    repairs = [
        life._replace(age=age, ended=event)
        for life in every
        for age, event in zip_longest(life.repairs, life.repair_events)
    ]

    if asked_format(request):
        tables = [] if show == LEFT_OUT else life_tables(wanted, analysis, export_names(context))
        if show not in Ending.values:
            tables.append(left_out_table(analysis.omitted, export_names(context)))
        return result_file(request, file_name(f"lives {show}", context), *tables)
    if show == LEFT_OUT:
        page = page_of(request, analysis.omitted)
        labels = [Omission(row.reason).label for row in page]
    elif show == REPAIRS:
        page = page_of(request, repairs)
        labels = []
    else:
        page = page_of(request, wanted)
        labels = [Ending(row.ending).label for row in page]
    # A stale result may name a vehicle that has since been removed.
    vehicles = Vehicle.objects.in_bulk({row.vehicle for row in page})
    context |= {
        "show": show,
        "total": len(every),
        "repairs": len(repairs),
        "endings": [(ending, count) for ending, count in counts.items() if count],
        "page": page,
        "rows": [
            (row, vehicles.get(row.vehicle), label) for row, label in zip_longest(page, labels)
        ],
    }
    return render(request, "reliability/lives.html", context)
