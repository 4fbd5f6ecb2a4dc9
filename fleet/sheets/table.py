"""Find the headings among a file's rows, and give the rows under them by our columns' names."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

from fleet.sheets import cells, limits, vocabulary
from fleet.sheets.dates import date_readings
from fleet.sheets.files import Cells, Source
from fleet.sheets.headings import Heading, Headings, words_of
from fleet.sheets.layouts import DATE_AND_ODOMETER, EVENTS, NUMERIC, Holds, Layout
from fleet.sheets.problems import Where

HEADER_WITHIN = 50  # rows
PROGRESS_EVERY = 5000
ABOVE = ("vehicle", "vehicle_type")  # what a block above the table may give for all of its rows
_DATE_FIRST = re.compile(r"(\d{1,4}([-./])\w{1,9}\2\d{1,4}(?: ?r\b\.?)?)[\s/,;|–-]+(.*)", re.DOTALL)


@dataclass(eq=False)
class Header:
    layout: Layout
    where: Where
    headings: list[Heading]
    above: dict[str, Any] = field(default_factory=dict)
    sample: list[Cells] = field(default_factory=list)  # its first rows, if they cannot be read

    @cached_property
    def picks(self) -> list[tuple[int, str]]:
        return [(at, each.column) for at, each in enumerate(self.headings) if each.column]

    @cached_property
    def units(self) -> dict[str, str]:
        parts = self.layout.combined
        return {parts.get(e.column, (e.column,))[-1]: e.unit for e in self.headings if e.unit}

    @cached_property
    def columns(self) -> set[str]:
        parts = (self.layout.combined.get(column, (column,)) for _at, column in self.picks)
        return {*chain(*parts), *self.above}

    @cached_property
    def foreign_text(self) -> set[int]:
        """Columns of another program's text, in which "NA" is no text."""
        return {
            at
            for at, column in self.picks
            if self.layout.columns.get(column) == Holds.TEXT
            and words_of(self.headings[at].text) != column
        }

    @cached_property
    def is_paper_sheet(self) -> bool:
        """One of the two of Smolnik et al., which people fill in with their own words."""
        return any(column == DATE_AND_ODOMETER for _at, column in self.picks)

    @property
    def missing(self) -> list[str]:
        missing = [column for column in self.layout.required if column not in self.columns]
        undescribed = self.layout is EVENTS and not self.columns & {"event", "description"}
        return missing + ["event"] * undescribed

    def heading_of(self, column: str) -> str:
        """The file's own name for it."""
        parts = self.layout.combined
        own = (e.text for e in self.headings if column in parts.get(e.column, (e.column,)))
        return next(own, column)


class RawRow(NamedTuple):
    header: Header
    where: Where
    cells: Cells
    values: dict[str, Any]  # by column, where the cell is filled in

    @property
    def overflows(self) -> bool:
        width = len(self.header.headings)
        return len(self.cells) > width and any(map(cells.text, self.cells[width:]))


class Table:
    def __init__(self, source: Source, headings: Headings) -> None:
        self.source, self.headings, self.layout = source, headings, headings.layout
        self.headers: list[Header] = []
        self.totals: list[Where] = []
        self.sheet_rows: Counter[str] = Counter()

    def rows(self, progress: Callable[[float], None]) -> Iterator[RawRow]:
        """Afterwards, `headers` holds every header, with those whose sheet could not be read."""
        self.headers, self.totals, self.sheet_rows = [], [], Counter()
        wanted, seen = {cells.spelling(name) for name in self.headings.options.sheets}, 0
        for name, rows in self.source.sheets():
            self.sheet_rows[name] = 0
            if wanted and name and cells.spelling(name) not in wanted:
                continue
            for row in self._sheet(name, enumerate(rows, 1)):
                self.sheet_rows[name] += 1
                if (seen := seen + 1) % PROGRESS_EVERY == 0:
                    progress(seen / max(self.source.rows, seen))
                yield row

    def _sheet(self, name: str, rows: Iterator[tuple[int, Cells]]) -> Iterator[RawRow]:
        stated = self.headings.options.header_row
        top = list(islice(rows, stated or HEADER_WITHIN))
        if not any(any(map(cells.text, row)) for _number, row in top):
            return
        at = len(top) - 1 if stated else self._likeliest_header([row for _number, row in top])
        header = self._header(Where(name, at + 1), top[at][1], [row for _number, row in top[:at]])
        if header.missing:
            header.sample = [row for _number, row in top[at + 1 :]]
            return
        block: list[Cells] = []  # the start of another vehicle's table on the same sheet
        held: RawRow | None = None  # numbers alone are a total, if nothing follows them
        for number, row in chain(top[at + 1 :], rows):
            raw = RawRow(header, Where(name, number), row, self._values(header, row))
            if block or not self._is_plainly_data(raw):
                if self._is_header(row, header):
                    header, block = self._header(raw.where, row, block, header), []
                    continue
                if block or (header.above and self._above([row], labels=True)):
                    block.append(row)
                    continue
                if self._is_filler(raw):
                    continue
                if self._is_total(raw):
                    self.totals.append(raw.where)
                    continue
            if held:
                yield held
            if not (held := raw if self._is_numbers_alone(raw) else None):
                yield raw
        self.totals += [held.where] if held else []
        for offset, row in enumerate(block, 1 - len(block)):  # no table followed, so none is lost
            if any(map(cells.text, row)):
                yield RawRow(header, Where(name, number + offset), row, {})

    def _likeliest_header(self, top: list[Cells]) -> int:
        """A block above the table has some known headings too, but the table's row is wider."""

        def merit(at: int) -> tuple[bool, int, int, int]:
            words = [cell for cell in top[at] if isinstance(cell, str) and cell.strip()]
            lettered = sum(not cells.decimal_readings(e) and not date_readings(e) for e in words)
            score = self.headings.score(top[at])
            return score >= min(2, len(self.layout.required)), score * (score > 1), lettered, -at

        return max(range(len(top)), key=merit)

    def _header(
        self, where: Where, row: Cells, above: list[Cells], before: Header | None = None
    ) -> Header:
        header = Header(self.layout, where, self.headings.read(row))
        limits.check_columns(len(header.headings))
        if self.layout is EVENTS and all(column != "vehicle" for _at, column in header.picks):
            header.above = self._above(above) if above or not before else before.above
        self.headers.append(header)
        return header

    def _above(self, rows: list[Cells], labels: bool = False) -> dict[str, Any]:
        """A label's value is after a colon, in the next cell to its right, or under it."""
        found: dict[str, Any] = {}
        for number, row in enumerate(rows):
            for at, cell in enumerate(row):
                label, _colon, own = str(cell).partition(":")
                column = next((each for each in ABOVE if self.headings.is_label(label, each)), None)
                if not column:
                    continue
                right = next((each for each in row[at + 1 :] if cells.text(each)), "")
                under = [*rows[number + 1 : number + 2], ()][0][at : at + 1]
                for value in (own, "" if self._is_block_label(right) else right, *under):
                    if labels or (cells.text(value) and not self._is_block_label(value)):
                        found.setdefault(column, value)
        return found

    def _is_block_label(self, cell: Any) -> bool:
        label = str(cell).partition(":")[0]
        others = re.search("^informacje|przedsiębiorstwa|company|information", words_of(label))
        return bool(others) or any(self.headings.is_label(label, each) for each in ABOVE)

    def _values(self, header: Header, row: Cells) -> dict[str, Any]:
        values, width = dict(header.above), len(row)
        for at, column in header.picks:
            if at >= width or (cell := row[at]) == "" or (type(cell) is str and cell.isspace()):
                continue
            if at in header.foreign_text and cells.spelling(cell) in cells.NO_VALUE:
                continue
            if column == DATE_AND_ODOMETER:
                values |= _date_and_odometer(cell)
            else:  # only text may come from several columns
                values[column] = (
                    f"{values[column]}; {cells.text(cell)}" if column in values else cell
                )
        return values

    def _is_plainly_data(self, raw: RawRow) -> bool:
        """Asked of millions of rows, so that they are spared the questions below."""
        day = raw.values.get("date")
        dated = day is not None and (type(day) is not str or day[0].isdigit())
        return dated and "vehicle" in raw.values and not raw.header.above

    def _is_header(self, row: Cells, header: Header) -> bool:
        texts = [words_of(cells.text(cell)[:200]) for cell in row[: len(header.headings)]]
        if texts == [words_of(each.text) for each in header.headings]:
            return True
        return self.layout is EVENTS and self.headings.score(row) >= 3

    def _is_filler(self, raw: RawRow) -> bool:
        """Blank, or a line of a printed form with only its number."""
        filled = [(at, text) for at, cell in enumerate(raw.cells) if (text := cells.text(cell))]
        headings = raw.header.headings
        return all(
            not text.strip(".…-_= ")
            or (at < len(headings) and _is_row_number(headings[at]) and text.rstrip(".").isdigit())
            for at, text in filled
        )

    def _is_total(self, raw: RawRow) -> bool:
        def says_total(cell: Any) -> bool:
            return bool(re.fullmatch(vocabulary.TOTALS, cells.spelling(cell)))

        if not any(map(says_total, raw.cells)) or date_readings(raw.values.get("date", "")):
            return False
        names = [raw.values.get(column, "") for column in self.layout.required]
        lacks_name = any(says_total(each) or each == "" for each in names)
        is_record = len(names) > 1 and all(names) and self.layout is not EVENTS
        return lacks_name and not is_record and (len(names) > 1 or ":" in str(names[0]))

    def _is_numbers_alone(self, raw: RawRow) -> bool:
        if "date" in raw.values or not (own := raw.values.keys() - raw.header.above):
            return False
        return all(self.layout.columns[column] in NUMERIC for column in own)


def _is_row_number(heading: Heading) -> bool:
    return not heading.column and words_of(heading.text) in (*vocabulary.ROW_NUMBERS, "#")


def _date_and_odometer(cell: Any) -> dict[str, Any]:
    if not isinstance(cell, str) or date_readings(cell):
        return {"date": cell}
    if match := _DATE_FIRST.fullmatch(cell.strip()):
        day, rest = match[1], match[3]
    else:
        day, rest, *_more = [*re.split(r"\s*[/;|\n]\s*", cell.strip(), maxsplit=1), ""]
    return {name: part for name, part in (("date", day), ("odometer", rest)) if part}
