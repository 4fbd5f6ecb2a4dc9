"""Guard changes of unit. Figures are stored without one, so a change would alter their meaning."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import Q
from django.utils.translation import gettext as _

from fleet.models.record import Problems


class InUnit(NamedTuple):
    """A model of any app that stores figures in a type's unit says so, in its `in_unit`."""

    to_type: str  # the lookup that leads to the vehicle type; empty on the type itself
    fields: tuple[str, ...]


def unit_problems(record: Any, field: str) -> Problems:
    """Check a change of `field`, which sets the record's unit, against its stored figures."""
    if not record.relabel and (names := relabelled(record)):
        text = _(
            "Figures are stored in %(old)s, which would be read as %(new)s: %(names)s. "
            "Resurs does not convert them. If they were in %(new)s all along, "
            "tick the box in the record's form, or send “relabel” through REST."
        )
        old = record.stored_record().unit
        yield field, text % {"old": old, "new": record.unit, "names": ", ".join(names)}


def relabelled(record: Any) -> list[str]:
    """The stored figures, by name, that the changes in hand would put in another unit.

    A figure of its own that changes along with the unit is taken to be in the new one.
    """
    before = record.stored_record()
    if not before or before.unit == record.unit:
        return []
    kept = [
        str(record._meta.get_field(name).verbose_name)
        for name in record.in_unit.fields
        if getattr(record, name) and getattr(record, name) == getattr(before, name)
    ]
    return [*kept, *_dependants(record)]


def _dependants(record: Any) -> Iterator[str]:
    """Voided events count, since they can be restored."""
    is_type = not record.in_unit.to_type
    for model in apps.get_models():
        to_type, fields = getattr(model, "in_unit", ("", ()))
        lookup = to_type if is_type else to_type.partition("__")[0]
        if lookup and (is_type or lookup == record._meta.model_name):
            filled = Q(*((f"{name}__isnull", False) for name in fields), _connector=Q.OR)
            if model._base_manager.filter(filled, **{lookup: record.pk}).exists():
                yield str(model._meta.verbose_name_plural)
