"""Take the one sheet out of a zip file."""

import shutil
import zlib
from pathlib import Path, PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from django.utils.translation import gettext as _

from fleet.importer.errors import Problem, Refused
from fleet.importer.files import limits

SHEETS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
WORKBOOK_PARTS = {"[content_types].xml", "content.xml", "xl/workbook.xml", "xl/workbook.bin"}


def unzipped(path: Path, target: Path) -> Path:
    """Write a zip's sheet to `target`, and return that. A workbook, which is a zip too, stays."""
    try:
        archive = ZipFile(path)
    except (BadZipFile, NotImplementedError, ValueError):
        return path  # the workbook reader says what is wrong with it
    with archive:
        if WORKBOOK_PARTS & {name.lower().replace("\\", "/") for name in archive.namelist()}:
            return path
        member = _only_sheet(archive.infolist())
        limits.check_size(member.file_size)
        # With these two methods, reading stops at the size that was checked, even if that is a lie.
        if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) or member.flag_bits & 1:
            text = _("The zip has a password, or is packed in an unusual way. Unpack it first.")
            raise Refused(Problem(text))
        try:
            with archive.open(member) as packed, target.open("wb") as file:
                shutil.copyfileobj(packed, file)
        except (BadZipFile, EOFError, NotImplementedError, ValueError, zlib.error) as error:
            raise Refused(Problem(_("The zip is damaged: %s") % error)) from None
    return target


def _only_sheet(members: list[ZipInfo]) -> ZipInfo:
    """What a Mac or Excel hides beside a file does not count, nor does a note beside a sheet."""
    files = [
        each
        for each in members
        if not (
            each.filename.endswith("/") or PurePosixPath(each.filename).name.startswith((".", "~$"))
        )
    ]
    sheets = [each for each in files if each.filename.lower().endswith(SHEETS)] or files
    if len(sheets) != 1:
        names = ", ".join(each.filename[:100] for each in sheets[:5]) + ", …" * (len(sheets) > 5)
        several = _("The zip holds several files: %s. Unpack it, and import them one by one.")
        raise Refused(Problem(several % names if sheets else _("The zip is empty.")))
    return sheets[0]
