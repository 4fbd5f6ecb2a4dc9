"""One vehicle type: its best strategy, the advice that follows from it, and the alternatives."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from fleet.changes import freshness
from optimization import sentences
from optimization.exports.programme import programme_tables
from optimization.models import Advice, Exclusion, Programme, all_advice
from optimization.strategy_tables import Setting, cycle_table, strategy_table
from resurs.models import Company
from resurs.result_files import result_file
from resurs.spreadsheets import asked_format


def vehicle_type(request: HttpRequest, pk: int) -> HttpResponseBase:
    fresh = freshness(pk)
    programme = get_object_or_404(Programme.objects.select_related("type"), pk=pk)
    advice = list(all_advice().filter(analysis__component__type=pk))
    if asked_format(request):
        setting = setting_of(programme) if programme.comparison else None
        tables = programme_tables(programme, setting, advice, fresh.stale)
        return result_file(request, f"strategies {programme.type}", *tables)
    context = programme_context(programme, advice) | {"freshness": fresh}
    return render(request, "optimization/vehicle_type.html", context)


def programme_context(programme: Programme, advice: list[Advice]) -> dict[str, Any]:
    reasons = {component: Exclusion(reason).label for component, reason in programme.excluded}
    lines = [
        {"advice": each, "headline": sentences.headline(each), "reason": reasons.get(each.pk)}
        for each in advice
    ]
    context: dict[str, Any] = {
        "type": programme.type,
        "programme": programme,
        "unit": programme.type.get_unit_display(),
        "included": [line for line in lines if not line["reason"]],
        "excluded": [line for line in lines if line["reason"]],
    }
    if programme.comparison:
        setting = setting_of(programme)
        context |= strategy_table(programme.comparison, setting) | cycle_table(
            programme.cycle, setting
        )
        context["cycle_gain"] = 1 - programme.cycle["rounded"]["cost_rate"] / (
            programme.best["cost_rate"] or 1
        )
    return context


def setting_of(programme: Programme) -> Setting:
    return Setting(
        names=[each["name"] for each in programme.vehicle["components"]],
        today=programme.comparison["current_cost_rate"],
        yearly_use=programme.yearly_use,
        unit=programme.type.get_unit_display(),
        currency=Company.current().currency,
    )
