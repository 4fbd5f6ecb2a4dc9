"""One vehicle type: its best strategy, the advice that follows from it, and the alternatives."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from fleet.changes import freshness
from optimization import sentences
from optimization.models import Exclusion, Programme, all_advice
from optimization.strategy_tables import Setting, cycle_table, strategy_table
from resurs.models import Company


def vehicle_type(request: HttpRequest, pk: int) -> HttpResponse:
    fresh = freshness(pk)
    programme = get_object_or_404(Programme.objects.select_related("type"), pk=pk)
    reasons = {component: Exclusion(reason).label for component, reason in programme.excluded}
    lines = [
        {"advice": each, "headline": sentences.headline(each), "reason": reasons.get(each.pk)}
        for each in all_advice().filter(analysis__component__type=pk)
    ]
    context: dict[str, Any] = {
        "freshness": fresh,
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
    return render(request, "optimization/vehicle_type.html", context)


def setting_of(programme: Programme) -> Setting:
    return Setting(
        names=[each["name"] for each in programme.vehicle["components"]],
        today=programme.comparison["current_cost_rate"],
        yearly_use=programme.yearly_use,
        unit=programme.type.get_unit_display(),
        currency=Company.current().currency,
    )
