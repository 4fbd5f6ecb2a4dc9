from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import generics

from fleet.api.serializers import RecordSerializer
from fleet.models import Component
from reliability.api.calculator import DistributionField
from reliability.models import Assumptions
from resurs.models import Role


class AssumptionsSerializer(RecordSerializer):
    distribution = DistributionField(required=False, allow_null=True)

    class Meta:
        model = Assumptions
        fields = ["distribution"]

    def fill(self, record: Assumptions, values: dict[str, Any]) -> None:
        if values.get("distribution"):
            values["distribution"] = values["distribution"].as_dict()
        super().fill(record, values)


class ComponentSettings(generics.RetrieveUpdateAPIView[Assumptions]):
    """What the analysis is told about a component, beyond the log."""

    serializer_class = AssumptionsSerializer
    write_role = Role.PLANNER

    def get_object(self) -> Assumptions:
        return Assumptions.of(get_object_or_404(Component, pk=self.kwargs["pk"]))
