"""Windows neither opens a temporary file a second time, nor removes a file that is open."""

import shutil
import tempfile
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.importer import services
from fleet.importer.options import Options
from resurs.models import User
from tests.sheets import delimited, xlsx

ROWS = [["vehicle", "date", "event"], *[["101", "2020-06-03", "failure"]] * 60]
TOO_WIDE = [*ROWS, [*ROWS[0], *["more"] * 500], *ROWS[1:]]  # refused in the middle of the file


@pytest.fixture(autouse=True)
def windows_rules(monkeypatch):
    files, real_open, real_rmtree = [], Path.open, shutil.rmtree
    real_temporary = tempfile.NamedTemporaryFile

    def noted(file):
        files.append((Path(file.name), file))
        return file

    def refuse_if_open(path, only_written=False):
        for own, file in files:
            if own.is_relative_to(path) and not file.closed and file.writable() >= only_written:
                raise PermissionError(f"{own} is in use")

    def open_file(path, *args, **options):
        refuse_if_open(path, only_written=True)
        return noted(real_open(path, *args, **options))

    def rmtree(path, **options):
        refuse_if_open(path)
        real_rmtree(path, **options)

    monkeypatch.setattr(Path, "open", open_file)
    monkeypatch.setattr(shutil, "rmtree", rmtree)
    monkeypatch.setattr(tempfile, "NamedTemporaryFile", lambda **e: noted(real_temporary(**e)))


@pytest.mark.parametrize(
    ("content", "state", "added"),
    [
        (delimited(ROWS).encode(), "done", 60),
        (xlsx(Log=ROWS), "done", 60),
        (delimited(TOO_WIDE).encode(), "refused", 0),
        (delimited([["Śródmieście"], *TOO_WIDE]).encode("cp1250"), "refused", 0),
    ],
    ids=["csv", "xlsx", "refused", "refused while code pages are compared"],
)
def test_an_upload_is_read_and_cleared_away(depot, content, state, added):
    depot.vehicle("101")
    user = User.objects.create(username="anna")
    batch = services.upload(
        "events", SimpleUploadedFile("log", content), Options(), user, commit=True
    )
    services.run_import_job(batch.pk)
    batch.refresh_from_db()
    assert (batch.state, batch.report["added"]) == (state, added)
