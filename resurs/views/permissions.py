"""Restrict pages to a role. Middleware already demands a log-in for every page."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from resurs.models import User

View = Callable[..., HttpResponse]


def user_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def role_required(role: str) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            if not user_of(request).has_role(role):
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return guarded

    return decorate


def signed_in(view: Any) -> Any:
    """Send visitors of a REST view that is meant for browsers to the log-in page."""
    view.login_required = True
    return view


def is_local(address: str) -> bool:
    """No other machine can reach it."""
    return urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1")
