"""List the doubts about the log that wait for a decision."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Count, QuerySet

from fleet.health.examination import LogHealth, decisions, examine
from fleet.health.names import find_twins
from fleet.models import (
    CauseCode,
    Component,
    EffectCode,
    Event,
    EventCode,
    Kind,
    LogDoubt,
    LogFix,
    Vehicle,
    VehicleType,
    key_of,
)

# The lists whose names may have twins, by the field of an event that names one.
LISTS: dict[str, Any] = {
    "component": Component,
    "cause": CauseCode,
    "effect": EffectCode,
    "code": EventCode,
}
MEANINGS = ("kind", "safety_related", "service_affecting")  # codes that differ in one are two
Uses = Mapping[str, Counter[int]]  # field → id → events


def open_doubts() -> list[LogDoubt]:
    stored = LogDoubt.objects.filter(settled=False).select_related("type")
    return [*stored.order_by("type__key", "id"), *twin_names()]


def counted_vehicles(vehicle_type: VehicleType | int) -> QuerySet[Vehicle]:
    """Return a type's vehicles, without those that its last analysis kept out of the fleet."""
    doubted = LogDoubt.objects.filter(type=vehicle_type, kind=LogDoubt.Kind.VEHICLE)
    return Vehicle.objects.filter(type=vehicle_type).exclude(pk__in=doubted.values("vehicle"))


def stray_dates(vehicle_type: VehicleType | int) -> set[date]:
    """Return the stray dates that a type's last analysis found."""
    doubts = LogDoubt.objects.filter(type=vehicle_type, kind=LogDoubt.Kind.DATE)
    return {day for day in doubts.values_list("first", flat=True) if day}


def read_health(vehicle_type: VehicleType, added: Mapping[Vehicle, list[int]]) -> LogHealth:
    """Examine a type's log as it will be with entries on the `added` days. It reads all of it."""
    days: dict[int, list[int]] = defaultdict(list)
    events = Event.objects.filter(vehicle__type=vehicle_type.pk, voided=False).order_by()
    for pk, day in events.values_list("vehicle", "date").iterator(5000):
        days[pk].append(day.toordinal())
    vehicles = dict.fromkeys([*Vehicle.objects.filter(type=vehicle_type.pk), *added])
    log = {e: np.sort(np.array(days[e.pk] + added.get(e, []), int)) for e in vehicles}
    return examine(vehicle_type, log)


def twin_names(new: Iterable[Any] = (), added: Uses | None = None) -> Iterator[LogDoubt]:
    """An import's preview gives the records and the events that it would add."""
    new, decided = list(new), decisions()
    for field, model in LISTS.items():
        stored = model.objects.select_related("type") if model is Component else model.objects
        lists: dict[VehicleType | None, dict[str, Any]] = defaultdict(dict)
        for record in (*stored.all(), *(each for each in new if isinstance(each, model))):
            lists[getattr(record, "type", None)][str(record)] = record
        # Only the events of the few names that have a twin are counted.
        paired = {
            owner: {n: records[n] for pair in _twins(field, records, decided).items() for n in pair}
            for owner, records in lists.items()
        }
        ids = [each.pk for records in paired.values() for each in records.values()]
        events = Event.objects.filter(voided=False, **{f"{field}__in": ids}).order_by()
        uses = Counter(dict(events.values_list(field).annotate(Count("pk"))))
        uses.update(added[field] if added else {})
        for owner, records in paired.items():
            for name, kept in _twins(field, records, decided, uses).items():
                yield LogDoubt(
                    key=_key(field, records[name], records[kept]),
                    kind=LogDoubt.Kind.NAME,
                    type=owner,
                    name=name,
                    like=[kept],
                    events=uses[records[name].pk],
                )


def named_by(doubt: LogDoubt) -> tuple[str, int]:
    """Return the field of an event that holds a doubtful name or number, and that record's id."""
    if doubt.vehicle_id:
        return "vehicle", doubt.vehicle_id
    _kind, field, pk, _twin = doubt.key.split(":")
    return field, int(pk)


def merged_names(model: Any) -> dict[str, str]:
    """Return the names that were merged away, by their keys, so that imports map them too."""
    fixes = LogFix.objects.filter(kind=LogDoubt.Kind.NAME, undone=False).order_by("id")
    removed = (each for some in fixes.values_list("removed", flat=True) for each in some)
    found: dict[str, str] = {}
    for field, _pk, key, kept in removed:
        if LISTS[field] is model:
            found = {old: kept if key_of(new) == key else new for old, new in found.items()}
            found[key] = kept
    return found


def _twins(
    field: str,
    records: Mapping[str, Any],
    decided: Mapping[str, str],
    uses: Counter[int] | None = None,
) -> dict[str, str]:
    def differ(one: str, other: str) -> bool:
        a, b = records[one], records[other]
        is_explained = field != "component" and a.name and b.name
        return (
            any(getattr(a, name, None) != getattr(b, name, None) for name in MEANINGS)
            or (is_explained and key_of(a.name) != key_of(b.name))
            or LogFix.Action.CONFIRM in map(decided.get, [_key(field, a, b), _key(field, b, a)])
        )

    weights = {name: uses[each.pk] if uses else 0 for name, each in records.items()}
    if field == "code":  # a built-in code is always the one to keep
        weights |= dict.fromkeys(weights.keys() & Kind.values, 2**62)
    return find_twins(weights, differ)


def _key(field: str, record: Any, twin: Any) -> str:
    return f"{LogDoubt.Kind.NAME}:{field}:{record.pk}:{twin.pk}"
