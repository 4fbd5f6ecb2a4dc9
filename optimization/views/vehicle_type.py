"""The page of one vehicle type: its best strategy, the resulting advice, and the alternatives."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from fleet.services.changes import freshness
from optimization.exports.ranking import ranking_tables
from optimization.models import Advice, Exclusion, StrategyRanking, all_advice, all_retired
from optimization.tables import Setting, cycle_table, strategy_table
from optimization.text import advice as advice_text
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company
from resurs.views.permissions import user_of


def type_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    fresh = freshness(pk)
    ranking = get_object_or_404(StrategyRanking.objects.select_related("type"), pk=pk)
    advice = list(all_advice().filter(analysis__component__type=pk))
    if asked_format(request):
        setting = setting_of(ranking) if ranking.comparison else None
        tables = ranking_tables(ranking, setting, advice, fresh.stale)
        return result_file(request, f"strategies {ranking.type}", *tables)
    context = ranking_context(ranking, advice) | {"freshness": fresh}
    context["adoptable"] = user_of(request).is_planner and not context["all_retired"]
    return render(request, "optimization/vehicle_type.html", context)


def ranking_context(ranking: StrategyRanking, advice: list[Advice]) -> dict[str, Any]:
    reasons = {component: Exclusion(reason).label for component, reason in ranking.excluded}
    lines = [
        {"advice": each, "headline": advice_text.headline(each), "reason": reasons.get(each.pk)}
        for each in advice
    ]
    context: dict[str, Any] = {
        "type": ranking.type,
        "ranking": ranking,
        "all_retired": all_retired(advice),
        "unit": ranking.type.get_unit_display(),
        "included": [line for line in lines if not line["reason"]],
        "excluded": [line for line in lines if line["reason"]],
    }
    if ranking.comparison:
        setting = setting_of(ranking)
        context |= strategy_table(ranking.comparison, setting) | cycle_table(ranking.cycle, setting)
        cycle, best = ranking.cycle["rounded"], ranking.best
        context["cycle_gain"] = 1 - cycle["cost_rate"] / (best["cost_rate"] or 1)
    return context


def setting_of(ranking: StrategyRanking) -> Setting:
    return Setting(
        names=[each["name"] for each in ranking.vehicle["components"]],
        today=ranking.comparison["current_cost_rate"],
        yearly_use=ranking.yearly_use,
        unit=ranking.type.get_unit_display(),
        currency=Company.current().currency,
        hides_older_parts=any(each.get("longest_seen") for each in ranking.vehicle["components"]),
    )
