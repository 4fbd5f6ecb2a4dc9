"""REST: each vehicle type's economic life, and the calculators of a life and of a cost curve."""

from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.filtersets import Filters, NameFilter
from fleet.models import Unit
from optimization.api.advice import CautionSerializer, Number, Serializer, pair
from optimization.models import Retirement
from optimization.numerics.cost_curves import CostHistory, running_costs
from optimization.numerics.retirement import MOST_YEARS, economic_life
from optimization.retirement import text
from optimization.retirement.purchases import life_in_full, purchases, vehicle_ages
from reliability.api.calculator import OPTIONAL, Calculator
from reliability.api.mixins import DerivedList, Staleness
from resurs.api.fields import BoundedList
from resurs.api.serializers import FiniteFloatField, StrictSerializer
from resurs.models import Company

MOST_VEHICLES, MOST_COSTS = 5000, 100_000


def whole_pair(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.IntegerField(allow_null=True), **options)


class YearlyFiguresSerializer(StrictSerializer):
    price = FiniteFloatField()
    yearly_costs = BoundedList(child=FiniteFloatField(), max_length=MOST_YEARS)
    resale_values = BoundedList(
        child=FiniteFloatField(), max_length=MOST_YEARS, help_text="At the end of each year."
    )
    discount_rate = FiniteFloatField(help_text="0.04 is 4% a year.", **OPTIONAL)


class EconomicLifeSerializer(Serializer):
    best_age = serializers.IntegerField(help_text="In years.")
    annual_cost = serializers.FloatField()
    reached = serializers.BooleanField(
        help_text="False where `best_age` is only the last year given: the least may come later."
    )
    near_best = whole_pair(help_text="The ages within 2% of the least cost.")
    annual_costs = serializers.ListField(child=Number(), help_text="If kept for 1, 2, … years.")
    marginal_costs = serializers.ListField(child=Number(), help_text="Of each year alone.")


class EconomicLifeCalculator(Calculator):
    """The number of years for which a vehicle is cheapest to keep."""

    takes, gives = YearlyFiguresSerializer, EconomicLifeSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return economic_life(**given | {"discount_rate": given.get("discount_rate") or 0.0})


class CostHistorySerializer(StrictSerializer):
    entry = FiniteFloatField(default=0.0, help_text="Its age when watching began.")
    end = FiniteFloatField()
    ages = BoundedList(child=FiniteFloatField(min_value=0), default=list)
    costs = BoundedList(child=FiniteFloatField(), default=list, help_text="One for each age.")

    def validate(self, given: dict[str, Any]) -> CostHistory:
        if not all(given["entry"] <= age <= given["end"] for age in given["ages"]):
            raise serializers.ValidationError({"ages": [_("Must lie from the entry to the end.")]})
        return CostHistory(**given)


class CostHistoriesField(BoundedList):
    def run_child_validation(self, data: Any) -> list[Any]:
        logs = (e.get(name) for e in data if isinstance(e, dict) for name in ("ages", "costs"))
        if sum(len(log) for log in logs if isinstance(log, list)) > 2 * MOST_COSTS:
            raise serializers.ValidationError(_("The limit is %d costs.") % MOST_COSTS)
        return super().run_child_validation(data)


class CostHistoriesSerializer(StrictSerializer):
    vehicles = CostHistoriesField(
        child=CostHistorySerializer(), allow_empty=False, max_length=MOST_VEHICLES
    )
    step = FiniteFloatField(help_text="In the ages' unit. Null picks a round one.", **OPTIONAL)


class CostStepSerializer(Serializer):
    start = serializers.FloatField()
    end = serializers.FloatField()
    vehicles = serializers.IntegerField(help_text="That were watched in this step.")
    known = serializers.BooleanField(help_text="Three of them were, each for half of it.")
    observed_cost = Number(help_text="Their cost for a whole step, however few they were.")
    cost = Number(help_text="Of one vehicle. Null past the last known step.")
    cost_range = pair(allow_null=True)
    cumulative_cost = Number(help_text="Of one vehicle, from new to the end of the step.")
    cumulative_cost_range = pair(allow_null=True)


class CostCurveSerializer(Serializer):
    steps = CostStepSerializer(many=True)


class CostCurveCalculator(Calculator):
    """Running cost by age or use, with 90% ranges, from each vehicle's costs."""

    takes, gives = CostHistoriesSerializer, CostCurveSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return {"steps": running_costs(given["vehicles"], given.get("step")).rows()}


class VehicleAgeSerializer(Serializer):
    vehicle = serializers.CharField()
    in_service = serializers.DateField()
    age = serializers.FloatField(help_text="In years, today.")
    own_figures = serializers.BooleanField(help_text="It overrides some of its type's.")
    price = serializers.FloatField()
    best_age = serializers.IntegerField(allow_null=True)
    best_age_range = whole_pair()
    due = serializers.DateField(allow_null=True, help_text="When it reaches `best_age`.")
    past = serializers.BooleanField()
    surely_past = serializers.BooleanField(help_text="It is past the top of the range too.")
    next_year_cost = Number(help_text="Of keeping it. Null past the ages that are known.")
    annual_cost = serializers.FloatField(help_text="Of a new one.")


class PurchasesSerializer(Serializer):
    year = serializers.IntegerField(allow_null=True, help_text="Null for those that are overdue.")
    vehicles = serializers.IntegerField()
    cost = serializers.FloatField(help_text="At today's prices, before any resale.")
    total = serializers.IntegerField(help_text="Vehicles, by the end of this year.")
    total_range = whole_pair()


def _of_life(name: str) -> dict[str, Any]:
    return {"source": f"life.{name}", "allow_null": True}


class RetirementSerializer(Staleness):
    vehicle_type = serializers.CharField(source="type.name")
    unit = serializers.ChoiceField(Unit.choices, source="type.unit")
    computed_at = serializers.DateTimeField()
    reason = serializers.CharField(source="obstacle", help_text="Why there is no life, or empty.")
    error = serializers.CharField()
    summary = serializers.SerializerMethodField()
    cautions = serializers.SerializerMethodField()
    best_age = serializers.IntegerField(
        help_text="In years. Null too where the least cost is not reached.", **_of_life("best_age")
    )
    best_age_range = whole_pair(
        help_text="90%. A null top is past the known ages.", **_of_life("best_age_range")
    )
    annual_cost = serializers.FloatField(
        help_text="At `best_age`, or else at the last known age.", **_of_life("annual_cost")
    )
    annual_cost_range = pair(**_of_life("annual_cost_range"))
    annual_costs = serializers.SerializerMethodField(help_text="If kept for 1, 2, … years.")
    price_rise = Number(help_text="A year, as taken out of the costs. Null if it is unknown.")
    events = serializers.IntegerField()
    observed_from = serializers.DateField(allow_null=True)
    observed_until = serializers.DateField(allow_null=True)
    by_age = CostStepSerializer(many=True)
    by_use = CostStepSerializer(many=True)
    vehicles = serializers.SerializerMethodField(help_text="In service, with a date and a price.")
    purchases = serializers.SerializerMethodField()

    @cached_property
    def _company(self) -> Company:
        return Company.current()

    def type_id(self, result: Retirement) -> int:
        return result.type_id

    def get_summary(self, result: Retirement) -> str:
        return text.summary(result, self._company.currency)

    @extend_schema_field(CautionSerializer(many=True))
    def get_cautions(self, result: Retirement) -> Any:
        return text.cautions(result)

    def get_annual_costs(self, result: Retirement) -> list[float]:
        return list(life_in_full(result, result.life).annual_costs) if result.life else []

    @extend_schema_field(VehicleAgeSerializer(many=True))
    def get_vehicles(self, result: Retirement) -> Any:
        return VehicleAgeSerializer(vehicle_ages(result, self._company.today()), many=True).data

    @extend_schema_field(PurchasesSerializer(many=True))
    def get_purchases(self, result: Retirement) -> Any:
        today = self._company.today()
        return PurchasesSerializer(purchases(vehicle_ages(result, today), today), many=True).data


class RetirementFilters(Filters):
    vehicle_type = NameFilter("type__key")


class Retirements(DerivedList):
    """Each vehicle type's cost curves, economic life, vehicles and purchases."""

    queryset = Retirement.objects.select_related("type")
    serializer_class = RetirementSerializer
    filterset_class = RetirementFilters
