from fleet.models.codes import CauseCode, EffectCode, EventCode, Kind
from fleet.models.components import Component, Family
from fleet.models.events import Event
from fleet.models.health import LogDoubt, LogFix
from fleet.models.imports import Import, ImportChunk, Mapping
from fleet.models.marks import LogMark
from fleet.models.record import NamedRecord, Record, key_of
from fleet.models.vehicles import Depot, Reserve, Unit, Vehicle, VehicleType

__all__ = [
    "CauseCode",
    "Component",
    "Depot",
    "EffectCode",
    "Event",
    "EventCode",
    "Family",
    "Import",
    "ImportChunk",
    "Kind",
    "LogDoubt",
    "LogFix",
    "LogMark",
    "Mapping",
    "NamedRecord",
    "Record",
    "Reserve",
    "Unit",
    "Vehicle",
    "VehicleType",
    "key_of",
]
