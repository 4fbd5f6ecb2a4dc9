"""The one way in which records are written, from forms, REST and import alike."""

from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from fleet.changes import mark_changed
from fleet.models import Event, Record, VehicleType, key_of
from fleet.names import named
from resurs.models import User

R = TypeVar("R", bound=Record)


def save_record(record: R, user: User | None) -> R:
    """Check and save a record, note who did it, and have its results brought up to date."""
    with transaction.atomic():
        mark_changed(write_record(record, user))
    return record


def write_record(record: Record, user: User | None, reason: str = "") -> set[int]:
    """`save_record` for a caller that saves many: it returns the types to mark as changed."""
    before = type(record)._base_manager.filter(pk=record.pk).first() if record.pk else None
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


def type_named(name: str, unit: str | None, user: User | None, reason: str = "") -> VehicleType:
    """A vehicle's type. One that is new is added, provided that its unit is known."""
    if unit and not VehicleType.objects.filter(key=key_of(name)).exists():
        try:
            write_record(VehicleType(name=name, unit=unit), user, reason)
        except ValidationError as error:
            raise ValidationError({"type": error.messages}) from error
    found = named(VehicleType.objects.all(), name)
    if unit and unit != found.unit:
        message = _("The type %(type)s counts in %(unit)s.") % {"type": found, "unit": found.unit}
        raise ValidationError({"unit": message})
    return found


def void_event(event: Event, reason: str, user: User) -> Event:
    event.voided, event.void_reason = True, reason
    return save_record(event, user)


def restore_event(event: Event, user: User) -> Event:
    event.voided, event.void_reason = False, ""
    return save_record(event, user)


def confirm_odometer(event: Event, user: User) -> Event:
    event.odometer_confirmed = True
    return save_record(event, user)


def confirm_distinct(event: Event, user: User) -> Event:
    event.not_duplicate = True
    return save_record(event, user)


def _prepare_correction(event: Event, before: Event) -> None:
    if event.voided and before.voided:
        raise ValidationError(_("This event is voided. Restore it before you change it."))
    # An import writes no history rows. The first correction keeps the imported version as one.
    if before.batch and not before.history.exists():
        Event.history.bulk_history_create(
            [before],
            default_date=before.batch.started_at,
            default_change_reason=imported_from(before.batch.file_name),
        )


def imported_from(file_name: str) -> str:
    return (_("Imported from %s") % file_name)[:100]
