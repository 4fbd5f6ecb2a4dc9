"""Format the server's log without secrets, and write a line for each refused request."""

import logging
import re
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("resurs.requests")

SECRETS = re.compile(
    r"""
    (?<=/calendar/)[^\s'"]+        # a calendar's address is all that is needed to read it
    | [0-9a-f]{40,}                # a token or such an address, wherever it has strayed
    | (?<=://)[^\s/:@]*:[^\s/]*(?=@)  # the password in a server's URL
    """,
    re.VERBOSE | re.IGNORECASE,
)


def without_secrets(text: str) -> str:
    return SECRETS.sub("[hidden]", text)


class Formatter(logging.Formatter):
    """Covers the messages of every library, and tracebacks."""

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


class HostRefusals(logging.Filter):
    """Any caller can bring one about, so it gets one line, which names our own setting."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg = record.getMessage().replace("ALLOWED_HOSTS", "RESURS_HOSTS")
        record.args = record.exc_info = None
        return True


def log_refusals(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Who was refused what, and over which fields. Queries and values are not logged."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if 400 <= response.status_code < 500 and logger.isEnabledFor(logging.INFO):
            user = getattr(request, "user", None)
            data = getattr(response, "data", None)
            fields = [name for name in data if name != "detail"] if isinstance(data, dict) else []
            logger.info(
                "Refused with %d: %s %.200r by %s%.200s",
                *(response.status_code, request.method, request.path),
                user.get_username() if user and user.is_authenticated else "a visitor",
                f", over {fields}" if fields else "",
            )
        return response

    return middleware
