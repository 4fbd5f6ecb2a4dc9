"""Take an import back. What people have changed or built on since then stays."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from fleet.changes import forget_type, mark_changed
from fleet.models import Event, Import, Record, Vehicle, VehicleType
from fleet.recording import write_record
from resurs.models import User

BATCH_SIZE = 2000
TURN_SECONDS = 0.2  # for which records are taken back, before other writers have their turn

Guard = Callable[[], None]  # raises, within a transaction, if the run has been superseded


def change_to(record: Record, created: bool, version: int | None = None) -> list[Any]:
    """What `Import.changes` keeps of a record that has just been saved."""
    return [record._meta.label_lower, record.pk, version or _version_ids(record)[0], created]


def vehicles_of(batch: Import) -> set[int]:
    """Those that its events name. This reads them all, so hold no lock."""
    events = Event._base_manager.filter(batch=batch).order_by()
    return set(events.values_list("vehicle", flat=True).distinct())


def hide_events(batch: Import, vehicles: set[int] | None = None) -> int:
    """In the caller's transaction. Events that someone has worked on stay, and are counted."""
    events = Event._base_manager.filter(batch=batch)
    named = vehicles_of(batch) if vehicles is None else vehicles
    types = Vehicle.objects.order_by().values_list("pk", "type")
    mark_changed({type_id for pk, type_id in types if pk in named})
    kept = events.filter(pk__in=Event.history.values("id")).update(batch=None)
    Import.objects.filter(pk=batch.pk).update(committed=False)
    batch.committed = False
    return kept


def remove_unseen(batch: Import, user: User | None, guard: Guard) -> list[str]:
    """Remove a batch's hidden events, and take back its other changes. Returns what was left."""
    unseen = Event._base_manager.filter(batch=batch, batch__committed=False).order_by()
    while ids := list(unseen.values_list("pk", flat=True)[:BATCH_SIZE]):
        with transaction.atomic():
            guard()
            for relation in Event._meta.related_objects + _hidden_relations():
                owner: Any = relation.related_model
                owner._base_manager.filter(**{f"{relation.field.name}__in": ids}).delete()
            doomed: Any = Event._base_manager.filter(pk__in=ids)
            doomed._raw_delete(doomed.db)  # with no trace in the history, as they had none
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


def _hidden_relations() -> Any:
    """Results that point at an event without a name for the way back."""
    fields: Any = Event._meta.get_fields(include_hidden=True)
    return tuple(each for each in fields if each.auto_created and each.one_to_many and each.hidden)


def _version_ids(record: Record) -> Any:
    return record.history.order_by("-history_id").values_list("history_id", flat=True)


def _take_back(record: Any, version: int, created: bool, user: User | None, batch: Import) -> bool:
    # By its values, since undoing a later import has put them back under a new version.
    names = [field.attname for field in record._meta.concrete_fields if field.editable]
    imported, *earlier = record.history.filter(history_id__lte=version).order_by("-history_id")[:2]
    if any(getattr(record, e) != getattr(imported, e) for e in names) or not (created or earlier):
        return False
    types, reason = set(record.affected_types()), _("Undid the import of %s") % batch.file_name
    try:
        with transaction.atomic():
            if created:
                vars(record).update(_history_user=user, _change_reason=reason[:100])
                record.delete()
            else:
                for name in names:
                    setattr(record, name, getattr(earlier[0], name))
                types |= write_record(record, user, reason)
    except (ProtectedError, IntegrityError, ValidationError):
        return False
    if created and isinstance(record, VehicleType):
        forget_type(*types)
    else:
        mark_changed(types)
    return True
