from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.models import Component, NamedRecord, VehicleType, key_of
from fleet.selectors.names import get_by_name


class Names:
    """Finds records by name. For those that it was given, it makes no query."""

    def __init__(self, records: Iterable[NamedRecord] = ()) -> None:
        self._known = {
            (type(each), each.type_id if isinstance(each, Component) else None, each.key): each
            for each in records
        }

    def find(self, model: type[NamedRecord], name: str) -> NamedRecord:
        return self._known.get((model, None, key_of(name))) or get_by_name(
            model._base_manager.all(), name
        )

    def component(self, kind: VehicleType, name: str) -> NamedRecord:
        known = self._known.get((Component, kind.pk, key_of(name)))
        return known or get_by_name(kind.components.all(), name)


def names_of(field: "serializers.Field[Any, Any, Any, Any]") -> Names:
    names: Names = field.context.get("names") or Names()
    return names


class Name(serializers.CharField):
    """Text, or a whole number such as a vehicle's. An empty one is null where that is allowed."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return super().run_validation(None if data == "" and self.allow_null else data)


@extend_schema_field(str)
class Named(Name):
    """A related record, given by the name or code that people know it by."""

    def __init__(self, model: type[NamedRecord], **options: Any) -> None:
        self.model = model
        super().__init__(**options)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)
        if name is None:
            return None
        try:
            return names_of(self).find(self.model, name)
        except ValidationError as error:
            raise serializers.ValidationError(error.messages) from error


@extend_schema_field(
    {"type": "string", "pattern": r"^[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6})?)?$"}
)
class ClockTime(serializers.TimeField):
    """By the depot's clock. OpenAPI's own format for a time demands an offset."""


class Rounded(serializers.DecimalField):
    """Takes 0.3333333 hours as 0.33, since programs rarely round before they send."""

    def validate_precision(self, value: Decimal) -> Decimal:
        if value.adjusted() < 20:
            value = value.quantize(Decimal("0.01"), ROUND_HALF_UP)
        return super().validate_precision(value)
