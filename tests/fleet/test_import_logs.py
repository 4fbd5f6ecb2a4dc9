"""The log's line for an import."""

import io
import logging
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from fleet.importer import services
from fleet.importer.options import Options
from resurs import jobs

SHEET = "vehicle,type,depot\n7,Bus,North\n101,Bus,North\n102,Bus,\n8,,\n"


@pytest.fixture
def lines(depot, caplog):
    depot.vehicle("101")
    depot.vehicle("102")
    caplog.set_level(logging.INFO, "resurs.imports")
    return lambda: [
        re.sub(r"Import \d+ | in [\d.]+ s", "", each.getMessage())
        for each in caplog.records
        if each.name == "resurs.imports"
    ]


def test_an_upload_and_its_undoing_each_take_one_line(lines, account):
    file = SimpleUploadedFile("fleet.csv", SHEET.encode())
    batch = services.upload(
        "vehicles", file, Options(set_aside=True), account("planner"), commit=True
    )
    type(batch).objects.update(file_name="a\nb\u2028.csv")
    jobs.finish_all(services.JOB)
    services.undo(batch, account("admin"))
    jobs.finish_all(services.JOB)
    assert lines() == [
        r"done: vehicles 'a\nb\u2028.csv' by 'planner', "
        "rows=4 added=1 updated=1 unchanged=1 set_aside=1 new_depot=1",
        r"undone: vehicles 'a\nb\u2028.csv' by 'admin', in full",
    ]


def test_the_command_logs_a_refusal_and_a_dry_run_but_prints_no_log(lines, tmp_path):
    (file := tmp_path / "fleet.csv").write_text(SHEET)
    command, said = ["import_sheet", "vehicles", file], io.StringIO()
    with pytest.raises(CommandError):
        call_command(*command)
    call_command(*command, "--dry-run", f"--set-aside={tmp_path / 'bad.csv'}", stdout=said)
    assert lines() == [
        "refused: vehicles 'fleet.csv' by a command, rows=4 bad=1 problems=1 questions=0",
        "checked: vehicles 'fleet.csv' by a command, "
        "rows=4 to_add=1 to_update=1 unchanged=1 bad=1 problems=1 questions=0",
    ]
    assert "rows=" not in said.getvalue()
