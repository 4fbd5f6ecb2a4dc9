from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.filters import Filters, NameFilter
from fleet.models import Unit
from optimization import sentences
from optimization.api.calculators import PoliciesSerializer
from optimization.models import STATUS_OF, Advice, Status, all_advice
from reliability.api.calculator import DistributionField, FitSerializer, NotFittedSerializer
from reliability.api.derived import DerivedList, DerivedSerializer


class RecommendationSerializer(serializers.Serializer[Any]):
    policy = serializers.CharField()
    interval = serializers.FloatField(allow_null=True)


class CautionSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()


class ResultSerializer(DerivedSerializer):
    component_id = serializers.IntegerField(source="pk")
    vehicle_type = serializers.CharField(source="analysis.component.type.name")
    component = serializers.CharField(source="analysis.component.name")
    unit = serializers.ChoiceField(Unit.choices, source="analysis.component.type.unit")
    status = serializers.ChoiceField(Status.choices)
    summary = serializers.SerializerMethodField()
    cautions = serializers.SerializerMethodField()
    error = serializers.CharField(source="analysis.error")
    computed_at = serializers.DateTimeField(source="analysis.computed_at")
    observed_until = serializers.DateField(source="analysis.observed_until", allow_null=True)
    failures = serializers.IntegerField(source="analysis.failures")
    censored = serializers.IntegerField(source="analysis.censored")
    left_out = serializers.DictField(source="analysis.left_out", child=serializers.IntegerField())
    distribution = DistributionField(source="analysis.distribution", allow_null=True)
    distribution_supplied = serializers.BooleanField(source="analysis.supplied")
    shape_lower_bound = serializers.FloatField(source="analysis.shape_lower", allow_null=True)
    fits = FitSerializer(source="analysis.fits", many=True)
    not_fitted = NotFittedSerializer(source="analysis.not_fitted", many=True)
    policies = PoliciesSerializer(allow_null=True)
    recommendation = RecommendationSerializer(allow_null=True)

    class Meta:
        model = Advice
        fields = [
            "vehicle_type",
            "component",
            "component_id",
            "unit",
            "status",
            "stale",
            "verdict",
            "summary",
            "cautions",
            "error",
            "computed_at",
            "observed_until",
            "failures",
            "censored",
            "left_out",
            "distribution",
            "distribution_supplied",
            "shape_lower_bound",
            "fits",
            "not_fitted",
            "policies",
            "recommendation",
            "cost_failure",
            "cost_failure_source",
            "cost_planned",
            "cost_planned_source",
            "current_interval",
            "current_cost_rate",
            "saving_share",
            "saving_per_year",
            "yearly_use",
        ]

    def type_id(self, result: Advice) -> int:
        return result.analysis.component.type_id

    def get_summary(self, advice: Advice) -> str:
        return sentences.summary(advice)

    @extend_schema_field(CautionSerializer(many=True))
    def get_cautions(self, advice: Advice) -> list[dict[str, str]]:
        return sentences.cautions(advice)


class ResultFilters(Filters):
    vehicle_type = NameFilter("analysis__component__type__key")
    component = NameFilter("analysis__component__key")
    status = django_filters.ChoiceFilter(choices=Status.choices, method="with_status")

    def with_status(self, rows: QuerySet[Advice], name: str, status: str) -> QuerySet[Advice]:
        return rows.filter(verdict__in=[v for v, its in STATUS_OF.items() if its == status])


class Results(DerivedList):
    """The latest result for each vehicle type and component."""

    queryset = all_advice()
    serializer_class = ResultSerializer
    filterset_class = ResultFilters
