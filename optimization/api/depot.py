"""The calculators of inspections, labour, reserves and field studies."""

from dataclasses import asdict
from typing import Any

from rest_framework import serializers

from optimization.api.advice import Number, Serializer, pair
from optimization.numerics import reserve
from optimization.numerics.inspection import Inspection
from optimization.numerics.inspection_budget import TwoLevels
from optimization.numerics.strategies import MOST_COMPONENTS
from optimization.numerics.workload import TREATMENTS, Job, Labour, Work, workload
from reliability.api.calculator import (
    OPTIONAL,
    Building,
    Calculator,
    DistributionField,
    dataclass_serializer,
)
from reliability.numerics.errors import InvalidInput, gettext_noop
from reliability.numerics.fleet_availability import RESERVES, Fleet
from reliability.numerics.structure import Block, Element, Figures, field_study
from resurs.api.fields import BoundedList
from resurs.api.serializers import FiniteFloatField, StrictSerializer

ROWS: dict[str, Any] = {"many": True, "max_length": MOST_COMPONENTS}


class InspectedSerializer(StrictSerializer):
    distribution = DistributionField()
    time_planned = FiniteFloatField()
    time_repair = FiniteFloatField()
    mission_time = FiniteFloatField()
    income = FiniteFloatField()
    loss_planned = FiniteFloatField()
    loss_hidden = FiniteFloatField()
    loss_repair = FiniteFloatField()


class OptimumSerializer(Serializer):
    interval = Number(help_text="Null where it is best never to inspect.")
    value = serializers.FloatField()


class OptimaSerializer(Serializer):
    availability = OptimumSerializer()
    mission_availability = OptimumSerializer()
    profit = OptimumSerializer()
    cost = OptimumSerializer()
    values_at = serializers.JSONField(help_text="All four criteria at each one's optimum.")


class Inspections(Calculator):
    """The best interval between inspections for hidden failures, by four criteria."""

    takes, gives = InspectedSerializer, OptimaSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        model = Inspection(**given)
        optima = model.optima()
        values_at = {
            name: {k: v if v < float("inf") else None for k, v in model.at(each.interval).items()}
            for name, each in optima.items()
        }
        return {**optima, "values_at": values_at}


class TwoLevelsSerializer(StrictSerializer):
    failure_rate = FiniteFloatField(help_text="Per hour.")
    repair_hours = FiniteFloatField()
    inspection_hours = BoundedList(child=FiniteFloatField(), min_length=2, max_length=2)
    budget = FiniteFloatField(help_text="From 0 to 2.")


class SplitSerializer(Serializer):
    rates = pair(help_text="Inspections per hour, on this budget.")
    share = Number(help_text="Of the budget, for the first level. Null where there is no budget.")
    availability = serializers.FloatField()
    optimal_rates = pair(help_text="With no limit on the budget.")


class InspectionBudget(Calculator):
    """The best split of a budget between two levels of inspection."""

    takes, gives = TwoLevelsSerializer, SplitSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        budget = given.pop("budget")
        model = TwoLevels(**given)
        return asdict(model.best_split(budget)) | {"optimal_rates": model.optimal_rates}


class FleetSerializer(StrictSerializer):
    vehicles = serializers.IntegerField()
    required = serializers.IntegerField()  # type: ignore[assignment]
    failure_rate = FiniteFloatField()
    repair_rate = FiniteFloatField()
    reserve = serializers.ChoiceField(RESERVES, default="hot")
    crews = serializers.IntegerField(default=1)
    fails_while_short = serializers.BooleanField(default=False)
    target = FiniteFloatField(help_text="An availability, for `options`.", **OPTIONAL)
    cost_spare = FiniteFloatField(
        help_text="Per year, for `next_spare`. Rates are then per hour.", **OPTIONAL
    )
    loss_short = FiniteFloatField(
        help_text="Per hour that one required vehicle is missing.", **OPTIONAL
    )


class FleetAvailabilitySerializer(Serializer):
    availability = serializers.FloatField()
    options = serializers.ListField(child=dataclass_serializer(reserve.Option), required=False)
    next_spare = dataclass_serializer(reserve.NextSpare, required=False)


class FleetAvailability(Calculator):
    """The probability that the required vehicles are fit, and the spares and crews for a target."""

    takes, gives = FleetSerializer, FleetAvailabilitySerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        target, cost, loss = (
            given.pop(name, None) for name in ("target", "cost_spare", "loss_short")
        )
        fleet = Fleet(**given)
        found: dict[str, Any] = {"availability": fleet.availability}
        if target is not None:
            found["options"] = reserve.fewest_for(fleet, target)
        if cost is not None and loss is not None:
            found["next_spare"] = reserve.next_spare(fleet, cost, loss)
        elif (cost, loss) != (None, None):
            missing = "cost_spare" if cost is None else "loss_short"
            raise InvalidInput(missing, gettext_noop("Give both costs, or neither."))
        return found


class WorkSerializer(Building):
    builds = Work

    name = serializers.CharField(max_length=100, default="", allow_blank=True)
    count = serializers.IntegerField(default=1)
    distribution = DistributionField()
    hours_planned = FiniteFloatField()
    hours_repair = FiniteFloatField()
    current_interval = FiniteFloatField(**OPTIONAL)
    interval = FiniteFloatField(help_text="The recommended one.", **OPTIONAL)
    strategy = serializers.ChoiceField(TREATMENTS, default=TREATMENTS[0])


class JobSerializer(Building):
    builds = Job

    name = serializers.CharField(max_length=100, default="", allow_blank=True)
    hours = FiniteFloatField()
    interval = FiniteFloatField()


class PeriodSerializer(StrictSerializer):
    use = FiniteFloatField(help_text="Of all vehicles together, in the period.")
    components = WorkSerializer(required=False, **ROWS)
    routine_jobs = JobSerializer(required=False, **ROWS)
    additional_hours = FiniteFloatField(default=0.0)
    check_hours = FiniteFloatField(default=0.0)
    checks = FiniteFloatField(default=0.0)


class WorkloadSerializer(Serializer):
    now = dataclass_serializer(Labour)
    recommended = dataclass_serializer(Labour)


class Workload(Calculator):
    """Hours of labour in a period, under the current and the recommended intervals."""

    takes, gives = PeriodSerializer, WorkloadSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return workload(**given)


class MemberSerializer(Building):
    name = serializers.CharField(max_length=100)
    group = serializers.CharField(help_text="Null is in series with the rest.", **OPTIONAL)


class ElementSerializer(MemberSerializer):
    builds = Element

    failed = serializers.IntegerField(help_text="In how many of the systems.")
    repair_hours = FiniteFloatField(**OPTIONAL)


class BlockSerializer(MemberSerializer):
    builds = Block

    needed = serializers.IntegerField(help_text="1 is parallel, and null is series.", **OPTIONAL)


class FieldStudySerializer(StrictSerializer):
    systems = serializers.IntegerField()
    hours = FiniteFloatField()
    repair_hours = FiniteFloatField()
    elements = ElementSerializer(allow_empty=False, **ROWS)
    groups = BlockSerializer(required=False, **ROWS)


class StructureSerializer(Serializer):
    system = dataclass_serializer(Figures)
    elements = serializers.ListField(child=dataclass_serializer(Figures))
    groups = serializers.ListField(child=dataclass_serializer(Figures))


class Structure(Calculator):
    """Reliability of elements and of their system. Its `failure_rate` feeds `inspection-budget`."""

    takes, gives = FieldStudySerializer, StructureSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return field_study(**given)
