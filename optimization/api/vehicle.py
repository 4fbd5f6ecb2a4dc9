"""REST views of each vehicle type's strategies and cycle, and the two calculators for them."""

from functools import cached_property
from typing import Any

from rest_framework import serializers

from fleet.filtersets import Filters, NameFilter
from fleet.models import Component, Unit
from optimization.advice.comparison import best_cycle, compare_strategies, vehicle_from
from optimization.api.advice import Number, Serializer
from optimization.models import StrategyRanking
from optimization.numerics.cycle import USUAL_LARGEST_MULTIPLIER
from optimization.numerics.parts import Part
from optimization.numerics.strategies import MOST_COMPONENTS, STRATEGIES
from reliability.api.calculator import OPTIONAL, Building, Calculator, DistributionField, ModelField
from reliability.api.mixins import DerivedList, Staleness
from resurs.api.serializers import FiniteFloatField, StrictSerializer

MODEL = "A result's `model`, which is then used in place of `distribution`."
VOUCHED = "Only where an interval is a step: the cost without it, on which a saving may count."


class LimitFields(Serializer):
    longest_interval = FiniteFloatField(**OPTIONAL)
    least_reliability = FiniteFloatField(
        help_text="Of one part at the interval, from 0 to 1.", **OPTIONAL
    )


class VehiclePartSerializer(Building, LimitFields):
    builds = Part

    name = serializers.CharField(max_length=100, default="", allow_blank=True)
    count = serializers.IntegerField(default=1)
    distribution = DistributionField()
    cost_failure = FiniteFloatField(help_text="For one part, without withdrawing the vehicle.")
    cost_planned = FiniteFloatField()
    current_interval = FiniteFloatField(**OPTIONAL)
    current_strategy = serializers.ChoiceField(
        sorted(STRATEGIES), default="3.1", help_text="By which it is renewed at that interval."
    )
    model = ModelField(help_text=MODEL, **OPTIONAL)
    longest_seen = FiniteFloatField(help_text="No saving counts on older parts.", **OPTIONAL)
    longest_step = FiniteFloatField(help_text="No interval goes further.", **OPTIONAL)


class VehiclePartsSerializer(StrictSerializer):
    withdrawal_cost_failure = FiniteFloatField(default=0.0)
    withdrawal_cost_planned = FiniteFloatField(default=0.0)
    components = VehiclePartSerializer(many=True, allow_empty=False, max_length=MOST_COMPONENTS)  # type: ignore[call-arg]


class PricedSerializer(Serializer):
    id = serializers.CharField(help_text="Its number in Moczarski's Table 1.")
    cost_rate = serializers.FloatField(help_text="Per vehicle and unit of use.")
    intervals = serializers.ListField(
        child=Number(), help_text="One for each component, or one where all share it."
    )
    cost_rate_without_limits = serializers.FloatField()
    vouched_cost_rate = serializers.FloatField(required=False, help_text=VOUCHED)


class ComparisonSerializer(Serializer):
    strategies = PricedSerializer(many=True)
    best = serializers.CharField()
    current_cost_rate = serializers.FloatField()
    run_to_failure_cost_rate = serializers.FloatField()


class Strategies(Calculator):
    """The strategies that apply to a vehicle, each at its best intervals."""

    takes, gives = VehiclePartsSerializer, ComparisonSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return compare_strategies(vehicle_from(given))


class CyclePartsSerializer(VehiclePartsSerializer):
    largest_multiplier = serializers.IntegerField(default=USUAL_LARGEST_MULTIPLIER)


class LevelsSerializer(Serializer):
    base_interval = Number(help_text="Null where everything is best run to failure.")
    multipliers = serializers.ListField(child=serializers.IntegerField(allow_null=True))
    cost_rate = serializers.FloatField()
    vouched_cost_rate = serializers.FloatField(required=False, help_text=VOUCHED)


class CycleSerializer(LevelsSerializer):
    rounded = LevelsSerializer()
    cost_rate_without_limits = serializers.FloatField()


class Cycle(Calculator):
    """The best base interval, and each component's multiple of it."""

    takes, gives = CyclePartsSerializer, CycleSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return best_cycle(vehicle_from(given), given["largest_multiplier"])


class StrategyRankingSerializer(Staleness):
    vehicle_type = serializers.CharField(source="type.name")
    unit = serializers.ChoiceField(Unit.choices, source="type.unit")
    computed_at = serializers.DateTimeField()
    error = serializers.CharField()
    yearly_use = Number()
    vehicle = serializers.JSONField(allow_null=True, help_text="As the calculators take it.")
    excluded = serializers.SerializerMethodField(help_text="Components that are in no strategy.")
    comparison = ComparisonSerializer(allow_null=True)
    cycle = CycleSerializer(allow_null=True)

    def type_id(self, result: StrategyRanking) -> int:
        return result.type_id

    @cached_property
    def _component_names(self) -> dict[int, str]:
        return dict(Component.objects.order_by().values_list("pk", "name"))

    def get_excluded(self, result: StrategyRanking) -> list[dict[str, str]]:
        names = self._component_names
        return [
            {"component": names[pk], "reason": why} for pk, why in result.excluded if pk in names
        ]


class StrategyRankingFilters(Filters):
    vehicle_type = NameFilter("type__key")


class StrategyRankings(DerivedList):
    """Each vehicle type's strategies and nested cycle."""

    queryset = StrategyRanking.objects.select_related("type")
    serializer_class = StrategyRankingSerializer
    filterset_class = StrategyRankingFilters
