"""Availability of every type, and of one with the inputs behind it."""

from functools import partial

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from fleet.changes import freshness
from fleet.models import VehicleType
from reliability.availability import with_vehicles
from reliability.availability_charts import spares_chart, yearly_chart
from reliability.models import Availability


def all_types(request: HttpRequest) -> HttpResponse:
    context = {"freshness": freshness(), "results": Availability.objects.select_related("type")}
    return render(request, "reliability/availability.html", context)


def one_type(request: HttpRequest, pk: int) -> HttpResponse:
    vehicle_type = get_object_or_404(VehicleType, pk=pk)
    fresh = freshness(pk)
    result = get_object_or_404(Availability, pk=pk)
    charts = []
    if result.fleet_availability is not None:
        at_size = partial(with_vehicles, result)
        charts.append(spares_chart(at_size, result.vehicles, result.required, result.reserve))
    if len(result.by_year) > 1 and result.failures:
        charts.append(yearly_chart(result))
    context = {"type": vehicle_type, "result": result, "freshness": fresh, "charts": charts}
    return render(request, "reliability/type_availability.html", context)
