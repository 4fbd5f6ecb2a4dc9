"""The lives behind a result, and what was left out of it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fleet.models import Vehicle
from reliability.lives import Ending, Omission
from reliability.pages.component import about
from resurs.pages.paging import page_of

LEFT_OUT = "left_out"


def lives(request: HttpRequest, pk: int) -> HttpResponse:
    context = about(pk)
    analysis = context["analysis"]
    every, show = analysis.lives, request.GET.get("show", "")
    counts = {ending: sum(life.ending == ending for life in every) for ending in Ending}

    if show == LEFT_OUT:
        page = page_of(request, analysis.omitted)
        labels = [Omission(row.reason).label for row in page]
    else:
        wanted = [life for life in every if show not in Ending.values or life.ending == show]
        page = page_of(request, sorted(wanted, key=lambda life: life.age))
        labels = [Ending(row.ending).label for row in page]
    vehicles = Vehicle.objects.in_bulk({row.vehicle for row in page})
    context |= {
        "show": show,
        "total": len(every),
        "endings": [(ending, count) for ending, count in counts.items() if count],
        "page": page,
        "rows": [
            (row, vehicles[row.vehicle], label) for row, label in zip(page, labels, strict=True)
        ],
    }
    return render(request, "reliability/lives.html", context)
