"""Import events: check every row, write in short batches, then show them all at once.

One long transaction would lock operators and heartbeats out of SQLite.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.changes import mark_changed
from fleet.models import CauseCode, Component, EffectCode, Event, EventCode, Import, Vehicle
from fleet.names import named
from fleet.sheets.outcome import Outcome
from fleet.sheets.problems import Problem, Refused
from fleet.sheets.table import Table

BATCH_SIZE = 2000
LINKS = ["vehicle", "code", "component", "cause", "effect", "batch"]
# Rows that agree in these are one event. Costs, causes and notes are often filled in later.
IDENTITY = ("vehicle_id", "date", "code_id", "odometer", "component_id", "position", "description")
DETAILS = (
    "cause_id",
    "effect_id",
    "downtime_hours",
    "labour_hours",
    "cost",
    "notes",
    "new_odometer",
)
MOST_ROWS_NAMED = 10


def import_events(table: Table, file_name: str) -> Outcome:
    imports_before = _committed_imports()
    events = _checked_events(table)
    table.refuse_if_faulty()
    fresh = _not_yet_logged(table, events)
    store_events(fresh, file_name, imports_before)
    return Outcome(added=len(fresh), unchanged=len(events) - len(fresh), notices=table.notices)


def store_events(events: Sequence[Event], file_name: str, imports_before: int) -> None:
    """Write checked events, unless another import has finished since they were checked."""
    if not events:
        return
    stalled = timezone.now() - timedelta(days=1)
    for leftover in Import.objects.filter(committed=False, started_at__lt=stalled):
        _discard(leftover)
    batch = Import.objects.create(file_name=file_name[:255])
    try:
        for start in range(0, len(events), BATCH_SIZE):
            chunk = events[start : start + BATCH_SIZE]
            for event in chunk:
                event.batch = batch
            Event.objects.bulk_create(chunk)
        with transaction.atomic():
            # Marking takes the types' locks first, so that rival imports commit one at a time.
            mark_changed({event.vehicle.type_id for event in events})
            if _committed_imports() != imports_before:
                raise Refused(Problem(_("Another import has just finished. Run this one again.")))
            Import.objects.filter(pk=batch.pk).update(committed=True)
    except BaseException:
        _discard(batch)
        raise


def _committed_imports() -> int:
    return Import.objects.filter(committed=True).count()


def _discard(batch: Import) -> None:
    """Nobody has seen these events, so they are dropped with no trace in the history."""
    unseen: Any = Event._base_manager.filter(batch=batch, batch__committed=False)
    unseen._raw_delete(unseen.db)
    Import.objects.filter(pk=batch.pk, committed=False).delete()


def _checked_events(table: Table) -> list[Event]:
    lists: dict[str, QuerySet[Any]] = {
        "vehicle": Vehicle.objects.select_related("type"),
        "event": EventCode.objects.all(),
        "cause": CauseCode.objects.all(),
        "effect": EffectCode.objects.all(),
    }

    @cache
    def look_up(column: str, name: str, type_id: int | None = None) -> Any:
        try:
            return named(Component.objects.filter(type=type_id) if type_id else lists[column], name)
        except ValidationError as error:
            return error

    events = []
    for row in table.rows:
        values = dict(row.values)
        for column in lists.keys() & values.keys():
            values[column] = look_up(column, values[column])
        vehicle = values.setdefault("vehicle", ValidationError(_("This cell must be filled in.")))
        if "component" in values and isinstance(vehicle, Vehicle):
            values["component"] = look_up("component", values["component"], vehicle.type_id)
        try:
            unknown = {k: v.messages for k, v in values.items() if isinstance(v, ValidationError)}
            if unknown:
                raise ValidationError(unknown)
            event = Event(code=values.pop("event", None), **values)
            event.full_clean(exclude=LINKS, validate_unique=False, validate_constraints=False)
            events.append(event)
        except ValidationError as error:
            table.reject(row, error)
    return events


def _not_yet_logged(table: Table, events: Sequence[Event]) -> list[Event]:
    """Each logged event cancels one like row, so two true twins in a file both stay.

    A corrected or voided event cancels the row that it came from, so that the mistake which
    somebody mended is not brought back.
    """
    vehicles = {event.vehicle_id for event in events}
    versions = {
        version
        for rows in (Event.history, Event.objects)
        for version in rows.filter(vehicle__in=vehicles).values_list("id", *IDENTITY, *DETAILS)
    }
    logged = Counter(own[1:] for own in {version[: 1 + len(IDENTITY)] for version in versions})
    in_full = {version[1:] for version in versions}
    fresh, differing = [], []
    for row, event in zip(table.rows, events, strict=True):
        values = tuple(getattr(event, name) for name in IDENTITY + DETAILS)
        identity = values[: len(IDENTITY)]
        logged[identity] -= 1
        if logged[identity] < 0:
            fresh.append(event)
        elif values not in in_full:
            differing.append(str(row.where))
    if differing:
        notice = _(
            "Some rows are logged already, but with another cost, time, cause, effect or note. "
            "The log was left as it is. There are %(count)d, starting with: %(rows)s."
        )
        named_rows = "; ".join(differing[:MOST_ROWS_NAMED])
        table.notices.append(notice % {"count": len(differing), "rows": named_rows})
    return fresh
