"""What backup and restore refuse. A restore here has no database, so it has touched none."""

import gzip
import json
import random

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from resurs.backup import dump, rows, schema
from resurs.backup.archive import BackupError
from tests.system.installation import STORED, releases

WHOLE = (STORED / f"{releases()[-1]}.backup").read_bytes()
LINES = gzip.decompress(WHOLE).splitlines(keepends=True)
HEADER = json.loads(LINES[0])


def packed(*lines):
    return gzip.compress(b"".join(lines), 1, mtime=0)  # the same in every test worker


def with_header(**changes):
    return packed(json.dumps(HEADER | changes).encode() + b"\n", *LINES[1:])


@pytest.fixture
def refusal_of(tmp_path):
    def restore(content):
        (tmp_path / "file").write_bytes(content)
        with pytest.raises(CommandError, match="Nothing was restored") as refused:
            call_command("restore", tmp_path / "file")
        return str(refused.value)

    return restore


@pytest.mark.parametrize("content", [b"", b"vehicle,date\n", packed(b"[]\n"), packed(b"\xff")])
def test_another_kind_of_file_is_refused(refusal_of, content):
    assert "not a backup" in refusal_of(content)


def test_a_backup_that_is_cut_short_or_altered_is_refused(refusal_of):
    for length in (20, 2000, len(WHOLE) // 2, len(WHOLE) - 9, len(WHOLE) - 1):
        assert "damaged or incomplete" in refusal_of(WHOLE[:length])
    for at in random.Random(1).sample(range(2000, len(WHOLE)), 30):
        altered = WHOLE[:at] + bytes([WHOLE[at] ^ 0xFF]) + WHOLE[at + 1 :]
        assert "damaged or incomplete" in refusal_of(altered)
    assert "damaged or incomplete" in refusal_of(packed(*LINES[:-1]))
    assert "damaged or incomplete" in refusal_of(packed(*LINES[:2], *LINES[3:]))


def test_a_newer_backup_is_refused_with_its_release(refusal_of):
    later = HEADER["migrations"] | {"fleet": ["0001_initial", "9999_to_come"]}
    for changes in ({"version": 2}, {"migrations": later}):
        assert "newer release of Resurs (99.0)" in refusal_of(
            with_header(release="99.0", **changes)
        )


def test_tables_that_do_not_match_their_migrations_are_refused(refusal_of):
    assert "not those of any release" in refusal_of(with_header(migrations={}))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"Cannot read .*absent: No such file"):
        call_command("restore", tmp_path / "absent")


def test_only_a_backup_is_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(dump, "save", lambda file: file.write(b"new"))
    (path := tmp_path / "file").write_text("precious")
    for target in (path, tmp_path):
        with pytest.raises(BackupError, match="is not a backup"):
            dump.save_as(target)
    assert path.read_text() == "precious"
    path.write_bytes(WHOLE)
    dump.save_as(path)
    assert path.read_bytes() == b"new"


def test_a_backup_that_fails_leaves_the_last_one_and_no_draft(tmp_path, monkeypatch):
    def fill_the_disk(file):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(dump, "save", fill_the_disk)
    (path := tmp_path / "file").write_bytes(WHOLE)
    with pytest.raises(OSError, match="No space"):
        dump.save_as(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], WHOLE)


def test_every_field_can_be_backed_up_and_points_to_nothing_that_is_left_out():
    for model in apps.get_models(include_auto_created=True):
        for field in model._meta.concrete_fields if schema.is_kept(model._meta.label) else ():
            rows.writer_for(field)
            assert not field.is_relation or schema.is_kept(field.related_model._meta.label)
