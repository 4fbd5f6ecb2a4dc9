from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import generics

from fleet.api.fields import Named
from fleet.api.serializers import OPTIONAL, RecordSerializer
from fleet.models import CauseCode, Component, Depot, VehicleType
from reliability.api.calculator import DistributionField
from reliability.models import Assumptions
from resurs.api.fields import BoundedList
from resurs.api.mixins import ETagMixin
from resurs.models import Role


class TypesField(BoundedList):
    child = Named(VehicleType)

    def to_internal_value(self, data: Any) -> list[int]:
        return sorted({each.pk for each in super().to_internal_value(data)})

    def to_representation(self, data: Any) -> list[str]:
        return [each.name for each in VehicleType.objects.filter(pk__in=data)]


class AssumptionsSerializer(RecordSerializer):
    distribution = DistributionField(**OPTIONAL)
    depot = Named(Depot, **OPTIONAL)
    cause = Named(CauseCode, **OPTIONAL)
    pooled_types = TypesField(required=False, max_length=200)

    class Meta:
        model = Assumptions
        fields = [
            *("date_from", "date_to", "fitted_from", "depot", "cause", "pooled_types"),
            *("distribution", "never_wears", "always_replaced"),
        ]

    def fill(self, record: Assumptions, values: dict[str, Any]) -> None:
        if values.get("distribution"):
            values["distribution"] = values["distribution"].as_dict()
        # A pooled type that has since lost the component must not block other changes.
        record.pooled_types = [each.type_id for each in record.pooled_components()]
        super().fill(record, values)


class ComponentSettings(ETagMixin, generics.RetrieveUpdateAPIView[Assumptions]):
    """The scope of a component's analysis, and the maker's distribution."""

    serializer_class = AssumptionsSerializer
    write_role = Role.PLANNER

    def get_object(self) -> Assumptions:
        return Assumptions.of(get_object_or_404(Component, pk=self.kwargs["pk"]))

    def guarded_rows(self, record: Assumptions) -> QuerySet[Any]:
        return Component.objects.filter(pk=record.component_id)  # it may have no row of its own yet
