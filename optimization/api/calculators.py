from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from optimization.numerics.replacement import compare_policies
from reliability.api.calculator import Calculator, DistributionField
from resurs.api.serializers import Strict


class PartSerializer(Strict):
    distribution = DistributionField()
    cost_failure = serializers.FloatField()
    cost_planned = serializers.FloatField()


class PolicySerializer(serializers.Serializer[Any]):
    interval = serializers.FloatField(
        allow_null=True, help_text="Null where planned service does not pay."
    )
    cost_rate = serializers.FloatField(help_text="Per part and unit of use.")


class PoliciesSerializer(serializers.Serializer[Any]):
    age = PolicySerializer()
    block = PolicySerializer()
    run_to_failure = PolicySerializer()


@extend_schema(request=PartSerializer, responses=PoliciesSerializer)
class Replacement(Calculator):
    """The best age and block intervals for one part, beside running it to failure."""

    takes, gives = PartSerializer, PoliciesSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return compare_policies(**given)
