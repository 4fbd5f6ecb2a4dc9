"""Know which of a file's rows share an order number, so that only those wait for each other."""

from collections import Counter

from fleet.importer.parsers import cells
from fleet.importer.rows.raw import RawRow

MOST_ROWS = 1000  # a number that more rows share is no order's


class OrderRows:
    def __init__(self) -> None:
        self.sizes: Counter[int] = Counter()  # rows, by `order_of`
        self._bad: dict[tuple[int, str], set[str]] = {}  # order and vehicle → components

    def see(self, raw: RawRow) -> None:
        if "reference" in raw.values and raw.header.joins_lines:
            self.sizes[order_of(raw)] += 1

    def settle(self) -> None:
        """Once all rows are seen, forget the orders of one row."""
        self.sizes = Counter({order: rows for order, rows in self.sizes.items() if rows > 1})

    def size(self, raw: RawRow) -> int:
        """The rows of its order, or 0 if it has none to wait for."""
        has_order = self.sizes and "reference" in raw.values and raw.header.joins_lines
        return self.sizes[order_of(raw)] if has_order else 0

    def note_bad(self, raw: RawRow) -> None:
        if 0 < self.size(raw) <= MOST_ROWS:
            key = order_of(raw), _name(raw, "vehicle")
            self._bad.setdefault(key, set()).add(_name(raw, "component"))

    def has_bad_line(self, raw: RawRow) -> bool:
        """Whether a bad row may be a line of the same job."""
        bad = self._bad.get((order_of(raw), _name(raw, "vehicle")))
        own = _name(raw, "component")
        return bad is not None and (not own or own in bad or "" in bad)


def order_of(raw: RawRow) -> int:
    return hash(_name(raw, "reference"))


def _name(raw: RawRow, column: str) -> str:
    return cells.spelling(raw.values.get(column, "")).lstrip("0")
