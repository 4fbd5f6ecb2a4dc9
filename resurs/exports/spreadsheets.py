"""Write tables as CSV or xlsx. People's text stays text, whatever it starts with."""

import csv
import io
import itertools
import math
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import IO, Any, NamedTuple

import numpy as np
import xlsxwriter
from django.conf import settings
from django.http import FileResponse, HttpRequest
from django.utils.text import slugify

FORMATS = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
SHEET_ROWS = 1_048_576  # Excel's limit; a longer table goes on in the next sheet
FIRST_DAY = date(1900, 3, 1)  # Excel's calendar is wrong or missing before it

# CSV has no types, so an apostrophe keeps such text from being run as a formula.
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")


class Table(NamedTuple):
    name: str
    headings: Sequence[str]
    rows: Iterable[Sequence[Any]]  # of text, numbers, dates, times, booleans and None


def escape_formula(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def asked_format(request: HttpRequest) -> str | None:
    """A page with tables offers them as files, at its own address with `?export=`.

    A form that is posted has buttons of that name.
    """
    wanted = (request.POST if request.method == "POST" else request.GET).get("export")
    return wanted if wanted in FORMATS else None


def download(name: str, file_format: str, *tables: Table) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    (write_xlsx if file_format == "xlsx" else write_csv)(file, tables)
    file.seek(0)
    name = f"simulated {name}" if settings.DEMO else name
    file_name = f"{slugify(name, allow_unicode=True) or 'resurs'}.{file_format}"
    kind = FORMATS[file_format]
    return FileResponse(file, as_attachment=True, filename=file_name, content_type=kind)


def write_csv(file: IO[bytes], tables: Sequence[Table]) -> None:
    """Several tables follow each other, each under its name. Excel needs the byte-order mark."""
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    writer = csv.writer(text)
    for number, table in enumerate(tables):
        if len(tables) > 1:
            writer.writerows([*[[]] * bool(number), [escape_formula(str(table.name))]])
        writer.writerow(map(_in_csv, table.headings))
        writer.writerows(map(_in_csv, row) for row in table.rows)
    text.detach()


def write_xlsx(file: IO[bytes], tables: Sequence[Table]) -> None:
    options = {"constant_memory": True, "use_zip64": True, "remove_timezone": True}
    with xlsxwriter.Workbook(file, options) as book:
        styles = {
            kind: book.add_format({"num_format": spelling})
            for kind, spelling in (
                (datetime, "yyyy-mm-dd hh:mm"),
                (date, "yyyy-mm-dd"),
                (time, "hh:mm:ss"),
                (str, "@"),
            )
        }
        for table in tables:
            sheets = _sheets(book, table)
            sheet = next(sheets)
            for number, row in enumerate(table.rows):
                line = number % (SHEET_ROWS - 1) + 1
                sheet = next(sheets) if number and line == 1 else sheet
                for column, value in enumerate(row):
                    _write_cell(sheet, line, column, _plain(value), styles)


def _sheets(book: Any, table: Table) -> Iterator[Any]:
    bold = book.add_format({"bold": True})
    stem = re.sub(r"[][:*?/\\'\x00-\x1f]", " ", str(table.name))[:26].strip() or "Sheet"
    for number in itertools.count(1):
        name = stem if number == 1 else f"{stem} {number}"
        # Excel keeps one name for itself.
        if name.lower() in ("history", *(each.name.lower() for each in book.worksheets())):
            continue
        sheet = book.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        for column, heading in enumerate(map(str, table.headings)):
            sheet.set_column(column, column, max(12, len(heading) + 2))
            sheet.write_string(0, column, heading, bold)
        yield sheet


def _write_cell(sheet: Any, row: int, column: int, value: Any, styles: dict[Any, Any]) -> None:
    if isinstance(value, date | time):
        sheet.write_datetime(row, column, value, styles[type(value)])
    elif isinstance(value, int | float | Decimal):
        sheet.write_number(row, column, value)
    elif value:
        sheet.write_string(row, column, value, styles[str])


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or (isinstance(value, float | Decimal) and not math.isfinite(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date) and value.toordinal() < FIRST_DAY.toordinal():
        return value.isoformat()
    return value if isinstance(value, int | float | Decimal | date | time) else str(value)


def _in_csv(cell: Any) -> str:
    value = _plain(cell)
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return escape_formula(value) if isinstance(value, str) else str(value)
