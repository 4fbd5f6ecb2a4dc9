"""Keep an import's columns, codes and rules for the next file with the same headings."""

from typing import Any

from fleet.importer.columns.definitions import EVENTS
from fleet.importer.columns.header_row import Header
from fleet.importer.columns.matching import KNOWN, SET_ASIDE, words_of
from fleet.importer.options import RULES
from fleet.importer.rows.reader import SheetReader
from fleet.models import Mapping, key_of

# One value for any other column, such as the vehicle or the date, holds only for its own file.
LASTING = ("event", "repaired", "component", "cause", "effect", "vehicle_type")


def save_mapping(reading: SheetReader) -> None:
    """The encoding, decimal mark and date order are each file's own, and are never kept."""
    values = {column: dict(names) for column, names in reading.kept["values"].items()}
    for column, names in reading.options.values.items():
        for name, target in names.items():
            values.setdefault(column, {}).pop(key_of(name), None)
            if target is not None and key_of(target) != key_of(name):
                values[column][key_of(name)] = target
    # Only the names that a pattern has mapped are kept, so that a later code is asked about.
    for column, matched in reading.matched.items():
        values.setdefault(column, {}).update(matched)
    layouts = {tuple(each.headings): each for each in reading.table.headers if not each.missing}
    stated = set(map(words_of, reading.options.units))
    for layout, header in layouts.items():
        named = {words_of(each.text): each for each in layout if each.text not in ("", *SET_ASIDE)}
        earlier = reading.headings.kept_for([each.text for each in layout]).get("units", {})
        options = {
            "columns": {key: e.column for key, e in named.items() if e.basis not in ("", KNOWN)},
            "units": {key: e.unit for key, e in named.items() if key in stated or key in earlier},
            "values": {column: names for column, names in values.items() if names},
        } | _lasting_rules(header)
        Mapping.objects.filter(kind=reading.kind, headings=sorted(named)).delete()
        if any(options.values()):
            Mapping.objects.create(kind=reading.kind, headings=sorted(named), options=options)


def _lasting_rules(header: Header) -> dict[str, Any]:
    rules = {name: getattr(header.rules, name) for name in RULES}
    rules["every"] = {
        k: v for k, v in header.every.items() if k in LASTING and header.layout is EVENTS
    }
    return {name: rule for name, rule in rules.items() if rule}
