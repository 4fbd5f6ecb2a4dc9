from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.filtersets import Filters, NameFilter
from fleet.models import Unit
from optimization.advice.missing import Fact, missing_fact
from optimization.api import advice as shapes
from optimization.models import STATUS_OF, Advice, CostSource, PastResult, Status, all_advice
from reliability.api.calculator import DistributionField
from reliability.api.mixins import DerivedList, Staleness
from reliability.numerics.repairable import mean_cumulative
from reliability.selectors.lives import histories_of
from reliability.text.findings import effect_in_words

BASIS = "The scope, and how much of the log it was computed from."


class NamesSerializer(shapes.Serializer):
    vehicle_type = serializers.CharField(source="analysis.component.type.name")
    component = serializers.CharField(source="analysis.component.name")
    component_id = serializers.IntegerField(source="pk")
    unit = serializers.ChoiceField(Unit.choices, source="analysis.component.type.unit")


class LenderSerializer(shapes.Serializer):
    vehicle_type = serializers.CharField()
    failures = serializers.IntegerField()
    agreement = serializers.FloatField(help_text="The chance that the two lives are related.")


class LifeEffectSerializer(shapes.Serializer):
    factor = serializers.CharField(help_text="depot, position, vehicle or fitted")
    group = serializers.CharField(help_text="Its name or number, or the first day of fitting.")
    failures = serializers.IntegerField()
    life_ratio = serializers.FloatField(help_text="The group's life over that of the others.")
    lower = serializers.FloatField()
    upper = serializers.FloatField()
    p_value = serializers.FloatField(help_text="It allows for this component's other tests.")
    summary = serializers.SerializerMethodField()

    def get_summary(self, effect: dict[str, Any]) -> str:
        return effect_in_words(effect)


class ResultSerializer(
    NamesSerializer,
    Staleness,
    shapes.AdviceSerializer,
    shapes.LivesEvidence,
    shapes.RepairsEvidence,
):
    error = serializers.CharField(source="analysis.error")
    computed_at = serializers.DateTimeField(source="analysis.computed_at")
    observed_until = serializers.DateField(source="analysis.observed_until", allow_null=True)
    basis = serializers.JSONField(source="analysis.basis", help_text=BASIS)
    logged_failures = serializers.IntegerField(
        source="analysis.logged_failures", help_text="All that name the component, used or not."
    )
    unused_failures = serializers.DictField(
        source="analysis.unused_failures",
        child=serializers.IntegerField(),
        help_text="The rest of `logged_failures`, by the reason for which they were not used.",
    )
    repaired_share = serializers.FloatField(
        source="analysis.repaired_share", help_text="Of its failures. The others bring a new part."
    )
    cost_repair = shapes.Number(help_text="Where `cost_failure` is an average over both outcomes.")
    missing_fact = serializers.SerializerMethodField()
    left_out = serializers.DictField(source="analysis.left_out", child=serializers.IntegerField())
    distribution_supplied = serializers.BooleanField(source="analysis.supplied")
    borrowed_from = LenderSerializer(source="analysis.borrowed_from", many=True)
    effects = LifeEffectSerializer(source="analysis.effects", many=True)
    cost_failure_source = serializers.ChoiceField(CostSource.choices, allow_blank=True)
    cost_planned_source = serializers.ChoiceField(CostSource.choices, allow_blank=True)
    saving_per_year = shapes.Number()
    yearly_use = shapes.Number()
    adopted = serializers.BooleanField(help_text="The saving is against an adopted programme.")

    @extend_schema_field(serializers.ChoiceField(Fact.choices, allow_null=True))
    def get_missing_fact(self, advice: Advice) -> str | None:
        """The one further fact that an interval needs, if there is one."""
        return missing_fact(advice)

    def type_id(self, result: Advice) -> int:
        return result.analysis.component.type_id


class FullResultSerializer(ResultSerializer, shapes.CurveEvidence):
    mean_cumulative = serializers.SerializerMethodField()

    @extend_schema_field(shapes.CumulativePointSerializer(many=True, allow_null=True))
    def get_mean_cumulative(self, advice: Advice) -> list[dict[str, float]] | None:
        analysis = advice.analysis
        return mean_cumulative(histories_of(analysis.lives)).rows() if analysis.as_system else None


class PastResultSerializer(shapes.OutcomeSerializer):
    computed_at = serializers.DateTimeField()
    logged_failures = serializers.IntegerField()
    failures = serializers.IntegerField()
    censored = serializers.IntegerField()
    distribution = DistributionField(allow_null=True)
    saving_per_year = shapes.Number()
    keeps_practice = serializers.BooleanField(help_text="The page said to change nothing.")
    basis = serializers.JSONField(help_text=BASIS)


class ResultFilters(Filters):
    vehicle_type = NameFilter("analysis__component__type__key")
    component = NameFilter("analysis__component__key")
    status = django_filters.ChoiceFilter(choices=Status.choices, method="with_status")

    def with_status(self, rows: QuerySet[Advice], name: str, status: str) -> QuerySet[Advice]:
        return rows.filter(verdict__in=[v for v, its in STATUS_OF.items() if its == status])


class Results(mixins.RetrieveModelMixin, DerivedList):
    """The latest result for each vehicle type and component. Its id is the component's."""

    queryset = all_advice()
    filterset_class = ResultFilters
    lookup_value_regex = r"\d{1,18}"

    def get_serializer_class(self) -> Any:
        return FullResultSerializer if self.detail else ResultSerializer

    @extend_schema(responses=PastResultSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """The results as they stood before, newest first."""
        page = self.paginate_queryset(PastResult.objects.filter(component=self.get_object().pk))
        return self.get_paginated_response(PastResultSerializer(page, many=True).data)
