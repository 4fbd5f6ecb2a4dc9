"""A button that changes something, and says how that went."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, QueryDict


def attempt(request: HttpRequest, action: Callable[[], Any]) -> Any:
    """What the action returns, or None once the reason for a refusal has been passed on."""
    try:
        return action()
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return None


def keep_typed(request: HttpRequest, page: str) -> None:
    """Keep a refused form for the page that it is part of, to which the answer leads back."""
    typed = request.POST.copy()
    typed.pop("csrfmiddlewaretoken", None)
    request.session[f"typed {page}"] = typed.urlencode()


def kept_typed(request: HttpRequest, page: str) -> QueryDict:
    """What `keep_typed` has kept. It is given once."""
    return QueryDict(request.session.pop(f"typed {page}", ""))


def whole_numbers(text: str, count: int) -> tuple[int, ...]:
    """Of a key such as 12-3-1, which only our own pages send."""
    parts = text.split("-")
    if len(parts) != count or not all(e.isascii() and e.isdigit() and len(e) < 10 for e in parts):
        raise BadRequest
    return tuple(map(int, parts))
