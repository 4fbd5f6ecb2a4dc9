"""The printable report on one vehicle type, which a planner hands to a depot manager."""

import math
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.db.models import Count, Max, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from fleet.health.selectors import counted_vehicles, stray_dates
from fleet.models import Event, Kind, VehicleType
from fleet.models.events import of_kind
from fleet.services.changes import freshness
from optimization.advice import changes as advice_changes
from optimization.models import Advice, StrategyRanking
from optimization.views.advice_context import advice_context
from optimization.views.overview import advice_row, cannot_tell, is_unanalysed, rank, totals
from optimization.views.vehicle_type import ranking_context
from reliability.models import Availability
from reliability.selectors.scope import in_words
from reliability.views.availability import availability_charts
from resurs.charts import Chart
from resurs.models import Company

LINE_LENGTH = 90
MOST_LINES = 9  # with more, a sheet has room for only one row of charts


def type_report(request: HttpRequest, pk: int) -> HttpResponse:
    fresh, company = freshness(pk), Company.current()
    ranking = get_object_or_404(StrategyRanking.objects.select_related("type"), pk=pk)
    availability = get_object_or_404(Availability, pk=pk)
    found = Advice.objects.select_related("analysis__component__type")
    ranked = sorted(found.filter(analysis__component__type=pk), key=rank)
    changes = [advice for advice in ranked if advice_changes.calls_for_change(advice)]
    context: dict[str, Any] = ranking_context(ranking, ranked) | {
        **totals(changes),
        "freshness": fresh,
        "today": company.today(),
        "footer": footer_of(company, ranking.type.name, fresh.stale),
        "log": _log_of(ranking.type),
        "changes": changes,
        "settled": list(filter(advice_changes.is_settled, ranked)),
        "is_unanalysed": is_unanalysed(ranked),
        "waiting": list(filter(cannot_tell, ranked)),
        "summary": [advice_row(advice) for advice in ranked],
        "result": availability,
        "availability_charts": list(map(_small, availability_charts(availability))),
        "chapters": [_chapter(advice, company.currency, ranking) for advice in ranked],
    }
    context["has_unnamed"] = context["log"]["unnamed"] > 0
    if "cycle_chart" in context:
        _small(context["cycle_chart"])
    return render(request, "optimization/report.html", context)


def footer_of(company: Company, subject: str, stale: bool) -> str:
    """For a CSS string. Each character is an escape, so no name can end the string."""
    marks = _("simulated") if settings.DEMO else "", _("out of date") if stale else ""
    words = company.name, subject, company.today().isoformat(), *marks
    return "".join(f"\\{ord(each):06x}" for each in " · ".join(filter(None, words)))


def _log_of(vehicle_type: VehicleType) -> dict[str, Any]:
    observed = ~Q(date__in=stray_dates(vehicle_type))
    events = Event.objects.filter(vehicle__type=vehicle_type, voided=False).aggregate(
        first=Min("date", filter=observed),
        last=Max("date", filter=observed),
        events=Count("pk"),
        failures=Count("pk", filter=of_kind(Kind.FAILURE)),
        unnamed=Count("pk", filter=of_kind(Kind.FAILURE) & Q(component=None)),
    )
    fleet = counted_vehicles(vehicle_type)
    return events | fleet.aggregate(vehicles=Count("pk"), gone=Count("retired"))


def _chapter(advice: Advice, currency: str, ranking: StrategyRanking) -> dict[str, Any]:
    """One sheet. Each chart names its component, in case the words push it onto the next."""
    found = advice_context(advice, currency, ranking)
    part = capfirst(advice.analysis.component.name)
    found["scope"] = in_words(advice.analysis.basis.get("scope", {}))
    found["wordy"] = _lines(found) > MOST_LINES
    found["charts"] = [
        replace(_small(each), name=f"{each.name}-{advice.pk}", title=f"{each.title} · {part}")
        for each in found["charts"][: 2 if found["wordy"] else None]
    ]
    return found


def _lines(chapter: dict[str, Any]) -> int:
    """Estimate how many lines a chapter's words take on paper."""
    cautions = [each["message"] for each in chapter["cautions"]]
    texts = [f"{chapter['explanation']} {chapter['basis']}", *chapter["sureness"], *cautions]
    texts += [*chapter["scope"], *(words for _reason, words in chapter["unused"])]
    texts += [str(label) for label, _count in chapter["advice"].analysis.other_omissions]
    return bool(cautions) + sum(math.ceil(len(each) / LINE_LENGTH) for each in texts)


def _small(chart: Chart) -> Chart:
    """Lettering that lets a component's three charts share a sheet with its answer."""
    sizes = dict.fromkeys(["font_size", "xaxis_title_font_size", "yaxis_title_font_size"], 10)
    chart.figure.update_layout(margin_t=12, **sizes)
    return chart
