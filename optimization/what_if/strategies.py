"""What if a vehicle's components were serviced together, in a strategy or in a nested cycle?"""

from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.models import Component
from optimization.advice.comparison import best_cycle, compare_strategies, vehicle_from
from optimization.models import StrategyRanking, all_advice
from optimization.numerics.cycle import USUAL_LARGEST_MULTIPLIER
from optimization.numerics.parts import Part
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING
from optimization.numerics.strategies import STRATEGIES, Vehicle
from optimization.tables import Setting, cycle_table, strategy_table
from optimization.text.strategies import words_for
from optimization.what_if import sources
from optimization.what_if.study import (
    Inputs,
    LimitFields,
    Rows,
    Source,
    Study,
    StudyForm,
    name_field,
    number,
    unit_field,
)
from resurs.models import Company

LOCOMOTIVE: Inputs = {
    "withdrawal_cost_failure": 12_000,
    "withdrawal_cost_planned": 5000,
    "unit": "km",
    "components": [
        {"name": name, "count": count, "family": family, "shape": shape, "scale": scale}
        | {"cost_failure": failure, "cost_planned": planned}
        for name, count, family, shape, scale, failure, planned in (
            ("wheelset", 6, "weibull", 3.2, 420_000, 18_000, 6000),
            ("traction motor", 6, "weibull", 2.5, 1_200_000, 42_000, 9000),
            ("compressor", 1, "gamma", 3, 110_000, 9000, 2000),
            ("electronics", 1, "exponential", None, 600_000, 3000, 2500),
        )
    ],
}


class ComponentForm(StudyForm, LimitFields):
    life_after = 2
    field_order = ["name", "count", "cost_failure", "cost_planned", "current_strategy"]

    name = name_field()
    count = forms.IntegerField(label=_("Number per vehicle"), required=False)
    cost_failure = number(
        _("Cost of a failure"), _("For one part, without taking the vehicle out of service.")
    )
    cost_planned = number(_("Cost of a planned replacement"))
    current_strategy = forms.ChoiceField(
        label=_("How it is replaced now"),
        choices=[(each, words_for(each)[0]) for each in sorted(STRATEGIES) if each.startswith("3")],
        required=False,
    )


class VehicleForm(StudyForm):
    withdrawal_cost_failure = number(_("Cost of taking a failed vehicle out of service"))
    withdrawal_cost_planned = number(_("Cost of taking a vehicle out for planned work"))
    yearly_use = number(_("The fleet's use in a year"), required=False, min_value=0, max_value=1e18)
    unit = unit_field()


class CycleForm(VehicleForm):
    largest_multiplier = forms.IntegerField(
        label=_("Most visits between two replacements of a part")
    )


class StrategiesStudy(Study):
    slug = "strategies"
    form: ClassVar[type[StudyForm]] = VehicleForm
    title = _("Strategies for a vehicle")
    purpose = _("See whether parts are cheaper to replace alone, in sets, or all together.")
    rows = {"components": Rows(ComponentForm, Part, _("Components"), _("Add a component"))}
    example = LOCOMOTIVE

    def sources(self) -> list[Source]:
        return sources.rankings()

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        ranking = StrategyRanking.objects.select_related("type").get(pk=pk)
        rows = list(map(sources.row_of, ranking.vehicle["components"]))
        own = {"components": rows, "yearly_use": ranking.yearly_use, "unit": ranking.type.unit}
        others = Component.objects.filter(type=pk).exclude(pk__in=ranking.members)
        members = all_advice().filter(pk__in=ranking.members)
        notes = sources.note(ranking.type, left_out=others), *sources.warnings(members)
        return self.example | ranking.vehicle | own, " ".join(notes)

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        vehicle = vehicle_from(given)
        comparison = compare_strategies(vehicle, LEAST_WORTHWHILE_SAVING)
        setting = _setting(vehicle, given)
        found = {"comparison": comparison, "setting": setting, "unit": given["unit"]}
        return strategy_table(comparison, setting) | found


class CycleStudy(StrategiesStudy):
    slug, form = "cycle", CycleForm
    title = _("Service cycle")
    purpose = _("Find the best base interval, and which parts go at every visit or every third.")
    example = LOCOMOTIVE | {"largest_multiplier": USUAL_LARGEST_MULTIPLIER}

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        vehicle = vehicle_from(given)
        cycle, setting = best_cycle(vehicle, given["largest_multiplier"]), _setting(vehicle, given)
        found = {"cycle": cycle, "setting": setting, "unit": given["unit"]}
        return cycle_table(cycle, setting) | found


def _setting(vehicle: Vehicle, given: dict[str, Any]) -> Setting:
    names, currency = [part.name for part in vehicle.parts], Company.current().currency
    hides = any(part.longest_seen for part in vehicle.parts)
    return Setting(names, vehicle.today, given["yearly_use"], given["unit"], currency, hides)
