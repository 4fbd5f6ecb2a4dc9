"""Who changed what in a record, and when."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from fleet.models import Event, Record
from fleet.services.records import imported_from


@dataclass(frozen=True)
class FieldChange:
    field: str
    label: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Revision:
    at: datetime
    user: str | None  # None for a command
    created: bool
    reason: str
    changes: list[FieldChange]


def revisions(record: Record) -> list[Revision]:
    """List a record's revisions, newest first. Saves that changed nothing are left out."""
    links = [each.name for each in record.history.model._meta.concrete_fields if each.is_relation]
    versions = list(record.history.select_related(*links).order_by("history_id"))
    if not versions and isinstance(record, Event) and record.batch:
        reason = imported_from(record.batch.file_name)
        return [
            Revision(record.batch.started_at, None, True, reason, _changes(record, None, record))
        ]
    found = [
        Revision(
            at=version.history_date,
            user=version.history_user and version.history_user.username,
            created=before is None,
            reason=version.history_change_reason or "",
            changes=_changes(record, before, version),
        )
        for before, version in zip([None, *versions], versions, strict=False)
    ]
    return [revision for revision in reversed(found) if revision.changes]


def _changes(record: Record, before: Any, after: Any) -> list[FieldChange]:
    """With no version `before`, the fields that were filled in."""
    changes = []
    for name in record.editable_fields():
        field: Any = record._meta.get_field(name)
        new = getattr(after, field.attname)
        is_empty = new is None or new is False or new in ("", [])
        if getattr(before, field.attname) != new if before else not is_empty:
            shown = (record.readable(name, getattr(each, name, None)) for each in (before, after))
            changes.append(FieldChange(name, str(field.verbose_name), *shown))
    return changes
