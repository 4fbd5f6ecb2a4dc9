"""Describe what all routes share: their refusals, and the headers of writes."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.utils import OpenApiParameter
from rest_framework.permissions import SAFE_METHODS

from resurs.api import idempotency
from resurs.api.mixins import ETagMixin, IdempotencyMixin
from resurs.api.serializers import StrictSerializer

DETAIL = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}
BY_FIELD = {"type": "object", "additionalProperties": {}}
REFUSALS = {
    400: "Bad input. Each key names a field, or in a batch the index of a row.",
    401: "The token is missing, unknown, revoked or expired.",
    403: "The account's role, or a read-only token, does not allow this.",
    404: "There is no such record or page.",
    412: "The record has changed since the version in `If-Match`.",
    415: "The body is not of a type that this route takes.",
    422: "The `Idempotency-Key` was used for another request.",
    429: "Too many requests. `Retry-After` gives the seconds to wait.",
}
KEY = OpenApiParameter(
    idempotency.HEADER,
    location=OpenApiParameter.HEADER,
    pattern=f"^{idempotency.KEY}$",
    description="Sent again with the same key, the request is answered but not done again.",
)
IF_MATCH = OpenApiParameter(
    "If-Match",
    location=OpenApiParameter.HEADER,
    description="The `ETag` that was read. Nothing is saved if the record has changed since.",
)
ETAG = {"description": "The record's version, for `If-Match`.", "schema": {"type": "string"}}


class Schema(openapi.AutoSchema):
    @property
    def _takes_key(self) -> bool:
        return self.method not in SAFE_METHODS and isinstance(self.view, IdempotencyMixin)

    @property
    def _takes_version(self) -> bool:
        return self._takes_key and isinstance(self.view, ETagMixin) and "{" in self.path

    def get_override_parameters(self) -> list[Any]:
        return [KEY] * self._takes_key + [IF_MATCH] * self._takes_version

    def _map_serializer(self, serializer: Any, direction: Any, *args: Any, **kwargs: Any) -> Any:
        schema = super()._map_serializer(serializer, direction, *args, **kwargs)  # type: ignore[no-untyped-call]
        is_strict = direction == "request" and isinstance(serializer, StrictSerializer)
        return schema | {"additionalProperties": False} if is_strict else schema

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if not (operation := super().get_operation(*args, **kwargs)):
            return operation
        responses = operation["responses"]
        if isinstance(self.view, ETagMixin) and self.view.shows_record:
            for response in responses.values():
                response["headers"] = {"ETag": ETAG}
        reads = self.method in SAFE_METHODS
        applies = {
            403: not reads,
            404: reads or "{" in self.path,
            412: self._takes_version,
            415: not reads,
            422: self._takes_key,
        }
        for code, meaning in REFUSALS.items():
            if applies.get(code, True):
                content = {"application/json": {"schema": BY_FIELD if code == 400 else DETAIL}}
                responses[str(code)] = {"description": meaning, "content": content}
        return operation
