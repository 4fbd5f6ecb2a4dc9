"""The columns of each kind of sheet. Outside scripts rely on these names."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet import models


class Holds(Enum):
    NAME = auto()
    TEXT = auto()
    KEYWORD = auto()
    FLAG = auto()
    DATE = auto()
    TIME = auto()
    WHOLE_NUMBER = auto()
    NUMBER = auto()
    USE = auto()  # in the vehicle type's unit
    HOURS = auto()
    MINUTES = auto()
    MONEY = auto()


NUMERIC = (Holds.WHOLE_NUMBER, Holds.NUMBER, Holds.USE, Holds.HOURS, Holds.MINUTES, Holds.MONEY)
SUMMED = (Holds.HOURS, Holds.MINUTES, Holds.MONEY)  # of an event; repeating one would inflate a sum
DATE_AND_ODOMETER = "date_and_odometer"  # one cell, as in the sheets of Smolnik et al.


@dataclass(frozen=True)
class Layout:
    model: Any
    columns: dict[str, Holds]
    required: tuple[str, ...]  # for any kind but events, these also tell one record from another
    # Column → its model's field, where that is not the column's name.
    paths: dict[str, str] = field(default_factory=dict)
    links: dict[str, Any] = field(default_factory=dict)  # column → the model that it names
    combined: dict[str, tuple[str, str]] = field(default_factory=dict)

    @property
    def title(self) -> Any:
        return self.model._meta.verbose_name_plural

    def parts_of(self, column: str) -> tuple[str, ...]:
        """The column itself, or the two that share its cell."""
        return self.combined.get(column, (column,))

    def field_of(self, column: str) -> str:
        return self.paths.get(column, column)

    def column_of(self, model_field: str) -> str:
        return next((c for c, path in self.paths.items() if path == model_field), model_field)

    def label(self, column: str) -> Any:
        if column in LABELS:
            return LABELS[column]
        if self.field_of(column) == getattr(self.model, "name_field", None):
            return self.model._meta.verbose_name
        return self.model._meta.get_field(self.field_of(column)).verbose_name


LABELS = {
    DATE_AND_ODOMETER: _("date and odometer in one cell"),
    "vehicle_type": _("vehicle type"),
    "unit": _("unit of use"),
}

OWNERSHIP = {  # of a vehicle type, or of a vehicle that overrides its type's
    "price": Holds.MONEY,
    "depreciation_percent": Holds.NUMBER,
    "resale_value": Holds.MONEY,
    "discount_rate_percent": Holds.NUMBER,
}

VEHICLES = Layout(
    models.Vehicle,
    columns={
        "vehicle": Holds.NAME,
        "type": Holds.NAME,
        "unit": Holds.KEYWORD,
        "depot": Holds.NAME,
        "in_service": Holds.DATE,
        "in_service_odometer": Holds.USE,
        "log_start": Holds.DATE,
        "log_start_odometer": Holds.USE,
        "original_parts": Holds.FLAG,
        "retired": Holds.DATE,
        **OWNERSHIP,
    },
    required=("vehicle", "type"),
    paths={"vehicle": "number"},
    links={"type": models.VehicleType, "depot": models.Depot},
)

COMPONENTS = Layout(
    models.Component,
    columns={
        "type": Holds.NAME,
        "component": Holds.NAME,
        "count": Holds.WHOLE_NUMBER,
        "assembly": Holds.NAME,
        "cost_failure": Holds.MONEY,
        "cost_planned": Holds.MONEY,
        "repair_hours": Holds.HOURS,
        "current_interval": Holds.USE,
        "longest_interval": Holds.USE,
        "least_reliability_percent": Holds.NUMBER,
        "repaired": Holds.FLAG,
        "family": Holds.KEYWORD,
    },
    required=("type", "component"),
    paths={"component": "name"},
    links={"type": models.VehicleType},
)

EVENTS = Layout(
    models.Event,
    columns={
        "vehicle": Holds.NAME,
        "date": Holds.DATE,
        "event": Holds.NAME,
        "odometer": Holds.USE,
        "component": Holds.NAME,
        "position": Holds.WHOLE_NUMBER,
        "cause": Holds.NAME,
        "effect": Holds.NAME,
        "downtime_hours": Holds.HOURS,
        "labour_hours": Holds.HOURS,
        "cost": Holds.MONEY,
        "description": Holds.TEXT,
        "notes": Holds.TEXT,
        "new_odometer": Holds.USE,
        "time": Holds.TIME,
        "vehicle_type": Holds.NAME,
        "odometer_confirmed": Holds.FLAG,
        "not_duplicate": Holds.FLAG,
        "voided": Holds.FLAG,
        "void_reason": Holds.NAME,
        "cost_parts": Holds.MONEY,
        "cost_labour": Holds.MONEY,
        "cost_outside": Holds.MONEY,
        "delay_minutes": Holds.MINUTES,
        "repaired": Holds.FLAG,
        "reference": Holds.NAME,
    },
    required=("vehicle", "date"),
    paths={"event": "code"},
    links={
        "vehicle": models.Vehicle,
        "event": models.EventCode,
        "component": models.Component,
        "cause": models.CauseCode,
        "effect": models.EffectCode,
    },
    combined={DATE_AND_ODOMETER: ("date", "odometer")},
)

VEHICLE_TYPES = Layout(
    models.VehicleType,
    columns={
        "type": Holds.NAME,
        "unit": Holds.KEYWORD,
        "required": Holds.WHOLE_NUMBER,
        "reserve": Holds.KEYWORD,
        "crews": Holds.WHOLE_NUMBER,
        "withdrawal_cost_failure": Holds.MONEY,
        "withdrawal_cost_planned": Holds.MONEY,
        "daily_limit": Holds.WHOLE_NUMBER,
        **OWNERSHIP,
        "downtime_cost": Holds.MONEY,
        "inflation_percent": Holds.NUMBER,
    },
    required=("type",),
    paths={"type": "name"},
)


def _codes(model: Any, **own: Holds) -> Layout:
    columns = {"code": Holds.NAME, "name": Holds.NAME, **own, "active": Holds.FLAG}
    return Layout(model, columns, required=("code",))


LAYOUTS = {
    "events": EVENTS,
    "vehicles": VEHICLES,
    "components": COMPONENTS,
    "vehicle-types": VEHICLE_TYPES,
    "depots": Layout(models.Depot, {"depot": Holds.NAME}, ("depot",), {"depot": "name"}),
    "event-codes": _codes(models.EventCode, kind=Holds.KEYWORD, repaired=Holds.FLAG),
    "cause-codes": _codes(models.CauseCode),
    "effect-codes": _codes(
        models.EffectCode, safety_related=Holds.FLAG, service_affecting=Holds.FLAG
    ),
}
