"""Filters that the pages and REST share."""

from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Event, Kind, Vehicle, key_of
from fleet.models.events import of_kind
from resurs.db.casefold import Holds
from resurs.forms.rendering import DateInput


class NameFilter(django_filters.CharFilter):  # type: ignore[misc]
    """Matches a record's name, whatever its case and spacing. `field_name` leads to its key."""

    def filter(self, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return rows.filter(**{self.field_name: key_of(value)}) if value else rows


def searched(rows: QuerySet[Any], text: str, fields: list[str]) -> QuerySet[Any]:
    """The rows that hold each word of `text` in one of the fields."""
    for word in text.split()[:20]:
        matches = Q()
        for field in fields:
            wanted = key_of(word) if field.endswith("key") else word
            matches |= Q(**{f"{field}__{Holds.lookup_name}": wanted})
        rows = rows.filter(matches)
    return rows


class SearchFilter(django_filters.CharFilter):  # type: ignore[misc]
    def __init__(self, *fields: str) -> None:
        super().__init__(label=_("Search"))
        self.searched_fields = list(fields)

    def filter(self, rows: QuerySet[Any], value: str) -> QuerySet[Any]:
        return searched(rows, value or "", self.searched_fields)


class Filters(django_filters.FilterSet):  # type: ignore[misc]
    """The base of every filter set."""


class NameSearch(Filters):
    search = SearchFilter("key")


class CodeFilters(Filters):
    search = SearchFilter("key", "name")


class KindFilter(django_filters.ChoiceFilter):  # type: ignore[misc]
    """Lists the events that results count as of this kind, so no credit among the failures."""

    def filter(self, rows: QuerySet[Any], value: str) -> Any:
        return rows.filter(of_kind(value)) if value in Kind.values else super().filter(rows, value)


class VehicleFilters(Filters):
    search = SearchFilter("key", "type__key", "depot__key")
    vehicle = NameFilter("key")
    type = NameFilter("type__key")
    vehicle_type = NameFilter("type__key")
    depot = NameFilter("depot__key")
    retired = django_filters.BooleanFilter("retired", "isnull", exclude=True)

    class Meta:
        model = Vehicle
        fields: list[str] = []


class ComponentFilters(Filters):
    search = SearchFilter("key", "type__key", "assembly")
    component = NameFilter("key")
    type = NameFilter("type__key")
    vehicle_type = NameFilter("type__key")

    class Meta:
        model = Component
        fields: list[str] = []


class EventFilters(Filters):
    search = SearchFilter(
        "vehicle__key", "component__key", "code__key", "description", "notes", "reference"
    )
    vehicle = NameFilter("vehicle__key", label=_("Vehicle"))
    vehicle_type = NameFilter("vehicle__type__key", label=_("Vehicle type"))
    depot = NameFilter("vehicle__depot__key", label=_("Depot"))
    component = NameFilter("component__key", label=_("Component"))
    kind = KindFilter(
        "code__kind",
        label=_("Kind"),
        choices=Kind.choices,
        empty_label=_("Any"),
        null_label=_("Not coded yet"),
        null_value="uncoded",
    )
    event = NameFilter("code__key", label=_("Event code"))
    cause = NameFilter("cause__key", label=_("Cause"))
    effect = NameFilter("effect__key", label=_("Effect"))
    date_from = django_filters.DateFilter("date", "gte", label=_("From"), widget=DateInput())
    date_to = django_filters.DateFilter("date", "lte", label=_("To"), widget=DateInput())
    batch = django_filters.NumberFilter(label=_("Import number"), max_value=2**62)
    voided = django_filters.BooleanFilter(label=_("Voided events only"))

    class Meta:
        model = Event
        fields: list[str] = []

    def filter_queryset(self, rows: QuerySet[Event]) -> QuerySet[Event]:
        """Voided events are listed only when asked for."""
        found: QuerySet[Event] = super().filter_queryset(rows)
        if self.lists_all_states():
            return found
        return found.filter(voided=bool(self.form.cleaned_data.get("voided")))

    def lists_all_states(self) -> bool:
        return False
