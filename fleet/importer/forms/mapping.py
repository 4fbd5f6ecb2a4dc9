"""The form that maps a file's columns and names, built from the import's latest check."""

import hashlib
import json
from copy import deepcopy
from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet.health.forms import health_sections
from fleet.importer.columns.definitions import DATE_AND_ODOMETER, EVENTS, LAYOUTS, Holds
from fleet.importer.columns.matching import KNOWN
from fleet.importer.forms import name_choices
from fleet.importer.forms.rules import RuleFields
from fleet.importer.forms.upload import legend_field
from fleet.importer.options import ADD, EVERY, SKIP, UPDATE, Options
from fleet.importer.report import MOST_NAMES
from fleet.models import Event, Import, Unit

SETTINGS: dict[str, dict[str, Any]] = {
    "encoding": {
        "utf-8": "UTF-8",
        "utf-8-sig": "UTF-8",
        "utf-16": "UTF-16",
        "cp1252": _("Windows-1252, Western European"),
        "cp1250": _("Windows-1250, Central European"),
        "cp1251": _("Windows-1251, Cyrillic"),
        "iso8859-2": "ISO 8859-2",
    },
    "separator": {",": _("comma"), ";": _("semicolon"), "\t": _("tab"), "|": _("bar")},
    "decimal": {"point": _("point: 1,234.5"), "comma": _("comma: 1.234,5")},
    "dates": {
        "dmy": _("day, month, year"),
        "mdy": _("month, day, year"),
        "ymd": _("year first"),
        "swapped": _("swap day and month of the workbook's dates"),
    },
}
UNITS: dict[Holds, list[tuple[str, Any]]] = {
    Holds.USE: [
        ("", _("in the type's unit")),
        ("km", _("in km")),
        ("mi", _("in miles")),
        ("thousand km", _("in thousands of km")),
    ],
    Holds.HOURS: [("", _("in hours")), ("min", _("in minutes")), ("days", _("in days"))],
    Holds.MINUTES: [("", _("in minutes")), ("h", _("in hours"))],
}
FOR_ALL_ROWS = {
    UPDATE: _("Update the logged events with the file's values"),
    ADD: _("Add them, as they are other events"),
    SKIP: _("Skip them, and leave the log as it is"),
}
FOR_ONE_ROW = {
    "": _("As chosen for all"),
    UPDATE: _("Update the logged event"),
    ADD: _("Add it as another event"),
    SKIP: _("Skip it"),
}


class MappingForm(forms.Form):
    set_aside = forms.BooleanField(label=_("Set the bad rows aside"), required=False)

    def __init__(self, batch: Import, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files)
        self.layout, self.report = LAYOUTS[batch.kind], batch.report
        self.before = Options(**batch.options)
        # Fields are numbered as in the report, so they mean nothing with another one.
        self.version = hashlib.sha256(json.dumps(self.report).encode()).hexdigest()[:16]
        self.has_suggestions = False
        self.questions: list[tuple[Any, forms.BoundField | None]] = []
        self.settings: list[forms.BoundField] = []
        self._add_settings()
        self.columns = [self._add_column(*each) for each in enumerate(self.report["columns"])]
        self._rests: list[dict[str, Any]] = []
        self.names = self._add_names()
        self.rules = RuleFields(self.layout, self.report, self._add) if self.columns else None
        self.legend = self._add("legend", legend_field()) if self.layout is EVENTS else None
        self.resembling = self._add_resembling()
        self.health = list(health_sections(self.report, self.before.health, self._add))

    @property
    def is_as_checked(self) -> bool:
        """What would be imported is what the page has shown."""
        changed = [e for e in self.changed_data if e != "set_aside" and not e.startswith("health.")]
        return not (self.has_suggestions or self.is_undecided or changed)

    @property
    def is_undecided(self) -> bool:
        """Here somebody can be asked, so a row that resembles an event has no default."""
        return bool(self.report.get("undecided"))

    @property
    def lists_vehicles(self) -> bool:
        """The page has a section on vehicles, which is then the place for their ranges."""
        return any(group["column"] == "vehicle" for group in self.names)

    @property
    def can_import(self) -> bool:
        report = self.report
        return not (report["questions"] or self.has_suggestions or self.is_undecided) and report[
            "rows"
        ] > report["bad_rows"] + report.get("skipped", 0)

    def clean(self) -> None:
        if not self.errors:
            try:
                self.options().check(self.layout)
            except ValidationError as error:
                raise ValidationError(error.messages) from None

    def options(self) -> Options:
        given, options = self.cleaned_data, deepcopy(self.before)
        for name, value in given.items():
            option, _dot, column = name.partition(".")
            if column:
                getattr(options, option).pop(column, None)
                getattr(options, option).update({column: value} if value else {})
        for at, use in enumerate(self.report["columns"]):
            if use["basis"] != KNOWN or given[f"column{at}"] != use["column"]:
                options.columns[use["heading"]] = given[f"column{at}"]
            if f"column{at}" in self.changed_data:
                options.units.pop(use["heading"], None)
            elif f"unit{at}" in self.changed_data:
                options.units[use["heading"]] = given[f"unit{at}"]
        for at, use in enumerate(self.report["names"]):
            name_choices.note(options, use, given[f"name{at}"])
        for use in self._rests:
            name_choices.note(options, use, given[f"rest_{use['column']}"])
        if self.rules:
            options = replace(options, **self.rules.options(given))
        links = self.layout.links
        create = [each for each in links if given.get(f"create_{each}", each in options.create)]
        places = [EVERY, *(row["place"] for row in self.report.get("resembling_rows", ()))]
        actions = {e: action for at, e in enumerate(places) if (action := given.get(f"action{at}"))}
        named_alike = {name: value for name, value in given.items() if name in vars(options)}
        return replace(options, create=create, resembling=actions, **named_alike)

    def _add(self, name: str, field: forms.Field) -> forms.BoundField:
        field.required = False
        self.fields[name] = field
        return self[name]

    def _add_settings(self) -> None:
        report, before = self.report, self.before
        for question in report["questions"]:
            field = None
            if question["choices"]:
                kind = SETTINGS[question["option"].partition(".")[0]]
                choices = [
                    (each["value"], f"{each['reading']} ({kind[each['value']]})")
                    for each in question["choices"]
                ]
                radios = forms.ChoiceField(
                    label=_("Which is right?"), choices=choices, widget=forms.RadioSelect
                )
                field = self._add(question["option"], radios)
            self.questions.append((question, field))
        if report["encoding"] or before.encoding:
            self._add_setting("encoding", _("Encoding"), report["encoding"], before.encoding)
            self._add_setting("separator", _("Separator"), report["separator"], before.separator)
        for column, found in report["conventions"].items():
            is_date = self.layout.columns[column] == Holds.DATE
            option = "dates" if is_date else "decimal"
            label = _("Order of %s") if is_date else _("Decimal mark of %s")
            given = getattr(before, option).get(column, "")
            self._add_setting(f"{option}.{column}", label % self.layout.label(column), found, given)
        row = forms.IntegerField(
            label=_("Row of the headings"),
            min_value=1,
            max_value=10_000,
            initial=before.header_row,
            widget=forms.NumberInput({"placeholder": _("Found by itself")}),
        )
        self.settings.append(self._add("header_row", row))
        if gaps := list(dict.fromkeys([*before.fill_down, *report.get("gaps", ())])):
            fills = forms.MultipleChoiceField(
                label=_("An empty cell repeats the one above"),
                choices=[(column, capfirst(self.layout.label(column))) for column in gaps],
                initial=before.fill_down,
                widget=forms.CheckboxSelectMultiple,
            )
            self.settings.append(self._add("fill_down", fills))
        if report.get("lacks_vehicle") or before.vehicle_per_sheet:
            label = _("Each sheet is named after its vehicle")
            named = forms.BooleanField(label=label, initial=before.vehicle_per_sheet)
            self.settings.append(self._add("vehicle_per_sheet", named))
        if report["sheets"]:
            names = [each["name"] for each in report["sheets"]]
            sheets = forms.MultipleChoiceField(
                label=_("Sheets"),
                choices=[(e["name"], f"{e['name']} ({e['rows']:,})") for e in report["sheets"]],
                initial=[name for name in names if name in (before.sheets or names)],
                widget=forms.CheckboxSelectMultiple,
            )
            self.sheets = self._add("sheets", sheets)
            sheets.required = True

    def _add_setting(self, name: str, label: Any, found: str, given: str) -> None:
        if name in self.fields:
            return
        known = SETTINGS[name.partition(".")[0]]
        detect = _("Found: %s") % known.get(found, found) if found and not given else _("Find it")
        offered = {k: v for k, v in known.items() if k != "utf-8-sig"}
        choices = {"": detect} | offered | ({given: known.get(given, given)} if given else {})
        field = forms.ChoiceField(label=label, choices=choices, initial=given)
        self.settings.append(self._add(name, field))

    def _add_column(self, at: int, use: dict[str, Any]) -> tuple[Any, ...]:
        layout = self.layout
        columns = {e: capfirst(layout.label(e)) for e in (*layout.columns, *layout.combined)}
        choice = forms.ChoiceField(
            label=use["heading"], choices={"": _("Not imported")} | columns, initial=use["column"]
        )
        last = layout.parts_of(use["column"])[-1]
        unit = None
        if units := dict(UNITS.get(layout.columns.get(last, Holds.TEXT), ())):
            is_ours = (layout.columns[last], use["unit"]) in (
                (Holds.HOURS, "h"),
                (Holds.MINUTES, "min"),
            )
            own = "" if is_ours else use["unit"]
            units.setdefault(own, _("in %s") % own)
            widget = forms.Select({"aria-label": _("Unit of %s") % use["heading"]})
            unit = self._add(
                f"unit{at}", forms.ChoiceField(choices=units, initial=own, widget=widget)
            )
        return use, self._add(f"column{at}", choice), unit

    def _add_names(self) -> list[dict[str, Any]]:
        groups = []
        for column, model in self.layout.links.items():
            rows, ours = [], name_choices.Choices(column, model)
            for at, use in enumerate(self.report["names"]):
                if use["column"] == column:
                    chosen, suggested = ours.initial(use, self.before)
                    self.has_suggestions |= suggested
                    field = forms.ChoiceField(
                        label=use["name"], choices=ours.of(use), initial=chosen
                    )
                    rows.append((use, self._add(f"name{at}", field), suggested))
            unknown, creates = self.report["unknown"].get(column, 0), column in self.before.create
            more = self._add_creation(column, model) if unknown or creates else []
            if rows or more:
                group = {"title": model._meta.verbose_name_plural, "rows": rows, "more": more}
                group |= {"column": column} | (self._add_rest(ours) if rows else {})
                suggests = any(suggested for _use, _field, suggested in rows)
                groups.append(group | {"unknown": unknown, "suggested": suggests})
        return groups

    def _add_rest(self, ours: name_choices.Choices) -> dict[str, Any]:
        """The choice for all the names that have none, and a like one for the page's script."""
        has_star = any(use["name"] == EVERY for use in self.report["names"])
        if self.layout is not EVENTS or ours.column == "vehicle" or has_star:
            return {}
        self._rests.append(use := ours.rest(self.before))
        choices, (chosen, _suggested) = ours.of(use), ours.initial(use, self.before)
        field = forms.ChoiceField(label=_("All the rest are"), choices=choices, initial=chosen)
        attributes = {"class": "form-select", "id": f"set_{ours.column}", "data-set-shown": True}
        setter = forms.Select(attributes, choices).render("", "")
        return {"rest": self._add(f"rest_{ours.column}", field), "setter": setter}

    def _suggests_adding(self, column: str, model: Any) -> bool:
        """A first log brings its own lists. Hundreds of names are rather people's own words."""
        was_offered = EVERY in self.before.values.get(column, {}) or column in self.before.create
        is_paper = any(use["column"] == DATE_AND_ODOMETER for use in self.report["columns"])
        is_short = 0 < self.report["unknown"].get(column, 0) <= MOST_NAMES
        if (
            was_offered
            or is_paper
            or not is_short
            or self.layout is not EVENTS
            or column == "vehicle"
        ):
            return False
        return not (model.objects.exists() or Event.objects.exists())

    def _add_resembling(self) -> list[dict[str, Any]]:
        """The first choice is for all such rows, and each row may have its own."""
        rows, chosen, shown = self.report.get("resembling_rows", []), self.before.resembling, []
        if rows:
            for_all = forms.ChoiceField(
                label=_("What to do with them"),
                choices=FOR_ALL_ROWS,
                initial=chosen.get(EVERY),
                widget=forms.RadioSelect,
            )
            self.action_for_all = self._add("action0", for_all)
        for at, row in enumerate(rows, 1):
            field = forms.ChoiceField(
                label=_("Row %s") % row["place"],
                choices=FOR_ONE_ROW,
                initial=chosen.get(row["place"]),
            )
            logged, in_file = row["logged"], row["in_file"]
            values = [
                (self.layout.label(e), logged.get(e), in_file.get(e), e in row["changes"])
                for e in self.layout.columns
                if e in logged or e in in_file
            ]
            shown.append(row | {"field": self._add(f"action{at}", field), "values": values})
        return shown

    def _add_creation(self, column: str, model: Any) -> list[forms.BoundField]:
        if column == "event":  # each needs its kind
            return []
        label = _("Add the unknown %s") % model._meta.verbose_name_plural
        self.has_suggestions |= (suggested := self._suggests_adding(column, model))
        box = forms.BooleanField(label=label, initial=suggested or column in self.before.create)
        fields = [self._add(f"create_{column}", box)]
        if column == "vehicle" and self.layout is EVENTS:
            name = forms.CharField(
                label=_("Their vehicle type"),
                help_text=_("One of yours or a new one, where the file and the ranges name none."),
                max_length=100,
                initial=self.before.vehicle_type,
                widget=forms.TextInput({"list": "types"}),
            )
            unit = forms.ChoiceField(
                label=_("A new type counts in"),
                choices=[("", _("What suits the file")), *Unit.choices],
                initial=self.before.unit,
            )
            fields += [self._add("vehicle_type", name), self._add("unit", unit)]
        return fields
