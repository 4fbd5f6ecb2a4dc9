"""Read the installation's choices from the environment, refusing values that make no sense."""

import os
import secrets
import tempfile
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

# Seconds. Otherwise requests that wait for a frozen or vanished server would take every thread.
POSTGRES_PATIENCE = {"connect_timeout": 5, "keepalives_idle": 30, "keepalives_interval": 5}


def flag(name: str) -> bool:
    value = os.environ.get(name, "").strip().lower()
    if value not in ("", "0", "false", "no", "1", "true", "yes"):
        raise ImproperlyConfigured(f"{name} must be true or false, not {value!r}.")
    return value in ("1", "true", "yes")


def words(name: str) -> list[str]:
    return [word.strip() for word in os.environ.get(name, "").split(",") if word.strip()]


def whole(name: str, default: int) -> int:
    value = os.environ.get(name, "").strip() or str(default)
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number from 0, not {value!r}.")
    return int(value)


def seconds(name: str, default: int) -> timedelta:
    value = os.environ.get(name, "").strip() or str(default)
    if not (value.isdecimal() and 1 <= int(value) <= 86_400):
        raise ImproperlyConfigured(f"{name} must be from 1 to 86400 seconds, not {value!r}.")
    return timedelta(seconds=int(value))


def log_level(name: str) -> str:
    value = os.environ.get(name, "").strip() or "info"
    if value.lower() not in ("debug", "info", "warning", "error"):
        raise ImproperlyConfigured(f"{name} must be debug, info, warning or error, not {value!r}.")
    return value.upper()


def url(name: str, *schemes: str) -> str:
    value = os.environ.get(name, "").strip()
    if value and value.partition("://")[0] not in schemes:
        raise ImproperlyConfigured(f"{name} must start with {schemes[0]}://.")
    return value


def redis_url(name: str) -> str:
    """Celery checks a server's certificate only where the address asks it to."""
    value = url(name, "redis", "rediss")
    query = urlsplit(value).query
    if value.startswith("rediss:") and "ssl_cert_reqs" not in parse_qs(query):
        return f"{value.removesuffix('?')}{'&' if query else '?'}ssl_cert_reqs=required"
    return value


def private_folder(path: Path) -> Path:
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use {path} for data ({error.strerror}). Set RESURS_DATA_DIR."
        ) from error
    return path


def stored_secret(data_dir: Path) -> str:
    """The installation's own secret key, made on first use."""
    path = private_folder(data_dir) / "secret_key"
    if not path.exists():
        # Linking a finished file means that processes starting together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=data_dir) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def database(address: str, data_dir: Path) -> dict[str, Any]:
    if address:
        given = environ.Env.db_url_config(address)
        options = POSTGRES_PATIENCE | given.get("OPTIONS", {})
        return {**given, "OPTIONS": options, "CONN_MAX_AGE": 0}
    return {
        "ENGINE": "resurs.sqlite",
        "NAME": private_folder(data_dir) / "resurs.sqlite3",
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL",
            # A transaction that starts by reading cannot wait for the write lock; it just fails.
            "transaction_mode": "IMMEDIATE",
            "timeout": 120,  # a migration, or a sheet of many types, is one transaction
        },
    }
