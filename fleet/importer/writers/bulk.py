"""Save thousands of records: check them with no lock held, then write them all at once.

While a transaction is open, nobody else can write to SQLite. So all that can be done before it is.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import IntegrityError, connections, transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.importer.checks.snapshot import Snapshot, links_of, naming_fields
from fleet.importer.errors import Problem, Refused
from fleet.importer.writers.undo import change_to
from fleet.models import Import, key_of
from fleet.models.codes import Code
from fleet.models.record import added_in_bulk
from fleet.services.records import imported_from
from resurs.db.bulk import insert_rows, update_rows

MOST_NAMED = 20  # of the records that others have changed meanwhile


class Staged(NamedTuple):
    record: Any
    before: Any  # None for a new record
    cells: list[Any]  # its plain fields, as the database takes them


class BulkSaver:
    """Records that have passed their checks, and wait to be written."""

    def __init__(self) -> None:
        self.snapshot = Snapshot()
        self.types: set[int] = set()  # to be marked as changed
        self._staged: dict[Any, list[Staged]] = {}
        self._database = connections["default"]

    def add(self, record: Any) -> None:
        """After `snapshot.check`. A new record that it links to must be added too."""
        model, before = record._meta.model, self.snapshot.before(record)
        record.key = key_of(str(record))
        cells = [self._cell(field, getattr(record, field.attname)) for field in _plain(model)]
        self._staged.setdefault(model, []).append(Staged(record, before, cells))
        self.types.update(before.affected_types() if before else ())

    def write(self, batch: Import) -> list[list[Any]]:
        """In the caller's transaction. Returns what `Import.changes` keeps of it.

        Raises Refused where somebody's work since the checks would be overwritten or contradicted.
        """
        staged, self._staged = self._staged, {}
        changes = []
        for model in sorted(staged, key=lambda model: bool(links_of(model))):
            self._check_links(model, staged[model])
            self._check_stored(model, [each for each in staged[model] if each.before])
            changes += self._write(model, staged[model], batch)
        return changes

    def _check_links(self, model: Any, staged: list[Staged]) -> None:
        """They still exist, and a type still counts in the unit that the values are in."""
        for field in links_of(model):
            linked = {e.pk: e for each in staged if (e := getattr(each.record, field.name))}
            now = field.related_model._base_manager.in_bulk(list(linked))
            refuse_changed(
                record
                for pk, record in linked.items()
                if pk not in now or getattr(now[pk], "unit", "") != getattr(record, "unit", "")
            )

    def _check_stored(self, model: Any, staged: list[Staged]) -> None:
        if not staged:
            return
        records = {each.record.pk: each.record for each in staged}
        rows = model._base_manager.filter(pk__in=records).order_by("pk")
        now = dict(rows.select_for_update(no_key=True).values_list("pk", "modified_at"))
        stored = (each.before for each in staged)
        refuse_changed(e for e in stored if e.pk not in now or now[e.pk] != e.modified_at)
        problems = []
        for record in self.snapshot.logged_since(model, records):
            try:
                self.snapshot.check(record)
            except ValidationError as error:
                text = _("The log of the %(kind)s “%(name)s” has just changed.") % _words(record)
                problems.append(Problem(" ".join([text, *error.messages])))
            self.types.update(record.affected_types())
        if problems:
            raise Refused(*problems[:MOST_NAMED])

    def _write(self, model: Any, staged: list[Staged], batch: Import) -> list[list[Any]]:
        now, links = timezone.now(), links_of(model)
        moment = self._cell(model._meta.get_field("modified_at"), now)
        for record, _before, cells in staged:
            for field in links:  # one that was new has its id by now
                cells.append(getattr(getattr(record, field.name), "pk", None))
                vars(record)[field.attname] = cells[-1]
            record.modified_at = now
        columns = [field.column for field in (*_plain(model), *links)]
        update_rows(
            model,
            [*columns, "key", "modified_at"],
            [(*e.cells, e.record.key, moment, e.record.pk) for e in staged if e.before],
        )
        if new := [each for each in staged if not each.before]:
            _insert(model, new, columns, moment)
            added_in_bulk.send(model, records=[each.record for each in new])

        rows = [(*e.cells, e.record.pk, "~" if e.before else "+") for e in staged]
        versions = write_history(model, columns, rows, moment, batch)
        if not issubclass(model, Code):  # a code's types are known, and take a query each
            self.types.update(pk for each in staged for pk in each.record.affected_types())
        return [change_to(e.record, not e.before, versions[e.record.pk]) for e in staged]

    def _cell(self, field: Any, value: Any) -> Any:
        return field.get_db_prep_save(value, self._database)


def write_history(
    model: Any, columns: Sequence[str], rows: Iterable[Sequence[Any]], moment: Any, batch: Import
) -> dict[int, int]:
    """Each row ends in its record's id and the kind of change. Returns their versions, by id."""
    history = model.history.model
    last = _last_id(history)
    made = moment, imported_from(batch.file_name), batch.user_id
    about = "id", "history_type", "history_date", "history_change_reason", "history_user_id"
    insert_rows(history, [*columns, *about], [(*row, *made) for row in rows])
    return dict(history.objects.filter(pk__gt=last).order_by("pk").values_list("id", "pk"))


@cache
def _plain(model: Any) -> list[Any]:
    tracked = model.history.model.tracked_fields
    return [field for field in tracked if not (field.primary_key or field.is_relation)]


def _last_id(model: Any) -> int:
    return model._base_manager.aggregate(last=Max("pk"))["last"] or 0


def _insert(model: Any, new: list[Staged], columns: list[str], moment: Any) -> None:
    """And give each its id."""
    naming, last, rows = naming_fields(model), _last_id(model), model._base_manager.order_by()
    named = {tuple([getattr(e.record, name) for name in naming]): e.record for e in new}
    try:
        with transaction.atomic():
            cells = [(*each.cells, each.record.key, moment) for each in new]
            insert_rows(model, [*columns, "key", "modified_at"], cells)
    except IntegrityError:
        refuse_changed(named[name] for name in rows.values_list(*naming) if name in named)
        raise
    for row in rows.filter(pk__gt=last).values_list("pk", *naming):
        if record := named.get(row[1:]):
            record.pk, record._state.adding, record._state.db = row[0], False, rows.db


def refuse_changed(records: Iterable[Any]) -> None:
    text = _(
        "Someone else has just added, changed or removed the %(kind)s “%(name)s”. "
        "Look at it, and try again."
    )
    if found := list(records):
        raise Refused(*(Problem(text % _words(record)) for record in found[:MOST_NAMED]))


def _words(record: Any) -> dict[str, Any]:
    return {"kind": record._meta.verbose_name, "name": record}
