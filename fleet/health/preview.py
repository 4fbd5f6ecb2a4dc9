"""Check the health of the log as an import would leave it, and make the fixes chosen for it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError

from fleet.health.fixes import apply_fix
from fleet.health.selectors import LISTS, named_by, read_health, twin_names
from fleet.models import LogDoubt, LogFix, Vehicle, VehicleType, key_of
from resurs.models import User

Kind, Action = LogDoubt.Kind, LogFix.Action
# What a whole kind of doubt can be settled by. A number is merged on its own, after the import.
CHOICES: dict[str, list[str]] = {
    Kind.DATE.value: [Action.SET_ASIDE.value, Action.CONFIRM.value],
    Kind.VEHICLE.value: [Action.SET_ASIDE.value, Action.CONFIRM.value],
    Kind.MONTHS.value: [Action.SET_ASIDE.value, Action.CONFIRM.value],
    Kind.NAME.value: [Action.MERGE.value, Action.CONFIRM.value],
}
MOST_EXAMPLES = 30


@dataclass
class HealthFinding:
    """All the doubts of one kind that a file brings."""

    kind: str  # date, vehicle, months or name
    doubts: int
    events: int
    examples: list[str]  # those with the most events


class HealthPreview:
    def __init__(self, fields: Sequence[str]) -> None:
        """`fields` name the values of each row. A record yet to be saved has a negative id."""
        self._fields = fields
        self._days: dict[int, list[int]] = defaultdict(list)
        self._uses = {field: Counter[int]() for field in LISTS}
        self._ordinal = cache(lambda text: date.fromisoformat(text).toordinal())
        self._found: set[tuple[str, ...]] = set()
        self._types: list[VehicleType] = []

    def see(self, rows: Sequence[Sequence[Any]]) -> None:
        """Take note of rows that are to be added."""
        voided = self._fields.index("voided")
        if live := [row for row in rows if not row[voided]]:
            columns = dict(zip(self._fields, zip(*live, strict=True), strict=True))
            for vehicle, day in zip(columns["vehicle_id"], columns["date"], strict=True):
                self._days[vehicle].append(self._ordinal(day))
            for field, uses in self._uses.items():
                uses.update(columns[f"{field}_id"])

    def findings(self, named: Mapping[tuple[str, int], Any]) -> list[HealthFinding]:
        """`named` holds the rows' records, by the field of an event and the id."""
        added: dict[VehicleType, dict[Vehicle, list[int]]] = defaultdict(dict)
        for pk, days in self._days.items():
            vehicle = named["vehicle", pk]
            vehicle.key = key_of(vehicle.number)  # a new one has none until it is saved
            added[vehicle.type][vehicle] = days
        new = [each for (field, pk), each in named.items() if pk < 0 and field in LISTS]
        doubts = [each for kind, log in added.items() for each in _brought(kind, log)]
        doubts += filter(self._is_named, twin_names(new, self._uses) if added else ())
        doubts.sort(key=lambda each: -each.events)
        self._found, self._types = set(map(_identity, doubts)), list(added)
        return [
            HealthFinding(kind, len(own), sum(e.events for e in own), _examples(own))
            for kind, own in _by_kind(doubts)
        ]

    def settle(self, chosen: Mapping[str, str], user: User | None) -> Iterator[str]:
        """Once the rows are imported, fix the doubts that were found. Yields what was not done."""
        if not (chosen and self._found):
            return
        # They are found again, since the new records now have their ids.
        logs = (read_health(each, {}).doubts for each in self._types)
        doubts = [*(each for log in logs for each in log), *twin_names()]
        for kind, own in _by_kind(each for each in doubts if _identity(each) in self._found):
            try:
                yield from apply_fix(own, chosen[kind], user)[1] if chosen.get(kind) else ()
            except ValidationError as error:
                yield from error.messages

    def _is_named(self, doubt: LogDoubt) -> bool:
        field, pk = named_by(doubt)
        return any(self._uses[field][each] for each in (pk, int(doubt.key.rpartition(":")[2])))


def _brought(vehicle_type: VehicleType, added: Mapping[Vehicle, list[int]]) -> Iterator[LogDoubt]:
    """The doubts that these entries have a part in. The log's others are no matter of this file."""
    days, vehicles = {day for own in added.values() for day in own}, {each.pk for each in added}
    first, last = min(days), max(days)
    for doubt in read_health(vehicle_type, added).doubts:
        if doubt.vehicle_id or not (doubt.first and doubt.last):
            is_brought = doubt.vehicle_id in vehicles
        elif doubt.kind == Kind.DATE:
            is_brought = doubt.first.toordinal() in days
        else:  # a gap within the file, or next to it
            is_brought = (
                doubt.first.toordinal() - 31 <= last and first <= doubt.last.toordinal() + 31
            )
        if is_brought and not doubt.settled:
            yield doubt


def _by_kind(doubts: Iterable[LogDoubt]) -> Iterator[tuple[str, list[LogDoubt]]]:
    doubts = list(doubts)
    return ((kind, own) for kind in CHOICES if (own := [e for e in doubts if e.kind == kind]))


def _identity(doubt: LogDoubt) -> tuple[str, ...]:
    return str(doubt.kind), str(doubt.type), str(doubt)


def _examples(doubts: Sequence[LogDoubt]) -> list[str]:
    return [
        f"{each} → {each.like[0]}" if each.kind == Kind.NAME else str(each)
        for each in doubts[:MOST_EXAMPLES]
    ]
