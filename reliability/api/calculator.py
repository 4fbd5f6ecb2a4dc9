"""The base view of the stateless calculators, and the serializers that they share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any, ClassVar

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.models import Family
from reliability.numerics.distributions import FAMILIES, Distribution, from_dict, parameter_names
from reliability.numerics.errors import InvalidInput
from reliability.numerics.tabulated import distribution_from
from reliability.text.errors import error_message
from resurs.api.serializers import StrictSerializer, describe
from resurs.models import Role

OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}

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
    read: Callable[[dict[str, Any]], Distribution] = staticmethod(from_dict)

    def to_internal_value(self, data: Any) -> Distribution:
        try:
            return self.read(data if isinstance(data, dict) else {})
        except InvalidInput as error:
            raise serializers.ValidationError(error_message(error)) from error

    def to_representation(self, value: Any) -> Any:
        return value.as_dict() if isinstance(value, Distribution) else value


@extend_schema_field({"type": "object", "additionalProperties": True})
class ModelField(DistributionField):
    """A result's `model`: one of the five families, or a table of the hazard."""

    read = staticmethod(distribution_from)


class Building(StrictSerializer):
    """An item of a list that becomes an object of the numerics, which checks it."""

    builds: ClassVar[Any]

    def validate(self, given: dict[str, Any]) -> Any:
        with as_field_errors():
            return self.builds(**given)


def dataclass_serializer(kind: Any, **options: Any) -> serializers.Field[Any, Any, Any, Any]:
    """A field that gives a dataclass as it stands."""

    @extend_schema_field(describe(kind))
    class Plain(serializers.Field[Any, Any, Any, Any]):
        def to_representation(self, value: Any) -> Any:
            return value if isinstance(value, dict) else asdict(value)

    return Plain(**options)


@contextmanager
def as_field_errors() -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise serializers.ValidationError({error.field: [error_message(error)]}) from error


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

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "takes" in vars(cls):
            extend_schema(request=cls.takes, responses=cls.gives)(cls)

    def calculate(self, given: dict[str, Any]) -> Any:
        raise NotImplementedError

    def post(self, request: Request) -> Response:
        given = self.takes(data=request.data)
        given.is_valid(raise_exception=True)
        with as_field_errors():
            return Response(self.gives(self.calculate(given.validated_data)).data)
