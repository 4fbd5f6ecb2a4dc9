"""Make accounts, passwords and API tokens."""

import hashlib
import secrets

from resurs.models import ApiToken, User

# No characters that read alike, since passwords are copied from a terminal or from paper.
PASSWORD_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"


def generate_password() -> str:
    return "-".join("".join(secrets.choice(PASSWORD_LETTERS) for _ in range(5)) for _ in range(3))


def reset_password(user: User, password: str | None = None) -> str:
    """Check and save the account with a new password, and return that."""
    password = password or generate_password()
    user.set_password(password)
    user.full_clean()
    user.save()
    return password


def issue_token(user: User) -> str:
    token = f"resurs_{secrets.token_hex(24)}"
    ApiToken.objects.create(user=user, digest=digest_of(token), hint=token[-4:])
    return token


def token_owner(token: str) -> User | None:
    return User.objects.filter(tokens__digest=digest_of(token), is_active=True).first()


def digest_of(token: str) -> str:
    # A token is 192 random bits, so a fast hash is as safe as a slow one.
    return hashlib.sha256(token.encode()).hexdigest()
