"""Mixins for the REST views that write: idempotency keys and ETags."""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import models, transaction
from django.utils.http import parse_etags
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions, generics, serializers, status, views
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from resurs.api import idempotency


class Outdated(exceptions.APIException):
    status_code = status.HTTP_412_PRECONDITION_FAILED
    default_detail = _(
        "Someone else changed this after you read it, so nothing was saved. GET it again."
    )


class IdempotencyMixin(views.APIView):
    """Honours `Idempotency-Key` in every method that writes."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        method = str(request.method)
        if method not in SAFE_METHODS and method in self.allowed_methods:
            # `dispatch` looks the handler up next, on this instance, which serves one request.
            handler = partial(getattr(self, method.lower()), request, *args, **kwargs)
            once = partial(idempotency.run_once, request, partial(self.write, handler))
            setattr(self, method.lower(), lambda *_args, **_kwargs: once())

    def write(self, handler: Callable[[], Response]) -> Response:
        return handler()


class ETagMixin(IdempotencyMixin, generics.GenericAPIView[Any]):
    """Gives each record an `ETag`, and refuses a change whose `If-Match` names an older one."""

    @property
    def shows_record(self) -> bool:
        return getattr(self, "action", None) not in ("list", "history", "destroy", "set_aside")

    def write(self, handler: Callable[[], Response]) -> Response:
        if "pk" not in self.kwargs:
            return handler()
        self.request.data  # noqa: B018 (a slow sender must not be waited for under the lock)
        with transaction.atomic():
            # Locked before it is read for the change, so that a PATCH keeps another's fields.
            list(self.guarded_rows(self.get_object()).order_by().select_for_update(no_key=True))
            if (header := self.request.headers.get("If-Match")) is not None:
                now = self.etag(self.get_serializer(self.get_object()).data)
                # A proxy that compresses marks the tag as weak.
                if not {now, "*"} & {tag.removeprefix("W/") for tag in parse_etags(header)}:
                    raise Outdated
            return handler()

    def guarded_rows(self, record: Any) -> models.QuerySet[Any]:
        """What to lock while the record changes."""
        rows: models.QuerySet[Any] = type(record)._base_manager.filter(pk=record.pk)
        return rows

    def versioned_fields(self) -> list[str]:
        """The fields that the ETag covers. Derived ones change whenever an event is logged."""
        fields = self.get_serializer_class()().fields  # type: ignore[attr-defined]
        derived = serializers.SerializerMethodField
        return [n for n, f in fields.items() if n != "modified_at" and not isinstance(f, derived)]

    def etag(self, shown: Any) -> str:
        values = [shown.get(name) for name in self.versioned_fields()]
        text = json.dumps(values, cls=JSONEncoder, sort_keys=True)
        return f'"{hashlib.sha256(text.encode()).hexdigest()[:32]}"'

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        is_success = status.is_success(response.status_code) and request.method != "OPTIONS"
        if is_success and self.shows_record:
            response["ETag"] = self.etag(response.data)
        return super().finalize_response(request, response, *args, **kwargs)
