from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from resurs.models import User


class DatabaseCommand(BaseCommand):
    """Works on a new installation too, and reports a refusal without a traceback."""

    requires_system_checks = []  # they load every page, SciPy and Plotly, and CI runs them
    upgrades = False  # whether it may migrate a database that is already in use

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            executor = MigrationExecutor(connection)
        except OperationalError as error:
            raise CommandError(f"Cannot reach the database: {error}") from error
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if executor.loader.applied_migrations and not self.upgrades:
                raise CommandError("The database is from an older release. Run: resurs migrate")
            call_command("migrate", verbosity=0)
        try:
            return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError(" ".join(dict.fromkeys(error.messages))) from error


def account_named(name: str) -> User:
    try:
        return User.objects.get_by_natural_key(name)
    except User.DoesNotExist:
        raise CommandError(f"There is no account {name!r}. Add it with: resurs adduser") from None
