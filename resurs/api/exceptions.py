"""Return every error under /api/ as JSON."""

from typing import Any, NoReturn

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.utils.translation import gettext as _
from rest_framework import exceptions, views
from rest_framework.request import Request
from rest_framework.response import Response

from resurs.api.fields import first_errors
from resurs.chunked_requests import over_limit
from resurs.models import Role


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, RequestDataTooBig):
        error = exceptions.ParseError(over_limit(settings.DATA_UPLOAD_MAX_MEMORY_SIZE))
    elif isinstance(error, RecursionError):
        error = exceptions.ParseError(_("The request is nested too deeply."))
    elif isinstance(error, exceptions.ValidationError):
        error.detail, _count = first_errors(error.detail)
    return views.exception_handler(error, context)


class NoSuchRoute(views.APIView):
    schema = None
    write_role = Role.VIEWER

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> NoReturn:
        super().initial(request, *args, **kwargs)
        raise exceptions.NotFound(_("No such route. /api/v1/docs/ lists them all."))
