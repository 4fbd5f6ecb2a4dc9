"""Which of a file's events are in the log already.

Each logged event cancels one like row, so two true twins in a file both stay. A corrected or
voided event cancels the row that it came from, so that a mended mistake is not brought back.
"""

from collections.abc import Iterable, Iterator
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


class Repeats:
    def __init__(self) -> None:
        self._vehicles: set[int] = set()
        self._exact: dict[int, list[int]] = {}  # a row's hash → the events that are, or were, it
        self._identities: set[int] = set()
        self._used: set[int] = set()

    def is_logged(self, row: Row) -> bool | None:
        """None if it resembles a logged event, which a later row may yet prove to be its own."""
        if row[0] not in self._vehicles:
            self._vehicles.add(row[0])
            for pk, version in _versions([row[0]]):
                self._exact.setdefault(_whole(version), []).append(pk)
                self._identities.add(_identity(version))
        if not self._identities or _identity(row) not in self._identities:
            return False
        return self._use(self._exact.get(_whole(row), ())) or None

    def settle(self, rows: list[Row]) -> list[bool]:
        """For the rows that only resembled an event: whether each is one. Other times are not."""
        alike: dict[int, list[tuple[int, Any]]] = {_identity(row): [] for row in rows}
        for pk, version in _versions({row[0] for row in rows}):
            alike.get(_identity(version), []).append((pk, version[_TIME]))
        logged = [False] * len(rows)
        for strictly in (True, False):
            for at, row in enumerate(rows):
                logged[at] = logged[at] or self._use(
                    pk
                    for pk, clock in alike[_identity(row)]
                    if clock == row[_TIME] or (not strictly and None in (clock, row[_TIME]))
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


def _identity(row: Row) -> int:
    return hash((*row[:6], *row[6].split()))


def _whole(row: Row) -> int:
    return hash((_identity(row), *row[_TIME:_NOTES], *row[_NOTES].split(), row[_NOTES + 1]))
