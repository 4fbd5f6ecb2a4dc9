"""Make accounts, passwords and API tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from resurs.models import ApiToken, User

# No characters that read alike, since passwords are copied from a terminal or from paper.
PASSWORD_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"
TOKEN_DAYS, MOST_TOKEN_DAYS = 365, 36_500


def generate_password() -> str:
    return "-".join("".join(secrets.choice(PASSWORD_LETTERS) for _ in range(5)) for _ in range(3))


def reset_password(user: User, password: str | None = None) -> str:
    """Check and save the account with a new password, and return that."""
    password = password or generate_password()
    user.set_password(password)
    user.full_clean()
    user.save()
    return password


def issue_token(
    user: User, label: str = "", days: int = TOKEN_DAYS, read_only: bool = False
) -> str:
    """Make an API token and return its secret. With 0 days, it never expires."""
    if not 0 <= days <= MOST_TOKEN_DAYS:
        raise ValidationError(
            _("A token lasts from 1 to %d days, or 0 for ever.") % MOST_TOKEN_DAYS
        )
    secret = f"resurs_{secrets.token_hex(24)}"
    token = ApiToken(
        user=user,
        digest=digest_of(secret),
        hint=secret[-4:],
        label=" ".join(label.split()),
        read_only=read_only,
        expires_at=timezone.now() + timedelta(days) if days else None,
    )
    token.full_clean()
    token.save()
    return secret


def find_token(secret: str) -> ApiToken | None:
    """Find an active user's token by its secret. The token may have expired."""
    tokens = ApiToken.objects.select_related("user")
    return tokens.filter(digest=digest_of(secret), user__is_active=True).first()


def digest_of(token: str) -> str:
    # A token is 192 random bits, so a fast hash is as safe as a slow one.
    return hashlib.sha256(token.encode()).hexdigest()
