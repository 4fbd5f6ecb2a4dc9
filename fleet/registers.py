"""The lists that a planner keeps: what each shows, and what its form asks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from fleet import filtersets, models
from fleet.odometer.selectors import current_odometers


@dataclass(frozen=True)
class Register:
    slug: str
    records: QuerySet[Any]
    filters: type[filtersets.Filters]
    fields: Sequence[str]  # of the form
    columns: Sequence[str]  # of the list; the first is the record's name
    add_label: Any
    purpose: Any  # what an empty list says
    derive: Callable[[Sequence[Any]], None] = lambda records: None  # sets computed columns

    @property
    def title(self) -> str:
        return str(self.records.model._meta.verbose_name_plural)

    def heading(self, column: str) -> Any:
        return HEADINGS.get(column) or self.records.model._meta.get_field(column).verbose_name


HEADINGS = {
    "current_odometer": _("odometer"),
    "cost_failure": _("failure cost"),
    "cost_planned": _("planned cost"),
    "withdrawal_cost_failure": _("withdrawal, failed"),
    "withdrawal_cost_planned": _("withdrawal, planned"),
    "count": _("per vehicle"),
}
IN_TYPES_UNIT = {"current_odometer", "current_interval"}


def _add_odometers(vehicles: Sequence[Any]) -> None:
    standings = current_odometers(vehicles)
    for vehicle in vehicles:
        found = standings.get(vehicle.pk)
        vehicle.current_odometer = found.current if found else None


REGISTERS = [
    Register(
        "vehicles",
        models.Vehicle.objects.select_related("type", "depot"),
        filtersets.VehicleFilters,
        models.Vehicle.editable_fields(),
        ["number", "type", "depot", "in_service", "retired", "current_odometer"],
        _("Add a vehicle"),
        _("Add every vehicle, including those that never failed. Each needs a vehicle type."),
        _add_odometers,
    ),
    Register(
        "components",
        models.Component.objects.select_related("type"),
        filtersets.ComponentFilters,
        models.Component.editable_fields(),
        ["name", "type", "count", "assembly", "cost_failure", "cost_planned", "current_interval"],
        _("Add a component"),
        _("A component is a part whose interval you want to know. Each needs a vehicle type."),
    ),
    Register(
        "vehicle-types",
        models.VehicleType.objects.all(),
        filtersets.NameSearch,
        models.VehicleType.editable_fields(),
        ["name", "unit", "required", "crews", "withdrawal_cost_failure", "withdrawal_cost_planned"],
        _("Add a vehicle type"),
        _("Vehicles of one type have the same parts, and are analysed together."),
    ),
    Register(
        "depots",
        models.Depot.objects.all(),
        filtersets.NameSearch,
        ["name"],
        ["name"],
        _("Add a depot"),
        _("Depots are optional. They let you see each one's vehicles and events apart."),
    ),
    Register(
        "event-codes",
        models.EventCode.objects.all(),
        filtersets.CodeFilters,
        ["code", "name", "kind", "repaired", "active"],
        ["code", "name", "kind", "repaired", "active"],
        _("Add an event code"),
        _("An event code says what happened."),
    ),
    Register(
        "cause-codes",
        models.CauseCode.objects.all(),
        filtersets.CodeFilters,
        ["code", "name", "active"],
        ["code", "name", "active"],
        _("Add a cause code"),
        _("A cause code says why a part failed, such as wear or an accident."),
    ),
    Register(
        "effect-codes",
        models.EffectCode.objects.all(),
        filtersets.CodeFilters,
        ["code", "name", "safety_related", "service_affecting", "active"],
        ["code", "name", "safety_related", "service_affecting", "active"],
        _("Add an effect code"),
        _("An effect code says what a failure did, such as delaying a trip."),
    ),
]
