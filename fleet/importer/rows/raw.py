"""One unparsed row of a file: its cells by column, and whether it holds a record at all."""

import re
from typing import Any, NamedTuple

from fleet.importer.columns import vocabulary
from fleet.importer.columns.definitions import DATE_AND_ODOMETER, EVENTS, NUMERIC, Holds
from fleet.importer.columns.header_row import Header
from fleet.importer.columns.matching import Heading, words_of
from fleet.importer.errors import Where
from fleet.importer.files.sources import Cells
from fleet.importer.files.workbook_cells import Uncalculated
from fleet.importer.parsers import cells
from fleet.importer.parsers.dates import date_readings
from fleet.importer.parsers.units import amount_readings, unit_named

_DATE_FIRST = re.compile(r"(\d{1,4}([-./])\w{1,9}\2\d{1,4}(?: ?r\b\.?)?)[\s/,;|–-]+(.*)", re.DOTALL)
# A bare space also groups thousands, so it parts the two only after a year, a time or a unit.
_BETWEEN = re.compile(r"\s*[/;|\n(]\s*|,\s+|\s+[-–]\s+|(?:(?<=\d{4})|(?<=:\d\d)|(?<=[^\d\s]))\s+")


class RawRow(NamedTuple):
    header: Header
    where: Where
    cells: Cells
    values: dict[str, Any]  # by column, where the cell is filled in

    @property
    def overflows(self) -> bool:
        width = len(self.header.headings)
        if len(self.cells) <= width:
            return False
        return any(map(cells.text, self.cells[width:])) or self._has_split_number

    @property
    def units(self) -> dict[str, str]:
        """Of the numbers that do not name their own."""
        if not self.header.unit_columns:
            return self.header.units
        own: dict[str, str] = {}
        for at, column in self.header.unit_columns:
            unit = unit_named(cells.spelling(self.cells[at])) if at < len(self.cells) else None
            own |= {column: unit} if unit else {}
        return own | self.header.units

    @property
    def is_plainly_data(self) -> bool:
        """Asked of millions of rows, so that they are spared the questions below."""
        day = self.values.get("date")
        dated = day is not None and (type(day) is not str or day[0].isdigit())
        return dated and "vehicle" in self.values and not self.header.above

    @property
    def is_dated(self) -> bool:
        return bool(date_readings(self.values.get("date", "")))

    @property
    def seems_an_event(self) -> bool:
        """Rather than a title that has a date in it."""
        is_numbered = re.search(r"\d", str(self.values.get("vehicle", "")))
        is_told = self.values.keys() & {"event", "description"}
        return bool(self.is_dated and is_numbered and is_told)

    @property
    def filled(self) -> list[tuple[int, str]]:
        return [(at, text) for at, cell in enumerate(self.cells) if (text := cells.text(cell))]

    @property
    def is_filler(self) -> bool:
        """Blank, or a line of a printed form with only its number."""
        headings = self.header.headings
        return all(
            not text.strip(".…-_=/ ")
            or (at < len(headings) and _is_row_number(headings[at]) and text.rstrip(".").isdigit())
            for at, text in self.filled
        )

    @property
    def numbers_the_columns(self) -> bool:
        texts = [text.rstrip(".") for _at, text in self.filled]
        counted = [str(at + 1) for at in range(len(texts))]
        return len(texts) >= max(3, len(self.header.picks)) and texts == counted

    @property
    def is_total(self) -> bool:
        """It says so, and has besides only figures and the name of what it sums up."""
        layout, said = self.header.layout, False
        if self.is_dated:
            return False
        if len(layout.required) == 1:  # a code or a depot may be called anything
            name = cells.spelling(self.values.get(layout.required[0], ""))
            if name:
                return ":" in name and bool(re.fullmatch(vocabulary.TOTALS, name))
        is_named = layout is not EVENTS and all(each in self.values for each in layout.required)
        for at, text in self.filled:
            column = self.header.headings[at].column if at < len(self.header.headings) else ""
            is_words = layout.columns.get(column) == Holds.TEXT or column in vocabulary.IN_WORDS
            pattern = vocabulary.BARE_TOTALS if is_words or is_named else vocabulary.TOTALS
            if re.fullmatch(pattern, cells.spelling(text)):
                said |= not is_named or column in layout.required
            elif is_words and not amount_readings(text):
                return False
        return said

    @property
    def is_footer(self) -> bool:
        """A page number, a signature or the like."""
        filled = self.filled
        if not filled or not re.match(vocabulary.FOOTERS, cells.spelling(filled[0][1])):
            return False
        return not (self.is_dated and self.values.keys() & {"event", "description"})

    @property
    def is_numbers_alone(self) -> bool:
        """As a total with no label is. An odometer alone is no sum of anything."""
        own = self.values.keys() - self.header.above
        if "date" in own or not own - {"odometer"}:
            return False
        return all(self.header.layout.columns[column] in NUMERIC for column in own)

    @property
    def _has_split_number(self) -> bool:
        """An unquoted 9,99 takes two cells, and pushes only an empty one past the header."""
        row, holds = self.cells, self.header.layout.columns
        return 0 < self.header.width < len(row) and any(
            holds.get(column) in NUMERIC
            and re.search(r"\d,\d", f"{row[at][-1:]},{row[at + 1][:1]}")
            for at, column in self.header.picks
        )


def row_under(header: Header, where: Where, row: Cells) -> RawRow:
    values, width = dict(header.above), len(row)
    for at, column in header.picks:
        if at >= width or (cell := row[at]) == "" or (type(cell) is str and cell.isspace()):
            continue
        if at in header.foreign_text and cells.spelling(cell) in cells.NO_VALUE:
            continue
        if column == DATE_AND_ODOMETER:
            values |= _date_and_odometer(cell)
        elif column not in values or isinstance(cell, Uncalculated):
            values[column] = cell
        elif not isinstance(values[column], Uncalculated):  # text may come from several columns
            values[column] = f"{cells.text(values[column])}; {cells.text(cell)}"
    return RawRow(header, where, row, values)


def _is_row_number(heading: Heading) -> bool:
    return not heading.column and words_of(heading.text) in (*vocabulary.ROW_NUMBERS, "#")


def _date_and_odometer(cell: Any) -> dict[str, Any]:
    if re.fullmatch(r"\d{1,7}([.,]\d+)?", text := cells.text(cell)):  # not Excel's serial of a day
        return {"odometer": cell}
    if not isinstance(cell, str) or date_readings(cell):
        return {"date": cell}
    splits = [
        (text[: e.start()], text[e.end() :].rstrip(")")) for e in _BETWEEN.finditer(text[:99])
    ]
    usual = [(match[1], match[3])] if (match := _DATE_FIRST.fullmatch(text)) else []
    for day, rest in (*usual, *splits, *((after, before) for before, after in splits)):
        if "(" not in rest and ":" not in rest and date_readings(day) and amount_readings(rest):
            return {"date": day, "odometer": rest}
    day, rest, *_more = usual[0] if usual else [*re.split(r"\s*[/;|\n]\s*", text, maxsplit=1), ""]
    return {name: part for name, part in (("date", day), ("odometer", rest)) if part}
