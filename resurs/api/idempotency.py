"""Answer a write that is repeated with the same `Idempotency-Key`, without doing it twice."""

import hashlib
import json
import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files import File
from django.db import transaction
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import exceptions, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from resurs.models import KeptAnswer
from resurs.views.permissions import user_of

HEADER, REPLAYED = "Idempotency-Key", "Idempotent-Replayed"
KEY = "[ -~]{1,255}"
KEPT_FOR = timedelta(days=7)  # a sender that stops on a Friday is started again on a Monday


class KeyUsed(exceptions.APIException):
    status_code = status.HTTP_422_UNPROCESSABLE_ENTITY
    default_detail = _("This Idempotency-Key was used for another request. Give each its own.")


def run_once(request: Request, write: Callable[[], Response]) -> Response:
    """The key and the write commit together, so neither a crash nor a refusal uses the key up."""
    key = request.headers.get(HEADER)
    if key is None:
        return write()
    if not re.fullmatch(KEY, key):
        raise exceptions.ValidationError({HEADER: [_("Use 1 to 255 printable ASCII characters.")]})
    digest = _digest(request)  # reads the body, which must not be waited for under a lock
    KeptAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
    with transaction.atomic():
        # A duplicate request in progress holds the unique index, so this one waits for it.
        kept, is_new = KeptAnswer.objects.get_or_create(
            user=user_of(request), key=key, defaults={"request": digest}
        )
        if is_new:
            response = write()
            kept.status = response.status_code
            kept.body = json.dumps(response.data, cls=JSONEncoder)
            kept.save()
            return response
    if kept.request != digest:
        raise KeyUsed
    return Response(json.loads(kept.body), kept.status, headers={REPLAYED: "true"})


def _digest(request: Request) -> str:
    """Spacing, the order of fields and a multipart boundary may differ between two sendings."""
    body: Any = request.data
    if isinstance(body, QueryDict):
        body = dict(body.lists())
    text = json.dumps([request.method, request.path, body], sort_keys=True, default=_file_digest)
    return hashlib.sha256(text.encode()).hexdigest()


def _file_digest(file: "File[bytes]") -> list[str | None]:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return [file.name, digest.hexdigest()]
