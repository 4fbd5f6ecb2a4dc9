"""Fill an empty installation from a backup.

The tables are made as they were when it was taken, then filled, then migrated on. Both databases
can do all that in one transaction, so a restore that fails or is killed leaves nothing behind.
"""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import IO, Any

from django.conf import settings
from django.core.management.sql import emit_post_migrate_signal
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from resurs import jobs
from resurs.backup import archive, rows, schema
from resurs.backup.archive import BackupError, Header, Table

NOT_EMPTY = (
    "This installation has %s already, and a backup restores only into an empty one. "
    "Name a new folder in RESURS_DATA_DIR, or a new database in DATABASE_URL."
)


def restore(file: IO[bytes]) -> tuple[Header, int]:
    """Returns the backup's header, and the number of its rows."""
    header = archive.header_of(file)
    count, tables = 0, []
    for part in archive.parts_of(file):  # read to its end before the database is touched
        if isinstance(part, Table):
            tables.append(part)
        else:
            count += len(part)

    loader = MigrationLoader(None)
    migrations = [(app, name) for app, names in header.migrations.items() for name in names]
    if schema.unknown(loader, migrations):
        raise archive.newer(header.release)
    models = schema.kept_after(loader, migrations)
    tables = [table for table in tables if schema.is_kept(table.model)]
    if sorted(table.model for table in tables) != sorted(models) or not all(
        rows.fits(table, models[table.model]) for table in tables
    ):
        raise BackupError("The backup's tables are not those of any release of Resurs.")

    latest = loader.graph.leaf_nodes()
    with _all_or_nothing():
        _clear()
        _migrate([*migrations, *(each for each in latest if not schema.is_kept(each[0]))])
        _load(file, models)
        upgrades = _migrate(latest)
        emit_post_migrate_signal(0, False, connection.alias, plan=upgrades)
        jobs.release_all()
    with connection.cursor() as cursor:
        # PostgreSQL knows nothing of the new rows yet, and SQLite's log holds a copy of them all.
        cursor.execute("ANALYZE" if _is_postgres() else "PRAGMA wal_checkpoint(TRUNCATE)")
    return header, count


def _is_postgres() -> bool:
    return connection.vendor == "postgresql"


@contextmanager
def _all_or_nothing() -> Iterator[None]:
    # SQLite changes a table only with these checks off, and cannot turn them off in a transaction.
    with nullcontext() if _is_postgres() else connection.constraint_checks_disabled():
        try:
            with transaction.atomic():
                yield
        except (DataError, IntegrityError) as error:
            raise BackupError(
                f"The backup holds a row that this database refuses: {error}"
            ) from error


def _clear() -> None:
    """Drop the tables of an installation that has been migrated, but never used."""
    loader = MigrationLoader(connection)
    if schema.unknown(loader, loader.applied_migrations):
        raise BackupError("The database is from a newer release of Resurs. Restore with that.")
    models = schema.models_after(loader, loader.applied_migrations)
    names = [connection.ops.quote_name(model._meta.db_table) for model in models]
    for locked in (False, True):  # first without, so that a live installation is never held up
        if locked and names and _is_postgres():
            with connection.cursor() as cursor:
                cursor.execute(f"LOCK TABLE {', '.join(names)}")
        _refuse_records(models)
    with connection.cursor() as cursor:
        for name in names:
            cursor.execute(f"DROP TABLE {name}{' CASCADE' * _is_postgres()}")
    if (recorder := MigrationRecorder(connection)).has_table():
        recorder.flush()


def _refuse_records(models: list[type[Model]]) -> None:
    for model in models:
        label = model._meta.label
        counts = schema.is_kept(label) and label not in settings.RESURS_BUILT_IN
        if counts and model._base_manager.exists():
            raise BackupError(NOT_EMPTY % ("accounts" if label == "resurs.User" else "records"))


def _migrate(targets: list[schema.Migration]) -> list[Any]:
    def settle(action: str, *_: object) -> None:
        # PostgreSQL alters no table whose checks are still waiting for the commit.
        if action == "apply_success" and _is_postgres():
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    # Forwards only: a target that is applied already would otherwise be migrated back to.
    wanted = {step for target in targets for step in executor.loader.graph.forwards_plan(target)}
    whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [(step, back) for step, back in whole if (step.app_label, step.name) in wanted]
    executor.migrate(targets, plan)
    return plan


def _load(file: IO[bytes], models: dict[str, type[Model]]) -> None:
    for model in models.values():  # of what the migrations have built in
        rows.empty(model)
    tables: list[Table] = []
    for part in archive.parts_of(file):
        if isinstance(part, Table):
            tables.append(part)
        elif tables[-1].model in models:
            rows.insert(models[tables[-1].model], tables[-1].columns, part)
    for table in tables:
        if table.model in models:
            rows.continue_ids(models[table.model], table.last_id)
    connection.check_constraints()
