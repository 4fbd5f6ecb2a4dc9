"""Import a clean sheet, all or nothing."""

from fleet.sheets import layouts
from fleet.sheets.events import import_events
from fleet.sheets.outcome import Outcome
from fleet.sheets.registers import import_components, import_vehicles
from fleet.sheets.table import Dialect, read_table

KINDS = {
    "vehicles": (layouts.VEHICLES, import_vehicles),
    "components": (layouts.COMPONENTS, import_components),
    "events": (layouts.EVENTS, import_events),
}


def import_sheet(
    kind: str, content: bytes, file_name: str, dialect: Dialect | None = None
) -> Outcome:
    """Raises Refused, with the row and column of each problem, and then has changed nothing."""
    layout, write = KINDS[kind]
    return write(read_table(content, layout, dialect or Dialect()), file_name)
