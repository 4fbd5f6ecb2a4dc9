"""Fill a cell from the one above if it is merged, a ditto mark or, on request, empty."""

from collections.abc import Collection, Iterable
from typing import Any

from fleet.importer.columns.definitions import DATE_AND_ODOMETER, EVENTS, SUMMED, Holds
from fleet.importer.files.sources import Cells, Merge
from fleet.importer.parsers import cells
from fleet.importer.rows.raw import RawRow, row_under

DITTO = frozenset(['"', "''", "”", "„", "〃", '-"-', "-„-", "-//-", "-||-", "jw.", "j.w.", "ditto"])


class FillDown:
    def __init__(self, merges: Iterable[Merge], fill_down: Collection[str]) -> None:
        self.fill_down = fill_down
        self.last: RawRow | None = None  # the record above
        self._starts: dict[int, list[tuple[int, int]]] = {}
        self._open: dict[int, tuple[int, Any]] = {}  # a column's place → its last row, and value
        for top, bottom, at in merges:
            self._starts.setdefault(top, []).append((at, bottom))

    def see(self, number: int, row: Cells) -> None:
        if self._open:
            self._open = {at: each for at, each in self._open.items() if each[0] >= number}
        for at, bottom in self._starts.get(number, ()):
            self._open[at] = bottom, row[at]

    def completed(self, raw: RawRow) -> RawRow:
        if (self._open or self.fill_down or not DITTO.isdisjoint(raw.cells)) and _is_own(raw):
            row = [*raw.cells, *[""] * (len(raw.header.headings) - len(raw.cells))]
            for at, column in raw.header.picks:
                row[at] = self._cell(raw, at, column, row[at])
            raw = row_under(raw.header, raw.where, row)
        self.last = raw
        return raw

    def _cell(self, raw: RawRow, at: int, column: str, cell: Any) -> Any:
        layout, last = raw.header.layout, self.last
        holds, is_empty = layout.columns.get(column), not cells.text(cell)
        if is_empty and at in self._open:
            # One bill or one stoppage for several events is counted once.
            is_sum = layout is EVENTS and holds in SUMMED
            return cell if is_sum else self._open[at][1]
        if not last or last.header is not raw.header or at >= len(last.cells):
            return cell
        fills = is_empty and column in self.fill_down
        if is_empty and column == DATE_AND_ODOMETER and "date" in self.fill_down:
            vehicle = last.values.get("vehicle")
            fills = raw.values.get("vehicle", vehicle) == vehicle  # its odometer comes along
        return last.cells[at] if fills or (cell in DITTO and holds != Holds.TEXT) else cell


def _is_own(raw: RawRow) -> bool:
    """A record of its own, and not just a further line of the text of the one above."""
    layout, own = raw.header.layout, raw.values.keys() - raw.header.above
    if layout is not EVENTS:
        return layout.column_of(layout.model.name_field) in own
    what = "event" if "event" in raw.header.columns - raw.header.every.keys() else "description"
    return bool(own & {"vehicle", "date", "component", "position", what})
