"""Convert a study's inputs between the browser's data, a saved scenario and validated forms."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from django.http import QueryDict

from fleet.forms.fields import TypedFloat
from optimization.what_if.study import Inputs, Rows, Study, StudyForm
from reliability.numerics.errors import InvalidInput


class RowForms(NamedTuple):
    rows: Rows
    forms: list[StudyForm]
    blank: StudyForm


def read_inputs(study: Study, data: QueryDict) -> Inputs:
    """Rows that are blank, or ticked for removal, are dropped."""

    def typed(form: type[StudyForm], prefix: str) -> dict[str, str]:
        values = {
            name: str(data.get(prefix + name, "")).replace("\0", "") for name in form().fields
        }
        return {name: value for name, value in values.items() if value.strip()}

    inputs: Inputs = typed(study.form, "")
    for name, rows in study.rows.items():
        found = (re.fullmatch(rf"{name}-(\d{{1,4}})-name", key) for key in data)
        prefixes = [
            f"{name}-{number}-" for number in sorted(int(each[1]) for each in found if each)
        ]
        kept = (typed(rows.form, each) for each in prefixes if f"{each}remove" not in data)
        chosen = {field for field, its in rows.form().fields.items() if hasattr(its, "choices")}
        inputs[name] = [row for row in kept if set(row) - chosen]
    return inputs


class Sheet:
    """The forms of one page. `settled` inputs were saved earlier, and not typed just now."""

    def __init__(self, study: Study, inputs: Inputs, settled: bool = False) -> None:
        self.study, self.form = study, _filled(study.form, inputs, None, settled)
        self.row_sets: dict[str, RowForms] = {}
        for name, rows in study.rows.items():
            forms = [
                _filled(rows.form, row, f"{name}-{at}", settled)
                for at, row in enumerate(inputs.get(name, ()))
            ]
            self.row_sets[name] = RowForms(rows, forms, rows.form(prefix=f"{name}-{len(forms)}"))

    def answer(self) -> dict[str, Any] | None:
        """None where something is wrong, and the forms then hold the reasons."""
        built = {
            name: [_built(each.rows, form) for form in each.forms]
            for name, each in self.row_sets.items()
        }
        if not self.form.is_valid() or any(row is None for rows in built.values() for row in rows):
            return None
        try:
            return self.study.answer(self.form.cleaned_data | built)
        except InvalidInput as error:
            self.form.refuse(error)
            return None


def _built(rows: Rows, form: StudyForm) -> Any:
    if not form.is_valid():
        return None
    try:
        return rows.build(**{k: v for k, v in form.cleaned_data.items() if v not in (None, "")})
    except InvalidInput as error:
        form.refuse(error)
        return None


def _filled(kind: type[StudyForm], values: Inputs, prefix: str | None, settled: bool) -> StudyForm:
    data = _as_typed(values, f"{prefix}-" if prefix else "")
    form = kind(data, prefix=prefix)
    for name, field in form.fields.items():
        is_text = isinstance(values.get(name), str)
        if isinstance(field, TypedFloat) and (key := form.add_prefix(name)) in data:
            data[key] = data[key] if is_text and not settled else field.settled(str(data[key]))
    return form


def _as_typed(values: Inputs, prefix: str) -> dict[str, Any]:
    """Seven digits are as many as anyone would type, and move no result that a page shows."""
    return {
        prefix + name: f"{Decimal(f'{value:.7g}').normalize():f}"
        if isinstance(value, float | Decimal)
        else value
        for name, value in values.items()
        if value is not None and not isinstance(value, list)
    }
