"""Helpers for views that carry out a button's action and report its success or refusal."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, QueryDict


def attempt(request: HttpRequest, action: Callable[[], Any]) -> Any:
    """Run an action and return its result. If it is refused, show the reason and return None."""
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
    """Return the form data that `keep_typed` has kept, once only."""
    return QueryDict(request.session.pop(f"typed {page}", ""))


def whole_numbers(text: str, count: int) -> tuple[int, ...]:
    """Split a key such as 12-3-1, which only our own pages send, into its numbers."""
    parts = text.split("-")
    if len(parts) != count or not all(e.isascii() and e.isdigit() and len(e) < 10 for e in parts):
        raise BadRequest
    return tuple(map(int, parts))
