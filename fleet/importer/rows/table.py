"""Walk a file's sheets, and give the rows under each header by our columns' names."""

from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import chain, dropwhile, islice, pairwise, zip_longest
from typing import Any

from fleet.importer.columns.definitions import EVENTS
from fleet.importer.columns.header_row import Header, find_header, joined
from fleet.importer.columns.matching import Headings, kinds_headed_by, words_of
from fleet.importer.columns.vehicle_block import VehicleBlock
from fleet.importer.errors import Where
from fleet.importer.files import limits
from fleet.importer.files.sources import Cells, Source
from fleet.importer.parsers import cells
from fleet.importer.rows.fill_down import FillDown
from fleet.importer.rows.raw import RawRow, row_under

HEADER_WITHIN = 50  # rows
PROGRESS_EVERY = 5000

Numbered = Iterator[tuple[int, Cells]]


class Table:
    def __init__(self, source: Source, headings: Headings) -> None:
        self.source, self.headings, self.layout = source, headings, headings.layout
        self.headers: list[Header] = []
        self.totals: list[Where] = []
        self.footers: list[Where] = []
        self.sheet_rows: Counter[str] = Counter()

    def rows(self, progress: Callable[[float], None]) -> Iterator[RawRow]:
        """Afterwards, `headers` holds every header, with those whose sheet could not be read."""
        self.headers, self.totals, self.footers, self.sheet_rows = [], [], [], Counter()
        wanted, seen = {cells.spelling(name) for name in self.headings.options.sheets}, 0
        with closing(self.source.sheets()) as sheets:  # Windows cannot remove an open file
            for name, rows in sheets:
                self.sheet_rows[name] = 0
                if wanted and name and cells.spelling(name) not in wanted:
                    continue
                for row in self._without_last_sum(Sheet(self, name).rows(enumerate(rows, 1))):
                    self.sheet_rows[name] += 1
                    if (seen := seen + 1) % PROGRESS_EVERY == 0:
                        progress(seen / max(self.source.rows, seen))
                    yield row

    def _without_last_sum(self, rows: Iterator[RawRow]) -> Iterator[RawRow]:
        """Numbers alone are a total, if nothing follows them."""
        held = None
        for raw in rows:
            if held:
                yield held
            if not (held := raw if "date" not in raw.values and raw.is_numbers_alone else None):
                yield raw
        self.totals += [held.where] if held else []


def are_alike(tables: Sequence[Table], progress: Callable[[float], None]) -> bool:
    """Whether the tables hold the same values in the same columns, titles and footers aside."""

    def content(table: Table) -> Generator[Any]:
        yield from ((raw.where, raw.values, raw.units) for raw in table.rows(progress))
        yield [header.picks for header in table.headers]

    with ExitStack() as stack:
        contents = [stack.enter_context(closing(content(each))) for each in tables]
        return all(a == b for rows in zip_longest(*contents) for a, b in pairwise(rows))


class Sheet:
    """One pass over one sheet, which may hold several tables."""

    header: Header

    def __init__(self, table: Table, name: str) -> None:
        self.table, self.name, self.headings = table, name, table.headings
        self.blocks = VehicleBlock(table.headings)
        self.carrier = FillDown(table.source.merges.get(name, ()), self.headings.options.fill_down)
        self.titles: set[tuple[str, ...]] = set()  # which a printed report has on every page
        self.block: list[RawRow] = []  # the start of another vehicle's rows
        self.strayed = False  # the last row was no event, so it may have named another vehicle
        self.count = 0.0  # the latest row's own number
        self.after_gap = False
        self.repeated: tuple[int, Cells] = (-1, ())  # the latest header after the first

    def rows(self, rows: Numbered) -> Iterator[RawRow]:
        carrier = self.carrier
        for number, row in self._under_first_header(rows):
            carrier.see(number, row)
            raw = row_under(self.header, Where(self.name, number), row)
            if raw.is_plainly_data and number > self.header.where.row + 2:
                yield carrier.completed(raw)
            else:
                yield from self._sift(raw)
            self.after_gap = "date" not in raw.values and not _texts(row)
        yield from self._close_block()

    def _under_first_header(self, rows: Numbered) -> Numbered:
        stated = self.headings.options.header_row
        rows = rows if stated else dropwhile(lambda each: not _texts(each[1]), rows)
        numbered = list(islice(rows, (stated or 0) + HEADER_WITHIN))
        top = [row for _number, row in numbered]
        if not any(map(_texts, top)):
            return iter(())
        for row in top:
            limits.check_columns(len(row) if any(row[limits.MOST_COLUMNS :]) else 0)
        first, last, row = find_header(top, self.headings, stated and min(stated, len(top)) - 1)
        self._open(numbered[first][0], row, top[:first])
        if self.table.source.separator == ",":
            widths = (len(e) for e in top[last + 1 :] if len(e) >= len(row))
            self.header.width = min(widths, default=len(row))
        self.titles = {
            _texts(e) for e in top[:first] if not self.header.above or len(_texts(e)) < 2
        }
        self.titles -= {_texts([value]) for value in self.header.above.values()}
        for number, title in () if stated else reversed(numbered[:first]):
            if (raw := row_under(self.header, Where(self.name, number), title)).seems_an_event:
                self.header.record_above = raw.where
        if self.header.missing:
            self.header.sample = top[last:] if self.headings.score(row) == 0 else top[last + 1 :]
            return iter(())
        return chain(numbered[last + 1 :], rows)

    def _open(self, number: int, row: Cells, above: list[Cells] | None) -> None:
        """With `above` as None, the vehicle of the table before carries on."""
        header = Header(self.table.layout, Where(self.name, number), self.headings.read(row))
        header.rules = self.headings.rules_for([each.text for each in header.headings])
        limits.check_columns(len(header.headings))
        if header.layout is EVENTS and all(column != "vehicle" for _at, column in header.picks):
            header.above = self.header.above if above is None else self.blocks.read(above)
            if self.headings.options.vehicle_per_sheet and self.name:
                header.above = {"vehicle": self.name} | header.above
        self.table.headers.append(header)
        self.header = header

    def _sift(self, raw: RawRow) -> Iterator[RawRow]:
        header, number = self.header, raw.where.row
        in_blocks = header.layout is EVENTS and all(e != "vehicle" for _at, e in header.picks)
        if in_blocks and (first := "".join(_texts(raw.cells[:1])).rstrip(".")).isdecimal():
            self.strayed |= float(first) > self.count + 1  # a vehicle's number, and not a row's?
            self.count = float(first)
        if raw.is_filler or (number <= header.where.row + 2 and raw.numbers_the_columns):
            self.block += [raw] if self.block else []  # a vehicle's number may look like a row's
        elif self._continues_header(raw):
            pass
        elif not raw.is_dated and self._is_header(raw.cells):
            yield from self._next_table(raw)
        elif in_blocks and not raw.is_dated and (self.block or self.blocks.opens(raw.cells)):
            self.block.append(raw)
        elif raw.is_total:
            self.table.totals.append(raw.where)
            self.carrier.last = None
        elif raw.is_footer or (_texts(raw.cells) in self.titles and not raw.is_dated):
            self.table.footers.append(raw.where)
        else:
            yield from self._close_block()
            if self._heads_other_table(raw):
                self.header = replace(self.header, under=raw.where)
            raw = self.carrier.completed(row_under(self.header, raw.where, raw.cells))
            self.strayed = in_blocks and not raw.is_dated
            if self.strayed and len(raw.filled) == 1 and raw.filled[0][0] <= header.picks[0][0]:
                self._switch({})  # such as "Tram 102": what follows is not this vehicle's
            yield raw

    def _continues_header(self, raw: RawRow) -> bool:
        number, upper = self.repeated
        both = raw.where.row == number + 1 and joined(upper, raw.cells, self.headings)
        if both:
            self.table.headers.pop()
            self._open(number, both, None)
        return bool(both)

    def _next_table(self, raw: RawRow) -> Iterator[RawRow]:
        block = [each.cells for each in self.block]
        if not (is_named := self.blocks.has_vehicle_label(block)):
            yield from self._close_block()
        width = self.header.width and max(self.header.width, len(raw.cells))
        self._open(raw.where.row, raw.cells, block if is_named or self.strayed else None)
        self.header.width, self.repeated = width, (raw.where.row, raw.cells)
        self.block, self.strayed = [], False

    def _heads_other_table(self, raw: RawRow) -> bool:
        """Its rows might be readable under our headings, but as other values."""
        texts = _texts(raw.cells)
        if any(character.isdigit() for text in texts for character in text):
            return False
        is_wordy = self.after_gap and "date" in raw.values and len(texts) >= 3
        return is_wordy or bool(kinds_headed_by(raw.cells))

    def _is_header(self, row: Cells) -> bool:
        header, layout = self.header, self.table.layout
        texts = [words_of(cells.text(cell)[:200]) for cell in row[: len(header.headings)]]
        if texts == [words_of(each.text) for each in header.headings]:
            return True
        if layout is EVENTS:
            return self.headings.score(row) >= 3
        named = {self.headings.column_of(cell) for cell in row if isinstance(cell, str)}
        return len(named - {""}) > 1 and named >= set(layout.required)

    def _close_block(self) -> Iterator[RawRow]:
        """No header followed it, so a row of it that names no vehicle was meant as an event."""
        block, self.block = self.block, []
        rows = [each.cells for each in block]
        if self.blocks.has_vehicle_label(rows):
            self._switch(self.blocks.read(rows))
        for raw in (block[at] for at in self.blocks.strays(rows)):
            if raw.is_footer:
                self.table.footers.append(raw.where)
            elif not raw.is_filler:
                yield row_under(self.header, raw.where, raw.cells)

    def _switch(self, above: dict[str, str]) -> None:
        self.header = replace(self.header, above=above)
        self.table.headers.append(self.header)


def _texts(row: Cells) -> tuple[str, ...]:
    return tuple(filter(None, map(cells.text, row)))
