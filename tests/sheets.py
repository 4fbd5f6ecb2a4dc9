"""Files as people save them, and an import of one."""

import csv
import io
import tempfile
from datetime import date, time
from pathlib import Path

import xlsxwriter
import xlwt
from odf import table
from odf.opendocument import OpenDocumentSpreadsheet
from odf.text import P

from fleet.importer.options import Options
from fleet.importer.services import import_file
from fleet.models import Event


def load(content, kind="events", bad_rows=None, **options):
    """The report of the import."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return import_file(kind, path, Options(**options), bad_rows=bad_rows).report


def logged(*fields):
    rows = Event.objects.order_by("id").values_list(*fields, flat=len(fields) == 1)
    return list(rows)


def delimited(rows, separator=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(rows)
    return text.getvalue()


def xlsx(merged=(), **sheets):
    content = io.BytesIO()
    options = {"default_date_format": "dd/mm/yy", "strings_to_formulas": False}
    with xlsxwriter.Workbook(content, options) as book:
        clock = book.add_format({"num_format": "hh:mm"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for area in merged:
                sheet.merge_range(area, "")
            for number, row in enumerate(rows):
                for at, cell in enumerate(row):
                    sheet.write(number, at, cell, clock if isinstance(cell, time) else None)
    return content.getvalue()


def xls(**sheets):
    book, content = xlwt.Workbook(), io.BytesIO()
    styles = {date: xlwt.easyxf(num_format_str="D-MMM-YY"), None: xlwt.easyxf()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for at, cell in enumerate(row):
                sheet.write(number, at, cell, styles.get(type(cell), styles[None]))
    book.save(content)
    return content.getvalue()


def ods(**sheets):
    book, content = OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in row or [""]:
                line.addElement(_ods_cell(value))
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.write(content)
    return content.getvalue()


def _ods_cell(value):
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, int | float):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string") if value else table.TableCell()
    if value:
        cell.addElement(P(text=value))
    return cell
