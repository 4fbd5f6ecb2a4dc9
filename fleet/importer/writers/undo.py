"""Undo an import. Records that people have changed or used since then are kept."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import PROTECT, ProtectedError
from django.utils.translation import gettext as _

from fleet.health.fixes import fixed_fields
from fleet.models import Event, Import, Record, Vehicle
from fleet.services.changes import mark_changed, mark_removed
from fleet.services.records import keep_imported_versions, remove_record, write_record
from resurs.models import User

BATCH_SIZE = 2000
TURN_SECONDS = 0.2  # for which records are taken back, before other writers have their turn
# Filling in one of these says what a row meant, and is worth nothing without the row.
SETTLED_IN_REVIEW = ("code_id", "component_id", "position", "odometer_confirmed", "not_duplicate")

Guard = Callable[[], None]  # raises, within a transaction, if the run has been superseded


def change_to(record: Record, created: bool, version: int | None = None) -> list[Any]:
    """What `Import.changes` keeps of a record that has just been saved."""
    version = version or record.history.latest("history_id").history_id
    return [record._meta.label_lower, record.pk, version, created]


def vehicles_of(batch: Import) -> set[int]:
    """Return the vehicles that an import's events name. This reads every event, so hold no lock."""
    events = Event._base_manager.filter(batch=batch).order_by()
    return set(events.values_list("vehicle", flat=True).distinct())


def hide_events(batch: Import, vehicles: set[int] | None = None) -> int:
    """Hide an import's events, in the caller's transaction. Keep and count those worked on."""
    events = Event._base_manager.filter(batch=batch)
    named = vehicles_of(batch) if vehicles is None else vehicles
    types = Vehicle.objects.order_by().values_list("pk", "type")
    mark_removed({type_id for pk, type_id in types if pk in named})
    staying = sorted({*_corrected(batch), *_built_on(batch)})
    kept = 0
    for start in range(0, len(staying), BATCH_SIZE):
        some = events.filter(pk__in=staying[start : start + BATCH_SIZE])
        keep_imported_versions(list(some.prefetch_related("batch")))
        kept += some.update(batch=None)
    history: Any = Event.history.filter(id__in=events.values("pk"))
    history._raw_delete(history.db)  # or it would cancel the rows, were they imported again
    Import.objects.filter(pk=batch.pk).update(committed=False)
    batch.committed = False
    return kept


def _corrected(batch: Import) -> Iterator[int]:
    """Its events that differ from their rows by more than the answers to Review's questions."""
    names = [field.attname for field in Event._meta.concrete_fields if field.editable]
    events = Event._base_manager.filter(batch=batch, pk__in=Event.history.values("id")).order_by()
    versions = Event.history.filter(id__in=events.values("pk")).order_by("-history_id")
    imported = {each["id"]: each for each in versions.values(*names)}  # the earliest comes last
    fixed = fixed_fields()
    for now in events.values(*names):
        if any(
            now[name] != was and (was or name not in SETTLED_IN_REVIEW)
            for name, was in imported[now["id"]].items()
            if name not in fixed.get(now["id"], ())
        ):
            yield now["id"]


def _built_on(batch: Import) -> Iterator[int]:
    """Events that a later import has updated, or that a record such as a work order names."""
    later = Import.objects.filter(kind=batch.kind, report__updated__gt=0).exclude(pk=batch.pk)
    for changes in later.values_list("changes", flat=True):
        yield from (pk for label, pk, *_rest in changes if label == Event._meta.label_lower)
    for relation in _relations_to_events():
        if relation.on_delete is PROTECT:
            name, owner = relation.field.name, relation.related_model
            naming = owner._base_manager.filter(**{f"{name}__batch": batch})
            yield from naming.values_list(name, flat=True)


def remove_unseen(batch: Import, user: User | None, guard: Guard) -> list[str]:
    """Remove a batch's hidden events, and take back its other changes. Returns what was left."""
    unseen = Event._base_manager.filter(batch=batch, batch__committed=False).order_by()
    while ids := list(unseen.values_list("pk", flat=True)[:BATCH_SIZE]):
        with transaction.atomic():
            guard()
            for relation in _relations_to_events():
                owner: Any = relation.related_model
                owner._base_manager.filter(**{f"{relation.field.name}__in": ids}).delete()
            doomed: Any = Event._base_manager.filter(pk__in=ids)
            doomed._raw_delete(doomed.db)  # with no trace in the history
    left: Counter[Any] = Counter()
    while batch.changes:
        with transaction.atomic():
            guard()
            until = time.monotonic() + TURN_SECONDS
            while batch.changes:
                label, pk, version, created = batch.changes.pop()
                model = apps.get_model(label)
                record = model._base_manager.filter(pk=pk).first()
                if record and not _take_back(record, version, created, user, batch):
                    left[model._meta.verbose_name_plural] += 1
                if time.monotonic() >= until:
                    break
            Import.objects.filter(pk=batch.pk).update(changes=batch.changes)
    text = _("These %(kind)s were changed or used since, and stay as they are: %(count)d.")
    return [text % {"kind": kind, "count": count} for kind, count in left.items()]


def _relations_to_events() -> list[Any]:
    """The links that point at an event, also those with no name for the way back."""
    fields: Any = Event._meta.get_fields(include_hidden=True)
    return [each for each in fields if each.auto_created and not each.concrete]


def _take_back(record: Any, version: int, created: bool, user: User | None, batch: Import) -> bool:
    # By its values, since undoing a later import has put them back under a new version.
    names = [field.attname for field in record._meta.concrete_fields if field.editable]
    imported, *earlier = record.history.filter(history_id__lte=version).order_by("-history_id")[:2]
    if any(getattr(record, e) != getattr(imported, e) for e in names) or not (created or earlier):
        return False
    reason = _("Undid the import of %s") % batch.file_name
    try:
        with transaction.atomic():
            if created:
                remove_record(record, user, reason)
            else:
                for name in names:
                    setattr(record, name, getattr(earlier[0], name))
                mark_changed(write_record(record, user, reason))
    except (ProtectedError, IntegrityError, ValidationError):
        return False
    return True
