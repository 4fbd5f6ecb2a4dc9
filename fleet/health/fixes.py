"""Settle doubts about the log in one step, and undo that. No fix deletes an event."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import PROTECT, ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.health.selectors import LISTS, named_by
from fleet.models import Event, LogDoubt, LogFix, Vehicle, VehicleType
from fleet.selectors.names import get_by_name
from fleet.services.changes import mark_changed
from fleet.services.records import amend_events, remove_record, save_record
from resurs.models import User

Kind, Action = LogDoubt.Kind, LogFix.Action
ACTIONS: dict[str, list[str]] = {
    Kind.DATE: [Action.SET_ASIDE, Action.CONFIRM],
    Kind.VEHICLE: [Action.SET_ASIDE, Action.MERGE, Action.CONFIRM],
    Kind.MONTHS: [Action.SET_ASIDE, Action.CONFIRM],
    Kind.NAME: [Action.MERGE, Action.CONFIRM],
}
MODELS = LISTS | {"vehicle": Vehicle}
BATCH = 500  # one long transaction would lock operators out of SQLite

Change = tuple[str, Any, Any]  # a field of an event, its old value and its new one, ids for records
VOID: Change = ("voided", False, True)
Refusals = Counter[str]  # why events or records were left as they are


def apply_fix(
    doubts: Sequence[LogDoubt],
    action: str,
    user: User | None,
    into: Mapping[str, str] | None = None,
) -> tuple[LogFix, Refusals]:
    """Settle doubts of one kind. `into` gives, by its key, what a doubt is to be merged into.

    Raises ValidationError, before anything is changed, if one of them cannot be settled so.
    """
    if len(kinds := {each.kind for each in doubts}) != 1:
        raise ValidationError(_("Choose one or more doubts, all of one kind."))
    if action not in ACTIONS[kind := kinds.pop()]:
        raise ValidationError(_("These can only be settled by: %s.") % ", ".join(ACTIONS[kind]))
    merges = _merges(doubts, into or {}) if action == Action.MERGE else []
    if action == Action.SET_ASIDE:
        changes, reason = dict.fromkeys(_events_of(doubts), VOID), _why_set_aside(kind)
    else:
        changes, reason = dict(_moves(merges)), _("Merged in the log's health")
    fix = LogFix.objects.create(kind=kind, action=action, user=user)
    refusals = _amend(changes, user, reason, fix)
    with transaction.atomic():
        for field, record, kept in (each for each in merges if kind == Kind.NAME):
            removed = [field, record.pk, record.key, str(kept)]
            try:
                remove_record(record, user, _("Merged into %s") % kept)
                fix.removed.append(removed)
            except ProtectedError:
                refusals[_("“%s” is still in use, so it stays on its list.") % record] += 1
        fix.subjects = {each.key: str(each) for each in doubts}
        fix.save()
        mark_changed({each.type_id for each in doubts if each.type_id})
        # They leave the list at once, without waiting for the next analysis.
        LogDoubt.objects.filter(key__in=fix.subjects).update(settled=True)
    return fix, refusals


def undo_fix(fix: LogFix, user: User) -> Refusals:
    """Put back what a fix changed. A value that someone has changed again stays as it is."""
    with transaction.atomic():
        if not LogFix.objects.filter(pk=fix.pk, undone=False).update(undone=True):
            raise ValidationError(_("This has been undone already."))
        for field, pk, *_names in fix.removed:
            _restore(LISTS[field], pk, user)
        mark_changed(VehicleType.objects.values_list("pk", flat=True))
    fix.undone = True
    back = {pk: (field, new, old) for field, old, new, ids in fix.changes for pk in ids}
    return _amend(back, user, _("Fix of the log's health undone"))


def fixed_fields() -> dict[int, set[str]]:
    """Return, by event id, the columns that fixes have set. They are not a person's corrections."""
    found: dict[int, set[str]] = defaultdict(set)
    for changes in LogFix.objects.filter(undone=False).values_list("changes", flat=True):
        for field, _old, _new, ids in changes:
            for pk in ids:
                found[pk].update(
                    ["voided", "void_reason"] if field == "voided" else [f"{field}_id"]
                )
    return found


def _restore(model: Any, pk: int, user: User) -> None:
    """Bring a removed record back from its history, unless its vehicle type has gone too."""
    names = [model._meta.get_field(name).attname for name in model.editable_fields()]
    values = model.history.filter(id=pk).values(*names).latest("history_id")
    if "type_id" not in values or VehicleType.objects.filter(pk=values["type_id"]).exists():
        save_record(model(pk=pk, **values), user)


def _why_set_aside(kind: str) -> str:
    if kind == Kind.DATE:
        return _("Set aside: its date is far from the rest of the log")
    return _("Set aside: its number is not one of the fleet's")


def _events_of(doubts: Sequence[LogDoubt]) -> Iterator[int]:
    events = Event.objects.filter(voided=False).order_by().values_list("pk", flat=True)
    yield from events.filter(vehicle__in=[each.vehicle_id for each in doubts if each.vehicle_id])
    for each in doubts:
        if each.kind == Kind.DATE and each.first:
            yield from events.filter(vehicle__type=each.type_id, date=each.first)


def _merges(doubts: Sequence[LogDoubt], into: Mapping[str, str]) -> list[tuple[str, Any, Any]]:
    """For each doubt: the field of an event, the record that goes, and the one that is kept."""
    found = []
    for doubt in doubts:
        field, pk = named_by(doubt)
        if not (name := into.get(doubt.key) or (doubt.like[0] if len(doubt.like) == 1 else "")):
            raise ValidationError(_("Say what “%s” is to be merged into.") % doubt)
        peers = MODELS[field].objects.filter(**{"type": doubt.type_id} if doubt.type_id else {})
        record, kept = get_by_name(peers, doubt.name), get_by_name(peers, name)
        if getattr(record, "kind", None) != getattr(kept, "kind", None):
            raise ValidationError(_("“%s” is another kind of event.") % kept)
        if record.pk != pk or _is_built_on(record):
            text = _("“%s” has settings, a programme or work orders, so it cannot be merged away.")
            raise ValidationError(text % record)
        if getattr(record, "count", 1) > getattr(kept, "count", 1):
            text = _("A vehicle has more of “%(name)s” than of “%(kept)s”. Make them equal first.")
            raise ValidationError(text % {"name": record, "kept": kept})
        found.append((field, record, kept))
    if both := {record for _field, record, _kept in found} & {kept for *_rest, kept in found}:
        raise ValidationError(_("“%s” cannot both be kept and be merged away.") % both.pop())
    return found


def _is_built_on(record: Any) -> bool:
    """Whether any record but an event depends on it."""
    return any(
        link.related_model._base_manager.filter(**{link.field.name: record}).exists()
        for link in record._meta.get_fields(include_hidden=True)
        if getattr(link, "on_delete", None) is PROTECT and link.related_model is not Event
    )


def _moves(merges: Sequence[tuple[str, Any, Any]]) -> Iterator[tuple[int, Change]]:
    """Voided events move too, since they can be restored."""
    for field, record, kept in merges:
        for pk in Event.objects.filter(**{field: record}).values_list("pk", flat=True):
            yield pk, (field, record.pk, kept.pk)


def _amend(
    changes: Mapping[int, Change], user: User | None, reason: str, fix: LogFix | None = None
) -> Refusals:
    """Change the events that still have the old value, noting each batch in `fix` as it is done."""
    refusals, ids, at = Refusals(), sorted(changes), timezone.now()
    for start in range(0, len(ids), BATCH):
        batch = {pk: changes[pk] for pk in ids[start : start + BATCH]}
        with transaction.atomic():
            values = {each: _values(each, reason) for each in set(batch.values())}
            rows = Event.objects.in_full().prefetch_related("batch").select_for_update(of=["self"])
            planned = []
            for event in rows.filter(pk__in=batch):
                field, old, _new = change = batch[event.pk]
                if event.serializable_value(field) == old and values[change]:
                    planned.append((event, values[change]))
                else:
                    refusals[_("It has been changed since.")] += 1
            refusals.update(amend_events(planned, user, reason, at))
            if fix:
                done = defaultdict(list)
                for event, _values_set in planned:
                    if not next(event.problems(), None):
                        done[batch[event.pk]].append(event.pk)
                fix.changes += [[*change, its_ids] for change, its_ids in done.items()]
                fix.save(update_fields=["changes"])
    return refusals


def _values(change: Change, reason: str) -> dict[str, Any]:
    """The values that make a change. There are none if its record has been removed."""
    field, _old, new = change
    if field == "voided":
        return {"voided": new, "void_reason": reason if new else ""}
    record = MODELS[field].objects.filter(pk=new).first()
    return {field: record} if record else {}
