import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from types import UnionType
from typing import Any, get_args, get_origin

from django.utils.translation import gettext as _
from drf_spectacular.plumbing import resolve_type_hint
from rest_framework import serializers
from rest_framework.request import Request

from resurs.api.fields import MOST_ERRORS, BoundedRows


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses fields that it does not know, so that a misspelt value is never dropped."""

    class Meta:
        list_serializer_class = BoundedRows

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        """Return the request's checked body, or refuse it with 400."""
        given = cls(data=request.data)
        given.is_valid(raise_exception=True)
        return dict(given.validated_data)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := set(data) - set(self.fields)):
            writable = [name for name, field in self.fields.items() if not field.read_only]
            message = _("No such field. Use: %s.") % ", ".join(writable)
            named = sorted(unknown)[:MOST_ERRORS]
            raise serializers.ValidationError({name: [message] for name in named})
        return super().to_internal_value(data)


class FiniteFloatField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        try:
            value = math.nan if isinstance(data, bool) else float(data)
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            raise serializers.ValidationError(_("“%.40s” is not a finite number.") % (data,))
        return value


def describe(kind: Any) -> dict[str, Any]:
    """The OpenAPI schema of a dataclass that is sent as it stands."""
    if get_origin(kind) is UnionType and is_dataclass(get_args(kind)[0]):
        return describe(get_args(kind)[0]) | {"nullable": True}
    if is_dataclass(kind):
        properties = {field.name: describe(field.type) for field in fields(kind)}
        return {"type": "object", "properties": properties}
    if get_origin(kind) is list:
        return {"type": "array", "items": describe(get_args(kind)[0])}
    schema: dict[str, Any] = resolve_type_hint(kind)  # type: ignore[no-untyped-call]
    return schema
