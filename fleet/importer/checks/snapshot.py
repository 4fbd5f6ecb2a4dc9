"""Read the stored records once, so that many changes can be checked without more queries."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from django.db.models import Max

from fleet.models import Event, VehicleType, key_of
from fleet.models.record import Known


class Snapshot:
    """Make it before anything is read that the changes rest on."""

    def __init__(self) -> None:
        # Every event but an imported one is written with a history row.
        self._last_logged = Event.history.aggregate(last=Max("pk"))["last"] or 0
        self._stored: dict[Any, dict[int, Any]] = {}
        self._named: dict[Any, dict[tuple[Any, ...], Any]] = {}
        self._logs: dict[Any, dict[int, dict[str, Any]]] = {}
        self._expected: dict[Any, list[int]] = {}

    def stored(self, model: Any) -> dict[int, Any]:
        """By id. Change only copies of them."""
        if model not in self._stored:
            links = [field.name for field in links_of(model)]
            self._stored[model] = model._base_manager.select_related(*links).in_bulk()
            self._named[model] = {_name(each): each for each in self._stored[model].values()}
        return self._stored[model]

    def before(self, record: Any) -> Any:
        return self.stored(type(record)).get(record.pk)

    def expect(self, model: Any, records: Iterable[Any]) -> None:
        """Once one of these is checked, the log of all is summed up in one query."""
        self._expected[model] = [record.pk for record in records]

    def check(self, record: Any) -> None:
        """The checks of `write_record`. The record's related records must be loaded."""
        model: Any = type(record)
        before = self.before(record)
        if before and model in self._expected:
            self._sum_up(model, self._expected.pop(model))
        twin = self._named[model].get(_name(record))
        log = self._logs.get(model, {}).get(record.pk)
        record.known = Known(before, None if twin is before else twin, log)
        try:
            loaded = {e.name for e in links_of(model) if getattr(record, e.name, None)}
            record.full_clean(loaded, validate_unique=False, validate_constraints=False)
        finally:
            del record.known

    def logged_since(self, model: Any, records: dict[int, Any]) -> list[Any]:
        """Those that an event has named since the snapshot began. Their log is read anew."""
        if not (link := "vehicle__type" if model is VehicleType else _link_to(model)):
            return []
        recent = Event.history.filter(pk__gt=self._last_logged).order_by()
        ids = sorted(records.keys() & set(recent.values_list(link, flat=True)))
        self._sum_up(model, ids)
        return [records[pk] for pk in ids]

    def _sum_up(self, model: Any, ids: list[int]) -> None:
        if model.log_summary:
            link, logs = _link_to(model), self._logs.setdefault(model, {})
            logs |= {pk: dict.fromkeys(model.log_summary) for pk in ids}
            events = Event.objects.filter(voided=False, **{f"{link}__in": ids}).order_by()
            logs |= {row[link]: row for row in events.values(link).annotate(**model.log_summary)}


@cache
def links_of(model: Any) -> list[Any]:
    return [field for field in model._meta.concrete_fields if field.is_relation]


@cache
def naming_fields(model: Any) -> list[str]:
    """Return the fields that tell a model's records apart: the key, and a component's type."""
    return [model._meta.get_field(name).attname for name in model._meta.constraints[0].fields]


def _name(record: Any) -> tuple[Any, ...]:
    values = vars(record) | {"key": key_of(str(record))}
    return tuple([values[name] for name in naming_fields(record._meta.model)])


def _link_to(model: Any) -> str:
    return next((field.attname for field in links_of(Event) if field.related_model is model), "")
