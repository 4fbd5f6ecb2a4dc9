"""Which of a file's events are in the log already.

Each logged event cancels one like row, so two true twins in a file both stay. A corrected or
voided event cancels the row that it came from, so that a mended mistake is not brought back.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from fleet.models import Event

# Rows that agree in these are one event. Costs, causes and notes are often filled in later.
IDENTITY = ("vehicle_id", "date", "code_id", "odometer", "component_id", "position", "description")
DETAILS = (
    *("time", "cause_id", "effect_id", "downtime_hours", "labour_hours"),
    *("cost", "notes", "new_odometer"),
)
FLAGS = ("odometer_confirmed", "not_duplicate", "voided", "void_reason")
FIELDS = IDENTITY + DETAILS + FLAGS
_TIME, _NOTES = FIELDS.index("time"), FIELDS.index("notes")

Row = tuple[Any, ...]  # in the order of FIELDS, as `plain` gives each value


def plain(value: Any) -> Any:
    """As both databases take it."""
    return value if value is None or type(value) in (int, bool) else str(value)


def uncoded(row: Row, code: str) -> Row:
    """As it was logged if its code was not ours then, and so was kept as words."""
    return (*row[:2], None, *row[3:6], "; ".join(filter(None, [code, row[6]])), *row[7:])


class SheetOverlap:
    """A workbook's sheets may repeat each other, as a year's does its months'."""

    def __init__(self) -> None:
        self._sheet = ""
        self._earlier: Counter[int] = Counter()
        self._own: Counter[int] = Counter()

    def repeats(self, sheet: str, row: Row) -> bool:
        if sheet != self._sheet:
            self._earlier |= self._own
            self._sheet, self._own = sheet, Counter()
        key = hash(repr(row))  # new records have negative ids, and -1 hashes as -2 does
        self._own[key] += 1
        return self._own[key] <= self._earlier[key]


class Repeats:
    def __init__(self) -> None:
        self._vehicles: set[int] = set()
        self._exact: dict[int, list[int]] = {}  # a row's hash → the events that are, or were, it
        self._days: set[int] = set()  # hashes of vehicle, date and code
        self._used: set[int] = set()

    def is_logged(self, row: Row) -> bool | None:
        """None if it resembles a logged event, which a later row may yet prove to be its own."""
        if row[0] not in self._vehicles:
            self._vehicles.add(row[0])
            for pk, version in _versions([row[0]]):
                self._exact.setdefault(_whole(version), []).append(pk)
                self._days.add(hash(version[:3]))
        if not self._days or self._days.isdisjoint([hash(row[:3]), hash((*row[:2], None))]):
            return False
        return self._use(self._exact.get(_whole(row), ())) or None

    def settle(self, rows: list[tuple[Row, str]]) -> list[bool]:
        """For the rows that only resembled an event, each with the file's code: whether it is one.

        The closest matches are made first. Events at two different times are never one.
        """
        days: dict[Row, list[tuple[int, Row]]] = {row[:2]: [] for row, _code in rows}
        for pk, version in _versions({row[0] for row, _code in rows}):
            if pk not in self._used:
                days.get(version[:2], []).append((pk, version))
        logged = [False] * len(rows)
        for matches, strictly in product((_is_same, _is_within), (True, False)):
            for at, (row, code) in enumerate(rows):
                clock = row[_TIME]
                logged[at] = logged[at] or self._use(
                    pk
                    for pk, old in days[row[:2]]
                    if old[_TIME] == clock or (not strictly and None in (old[_TIME], clock))
                    if matches(old, row) or (code and _is_same(old, uncoded(row, code)))
                )
        return logged

    def _use(self, ids: Iterable[int]) -> bool:
        for pk in ids:
            if pk not in self._used:
                self._used.add(pk)
                return True
        return False


def _versions(vehicles: Iterable[int]) -> Iterator[tuple[int, Row]]:
    for vehicle in vehicles:
        for rows in (Event.objects, Event.history) if vehicle > 0 else ():
            for pk, *values in rows.filter(vehicle=vehicle).order_by().values_list("id", *FIELDS):
                yield pk, tuple(map(plain, values))


def _identity(row: Row) -> Row:
    return (*row[:6], " ".join(row[6].casefold().split()) or None)


def _is_same(one: Row, other: Row) -> bool:
    return _identity(one) == _identity(other)


def _is_within(one: Row, other: Row) -> bool:
    """They have one code, and one says all that the other does, as a fuller export would."""
    pairs = list(zip(_identity(one), _identity(other), strict=True))
    return one[2] == other[2] and (
        all(a in (None, b) for a, b in pairs) or all(b in (None, a) for a, b in pairs)
    )


def _whole(row: Row) -> int:
    return hash((_identity(row), *row[_TIME:_NOTES], *row[_NOTES].split(), row[_NOTES + 1]))
