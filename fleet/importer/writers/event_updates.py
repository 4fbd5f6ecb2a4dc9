"""Update the logged events that a file corrects, in the step that reveals its new events."""

from collections.abc import Callable, Iterable

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from fleet.importer.checks.duplicates import FIELDS, Logged, Row, plain
from fleet.importer.writers.bulk import refuse_changed, write_history
from fleet.importer.writers.undo import change_to
from fleet.models import Event, Import
from fleet.services.coding import BATCH
from fleet.services.records import keep_imported_versions
from resurs.db.bulk import update_rows


class EventUpdates:
    def __init__(self) -> None:
        self._before: dict[int, Row] = {}  # by the event's id
        self._after: list[Row] = []  # in the same order

    def add(self, event: Logged, updated: Row) -> None:
        self._before[event.pk] = event.now
        self._after.append(updated)

    def prepare(self, with_ids: Callable[[list[Row]], Iterable[Row]]) -> None:
        """Once the new records that the rows name have their ids. This changes no event."""
        self._after, ids = list(with_ids(self._after)), sorted(self._before)
        for start in range(0, len(ids), BATCH):
            with transaction.atomic():
                some = _locked().filter(pk__in=ids[start : start + BATCH])
                keep_imported_versions(list(some.prefetch_related("batch")))

    def write(self, batch: Import) -> list[list[object]]:
        """In the caller's transaction. Returns what `Import.changes` keeps of it.

        Raises Refused where somebody's work since the checks would be overwritten.
        """
        if not self._before:
            return []
        rows = _locked().filter(pk__in=self._before).values_list("pk", *FIELDS)
        now = {pk: tuple(map(plain, values)) for pk, *values in rows}
        refuse_changed(
            Event(vehicle_id=row[0], date=row[1])
            for pk, row in self._before.items()
            if row != now.get(pk)
        )
        moment = connection.ops.adapt_datetimefield_value(timezone.now())
        updated = dict(zip(self._before, self._after, strict=True))
        update_rows(
            Event, [*FIELDS, "modified_at"], [(*row, moment, pk) for pk, row in updated.items()]
        )
        history = [(*row, pk, "~") for pk, row in updated.items()]
        versions = write_history(Event, FIELDS, history, moment, batch)
        return [change_to(Event(pk=pk), False, versions[pk]) for pk in updated]


def _locked() -> QuerySet[Event]:
    return Event.objects.order_by("pk").select_for_update(no_key=True, of=["self"])
