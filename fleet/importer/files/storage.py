"""An import's files, kept in the database in compressed pieces."""

import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path, PurePath
from typing import IO

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from fleet.models import Import, ImportChunk

CHUNK_BYTES = 2**21
Role = ImportChunk.Role


def save_file(batch: Import, role: str, file: IO[bytes]) -> None:
    save_packed(batch, role, packed(file))


def packed(file: IO[bytes]) -> Iterator[bytes]:
    return (zlib.compress(piece, 1) for piece in iter(partial(file.read, CHUNK_BYTES), b""))


def save_packed(batch: Import, role: str, chunks: Iterable[bytes]) -> None:
    delete_files(batch, role)
    for chunk in chunks:
        ImportChunk.objects.create(batch=batch, role=role, packed=chunk)


def pieces(batch: Import, role: str) -> Iterator[bytes]:
    for pk in list(batch.chunks.filter(role=role).order_by("pk").values_list("pk", flat=True)):
        yield zlib.decompress(ImportChunk.objects.get(pk=pk).packed)


def copy_to(path: Path, batch: Import, role: str) -> Path:
    with path.open("wb") as file:  # Windows opens it again only once it is closed
        file.writelines(pieces(batch, role))
    return path


def delete_files(batch: Import, role: str) -> None:
    batch.chunks.filter(role=role).delete()


def set_aside_rows(batch: Import) -> StreamingHttpResponse | None:
    if not batch.chunks.filter(role=Role.SET_ASIDE).exists():
        return None
    name = f"{slugify(PurePath(batch.file_name).stem, allow_unicode=True)}-set-aside.csv"
    return StreamingHttpResponse(
        pieces(batch, Role.SET_ASIDE),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, name)},
    )
