"""The `modified_since` filter, for other systems that keep a copy of the records."""

import re
from datetime import UTC, datetime
from typing import Any

import django_filters
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django_filters.fields import IsoDateTimeField

from fleet.filtersets import EventFilters, Filters
from fleet.models import Event, Import


class Moment(IsoDateTimeField):  # type: ignore[misc]
    def to_python(self, value: Any) -> datetime | None:
        # The plus sign of an offset arrives as a space unless the caller has encoded it.
        moment = super().to_python(re.sub(r"(?<=T)(\S+) (?=\d\d:?\d\d$)", r"\1+", value or ""))
        try:
            return moment.astimezone(UTC) if moment else None
        except OverflowError:
            raise ValidationError(self.error_messages["invalid"]) from None


class MomentFilter(django_filters.IsoDateTimeFilter):  # type: ignore[misc]
    field_class = Moment


class Synced(Filters):
    modified_since = MomentFilter(
        method="modified", help_text="Added or changed from then on. Without an offset, it is UTC."
    )

    def modified(self, rows: QuerySet[Any], name: str, moment: datetime) -> QuerySet[Any]:
        return rows.filter(modified_at__gte=moment)


def synced(filters: type[Filters]) -> type[Filters]:
    """Extend a page's filter set with `modified_since`."""
    return type(filters.__name__, (filters, Synced), {})


class SyncedEvents(EventFilters, Synced):
    brief = django_filters.BooleanFilter(
        method=lambda rows, name, value: rows,
        help_text="Leave `use` and `odometer_status` null. They take each vehicle's whole log.",
    )

    def modified(self, rows: QuerySet[Event], name: str, moment: datetime) -> QuerySet[Event]:
        appeared = Import.objects.filter(committed=True, modified_at__gte=moment)
        ids = list(appeared.values_list("pk", flat=True))  # as values, so that an index serves
        return rows.filter(Q(modified_at__gte=moment) | Q(batch__in=ids))

    def lists_all_states(self) -> bool:
        """A copy must learn that an event was voided."""
        asked = self.form.cleaned_data
        return bool(asked.get("modified_since")) and asked.get("voided") is None
