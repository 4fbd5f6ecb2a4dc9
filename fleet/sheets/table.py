"""Find a sheet's header among a file's rows, and read the rows under it."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from fleet.models import key_of
from fleet.sheets import cells
from fleet.sheets.files import Grid, read_grids
from fleet.sheets.problems import Problem, Refused, Where

HEADER_WITHIN = 50  # rows


class Holds(Enum):
    NAME = auto()
    TEXT = auto()
    KEYWORD = auto()
    NUMBER = auto()
    WHOLE_NUMBER = auto()
    DATE = auto()
    FLAG = auto()


@dataclass(frozen=True)
class Layout:
    columns: dict[str, Holds]
    required: tuple[str, ...]
    renamed: dict[str, str] = field(default_factory=dict)  # model field → column


@dataclass(frozen=True)
class Dialect:
    """What a file cannot always show for itself."""

    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None


@dataclass(frozen=True)
class Row:
    where: Where
    values: dict[str, Any]  # only the cells that are filled in


@dataclass
class Table:
    layout: Layout
    rows: list[Row] = field(default_factory=list)  # those whose every cell could be read
    problems: list[Problem] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def reject(self, row: Row, error: ValidationError, column: str = NON_FIELD_ERRORS) -> None:
        found = error.message_dict if hasattr(error, "error_dict") else {column: error.messages}
        for name, messages in found.items():
            shown = "" if name == NON_FIELD_ERRORS else self.layout.renamed.get(name, name)
            self.problems.append(Problem(" ".join(messages), row.where, shown))

    def refuse_if_faulty(self) -> None:
        if self.problems:
            raise Refused(*self.problems)


def read_table(content: bytes, layout: Layout, dialect: Dialect) -> Table:
    def header_score(row: Sequence[Any]) -> int:
        return len(set(map(_column_name, row)) & set(layout.columns))

    table = Table(layout)
    grids = read_grids(content, dialect.encoding, header_score)
    headers = {name: _find_header(grid, layout) for name, grid in grids.items()}
    if all(index is None for index in headers.values()):
        top = [row for grid in grids.values() for row in grid[:HEADER_WITHIN]]
        nearest = set(map(_column_name, max(top, key=header_score, default=[])))
        missing = ", ".join(name for name in layout.required if name not in nearest)
        raise Refused(Problem(_("The header row lacks these columns: %s.") % missing))
    for name, grid in grids.items():
        if (index := headers[name]) is None:
            table.notices.append(_("The sheet “%s” has other columns, and was not read.") % name)
        else:
            _read_sheet(table, name, grid, index, dialect)
    return table


def _column_name(cell: Any) -> str:
    return re.sub(r"[\s_-]+", "_", key_of(cells.text(cell)).strip("#*: "))


def _find_header(grid: Grid, layout: Layout) -> int | None:
    for index, row in enumerate(grid[:HEADER_WITHIN]):
        if set(layout.required) <= set(map(_column_name, row)):
            return index
    return None


def _read_sheet(table: Table, sheet: str, grid: Grid, header_index: int, dialect: Dialect) -> None:
    header = [_column_name(cell) for cell in grid[header_index]]
    _check_header(table, header, Where(sheet, header_index + 1))
    body = list(_body(table, sheet, grid, header_index, header))
    numeric = [
        at for at, name in enumerate(header) if table.layout.columns.get(name) == Holds.NUMBER
    ]
    shown = cells.decimal_mark(row[at] for _where, row in body for at in numeric)
    dialect = replace(dialect, decimal=dialect.decimal or shown)
    columns = {
        name: _read_column([row[index] for _where, row in body], holds, dialect)
        for index, name in enumerate(header)
        if (holds := table.layout.columns.get(name))
    }
    for number, (where, _row) in enumerate(body):
        values = {name: each[number] for name, each in columns.items() if each[number] is not None}
        problems = [
            Problem(value.reason, where, name)
            for name, value in values.items()
            if isinstance(value, cells.Unreadable)
        ]
        table.problems += problems
        if not problems:
            table.rows.append(Row(where, values))


def _check_header(table: Table, header: list[str], where: Where) -> None:
    known = table.layout.columns
    absent = [name for name in known if name not in header]
    for name in dict.fromkeys(filter(None, header)):
        if name in known:
            if header.count(name) > 1:
                table.problems.append(Problem(_("The column appears twice."), where, name))
        # A misspelt odometer column, silently passed over, would change every result.
        elif close := (
            difflib.get_close_matches(name, absent, 1, 0.8)
            or [each for each in absent if name.startswith(f"{each}_")]
        ):
            message = _("Did you mean “%s”? Rename the column, or remove it.") % close[0]
            table.problems.append(Problem(message, where, name))
        else:
            table.notices.append(_("The column “%s” is not known, and was not read.") % name)


def _body(
    table: Table, sheet: str, grid: Grid, header_index: int, header: list[str]
) -> Iterator[tuple[Where, list[Any]]]:
    """The rows under the header, each as wide as it is."""
    width = max(index for index, name in enumerate(header) if name) + 1
    for number, row in enumerate(grid[header_index + 1 :], header_index + 2):
        repeats_header = all(_column_name(c) == n for c, n in zip(row, header, strict=False))
        if repeats_header or not any(map(cells.text, row)):
            continue
        if any(map(cells.text, row[width:])):
            message = _("The row has more cells than the header. Is there a stray separator?")
            table.problems.append(Problem(message, Where(sheet, number)))
        else:
            yield Where(sheet, number), [*row, *[""] * (width - len(row))]


def _read_column(column: list[Any], holds: Holds, dialect: Dialect) -> list[Any]:
    match holds:
        case Holds.NAME:
            return cells.names(column)
        case Holds.TEXT:
            return cells.texts(column)
        case Holds.KEYWORD:
            return cells.keywords(column)
        case Holds.NUMBER:
            return cells.numbers(column, dialect.decimal)
        case Holds.WHOLE_NUMBER:
            return cells.whole_numbers(column, dialect.decimal)
        case Holds.DATE:
            return cells.dates(column, dialect.dates)
        case Holds.FLAG:
            return cells.flags(column)
