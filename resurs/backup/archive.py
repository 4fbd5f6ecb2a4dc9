"""The backup's file: lines of JSON, in gzip, whose checksum covers them all.

The first line is the header. Each table is a line that names it, then lines that are lists of
rows. The last line counts the rows. Releases to come must go on reading this.
"""

import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from typing import IO, Any

NAME, VERSION = "resurs-backup", 1
LONGEST_HEADER = 2**20

NOT_A_BACKUP = "This is not a backup made by `resurs backup`."
DAMAGED = "The backup is damaged or incomplete."

Rows = list[list[Any]]


class BackupError(Exception):
    """A backup or a restore was refused for the reason given, and nothing has been changed."""


@dataclass(frozen=True)
class Header:
    release: str
    made_at: str
    migrations: dict[str, list[str]]  # those applied, by app


@dataclass(frozen=True)
class Table:
    model: str
    columns: list[str]
    last_id: int | None  # ever given out: a deleted record's history must not pass to a new one


def write(file: IO[bytes], header: Header, parts: Iterable[Table | Rows]) -> int:
    """Returns the number of rows."""
    count = 0
    with gzip.GzipFile("", "wb", compresslevel=3, fileobj=file, mtime=0) as packed:

        def put(line: object) -> None:
            packed.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")

        put({"format": NAME, "version": VERSION, **asdict(header)})
        for part in parts:
            put(asdict(part) if isinstance(part, Table) else part)
            count += len(part) if isinstance(part, list) else 0
        put({"rows": count})
    return count


def is_backup(file: IO[bytes]) -> bool:
    """Whether a file is a backup, judging by its beginning alone."""
    try:
        _first_line(file)
    except BackupError:
        return False
    return True


def header_of(file: IO[bytes]) -> Header:
    first = _first_line(file)
    if first.get("version") != VERSION:
        raise newer(first.get("release"))
    try:
        return Header(first["release"], first["made_at"], dict(first["migrations"]))
    except (KeyError, TypeError, ValueError):
        raise BackupError(DAMAGED) from None


def newer(release: object) -> BackupError:
    return BackupError(
        f"The backup is from a newer release of Resurs ({release}). Upgrade this first."
    )


def parts_of(file: IO[bytes]) -> Iterator[Table | Rows]:
    """The file is known to be whole only once this has run to its end."""
    file.seek(0)
    count, closed = 0, False
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as packed:
            packed.readline()
            for line in packed:
                part = json.loads(line)
                closed = part == {"rows": count}
                if isinstance(part, list):
                    count += len(part)
                    yield part
                elif not closed:
                    yield Table(**part)
    except (gzip.BadGzipFile, EOFError, zlib.error, TypeError, ValueError):
        raise BackupError(DAMAGED) from None
    if not closed:
        raise BackupError(DAMAGED)


def _first_line(file: IO[bytes]) -> dict[str, Any]:
    file.seek(0)
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as packed:
            first = json.loads(packed.readline(LONGEST_HEADER))
    except (EOFError, zlib.error):
        raise BackupError(DAMAGED) from None
    except (gzip.BadGzipFile, ValueError):
        raise BackupError(NOT_A_BACKUP) from None
    if not isinstance(first, dict) or first.get("format") != NAME:
        raise BackupError(NOT_A_BACKUP)
    return first
