"""The overview page, which ranks components by what changing their interval would save."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from fleet.models import Component, Event, Vehicle, VehicleType
from fleet.services.changes import freshness, stale_types
from optimization.advice import changes as advice_changes
from optimization.charts import savings_chart
from optimization.exports.advice import advice_table
from optimization.models import Advice, Grade, Status, StrategyRanking, all_advice
from optimization.text import advice as advice_text
from optimization.text.strategies import words_for
from reliability.models import Finding
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company

DOUBTFUL = (Grade.WEAK, Grade.ASSUMED)


def overview(request: HttpRequest) -> HttpResponseBase:
    if asked_format(request):
        stale = stale_types()  # asked first, so that an old result is never called fresh
        return result_file(request, "advice", advice_table(sorted(all_advice(), key=rank), stale))
    fresh = freshness()
    ranked = sorted(all_advice(), key=rank)
    changes = [advice for advice in ranked if advice_changes.calls_for_change(advice)]
    priced = [advice for advice in changes if (advice.saving_per_year or 0) > 0]
    rest = [advice for advice in ranked if not advice_changes.calls_for_change(advice)]
    done = {
        "types": VehicleType.objects.exists(),
        "vehicles": Vehicle.objects.exists(),
        "components": Component.objects.exists(),
        "events": Event.objects.exists(),
    }
    context = {
        "freshness": fresh,
        "done": done,
        "is_new": not all(done.values()),
        "changes": [advice_row(advice) for advice in changes],
        "settled": [advice_row(advice) for advice in rest if advice.status == Status.OK],
        "waiting": [advice_row(advice) for advice in rest if advice.status != Status.OK],
        **totals(changes),
        "rankings": [_ranking(each) for each in StrategyRanking.objects.select_related("type")],
        "to_review": Finding.objects.values("event").distinct().count(),
        "chart": savings_chart(priced, Company.current().currency) if len(priced) > 1 else None,
    }
    return render(request, "optimization/overview.html", context)


def totals(changes: list[Advice]) -> dict[str, Any]:
    """What the changes save in a year, and how much of that is in doubt."""
    savings = [(each.saving_per_year or 0, each.grade) for each in changes]
    return {
        "saving": sum(saving for saving, _grade in savings),
        "doubtful": sum(saving for saving, grade in savings if saving > 0 and grade in DOUBTFUL),
    }


def rank(advice: Advice) -> tuple[float, float, int]:
    return -(advice.saving_per_year or 0), -(advice.saving_share or 0), -advice.analysis.failures


def advice_row(advice: Advice) -> dict[str, Any]:
    return {
        "advice": advice,
        "component": advice.analysis.component,
        "brief": advice_text.brief(advice),
        "changes": advice_changes.calls_for_change(advice),
        "unit": advice_text.unit_of(advice),
        "cautions": len(advice_text.cautions(advice)),
    }


def _ranking(ranking: StrategyRanking) -> dict[str, Any]:
    name = words_for(ranking.best["id"])[0] if ranking.comparison else ""
    return {"type": ranking.type, "strategy": name}
