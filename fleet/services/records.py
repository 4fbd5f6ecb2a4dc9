"""Check, save and remove records, for the forms, REST and the importer."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from fleet.models import Event, Record, Vehicle, VehicleType, key_of
from fleet.selectors.names import get_by_name
from fleet.services.changes import forget_type, mark_changed, mark_logged, mark_removed
from resurs.models import User

R = TypeVar("R", bound=Record)


def save_record(record: R, user: User | None) -> R:
    """Check and save a record, note who did it, and have its results brought up to date."""
    with transaction.atomic():
        vehicle = _only_vehicle(record)
        types = write_record(record, user)
        if vehicle:
            mark_logged([vehicle])
        else:
            mark_changed(types)
    return record


@transaction.atomic
def write_record(record: Record, user: User | None, reason: str = "") -> set[int]:
    """`save_record` for a caller that saves many: it returns the types to mark as changed."""
    # Locked before it is checked, so that no import shows events that the check has not seen.
    stored = type(record)._base_manager.order_by("pk").select_for_update(no_key=True)
    before = stored.filter(pk=record.pk).first() if record.pk else None
    record.full_clean()
    if isinstance(record, Event) and isinstance(before, Event):
        _prepare_correction(record, before)
    vars(record).update(_history_user=user, _change_reason=reason[:100])
    try:
        with transaction.atomic():
            record.save()
    except IntegrityError as error:  # the same name was taken since it was checked
        record.full_clean()
        raise ValidationError(_("Someone else has just changed this. Try again.")) from error
    return {*record.affected_types(), *(before.affected_types() if before else ())}


def log_once(events: Iterable[Event], user: User) -> list[Event]:
    """Save new events, all or none, and return those that were added.

    One whose `submission` is on record is not added, even if the two requests arrive together.
    """
    added = []
    with transaction.atomic():
        for event in events:
            try:
                write_record(event, user)
            except ValidationError:
                if not logged_as(event):
                    raise
            else:
                added.append(event)
        mark_logged(event.vehicle for event in added)
    return added


def check_new_event(event: Event) -> None:
    """The checks of `write_record`, with no query. The event's related records must be loaded."""
    links = {field.name for field in Event._meta.fields if field.is_relation}
    event.full_clean(links, validate_unique=False, validate_constraints=False)


def log_checked(events: list[Event], user: User) -> list[Event]:
    """Save events that have passed `check_new_event`, all or none, in a few queries."""
    with transaction.atomic():
        Event.objects.bulk_create(events)
        Event.history.bulk_history_create(events, default_user=user)
        mark_logged(event.vehicle for event in events)
    return events


def logged_as(event: Event) -> Event | None:
    """What an earlier sending of the same form has saved."""
    return Event.objects.filter(submission=event.submission).first() if event.submission else None


def amend_events(
    changes: Sequence[tuple[Event, dict[str, Any]]], user: User | None, reason: str, at: datetime
) -> list[str]:
    """Give some hundreds of events other related records, such as a code, in a few queries.

    Load and lock them in the caller's transaction. An event that would break a rule stays as it
    is, and the reason is returned.
    """
    keep_imported_versions([event for event, _values in changes])
    refusals, alike = [], dict[tuple[Any, ...], list[Event]]()
    for event, values in changes:
        for name, value in values.items():
            setattr(event, name, value)
        if problem := next(event.problems(), None):
            refusals.append(str(problem[1]))
        else:
            alike.setdefault(tuple(values.items()), []).append(event)
    for shared, events in alike.items():
        Event.objects.filter(pk__in=[event.pk for event in events]).update(**dict(shared))
        Event.history.bulk_history_create(
            events, update=True, default_user=user, default_change_reason=reason, default_date=at
        )
    mark_changed({event.vehicle.type_id for events in alike.values() for event in events})
    return refusals


def type_named(name: str, unit: str | None, user: User | None, reason: str = "") -> VehicleType:
    """A vehicle's type. One that is new is added, provided that its unit is known."""
    if unit and not VehicleType.objects.filter(key=key_of(name)).exists():
        try:
            write_record(VehicleType(name=name, unit=unit), user, reason)
        except ValidationError as error:
            raise ValidationError({"type": error.messages}) from error
    found = get_by_name(VehicleType.objects.all(), name)
    if unit and unit != found.unit:
        message = _("The type %(type)s counts in %(unit)s.") % {"type": found, "unit": found.unit}
        raise ValidationError({"unit": message})
    return found


def remove_record(record: Record, user: User | None, reason: str = "") -> None:
    """Delete a record that is not in use. Raises ProtectedError for one that is."""
    types, is_type = set(record.affected_types()), isinstance(record, VehicleType)
    with transaction.atomic():
        # The record before its type's job, as every writer locks them.
        list(type(record)._base_manager.filter(pk=record.pk).order_by().select_for_update())
        mark_removed(types)
        vars(record).update(_history_user=user, _change_reason=reason[:100])
        record.delete()
        if is_type:
            forget_type(*types)


def remove_vehicle(vehicle: Vehicle, user: User) -> None:
    """Delete a vehicle that was added by mistake. Any other should be retired, and keep its log."""
    try:
        remove_record(vehicle, user)
    except ProtectedError as error:
        kinds = sorted({str(each._meta.verbose_name_plural) for each in error.protected_objects})
        text = _("The vehicle has %s, so it cannot be removed. Retire it instead.")
        raise ValidationError(text % ", ".join(kinds)) from None


def void_event(event: Event, reason: str, user: User) -> Event:
    event.voided, event.void_reason = True, reason
    return save_record(event, user)


def keep_instead(kept: Event, other: Event, user: User) -> Event:
    """Keep one of two entries for the same event, and void the other."""
    with transaction.atomic():
        rows = Event.objects.filter(voided=False, vehicle=kept.vehicle_id).order_by("pk")
        pair = rows.select_for_update(no_key=True).in_bulk([kept.pk, other.pk])
        if len(pair) < 2:  # two people who each keep another one must not void both
            raise ValidationError(_("One of the two has been voided or moved. Look again."))
        kept, other = pair[kept.pk], pair[other.pk]
        if kept.batch_id not in (None, other.batch_id):
            # It stands for both now, so it must outlast an undo of its own import.
            keep_imported_versions([kept])
            Event.objects.filter(pk=kept.pk).update(batch=None)
        void_event(other, _("Logged twice; event %d was kept") % kept.pk, user)
    return kept


def restore_event(event: Event, user: User) -> Event:
    event.voided, event.void_reason = False, ""
    return save_record(event, user)


def confirm_odometer(event: Event, user: User) -> Event:
    event.odometer_confirmed = True
    return save_record(event, user)


def confirm_distinct(event: Event, user: User) -> Event:
    event.not_duplicate = True
    return save_record(event, user)


def _only_vehicle(record: Record) -> Vehicle | None:
    """The one whose log changes, where the record is an event that stays on its vehicle."""
    if not isinstance(record, Event) or not record.vehicle_id:
        return None
    return record.vehicle if record.stored("vehicle") in (None, record.vehicle_id) else None


def _prepare_correction(event: Event, before: Event) -> None:
    if event.voided and before.voided:
        raise ValidationError(_("This event is voided. Restore it before you change it."))
    keep_imported_versions([before])


def keep_imported_versions(events: Sequence[Event]) -> None:
    """An import writes no history rows. The first correction keeps the imported version as one."""
    imported = {event.pk: event for event in events if event.batch_id}
    known = set(Event.history.filter(id__in=imported).values_list("id", flat=True))
    by_import: dict[Any, list[Event]] = {}
    for pk in imported.keys() - known:
        by_import.setdefault(imported[pk].batch, []).append(imported[pk])
    for batch, its_events in by_import.items():
        Event.history.bulk_history_create(
            its_events,
            default_date=batch.started_at,
            default_change_reason=imported_from(batch.file_name),
        )


def imported_from(file_name: str) -> str:
    return (_("Imported from %s") % file_name)[:100]
