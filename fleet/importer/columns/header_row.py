"""Find the row of headings among a sheet's first rows. It may run over two lines."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any

from fleet.importer.columns import vocabulary
from fleet.importer.columns.definitions import DATE_AND_ODOMETER, EVENTS, Holds, Layout
from fleet.importer.columns.matching import KNOWN, Heading, Headings, is_export, words_of
from fleet.importer.errors import Where
from fleet.importer.files.sources import Cells
from fleet.importer.options import Options
from fleet.importer.parsers import cells
from fleet.importer.parsers.dates import date_readings
from fleet.importer.parsers.units import unit_named

_PATTERN = re.compile(r"[dmyrhjtдмгч]{2,4}( [dmyrhjtsдмгч]{2,4})+|yes no|tak nie")


@dataclass(eq=False)
class Header:
    layout: Layout
    where: Where
    headings: list[Heading]
    width: int = 0  # the cells that its rows have, empty ones included
    above: dict[str, Any] = field(default_factory=dict)
    under: Where | None = None  # the headings of some other table, which these rows follow
    record_above: Where | None = None  # a row above it that is more than a title
    sample: list[Cells] = field(default_factory=list)  # its first rows, if they cannot be read
    rules: Options = field(default_factory=Options)

    @cached_property
    def picks(self) -> list[tuple[int, str]]:
        return [(at, each.column) for at, each in enumerate(self.headings) if each.column]

    @cached_property
    def unnamed(self) -> list[int]:
        return [at for at, each in enumerate(self.headings) if not (each.text or each.column)]

    @cached_property
    def units(self) -> dict[str, str]:
        return {self.layout.parts_of(e.column)[-1]: e.unit for e in self.headings if e.unit}

    @cached_property
    def unit_columns(self) -> list[tuple[int, str]]:
        """Those that give, row by row, the unit of another."""
        known = ((at, e) for at, e in enumerate(self.headings) if not e.column and e.basis == KNOWN)
        return [(at, of) for at, e in known if (of := vocabulary.UNIT_OF.get(words_of(e.text)))]

    @cached_property
    def columns(self) -> set[str]:
        by_range = ["type"] if self.rules.ranges and self.layout is not EVENTS else []
        return {*self.above, *self.every, *self._picked, *by_range}

    @cached_property
    def every(self) -> dict[str, str]:
        """The values of all its rows. A remembered one gives way to a column that the file has."""
        return {name: value for name, value in self.rules.every.items() if name not in self._picked}

    @cached_property
    def _picked(self) -> set[str]:
        return {part for _at, column in self.picks for part in self.layout.parts_of(column)}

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

    @cached_property
    def joins_lines(self) -> bool:
        """Not in our own export, nor where a row is split into jobs that name no component."""
        split = self.rules.split
        is_apart = self.rules.lines_apart or (split and "component" not in split)
        return not (is_apart or is_export([each.text for each in self.headings]))

    @property
    def missing(self) -> list[str]:
        missing = [column for column in self.layout.required if column not in self.columns]
        undescribed = self.layout is EVENTS and not self.columns & {"event", "description"}
        return missing + ["event"] * undescribed

    def heading_of(self, column: str) -> str:
        """The file's own name for it."""
        own = (e.text for e in self.headings if column in self.layout.parts_of(e.column))
        return next(own, column)


def find_header(top: list[Cells], headings: Headings, at: int | None) -> tuple[int, int, Cells]:
    """Return the header's first line, last line and cells. `at` is its line, if that is stated."""
    stated = at is not None
    at = _likeliest(top, headings) if at is None else at
    for first in (at, at - 1) if at and not stated else (at,):
        if first + 1 < len(top) and (both := joined(top[first], top[first + 1], headings)):
            return first, first + 1, both
    return at, at, top[at]


def joined(upper: Cells, lower: Cells, headings: Headings) -> Cells | None:
    """Two lines as one row of headings, if the second has units, or they say more together."""
    pairs = [(cells.text(a), cells.text(b)) for a, b in zip_longest(upper, lower, fillvalue="")]
    above, below = ([pair[at] for pair in pairs if pair[at]] for at in (0, 1))
    if len(above) < 2 or not below or any(map(_is_value, above + below)):
        return None
    both, group, known, layout = [], "", headings.column_of, headings.layout
    upper_score, lower_score = headings.score(upper), headings.score(lower)
    for over, under in pairs:
        group = over or group  # a heading that is merged over several columns stands in the first
        if whole := under and next(filter(known, (f"{group} {under}", f"{under} {group}")), ""):
            both.append(whole)
        elif under and layout is not EVENTS and known(over) in layout.required:
            return None  # it is the first record
        elif not under or _is_hint(under):
            both.append(f"{over} {under}".strip() if _has_unit(under) else over)
        elif known(under) or (known(over) and upper_score <= lower_score):  # a label, then
            both.append(under)
        else:
            both.append(over if known(over) else f"{over} {under}")
    says_more = headings.score(both) > max(upper_score, lower_score)
    return both if says_more or all(map(_is_hint, below)) else None


def _likeliest(top: list[Cells], headings: Headings) -> int:
    """The first that would do. Failing that, the widest, as a block above it has headings too."""
    for at, row in enumerate(top):
        columns, layout = headings.columns_in(row), headings.layout
        if layout is EVENTS:
            is_dated = DATE_AND_ODOMETER in columns or {"vehicle", "date"} <= columns
            would_do = is_dated and bool(columns & {"event", "description"})
        else:
            would_do = len(layout.required) > 1 and columns >= set(layout.required)
        if would_do and not any(_is_value(cells.text(cell)) for cell in row):
            return at

    def merit(at: int) -> tuple[bool, int, int, int]:
        words = [cell for cell in top[at] if isinstance(cell, str) and cell.strip()]
        lettered, score = sum(not _is_value(each) for each in words), headings.score(top[at])
        return score >= min(2, len(headings.layout.required)), score * (score > 1), lettered, -at

    return max(range(len(top)), key=merit)


def _is_value(text: str) -> bool:
    return bool(cells.decimal_readings(text) or date_readings(text))


def _has_unit(text: str) -> bool:
    words = [word for word in words_of(text).split() if word not in ("in", "w")]
    return bool(words) and all(unit_named(e) or e in vocabulary.THOUSANDS for e in words)


def _is_hint(text: str) -> bool:
    return _has_unit(text) or bool(_PATTERN.fullmatch(words_of(text))) or text in ("-", "[-]")
