"""Import vehicles and components. These sheets are short, so each is one transaction.

A row for a record that exists updates it. An empty cell leaves the stored value alone.
"""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from fleet.changes import mark_changed
from fleet.models import Component, Depot, NamedRecord, Unit, Vehicle, VehicleType, key_of
from fleet.names import named
from fleet.recording import imported_from, type_named, write_record
from fleet.sheets.outcome import Outcome
from fleet.sheets.table import Row, Table

# Takes a row's values, and returns its record with the values that remain to be set on it.
Finder = Callable[[dict[str, Any]], tuple[NamedRecord, dict[str, Any]]]


def import_vehicles(table: Table, file_name: str) -> Outcome:
    reason = imported_from(file_name)
    units = {
        key_of(row.values.get("type", "")): row.values["unit"]
        for row in reversed(table.rows)
        if row.values.get("unit") in Unit.values
    }

    def find(values: dict[str, Any]) -> tuple[NamedRecord, dict[str, Any]]:
        number, name, unit = values.pop("vehicle"), values["type"], values.pop("unit", None)
        if unit and unit not in Unit.values:
            raise ValidationError({"unit": _("“%s” is not km, mi, h or days.") % unit})
        if not VehicleType.objects.filter(key=key_of(name)).exists():
            unit = unit or units.get(key_of(name), Unit.KM)
            added = _("Added the vehicle type “%(name)s”, counted in %(unit)s.")
            table.notices.append(added % {"name": name, "unit": unit})
        values["type"] = type_named(name, unit, None, reason)
        if "depot" in values:
            values["depot"] = depot_named(values["depot"])
        return Vehicle.objects.filter(key=key_of(number)).first() or Vehicle(number=number), values

    def depot_named(name: str) -> Depot:
        depot = Depot.objects.filter(key=key_of(name)).first() or Depot(name=name)
        if not depot.pk:
            try:
                write_record(depot, None, reason)
            except ValidationError as error:
                raise ValidationError({"depot": error.messages}) from error
            table.notices.append(_("Added the depot “%s”.") % name)
        return depot

    return _import(table, find, ("vehicle",), reason)


def import_components(table: Table, file_name: str) -> Outcome:
    def find(values: dict[str, Any]) -> tuple[NamedRecord, dict[str, Any]]:
        try:
            vehicle_type = named(VehicleType.objects.all(), values.pop("type"))
        except ValidationError as error:
            hint = _("Types come with the vehicles sheet.")
            raise ValidationError({"type": [*error.messages, hint]}) from error
        name = values.pop("component")
        found = vehicle_type.components.filter(key=key_of(name)).first()
        return found or Component(type=vehicle_type, name=name), values

    return _import(table, find, ("type", "component"), imported_from(file_name))


@transaction.atomic
def _import(table: Table, find: Finder, identity: tuple[str, ...], reason: str) -> Outcome:
    outcome, changed_types = Outcome(notices=table.notices), set()
    seen: dict[tuple[str, ...], Row] = {}
    for row in table.rows:
        try:
            if empty := [name for name in table.layout.required if name not in row.values]:
                raise ValidationError(dict.fromkeys(empty, _("This cell must be filled in.")))
            key = tuple(key_of(row.values[name]) for name in identity)
            first = seen.setdefault(key, row)
            if first.values != row.values:
                raise ValidationError({identity[-1]: _("It is listed in %s too.") % first.where})
            record, values = find(dict(row.values))
            if record.pk and all(getattr(record, name) == new for name, new in values.items()):
                outcome.unchanged += 1
                continue
            outcome.updated += bool(record.pk)
            outcome.added += not record.pk
            for name, value in values.items():
                setattr(record, name, value)
            changed_types |= write_record(record, None, reason)
        except ValidationError as error:
            table.reject(row, error)
    table.refuse_if_faulty()
    mark_changed(changed_types)
    return outcome
