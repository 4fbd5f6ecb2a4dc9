"""The lists of records, which sort by any column."""

from operator import attrgetter
from typing import Any

import django_tables2 as tables
from django.db import models
from django.db.models import Case, F, QuerySet, Value, When
from django.db.models.functions import NullIf
from django.http import HttpRequest

from fleet.registers import IN_TYPES_UNIT, Register
from resurs import formats
from resurs.db.casefold import Folded
from resurs.views.pagination import page_of


class RecordColumn(tables.Column):  # type: ignore[misc]
    """Empty values come last in both directions, and ties keep the list's usual order."""

    def __init__(self, register: Register, name: str) -> None:
        super().__init__(register.heading(name), accessor=name)
        self.register, self.name = register, name

    def text(self, record: Any) -> str:
        label = getattr(record, f"get_{self.name}_display", None)
        text = formats.shown(label() if label else getattr(record, self.name))
        if self.name in IN_TYPES_UNIT and text != formats.NOTHING:
            return formats.with_unit(text, record.type.get_unit_display())
        return text

    def order(self, records: QuerySet[Any], is_descending: bool) -> tuple[Any, bool]:
        meta = records.model._meta
        ties = [*(meta.ordering or ()), "pk"]
        field = next((each for each in meta.concrete_fields if each.name == self.name), None)
        if field is None:
            return self._order_derived(list(records.order_by(*ties)), is_descending), True
        value = models.OrderBy(_sort_value(field), descending=is_descending, nulls_last=True)
        return records.order_by(value, *ties), True

    def _order_derived(self, records: list[Any], is_descending: bool) -> list[Any]:
        """The database does not hold these values, so they are derived for the whole list."""
        self.register.derive(records)
        value = attrgetter(self.name)
        known = [each for each in records if value(each) is not None]
        empty = [each for each in records if value(each) is None]
        return sorted(known, key=value, reverse=is_descending) + empty


class RecordTable(tables.Table):  # type: ignore[misc]
    """One page of a register's records, as `?sort=` and `?page=` ask."""

    class Meta:
        template_name = "fleet/record_table.html"

    def __init__(self, register: Register, records: QuerySet[Any], request: HttpRequest) -> None:
        sort = request.GET.get("sort", "")
        if sort.removeprefix("-") not in register.columns:
            is_by_name = list(records.model._meta.ordering or ()) == ["key"]
            sort = register.columns[0] if is_by_name else ""
        columns = [(name, RecordColumn(register, name)) for name in register.columns]
        super().__init__(records, order_by=sort, extra_columns=columns)
        self.edit_route, self.history_route = f"edit-{register.slug}", f"history-{register.slug}"
        self.page = page_of(request, self.rows, records.count())
        register.derive([row.record for row in self.page])
        # The library's own cells inspect a signature each, which doubles the page's time.
        self.lines = [(e.record, [c.text(e.record) for _, c in columns]) for e in self.page]


def _sort_value(field: "models.Field[Any, Any]") -> Any:
    """What the cell shows, whatever its case, or NULL for an empty cell."""
    if field.is_relation:
        return F(f"{field.name}__key")
    if field.name == getattr(field.model, "name_field", None):
        return F("key")
    if field.choices:
        labels = [When(**{field.name: c}, then=Value(str(label))) for c, label in field.flatchoices]
        return Folded(Case(*labels))
    if isinstance(field, models.CharField | models.TextField):
        return Folded(NullIf(field.name, Value("")))
    return F(field.name)
