from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, OperationalError, connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor

from resurs.backup import schema
from resurs.backup.archive import BackupError
from resurs.models import User


class DatabaseCommand(BaseCommand):
    """Works on a new installation too, and reports a refusal without a traceback."""

    requires_system_checks = []  # they load every page, SciPy and Plotly, and CI runs them
    upgrades = False  # whether it may migrate a database that is already in use

    def execute(self, *args: Any, **options: Any) -> Any:
        applied, due = migrations_due()
        if due:
            if applied and not self.upgrades:
                raise CommandError("The database is from an older release. Run: resurs migrate")
            call_command("migrate", verbosity=0)
        try:
            return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError(" ".join(dict.fromkeys(error.messages))) from error


def migrations_due() -> tuple[list[schema.Migration], list[Migration]]:
    """Return the migrations that the database has had, and those that it lacks."""
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise CommandError(f"Cannot reach the database: {error}") from error
    except DatabaseError as error:
        raise CommandError(f"The database is damaged ({error}). Restore a backup.") from error
    applied = list(executor.loader.applied_migrations)
    if schema.unknown(executor.loader, applied):
        raise CommandError(
            "The database is from a newer release of Resurs. "
            "Upgrade this one, or restore a backup from before the upgrade."
        )
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return applied, [migration for migration, _backwards in plan]


@contextmanager
def backup_refusals(doing: str, outcome: str) -> Iterator[None]:
    try:
        yield
    except BackupError as refusal:
        raise CommandError(f"{refusal} {outcome}") from None
    except OSError as error:
        raise CommandError(f"Cannot {doing}: {error.strerror or error}. {outcome}") from error
    except DatabaseError as error:
        raise CommandError(f"The database failed: {error}. {outcome}") from error


def account_named(name: str) -> User:
    try:
        return User.objects.get_by_natural_key(name)
    except User.DoesNotExist:
        raise CommandError(f"There is no account {name!r}. Add it with: resurs adduser") from None
