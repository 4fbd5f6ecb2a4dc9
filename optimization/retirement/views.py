"""The pages of economic life: all vehicle types, one of them, and a pasted log's cost curve."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from fleet.models import Unit, VehicleType
from fleet.services.changes import freshness, stale_types
from optimization.models import Retirement
from optimization.numerics.cost_curves import running_costs
from optimization.retirement import charts, text
from optimization.retirement.exports import curve_table, lives_table, retirement_tables
from optimization.retirement.forms import CostLogForm
from optimization.retirement.purchases import life_in_full, purchases, vehicle_ages
from resurs.charts import Chart
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company
from resurs.views.pagination import page_of


def retirement_list(request: HttpRequest) -> HttpResponseBase:
    results = Retirement.objects.select_related("type")
    if asked_format(request):
        return result_file(request, "economic life", lives_table(results, stale_types()))
    fresh, today, rows = freshness(), Company.current().today(), []
    for each in results:
        ages = vehicle_ages(each, today)
        past = sum(vehicle.past for vehicle in ages) if any(e.due for e in ages) else None
        rows.append({"result": each, "headline": text.headline(each), "past": past})
    return render(request, "retirement/list.html", {"freshness": fresh, "rows": rows})


def retirement_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    vehicle_type, fresh = get_object_or_404(VehicleType, pk=pk), freshness(pk)
    result = Retirement.objects.filter(pk=pk).first() or Retirement(
        obstacle=Retirement.Obstacle.PENDING  # of a type that is older than this page
    )
    result.type, company = vehicle_type, Company.current()
    if asked_format(request):
        tables = retirement_tables(result, fresh.stale, company.today())
        return result_file(request, f"economic life {vehicle_type}", *tables)
    vehicles = vehicle_ages(result, company.today())
    context = {
        "type": vehicle_type,
        "result": result,
        "freshness": fresh,
        "headline": text.headline(result),
        "explanation": text.explanation(result, company.currency),
        "prices": text.prices(result),
        "cautions": text.cautions(result),
        "charts": _charts(result, company.currency),
        "page": page_of(request, [each for each in vehicles if each.past]),
        "surely_past": sum(each.past and each.surely_past for each in vehicles),
        "maybe_past": sum(each.past and not each.surely_past for each in vehicles),
        "next_due": next((each for each in vehicles if each.due and not each.past), None),
        "unseen": sum(not e.due and e.age >= len(result.yearly_costs) for e in vehicles),
        "purchases": purchases(vehicles, company.today()),
    }
    return render(request, "retirement/type.html", context)


def _charts(result: Retirement, currency: str) -> list[Chart]:
    found = []
    if result.life:
        found.append(charts.annual_cost_chart(life_in_full(result, result.life), currency))
    if result.by_age:
        found.append(charts.age_chart(result.by_age, currency))
    return found + _use_charts(result.by_use, currency, result.type.get_unit_display())


def _use_charts(rows: list[Any], currency: str, unit: str) -> list[Chart]:
    if not any(row["known"] for row in rows):
        return [charts.use_chart(rows, currency, unit)] if rows else []
    return [charts.use_chart(rows, currency, unit), charts.cumulative_chart(rows, currency, unit)]


def pasted_costs(request: HttpRequest) -> HttpResponseBase:
    form = CostLogForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        histories, unit = form.cleaned_data["histories"], form.cleaned_data["unit"]
        rows = running_costs(histories).rows()
        if asked_format(request):
            table = curve_table("cost_by_use", rows, {"unit": unit, "currency": ""})
            return result_file(request, "cost curve", table)
        unit = str(Unit(unit).label) if unit else ""
        context |= {
            "vehicles": len(histories),
            "rows": rows,
            "unit": unit,
            "last": next((row for row in reversed(rows) if row["known"]), None),
            "charts": _use_charts(rows, "", unit),
        }
    return render(request, "retirement/pasted.html", context)
