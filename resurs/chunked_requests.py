"""Requests whose body comes in chunks, with no Content-Length.

Django takes such a body for empty. waitress gathers it first and states its length, but gunicorn
does not, so we do the same here.
"""

from tempfile import SpooledTemporaryFile
from typing import IO

from django.conf import settings
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _

from resurs.middleware import Handler

BLOCK = 2**16


def over_limit(limit: int) -> str:
    return _("The request is over the limit of %g MB.") % (limit / 2**20)


def gather_chunked_body(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method in ("GET", "HEAD") or request.META.get("CONTENT_LENGTH"):
            return get_response(request)
        if not request.META.get("wsgi.input_terminated"):  # reading on could wait for ever
            if "HTTP_TRANSFER_ENCODING" in request.META:
                return JsonResponse({"detail": _("This server needs Content-Length.")}, status=411)
            return get_response(request)
        with SpooledTemporaryFile(settings.FILE_UPLOAD_MAX_MEMORY_SIZE) as body:
            try:
                _copy(request.META["wsgi.input"], body, _limit_of(request))
            except BadRequest as refusal:
                return JsonResponse({"detail": str(refusal)}, status=400)
            request.META["CONTENT_LENGTH"] = str(body.tell())
            body.seek(0)
            request._stream = body  # type: ignore[assignment]
            return get_response(request)

    return middleware


def _limit_of(request: HttpRequest) -> int:
    has_files = request.content_type == "multipart/form-data"
    return settings.RESURS_MOST_UPLOAD_BYTES if has_files else settings.DATA_UPLOAD_MAX_MEMORY_SIZE


def _copy(source: IO[bytes], body: IO[bytes], limit: int) -> None:
    while True:
        try:
            block = source.read(BLOCK)
        except Exception as error:  # each server has errors of its own for a broken chunk
            raise BadRequest(_("The request did not arrive whole. Send it again.")) from error
        if not block:
            return
        if body.tell() + len(block) > limit:
            raise BadRequest(over_limit(limit))
        body.write(block)
