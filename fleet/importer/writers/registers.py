"""Import any kind of record but events. All rows are checked first, and then written together.

A row for a record that exists updates it. An empty cell leaves the stored value alone.
"""

from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.importer.checks.lookup import RecordLookup
from fleet.importer.checks.name_report import report_names
from fleet.importer.errors import Where
from fleet.importer.parsers import units
from fleet.importer.parsers.cells import NO_VALUE, Unreadable
from fleet.importer.parsers.dates import Moment
from fleet.importer.report import PREVIEW_ROWS
from fleet.importer.rows.reader import SheetReader, must_be_filled
from fleet.importer.writers.bulk import BulkSaver
from fleet.models import Component, Depot, Import, Unit, Vehicle, VehicleType, key_of
from resurs import formats


class RegisterWriter:
    """`check` writes nothing. Call `write` after it, in a transaction."""

    def __init__(self, reading: SheetReader) -> None:
        self.reading, self.layout, self.report = reading, reading.layout, reading.report
        self._saving, self._checked = BulkSaver(), False
        self._snapshot, self.types = self._saving.snapshot, self._saving.types
        self._rows = list(reading.rows(lambda _share: None))
        self._units = {
            key_of(values["type"]): values["unit"]
            for _raw, values in reversed(self._rows)
            if "type" in values and values.get("unit") in Unit.values
        }
        model, adds = self.layout.model, self.layout.model is Vehicle
        plans: dict[str, Any] = {"type": self._new_type, "depot": lambda name: Depot(name=name)}
        self._links = {
            column: reading.directory(
                column,
                linked.objects.all(),
                plan=plans[column],
                adds=lambda _key, column=column: adds or column in reading.options.create,
            )
            for column, linked in self.layout.links.items()
        }
        self._own = self.layout.column_of(model.name_field)
        self._peers: dict[int, RecordLookup] = {}  # by id() of the type, which may be new
        self._seen: dict[int, tuple[Where, dict[str, Any]]] = {}  # by id() of the record
        self._added: set[int] = set()  # the new types and depots of good rows, likewise
        self._stored: dict[int | None, list[Any]] = {}  # components by type; others under None
        for record in self._snapshot.stored(model).values():
            scope = record.type_id if model is Component else None
            self._stored.setdefault(scope, []).append(record)

    def check(self) -> None:
        model, self._checked = self.layout.model, True
        named = {key_of(values[self._own]) for _raw, values in self._rows}
        self._snapshot.expect(
            model, (e for e in self._snapshot.stored(model).values() if e.key in named)
        )
        for raw, values in self._rows:
            self._new: list[tuple[str, Any]] = []
            try:
                self._check_row(raw.where, values)
            except ValidationError as error:
                self.reading.reject(raw, error)
                continue
            for column, record in self._new:
                self._saving.add(record)
                self._added.add(id(record))
                self.report.created[column] = self.report.created.get(column, 0) + 1
                text = _("The %(kind)s “%(name)s” is new.")
                if column == "type":
                    text = _("The %(kind)s “%(name)s” is new, and counts in %(unit)s.")
                words = {"kind": record._meta.verbose_name, "name": record}
                self.report.notice(text % (words | {"unit": getattr(record, "unit", "")}))
        for column, directory in self._links.items():
            report_names(self.report, column, [directory])

    def write(self, batch: Import) -> set[int]:
        """Returns the vehicle types that change."""
        if not self._checked:
            self.check()
        batch.changes += self._saving.write(batch)
        return self.types

    def _check_row(self, where: Where, given: dict[str, Any]) -> None:
        values = {column: self._linked(column, name) for column, name in given.items()}
        self._read_units(values)
        record = self._record(values.pop(self._own), values.get("type"))
        values = {name: value for name, value in values.items() if value is not None}
        first, its_values = self._seen.get(id(record), (where, values))
        if its_values != values:
            raise ValidationError({self._own: _("It is listed in %s too.") % str(first)})
        stored = record if record.pk else None
        listed = {"from_log": False} if isinstance(record, Vehicle) else {}  # the sheet vouches
        if id(record) in self._seen or (
            stored and all(getattr(stored, name) == new for name, new in (values | listed).items())
        ):
            self.report.unchanged += 1
        else:
            changed = copy(record)
            for name, value in (values | listed).items():
                setattr(changed, name, value)
            self._snapshot.check(changed)
            self._saving.add(changed)
            self.report.updated += bool(stored)
            self.report.added += not stored
        self._seen[id(record)] = first, values
        if len(self.report.preview) < PREVIEW_ROWS:
            shown = {self._own: record} | values
            self.report.preview.append({k: formats.shown(v) for k, v in shown.items()})

    def _linked(self, column: str, value: Any) -> Any:
        if column not in self._links:
            return value.day if isinstance(value, Moment) else value
        found = self._links[column].find(value)
        if found.error or (column in self.layout.required and not found.record):
            hint = [_("Types come with the vehicles sheet.")] * (self.layout.model is Component)
            raise ValidationError({column: [found.error or must_be_filled(), *hint]})
        if found.record and not found.record.pk and id(found.record) not in self._added:
            try:
                self._snapshot.check(found.record)
            except ValidationError as error:
                raise ValidationError({column: error.messages}) from error
            self._new.append((column, found.record))
        return found.record

    def _read_units(self, values: dict[str, Any]) -> None:
        if "type" not in self._links:
            return
        vehicle_type = values["type"]
        if (unit := values.pop("unit", vehicle_type.unit)) not in Unit.values:
            raise ValidationError({"unit": _("“%s” is not km, mi, h or days.") % unit})
        if unit != vehicle_type.unit:
            words = {"type": vehicle_type, "unit": vehicle_type.unit}
            raise ValidationError({"unit": _("The type %(type)s counts in %(unit)s.") % words})
        for name, value in values.items():
            if isinstance(value, units.Amount):
                values[name] = units.converted(value, unit)
                if isinstance(values[name], Unreadable):
                    raise ValidationError({name: values[name].reason})

    def _record(self, name: str, vehicle_type: VehicleType | None) -> Any:
        """The record that stands for the name in this file. It has no id while it is new."""
        model = self.layout.model
        scope = vehicle_type if model is Component else None
        if (key := id(scope)) not in self._peers:
            self._peers[key] = RecordLookup(
                model,
                self._stored.get(scope.pk if scope else None, []),
                self.reading.columns.names[self._own],
                plan=lambda new: model(**{model.name_field: new}),
                adds=lambda _key: True,
                lists=True,
            )
        if model in (Vehicle, Component) and key_of(name) in NO_VALUE:
            raise ValidationError({self._own: must_be_filled()})
        found = self._peers[key].find(name)
        if not found.record:
            raise ValidationError({self._own: found.error or must_be_filled()})
        return found.record

    def _new_type(self, name: str) -> VehicleType:
        unit = self._units.get(key_of(name)) or self.reading.options.unit or Unit.KM
        return VehicleType(name=name, unit=unit)
