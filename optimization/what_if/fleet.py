"""What if the fleet had other spares, crews or repair times?"""

from dataclasses import replace
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import RESERVE_CHOICES
from optimization.numerics.reserve import fewest_for, next_spare
from optimization.what_if import sources
from optimization.what_if.study import Inputs, Source, Study, StudyForm, number
from reliability.charts.availability import spares_chart
from reliability.models import Availability
from reliability.numerics.fleet_availability import MOST_VEHICLES, RESERVES, Fleet
from resurs import charts
from resurs.charts import Chart

HOURS: dict[str, Any] = {"min_value": 0.001, "max_value": 1e12}
SIZES_SHOWN = 9


class FleetForm(StudyForm):
    # The chart goes on to a few more vehicles than there are.
    vehicles = forms.IntegerField(label=_("Vehicles"), max_value=MOST_VEHICLES - 10)
    required = forms.IntegerField(label=_("Vehicles required"))
    hours_between_failures = number(
        _("Hours between failures"), _("Of a vehicle that is fit."), **HOURS
    )
    repair_hours = number(_("Hours per repair"), **HOURS)
    reserve = forms.ChoiceField(label=_("How spare vehicles are used"), choices=RESERVE_CHOICES)
    crews = forms.IntegerField(label=_("Repair crews"))
    fails_while_short = forms.BooleanField(
        label=_("The rest keep running, and failing, while the fleet is short"), required=False
    )
    target_percent = number(
        _("Target availability (%)"), required=False, min_value=1, max_value=99.99999
    )
    cost_spare = number(_("Cost of one more vehicle, per year"), required=False)
    loss_short = number(_("Loss per hour that one required vehicle is missing"), required=False)


class FleetStudy(Study):
    slug, form = "fleet-availability", FleetForm
    title = _("Spare vehicles and crews")
    purpose = _(
        "See how spares, crews and repair times change the chance of having enough vehicles."
    )
    example = {
        **{"vehicles": 40, "required": 36, "hours_between_failures": 385, "repair_hours": 5.7},
        **{"reserve": "hot", "crews": 1, "fails_while_short": "on", "target_percent": 99.9},
        **{"cost_spare": 40_000, "loss_short": 150},
    }

    def sources(self) -> list[Source]:
        return sources.fleets()

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        found = Availability.objects.select_related("type").get(pk=pk)
        names = ("vehicles", "required", "hours_between_failures", "repair_hours", "crews")
        own = {name: getattr(found, name) for name in names} | {"reserve": found.type.reserve}
        unknown = {"cost_spare": None, "loss_short": None}
        return self.example | own | unknown, sources.note(found.type, _("the target"))

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        rates = 1 / given["hours_between_failures"], 1 / given["repair_hours"]
        options = given["reserve"], given["crews"], given["fails_while_short"]
        fleet = Fleet(given["vehicles"], given["required"], *rates, *options)

        def at_size(vehicles: int, reserve: str) -> float:
            return replace(fleet, vehicles=vehicles, reserve=reserve).availability

        sizes, target = _by_size(fleet), given["target_percent"]
        priced = None not in (given["cost_spare"], given["loss_short"])
        return {
            "fleet": fleet,
            "target": target,
            "options": fewest_for(fleet, target / 100) if target else None,
            "priced": priced,
            "spare": next_spare(fleet, given["cost_spare"] or 0, given["loss_short"] or 0),
            "sizes": sizes,
            "spares_shown": max(fleet.spares, 1),
            "charts": [
                spares_chart(at_size, fleet.vehicles, fleet.required, fleet.reserve),
                _size_chart(sizes),
            ],
        }


def _by_size(fleet: Fleet) -> list[tuple[int, list[float]]]:
    """The paper's table: fleets up to this one's size, with no spares or with as many as it has."""
    spares = max(fleet.spares, 1)
    sizes = np.linspace(spares + 1, max(fleet.vehicles, spares + SIZES_SHOWN), SIZES_SHOWN)

    def availability(size: int, kind: str) -> float:
        required = size if kind == "none" else size - spares
        return replace(fleet, vehicles=size, required=required, reserve=kind).availability

    shown = np.minimum(sizes.round(), MOST_VEHICLES).astype(int).tolist()
    return [(size, [availability(size, kind) for kind in RESERVES]) for size in shown]


def _size_chart(sizes: list[tuple[int, list[float]]]) -> Chart:
    figure = charts.figure(_("Vehicles in the fleet"), _("Time with enough vehicles"))
    lines = (
        (_("No spare vehicles"), charts.GREY, "dot"),
        (_("Spares in service (hot)"), charts.BLUE, "solid"),
        (_("Spares parked (cold)"), charts.ORANGE, "dash"),
    )
    for at, (name, colour, dash) in enumerate(lines):
        shares = [row[at] for _size, row in sizes]
        charts.add_line(figure, [size for size, _row in sizes], shares, name, colour, dash=dash)
    figure.update_xaxes(rangemode="normal")
    figure.update_yaxes(tickformat=".1~%", hoverformat=".2%", rangemode="normal")
    reading = _("With the same spares and crews, a larger fleet is short more often.")
    return Chart("sizes", _("Availability by fleet size"), reading, figure)
