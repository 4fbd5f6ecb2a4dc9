"""The form for pasting a log of costs that goes by use, and may have no dates."""

import csv
import re
from collections import defaultdict
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from fleet.importer.columns.matching import words_of
from fleet.importer.columns.vocabulary import MONEY_WORDS
from fleet.importer.parsers import cells
from fleet.models import key_of
from optimization.forms.fit import MOST_CHARACTERS, LivesForm
from optimization.numerics.cost_curves import CostHistory
from optimization.retirement.api import MOST_VEHICLES
from optimization.what_if.study import unit_field

PLACEHOLDER = "vehicle\thours\tcost\nA\t380\t290\nA\t1040\t310\nA\t2200\t0\nB\t610\t450"


class CostLogForm(forms.Form):
    log = forms.CharField(
        label=_("Costs, one on each line"),
        help_text=_(
            "First the vehicle, then its use since new, then the cost. Further columns are passed "
            "over. Each vehicle counts as watched from new to its highest use, so give its latest "
            "reading a line too, with a cost of 0."
        ),
        max_length=MOST_CHARACTERS,
        strip=False,
        widget=forms.Textarea({"rows": 9, "placeholder": PLACEHOLDER, "spellcheck": "false"}),
    )
    unit = unit_field()
    decimal = LivesForm.base_fields["decimal"]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            try:
                given["histories"] = read_costs(given["log"], given["decimal"] or None)
            except ValidationError as error:
                self.add_error("log", error)
        return given


def read_costs(text: str, mark: str | None = None) -> list[CostHistory]:
    """Raises ValidationError, naming the line. `mark` settles what 1,234 means."""
    rows = _split(text)
    if rows and not any(map(cells.decimal_readings, next(iter(rows.values()))[1:3])):
        headings = [set(words_of(each).split()) for each in rows.pop(next(iter(rows)))]
        if (named := [at for at, e in enumerate(headings) if e & MONEY_WORDS]) and 2 not in named:
            raise ValidationError(_("Put the vehicle first, its use second and the cost third."))
    if not rows:
        raise ValidationError(_("There are no costs here."))
    names, uses, costs = zip(*([*row, "", ""][:3] for row in rows.values()), strict=True)
    mark = mark or cells.decimal_separator([*uses, *costs])
    ambiguous = str(_("“%s” can be read in two ways. Choose the decimal mark."))
    numbers = (cells.exact_numbers(column, mark, ambiguous) for column in (uses, costs))
    vehicles: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for line, name, use, cost in zip(rows, names, *numbers, strict=True):
        if reason := _problem(name, use, cost):
            values = {"line": line, "reason": reason}
            raise ValidationError(_("Line %(line)d: %(reason)s") % values)
        vehicles[key_of(name)].append((float(use), float(cost)))
    if len(vehicles) > MOST_VEHICLES:
        raise ValidationError(_("The limit is %d vehicles.") % MOST_VEHICLES)
    columns = (tuple(zip(*own, strict=True)) for _name, own in sorted(vehicles.items()))
    return [CostHistory(0.0, max(ages), ages, amounts) for ages, amounts in columns]


def _split(text: str) -> dict[int, list[str]]:
    """The cells of each line that is not blank, by its number."""
    lines = {n: e for n, e in enumerate(text.lstrip("\ufeff").splitlines(), 1) if e.strip("\t;, ")}
    first = next(iter(lines.values()), "")
    if not (separator := next((each for each in "\t;," if first.count(each) > 1), None)):
        return {number: re.split(r"\s+", line.strip()) for number, line in lines.items()}
    try:
        return {n: next(csv.reader([line], delimiter=separator)) for n, line in lines.items()}
    except csv.Error as error:
        raise ValidationError(_("This is not a table.")) from error


def _problem(name: str, use: Any, cost: Any) -> Any:
    for value in (use, cost):
        if isinstance(value, cells.Unreadable):
            return value.reason
    if not name.strip() or use is None or cost is None:
        return _("It needs a vehicle, a use and a cost. For a reading alone, the cost is 0.")
    if not (0 <= use < 1e15 and abs(cost) < 1e15):
        return _("The use must not be negative, and both numbers must be under 1e15.")
    return None
