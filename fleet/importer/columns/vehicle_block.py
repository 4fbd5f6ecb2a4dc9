"""Read the block above a table that names the vehicle of all its rows (the papers' Tab. 1)."""

import re
from collections.abc import Iterator
from typing import Any

from fleet.importer.columns import vocabulary
from fleet.importer.columns.matching import Headings, words_of
from fleet.importer.files.sources import Cells
from fleet.importer.parsers import cells

ABOVE = ("vehicle", "vehicle_type")


class VehicleBlock:
    def __init__(self, headings: Headings) -> None:
        self.headings = headings

    def opens(self, row: Cells) -> bool:
        return self._is_label(next((cell for cell in row if cells.text(cell)), ""))

    def has_vehicle_label(self, rows: list[Cells]) -> bool:
        return any(self._parts(cell)[0] == "vehicle" for row in rows for cell in row)

    def read(self, rows: list[Cells]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for column, value, _number in self._values(rows):
            found.setdefault(column, value)
        return found

    def strays(self, rows: list[Cells]) -> list[int]:
        """The places of the rows that have neither a label nor a label's value."""
        used = {number for _column, _value, number in self._values(rows)}
        return [at for at, row in enumerate(rows) if at not in used and not self.opens(row)]

    def _values(self, rows: list[Cells]) -> Iterator[tuple[str, Any, int]]:
        """A label's value is in its own cell, in the next one to its right, or under it."""
        for number, row in enumerate(rows):
            for at, cell in enumerate(row):
                column, own = self._parts(cell)
                if not column:
                    continue
                right = next(((e, number) for e in row[at + 1 :] if _is_filled(e)), ("", 0))
                lower = enumerate(rows[number + 1 :], number + 1)
                under = next(
                    ((e[at], n) for n, e in lower if len(e) > at and _is_filled(e[at])), ("", 0)
                )
                beside = [e for e in (right, under) if e[0] != "" and not self._is_label(e[0])]
                if column == "vehicle":  # the other one is a label that we do not know
                    beside.sort(key=lambda each: not re.search(r"\d", str(each[0])))
                for value, place in [(own, number)] if _is_filled(own) else beside[:1]:
                    yield column, value, place

    def _parts(self, cell: Any) -> tuple[str, str]:
        """The column that a cell is the label of, and any value that follows within it."""
        text = cells.text(cell)[:200]
        splits = [text.partition(":"), text.partition("\n")]
        if re.search(r" \S*\d\S*$", text):
            splits.append(text.rpartition(" "))
        for label, _mark, own in splits:
            if (column := self.headings.column_of(label)) in ABOVE:
                return column, re.sub(r"^[\s.…_]+|[.…_]{2,}\s*$", "", own)
        return "", ""

    def _is_label(self, cell: Any) -> bool:
        label = words_of(str(cell).partition(":")[0][:200])
        return bool(self._parts(cell)[0] or re.fullmatch(vocabulary.BLOCK_LABELS, label))


def _is_filled(cell: Any) -> bool:
    return bool(cells.text(cell).strip(".…_: "))
