"""Read what calamine omits from a workbook: errors, uncalculated formulas and number formats.

Each reader gives only the cells that calamine's values would get wrong, row by row. Its sheets
must be asked for in their order.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

import xlrd

from fleet.importer.files.number_formats import Shown, in_words, shown
from fleet.importer.files.workbook_cells import Uncalculated, significant

Detail = tuple[int, int, Any]  # its row and its column, both counted from 0, and the cell

# The formats that a file names only by number. The others are dates, or plain numbers, or are in
# the currency of whichever computer opens the file.
BUILT_IN = {9: "0%", 10: "0%"} | dict.fromkeys([18, 19, 20, 21, 45, 46, 47], "h:mm")

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_NUMBER_IN_TEXT = re.compile(r"(\D*)(\d(?:[\d\s.,'’]*\d)?)(\D*)")


def details_of(path: Path) -> "_Xlsx | _Xls | _Ods | None":
    """Open a workbook's details. An xlsb, or an xls that only calamine can open, gives None."""
    with path.open("rb") as file:
        is_zip = file.read(2) == b"PK"
    if not is_zip:
        try:
            return _Xls(path)
        except Exception:  # xlrd fails in many ways on the files of lesser programs
            return None
    archive = zipfile.ZipFile(path)
    if "content.xml" in archive.namelist():
        return _Ods(archive)
    return None if "xl/workbook.bin" in archive.namelist() else _Xlsx(archive)


class _Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        path = next(
            (path for kind, path in self._links("").values() if kind == "officeDocument"),
            "xl/workbook.xml",
        )
        book, links = self._xml(path), self._links(path)
        self.sheets = {
            sheet.get("name"): links[link][1]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for name, link in sheet.items()
            if name.endswith("}id") and link in links
        }
        self.counts_from_1904 = _is_set(book, "workbookPr", "date1904")
        # Programs that cannot calculate store 0 for each formula, and leave this request.
        self.awaits_calculation = _is_set(book, "calcPr", "fullCalcOnLoad")
        styles = self._xml(dict(links.values()).get("styles", "xl/styles.xml"))
        codes = {str(number): code for number, code in BUILT_IN.items()} | {
            each.get("numFmtId", ""): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        self.formats = {
            str(at): codes.get(style.get("numFmtId", ""), "")
            for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        }

    def cells(self, sheet: str) -> Iterator[Detail]:
        number = 0
        for _event, row in iterparse(self.archive.open(self.parts[self.sheets[sheet]])):
            if row.tag.endswith("}row"):
                number, space = int(row.get("r", number + 1)), row.tag.removesuffix("row")
                named, since = "A", -1  # a cell with no address follows the one before it
                for cell in row:
                    named, since = (cell.get("r", ""), 0) if cell.get("r") else (named, since + 1)
                    if (value := self._cell(cell, space)) is not None:
                        yield number - 1, _column(named) + since, value
                row.clear()

    def _cell(self, cell: Element, space: str) -> Shown | Uncalculated:
        kind, stored = cell.get("t", "n"), cell.findtext(f"{space}v")
        if (formula := cell.findtext(f"{space}f")) is not None and kind != "inlineStr":
            is_missing = stored is None or (not stored and kind != "str")
            if is_missing or (stored == "0" and kind == "n" and self.awaits_calculation):
                return Uncalculated(formula)
        if kind == "e":
            return stored
        code = self.formats.get(cell.get("s", "0"))
        if not (code and stored and kind == "n"):
            return None
        try:
            return shown(float(stored), code)
        except ValueError:  # some programs store text as a number
            return None

    def _xml(self, path: str) -> Element:
        return fromstring(self.archive.read(self.parts[path]) if path in self.parts else "<none/>")

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """By its id, the kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
                .lstrip("/")
                .lower(),
            )
            for link in self._xml(posixpath.join(folder, "_rels", f"{name}.rels"))
        }


def _is_set(book: Element, tag: str, name: str) -> bool:
    return any(each.get(name) in ("1", "true") for each in book.iterfind(f"{{*}}{tag}"))


def _column(address: str) -> int:
    letters = reversed(address.rstrip("0123456789").upper())
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters)) - 1


class _Xls:
    def __init__(self, path: Path) -> None:
        self.book = xlrd.open_workbook(
            path, io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        self.counts_from_1904 = bool(self.book.datemode)
        codes = BUILT_IN | {
            number: each.format_str or ""
            for number, each in self.book.format_map.items()
            if each.format_str != xlrd.formatting.std_format_strings.get(number)
        }
        self.formats = {at: codes.get(e.format_key, "") for at, e in enumerate(self.book.xf_list)}

    def cells(self, sheet: str) -> Iterator[Detail]:
        for number, row in enumerate(self.book.sheet_by_name(sheet).get_rows()):
            for at, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    yield number, at, xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    value = shown(cell.value, self.formats.get(cell.xf_index, ""))
                    if value is not None:
                        yield number, at, value
        self.book.unload_sheet(sheet)


class _Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.events = iterparse(archive.open("content.xml"), ("start", "end"))
        self.counts_from_1904 = False  # it is known once the first sheet has been reached

    def cells(self, sheet: str) -> Iterator[Detail]:
        name, number = None, 0
        for event, element in self.events:
            if element.tag == f"{_TABLE}null-date":
                self.counts_from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif element.tag == f"{_TABLE}table":
                if event == "end" and name == sheet:
                    return
                name, number = element.get(f"{_TABLE}name"), 0
            elif element.tag == f"{_TABLE}table-row" and event == "end":
                height = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if name == sheet and (found := list(_ods_row(element))):
                    yield from ((number + e, *cell) for e in range(height) for cell in found)
                number += height
                element.clear()


def _ods_row(row: Element) -> Iterator[tuple[int, Any]]:
    at = 0
    for cell in row:
        width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (value := _ods_cell(cell)) is not None:
            yield from ((at + each, value) for each in range(width))
        at += width


def _ods_cell(cell: Element) -> Shown | Uncalculated:
    """It holds its text as shown, beside its value."""
    kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
    paragraph = cell.find(_PARAGRAPH)
    text = "" if paragraph is None else "".join(paragraph.itertext()).strip()
    if formula and not kind and paragraph is None:
        return Uncalculated(formula.partition("=")[2])
    if formula and re.fullmatch(r"#[^\d#\s]\S*|Err:\d+", text):
        return text
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(each or 0) for each in parts.groups()[1:])
        serial = timedelta(days, seconds, 0, 0, minutes, hours) / timedelta(-1 if parts[1] else 1)
        return shown(serial, "h:mm")
    if kind not in ("float", "percentage", "currency"):
        return None
    number = float(cell.get(f"{_OFFICE}value", 0))
    if paragraph is None:
        currency = cell.get(f"{_OFFICE}currency", "")
        return shown(number, "0%" if kind == "percentage" else f'0 "{currency}"')
    return _as_shown(significant(number).scaleb(2 * (kind == "percentage")), text)


def _as_shown(number: Decimal, text: str) -> Shown:
    if re.search(r"\d[Ee][+-]\d|\d/\d+$", text) or (number and not text):
        return None
    if parts := _NUMBER_IN_TEXT.fullmatch(text):
        before, digits, after = parts.groups()
        figures = Decimal(re.sub(r"\D", "", digits))
        *groups, last = re.split(r"\D", digits)
        places = {len(last) if groups else 0} | ({0} if len(last) == 3 else set())
        if any(abs(abs(number).scaleb(each) - figures) < 1 for each in places):  # not scaled
            cell = in_words(number, before, digits, after)
            return cell if cell.unit or re.match(r"0\d", digits) else None
    return text
