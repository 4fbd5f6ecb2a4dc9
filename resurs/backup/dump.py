"""Write a consistent snapshot of the database to a file, while others go on writing to it."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import IO

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from resurs.backup import archive, rows, schema
from resurs.backup.archive import BackupError, Header, Rows, Table


def save_as(path: Path) -> int:
    """The file appears whole or not at all, for its owner only. Returns the number of rows."""
    path = path.resolve()
    if path.exists() and not _may_replace(path):
        raise BackupError(f"{path} exists and is not a backup. Choose another name.")
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=".resurs-", suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as file:
            count = save(file)
            file.flush()
            os.fsync(handle)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    with suppress(OSError):  # not every system can sync a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    return count


def save(file: IO[bytes]) -> int:
    with _one_moment():
        loader = MigrationLoader(connection)
        applied = sorted(each for each in loader.applied_migrations if schema.is_kept(each[0]))
        if not applied:
            raise BackupError("The database is empty. Check RESURS_DATA_DIR and DATABASE_URL.")
        if schema.unknown(loader, applied):
            raise BackupError(
                "The database is from a newer release of Resurs. Back it up with that."
            )
        migrations: dict[str, list[str]] = {}
        for app, name in applied:
            migrations.setdefault(app, []).append(name)
        header = Header(release(), timezone.now().isoformat(timespec="seconds"), migrations)
        return archive.write(file, header, _parts(schema.kept_after(loader, applied).values()))


def release() -> str:
    try:
        return metadata.version("resurs")
    except metadata.PackageNotFoundError:  # run from a checkout that is not installed
        return "unknown"


def _may_replace(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return not path.stat().st_size or archive.is_backup(file)


def _parts(models: Iterable[type[Model]]) -> Iterator[Table | Rows]:
    for model in models:
        yield rows.describe(model)
        yield from rows.read(model)


@contextmanager
def _one_moment() -> Iterator[None]:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                yield
        else:
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the lock that writers need
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
