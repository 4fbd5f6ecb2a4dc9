"""Count wrong passwords for the lock-out, by account and client address together."""

import ipaddress
import unicodedata
from datetime import timedelta
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone

from resurs.models import User


def account_name(request: HttpRequest, credentials: dict[str, Any] | None = None) -> str:
    """Log-in ignores case, so each spelling of a name must not bring ten more guesses."""
    typed = (credentials or request.POST).get("username") or ""
    name = unicodedata.normalize("NFKC", str(typed)).replace("\0", "").strip()
    try:
        return User.objects.get_by_natural_key(name).username
    except User.DoesNotExist:
        return name.lower()


def locked_out_names() -> set[str]:
    """The accounts that are locked out from at least one address."""
    since = timezone.now() - timedelta(hours=settings.AXES_COOLOFF_TIME)
    recent = AccessAttempt.objects.filter(attempt_time__gte=since)
    counts = recent.values("username", "ip_address").annotate(wrong=Sum("failures_since_start"))
    locked = counts.filter(wrong__gte=settings.AXES_FAILURE_LIMIT)
    return {each["username"] or "" for each in locked}


def client_address(request: HttpRequest) -> str | None:
    """Each proxy appends its caller to X-Forwarded-For. What stands before that can be forged."""
    own: str | None = request.META.get("REMOTE_ADDR")
    if not settings.RESURS_PROXIES:
        return own
    try:
        caller = request.headers.get("X-Forwarded-For", "").split(",")[-settings.RESURS_PROXIES]
        return str(ipaddress.ip_address(caller.strip().partition("%")[0]))
    except (IndexError, ValueError):
        return own
