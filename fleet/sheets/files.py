"""From a file's bytes to grids of cells: encodings, separators and workbooks."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Sequence
from typing import Any

import python_calamine
from django.utils.translation import gettext as _

from fleet.sheets.problems import Problem, Refused, Where

Grid = Sequence[Sequence[Any]]

SEPARATORS = ",;\t|"
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_grids(
    content: bytes, encoding: str | None, header_score: Callable[[Sequence[Any]], int]
) -> dict[str, Grid]:
    """Each sheet of the file by name. The separator is the one that yields the best header."""
    if content.startswith(WORKBOOK_MARKS):
        return _workbook(content)
    text = _decode(content, encoding).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise Refused(Problem(_("This is neither a text file nor a workbook.")))
    lines = re.split(r"\r\n?|\n", text[:20_000])

    def best_header(separator: str) -> int:
        return max(header_score(line.replace('"', "").split(separator)) for line in lines)

    return {"": _delimited(text, max(SEPARATORS, key=best_header))}


def _decode(content: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in MARKS if content.startswith(mark)), None)
    if not marked and not encoding and content[:200].count(0) > len(content[:200]) / 4:
        marked = "utf-16-be" if content[0] == 0 else "utf-16-le"
    name = marked or encoding or "utf-8"
    try:
        return content.decode(name)
    except LookupError:
        raise Refused(Problem(_("There is no encoding called “%s”.") % name)) from None
    except UnicodeDecodeError as error:
        # Code pages cannot be told apart for sure, and a wrong guess would misspell names.
        message = _(
            "The text is not %s. Save the file as UTF-8, or give its encoding: --encoding "
            "cp1252 (Western European), cp1250 (Central European) or cp1251 (Cyrillic)."
        )
        where = Where("", content.count(b"\n", 0, error.start) + 1)
        raise Refused(Problem(message % name.upper(), where)) from None


def _delimited(text: str, separator: str) -> Grid:
    rows: list[list[str]] = []
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        rows.extend(reader)
    except csv.Error as error:
        message = _("A quotation mark is not closed, or stands inside a cell (%s).") % error
        raise Refused(Problem(message, Where("", len(rows) + 1))) from None
    return rows


def _workbook(content: bytes) -> dict[str, Grid]:
    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids: dict[str, Grid] = {
            sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.visible == python_calamine.SheetVisibleEnum.Visible
        }
    except python_calamine.CalamineError as error:
        raise Refused(Problem(_("The workbook cannot be read: %s") % error)) from None
    filled = {name: grid for name, grid in grids.items() if grid}
    return filled if len(filled) > 1 else {"": next(iter(filled.values()), [])}
