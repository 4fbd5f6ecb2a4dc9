"""The columns of the clean sheets. Outside scripts rely on these names."""

from fleet.sheets.table import Holds, Layout

VEHICLES = Layout(
    columns={
        "vehicle": Holds.NAME,
        "type": Holds.NAME,
        "unit": Holds.KEYWORD,
        "depot": Holds.NAME,
        "in_service": Holds.DATE,
        "in_service_odometer": Holds.NUMBER,
        "log_start": Holds.DATE,
        "log_start_odometer": Holds.NUMBER,
        "original_parts": Holds.FLAG,
        "retired": Holds.DATE,
    },
    required=("vehicle", "type"),
    renamed={"number": "vehicle"},
)

COMPONENTS = Layout(
    columns={
        "type": Holds.NAME,
        "component": Holds.NAME,
        "count": Holds.WHOLE_NUMBER,
        "assembly": Holds.NAME,
        "cost_failure": Holds.NUMBER,
        "cost_planned": Holds.NUMBER,
        "repair_hours": Holds.NUMBER,
        "current_interval": Holds.NUMBER,
        "longest_interval": Holds.NUMBER,
        "least_reliability_percent": Holds.NUMBER,
        "repaired": Holds.FLAG,
        "family": Holds.KEYWORD,
    },
    required=("type", "component"),
    renamed={"name": "component"},
)

EVENTS = Layout(
    columns={
        "vehicle": Holds.NAME,
        "date": Holds.DATE,
        "event": Holds.NAME,
        "odometer": Holds.NUMBER,
        "component": Holds.NAME,
        "position": Holds.WHOLE_NUMBER,
        "cause": Holds.NAME,
        "effect": Holds.NAME,
        "downtime_hours": Holds.NUMBER,
        "labour_hours": Holds.NUMBER,
        "cost": Holds.NUMBER,
        "description": Holds.TEXT,
        "notes": Holds.TEXT,
        "new_odometer": Holds.NUMBER,
    },
    required=("vehicle", "date", "event"),
    renamed={"code": "event"},
)
