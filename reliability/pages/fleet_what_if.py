"""What if the fleet had other spares, crews or repair times?"""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.models import Reserve
from reliability.availability_charts import spares_chart
from reliability.inputs import explain
from reliability.numerics.errors import InvalidInput
from reliability.numerics.fleet_chain import MOST_VEHICLES, fleet_availability

EXAMPLE = {
    "vehicles": 40,
    "required": 36,
    "hours_between_failures": 385,
    "repair_hours": 5.7,
    "reserve": "hot",
    "crews": 1,
    "fails_while_short": "on",
}
HOURS: dict[str, Any] = {"min_value": 0.001, "max_value": 1e12}


class FleetForm(forms.Form):
    # The chart goes on to a few more vehicles than there are.
    vehicles = forms.IntegerField(label=_("Vehicles"), max_value=MOST_VEHICLES - 10)
    required = forms.IntegerField(label=_("Vehicles required"))
    hours_between_failures = forms.FloatField(
        label=_("Hours between failures"), help_text=_("Of one vehicle that is fit."), **HOURS
    )
    repair_hours = forms.FloatField(label=_("Hours per repair"), **HOURS)
    reserve = forms.ChoiceField(label=_("Reserve"), choices=Reserve.choices)
    crews = forms.IntegerField(label=_("Repair crews"))
    fails_while_short = forms.BooleanField(
        label=_("The rest keep running, and failing, while the fleet is short"), required=False
    )

    def availability(self, vehicles: int, reserve: str) -> float:
        given = self.cleaned_data
        rates = 1 / given["hours_between_failures"], 1 / given["repair_hours"]
        return fleet_availability(
            vehicles, given["required"], *rates, reserve, given["crews"], given["fails_while_short"]
        )


def fleet_what_if(request: HttpRequest) -> HttpResponse:
    form = FleetForm(request.GET or EXAMPLE)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        vehicles, required, reserve = (
            form.cleaned_data[name] for name in ("vehicles", "required", "reserve")
        )
        try:
            context["availability"] = form.availability(vehicles, reserve)
            context["chart"] = spares_chart(form.availability, vehicles, required, reserve)
        except InvalidInput as error:
            form.add_error(error.field, explain(error))
    return render(request, "reliability/fleet_what_if.html", context)
