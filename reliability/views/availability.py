"""The availability pages: one for all vehicle types, and one for each with its inputs."""

from functools import partial
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from fleet.models import VehicleType
from fleet.services.changes import freshness, stale_types
from reliability.charts.availability import spares_chart, yearly_chart
from reliability.exports.availability import availability_table, years_table
from reliability.models import Availability
from reliability.selectors.availability import with_vehicles
from resurs.charts import Chart
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format


def availability_list(request: HttpRequest) -> HttpResponseBase:
    results = Availability.objects.select_related("type")
    if asked_format(request):
        return result_file(request, "availability", availability_table(results, stale_types()))
    context = {"freshness": freshness(), "results": results}
    return render(request, "reliability/availability.html", context)


def availability_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    vehicle_type = get_object_or_404(VehicleType, pk=pk)
    fresh = freshness(pk)
    result = get_object_or_404(Availability, pk=pk)
    if asked_format(request):
        figures = availability_table([result], {pk} if fresh.stale else set())
        years = years_table(result, fresh.stale)
        return result_file(request, f"availability {vehicle_type}", figures, years)
    context: dict[str, Any] = {"type": vehicle_type, "result": result, "freshness": fresh}
    context["charts"] = availability_charts(result)
    return render(request, "reliability/type_availability.html", context)


def availability_charts(result: Availability) -> list[Chart]:
    charts = []
    if result.fleet_availability is not None:
        at_size = partial(with_vehicles, result)
        charts.append(spares_chart(at_size, result.vehicles, result.required, result.reserve))
    if len(result.by_year) > 1 and result.failures:
        charts.append(yearly_chart(result))
    return charts
