"""Find the vehicles, components and codes that a file of events names, or plan new ones."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet import models
from fleet.importer.checks.lookup import Found, RecordLookup
from fleet.importer.checks.name_report import report_names
from fleet.importer.errors import listed
from fleet.importer.options import FAILURES, by_pattern
from fleet.importer.parsers.ranges import series_in
from fleet.importer.rows.raw import RawRow
from fleet.importer.rows.reader import SheetReader, must_be_filled
from fleet.models import key_of
from fleet.models.components import MOST_POSITIONS

CODES = ("event", "cause", "effect")
MOST_SERIES = 8


class EventNames:
    """Until it is saved, a new record has a negative id, so that events can be checked with it."""

    def __init__(self, reading: SheetReader) -> None:
        self.reading, self.options = reading, reading.options
        self.planned: dict[int, tuple[str, Any]] = {}  # id → the column, and the record
        self._ids = count(-1, -1)
        self._new_codes = {key_of(name): kind for name, kind in self.options.new_codes.items()}
        self._row: tuple[RawRow, dict[str, Any]]
        types = models.VehicleType.objects.all()
        self.types = RecordLookup(types.model, types, plan=self._new_type, adds=lambda _key: True)
        vehicles = models.Vehicle.objects.select_related("type")
        self.vehicles = self._directory("vehicle", vehicles, self._new_vehicle)
        self.codes = {
            column: self._directory(column, model.objects.all(), partial(self._new_code, column))
            for column, model in reading.layout.links.items()
            if column in CODES
        }
        self._components: dict[int, RecordLookup] = {}
        self.left_as_words: Counter[str] = Counter()

    def resolve(self, raw: RawRow, values: dict[str, Any]) -> dict[str, str]:
        """Put records in place of the names, and return what is wrong, by column."""
        self._row, faults = (raw, values), {}
        vehicle = self.vehicles.find(values["vehicle"])
        is_named = vehicle.record or vehicle.error
        found = {"vehicle": vehicle if is_named else Found(error=must_be_filled())}
        if raw.header.rules.ranges and vehicle.record:
            self._compare_types(vehicle.record, values.get("vehicle_type"))
        for column, directory in self.codes.items():
            if column in values:
                found[column] = directory.find(values[column])
        if "component" in values and vehicle.record:
            found["component"] = self._components_of(vehicle.record.type).find(values["component"])
        elif "component" in values:  # so that its name can be settled along with the vehicle's
            self._components_of(None).find(values["component"])
        for column, each in found.items():
            in_own_words = each.error and column in CODES and raw.header.is_paper_sheet
            if each.state == "emptied" or in_own_words:
                self._keep_as_words(column, values)
            elif each.error:
                faults[column] = each.error
            elif each.position is not None:
                faults |= self._place(each.position, values)
            values[column] = each.record
        return faults

    def report(self, used: set[int]) -> None:
        report, meanings = self.reading.report, self.reading.meanings
        report_names(report, "vehicle", [self.vehicles])
        for column, directory in self.codes.items():
            report_names(report, column, [directory], meanings.get(column))
        report_names(report, "component", self._components.values(), meanings.get("component"))
        report.created = dict(Counter(column for column, _record in self.needed(used)))
        self._report_the_rest()
        new = {
            k: n
            for k, n in self.vehicles.uses.items()
            if self.vehicles.found[k].state in ("new", "unknown")
        }
        report.series = {str(each): rows for each, rows in sorted(series_in(new)[:MOST_SERIES])}
        if "vehicle" in report.created:
            report.notice(
                _(
                    "New vehicles have no dates. Give each its entry into service, and the start "
                    "of its log if that is later, or its first lives will be wrong or left out."
                )
            )
        if not any("event" in each.columns for each in self.reading.table.headers):
            text = _("No column says what happened, so the events wait under Review, uncoded.")
            report.notice(text)
        if uncoded := self.left_as_words["event"]:
            text = _("Events with no code of ours keep their words, and wait under Review: %d.")
            report.notice(text % uncoded)

    def needed(self, used: set[int]) -> Iterator[tuple[str, Any]]:
        """The new records that good rows use, each after those that it depends on."""
        records = [record for pk, (_column, record) in self.planned.items() if pk in used]
        wanted = used | {getattr(record, "type_id", 0) for record in records}
        return (pair for pk, pair in self.planned.items() if pk in wanted)

    def _report_the_rest(self) -> None:
        """A code that went with the others may be a failure that nobody has noticed."""
        codes, taken = self.codes["event"], dict[str, list[str]]()
        for name, _rows in codes.uses.most_common():
            found, key = codes.found[name], key_of(name)
            is_new = found.state == "new" and key not in self._new_codes
            if found.record and (is_new or key in codes.matched):
                taken.setdefault(found.record.get_kind_display(), []).append(name)
        for kind, names in taken.items():
            text = _("These codes were taken together as “%(kind)s”: %(codes)s.")
            self.reading.report.notice(text % {"kind": kind, "codes": listed(names, 20)})

    def _place(self, position: int, values: dict[str, Any]) -> dict[str, str]:
        name, given = values["component"], values.setdefault("position", position)
        if given != position:
            text = _("“%(name)s” is position %(named)d, but this says %(given)d.")
            return {"position": text % {"name": name, "named": position, "given": given}}
        self.reading.report.notice(_("A number in a component's name was read as its position."))
        return {}

    def _compare_types(self, vehicle: models.Vehicle, given: str | None) -> None:
        if given and given != vehicle.type.name and key_of(given) != key_of(vehicle.type.name):
            text = _(
                "Some of your vehicles have another type than their range gives, and keep it. "
                "To change it, import a sheet of vehicles."
            )
            self.reading.report.notice(text)

    def _keep_as_words(self, column: str, values: dict[str, Any]) -> None:
        self.left_as_words[column] += 1
        target = "description" if column == "event" else "notes"
        words = values[column] if column == "event" else f"{column}: {values[column]}"
        values[target] = "; ".join(filter(None, [words, values.get(target)]))

    def _directory(self, column: str, records: Any, plan: Callable[[str], Any]) -> RecordLookup:
        def adds(key: str) -> bool:
            return bool(self._kind_of(key)) if column == "event" else column in self.options.create

        return self.reading.directory(column, records, plan=plan, adds=adds)

    def _components_of(self, vehicle_type: models.VehicleType | None) -> RecordLookup:
        pk = vehicle_type.pk if vehicle_type else 0
        if pk not in self._components:
            records = models.Component.objects.filter(**{"type": pk} if pk else {})
            plan = partial(self._new_component, vehicle_type)
            self._components[pk] = self._directory("component", records, plan)
        return self._components[pk]

    def _plan(self, column: str, record: Any) -> Any:
        record.clean_fields(exclude=["type"])
        record.pk = next(self._ids)
        self.planned[record.pk] = column, record
        return record

    def _new_type(self, name: str) -> models.VehicleType:
        header = self._row[0].header
        metered = header.units.get("odometer", "km") if "odometer" in header.columns else "days"
        record = models.VehicleType(name=name, unit=self.options.unit or metered.split()[-1])
        self._plan("vehicle_type", record)
        text = _("The vehicle type “%(name)s” is new, and counts in %(unit)s.")
        self.reading.report.notice(text % {"name": name, "unit": record.unit})
        return record

    def _new_vehicle(self, number: str) -> Any:
        found = self.types.find(self._row[1].get("vehicle_type") or self.options.vehicle_type)
        if not found.record:
            raise ValidationError(found.error or _("Name the vehicle type of the new vehicles."))
        return self._plan(
            "vehicle", models.Vehicle(number=number, type=found.record, from_log=True)
        )

    def _new_component(self, vehicle_type: Any, name: str) -> Any:
        """Its count is set when it is saved, from the positions that the file has shown."""
        record = models.Component(type=vehicle_type, name=name, count=MOST_POSITIONS)
        return self._plan("component", record)

    def _kind_of(self, key: str) -> str | None:
        return self._new_codes.get(key) or by_pattern(
            self._new_codes, key, self.codes["event"].in_file
        )

    def _new_code(self, column: str, code: str) -> Any:
        record = self.reading.layout.links[column](code=code)
        record.name = self.reading.meanings.get(column, {}).get(key_of(code), "")[:200]
        if column == "event":
            if not (kind := self._kind_of(key_of(code))):
                raise ValidationError(_("Say which kind of event “%s” is.") % code)
            record.kind = models.Kind.FAILURE if kind in FAILURES else kind
            record.repaired = FAILURES.get(kind)
        return self._plan(column, record)
