"""Export records as sheets that can be imported again, and blank sheets to fill in."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from fleet.importer.columns.definitions import LAYOUTS, Layout
from resurs.exports.spreadsheets import Table

_TAB_1_BLOCK = {
    "pl": ("Oznaczenie pojazdu", "Typ pojazdu", "Znak przedsiębiorstwa"),
    "en": ("Vehicle designation", "Vehicle type", "Company"),
}
_TAB_1 = {
    "pl": ("Lp.", "Data / Przebieg", "Opis zdarzenia", "Skutki", "Przyczyny", "Uwagi"),
    "en": ("No.", "Date / Mileage", "Event description", "Effects", "Causes", "Remarks"),
}
_TAB_2 = {
    "pl": (
        "Lp.",
        "Oznaczenie pojazdu",
        "Data / Przebieg",
        "Oznaczenie zdarzenia",
        *_TAB_1["pl"][3:],
    ),
    "en": ("No.", "Vehicle designation", "Date / Mileage", "Event code", *_TAB_1["en"][3:]),
}
BLANKS = {
    "events": _("Events"),
    "vehicles": _("Vehicles"),
    "components": _("Components"),
    "tab-1-en": _("One vehicle's sheet (Tab. 1), in English"),
    "tab-1-pl": _("One vehicle's sheet (Tab. 1), in Polish"),
    "tab-2-en": _("All vehicles' sheet (Tab. 2), in English"),
    "tab-2-pl": _("All vehicles' sheet (Tab. 2), in Polish"),
}


def table_of(kind: str, records: QuerySet[Any]) -> Table:
    layout = LAYOUTS[kind]
    rows = records.values_list(*_lookups(layout)).iterator(5000)
    return Table(kind, list(layout.columns), rows)


def blank(name: str) -> Table:
    if name in LAYOUTS:
        columns = list(LAYOUTS[name].columns)
        return Table(name, columns[: columns.index("time")] if name == "events" else columns, [])
    sheet, _dash, language = name.rpartition("-")
    if sheet == "tab-2":
        return Table("Tab. 2", _TAB_2[language], [])
    return Table("Tab. 1", _TAB_1_BLOCK[language], [(), (), _TAB_1[language]])


def _lookups(layout: Layout) -> Iterator[str]:
    derived = {"vehicle_type": "vehicle__type__name"}
    derived |= {"unit": "type__unit"} if "type" in layout.links else {}
    for column in layout.columns:
        path, linked = layout.field_of(column), layout.links.get(column)
        yield derived.get(column) or (f"{path}__{linked.name_field}" if linked else path)
