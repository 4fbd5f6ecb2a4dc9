"""The base of every stateless calculator, and the shapes that they share."""

from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.models import Family
from reliability.inputs import explain
from reliability.numerics.distributions import FAMILIES, Distribution, from_dict, parameter_names
from reliability.numerics.errors import InvalidInput
from resurs.models import Role

DISTRIBUTION_SCHEMA = {
    "oneOf": [
        {
            "type": "object",
            "title": family,
            "properties": {
                "family": {"type": "string", "enum": [family]},
                **{name: {"type": "number"} for name in parameter_names(family)},
            },
            "required": ["family", *parameter_names(family)],
        }
        for family in FAMILIES
    ]
}


@extend_schema_field(DISTRIBUTION_SCHEMA)
class DistributionField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Distribution:
        try:
            return from_dict(data if isinstance(data, dict) else {})
        except InvalidInput as error:
            raise serializers.ValidationError(explain(error)) from error

    def to_representation(self, value: Any) -> Any:
        return value.as_dict() if isinstance(value, Distribution) else value


class FitSerializer(serializers.Serializer[Any]):
    distribution = DistributionField()
    log_likelihood = serializers.FloatField()
    aic = serializers.FloatField()
    aicc = serializers.FloatField(allow_null=True)


class NotFittedSerializer(serializers.Serializer[Any]):
    family = serializers.ChoiceField(Family.choices)
    reason = serializers.CharField()


class Calculator(views.APIView):
    write_role = Role.VIEWER  # it is a POST, but it stores nothing
    takes: ClassVar[type[serializers.Serializer[Any]]]
    gives: ClassVar[type[serializers.Serializer[Any]]]

    def calculate(self, given: dict[str, Any]) -> Any:
        raise NotImplementedError

    def post(self, request: Request) -> Response:
        given = self.takes(data=request.data)
        given.is_valid(raise_exception=True)
        try:
            answer = self.calculate(given.validated_data)
        except InvalidInput as error:
            raise serializers.ValidationError({error.field: [explain(error)]}) from error
        return Response(self.gives(answer).data)
