"""Keep an import's choice of columns and codes for the next file with the same headings."""

from fleet.importer.columns.matching import KNOWN, SET_ASIDE, words_of
from fleet.importer.rows.reader import SheetReader
from fleet.models import Mapping, key_of


def save_mapping(reading: SheetReader) -> None:
    """The encoding, decimal mark and date order are each file's own, and are never kept."""
    values = {column: dict(names) for column, names in reading.kept["values"].items()}
    for column, names in reading.options.values.items():
        for name, target in names.items():
            values.setdefault(column, {}).pop(key_of(name), None)
            if target is not None and key_of(target) != key_of(name):
                values[column][key_of(name)] = target
    layouts = {tuple(each.headings) for each in reading.table.headers if not each.missing}
    stated = set(map(words_of, reading.options.units))
    for layout in layouts:
        named = {words_of(each.text): each for each in layout if each.text not in ("", *SET_ASIDE)}
        earlier = reading.headings.kept_for([each.text for each in layout]).get("units", {})
        options = {
            "columns": {key: e.column for key, e in named.items() if e.basis not in ("", KNOWN)},
            "units": {key: e.unit for key, e in named.items() if key in stated or key in earlier},
            "values": {column: names for column, names in values.items() if names},
        }
        Mapping.objects.filter(kind=reading.kind, headings=sorted(named)).delete()
        if any(options.values()):
            Mapping.objects.create(kind=reading.kind, headings=sorted(named), options=options)
