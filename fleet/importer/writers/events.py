"""Check a file's events, and write them in short batches that stay hidden until the last step.

One long transaction would lock operators and heartbeats out of SQLite.
"""

import pickle
from collections import Counter
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from fleet.health.preview import HealthPreview
from fleet.importer.checks import duplicates
from fleet.importer.checks.concurrent_edits import premises_hold
from fleet.importer.checks.event_names import EventNames
from fleet.importer.checks.similar_rows import Resembling
from fleet.importer.columns.definitions import EVENTS
from fleet.importer.errors import Where
from fleet.importer.files.sources import unpickled
from fleet.importer.options import ADD, SPLITTABLE, UPDATE
from fleet.importer.parsers import units
from fleet.importer.parsers.cells import Unreadable
from fleet.importer.report import PREVIEW_ROWS
from fleet.importer.rows import orders
from fleet.importer.rows.jobs import split_jobs
from fleet.importer.rows.order_rows import MOST_ROWS, order_of
from fleet.importer.rows.raw import RawRow
from fleet.importer.rows.reader import Progress, SheetReader
from fleet.importer.writers.bulk import BulkSaver
from fleet.importer.writers.event_updates import EventUpdates
from fleet.models import Component, Event, Import, Vehicle, key_of
from fleet.models.events import sum_of_parts
from resurs import formats
from resurs.db.bulk import insert_rows

BATCH_SIZE = 2000
LINKS = {column: EVENTS.field_of(column) for column in EVENTS.links}
EMPTY = {e.attname: e.get_default() for e in Event._meta.fields if e.attname in duplicates.FIELDS}
EMPTY_ROW = [EMPTY[name] for name in duplicates.FIELDS]
PLACES = {name: at for at, name in enumerate(duplicates.FIELDS)}
IDS = [at for at, name in enumerate(duplicates.FIELDS) if name.endswith("_id")]
Checked = tuple[RawRow, str, dict[str, Any], duplicates.Row]  # as an `orders.Line` names them


class EventWriter:
    def __init__(self, reading: SheetReader) -> None:
        self.reading, self.report = reading, reading.report
        self.names = EventNames(reading)
        self.health = HealthPreview(duplicates.FIELDS)
        self.types: set[int] = set()  # of the vehicles whose events change
        self._used: set[int] = set()  # the ids of new records
        self._named: dict[tuple[str, int], Any] = {}  # the rows' records, by field and id
        self._updates = EventUpdates()
        self._positions: dict[int, int] = {}  # the highest, of each component
        self._event = Event()  # one for all rows, since making one takes longer than checking it
        self._counts: Counter[str] = Counter()  # of the rows that the report tells of
        self._known = duplicates.DuplicateFinder()
        self._copies: list[Where] = []  # rows that an earlier sheet has too
        self._spool, self._chunk = reading.scratch / "events", list[duplicates.Row]()
        self._spool.touch()

    def check(self, progress: Progress) -> None:
        known = self._known
        doubtful: list[tuple[RawRow, int, duplicates.Row, str]] = []
        resembling = Resembling(self.reading, self._named, self._updates)
        for raw, code, values, row in self._jobs(self._events(progress, resembling)):
            self._preview(raw, values)
            type_id = values["vehicle"].type_id
            if (logged := known.is_logged(row)) is None:
                doubtful.append((raw, type_id, row, code))
            elif logged:
                self.report.unchanged += 1
            else:
                self._add(type_id, row)
        matches = known.settle([(row, code) for _raw, _type, row, code in doubtful])
        for (raw, type_id, row, _code), match in zip(doubtful, matches, strict=True):
            action, row = resembling.decide(raw, row, match) if match else (ADD, row)
            if action == ADD:
                self._add(type_id, row)
            elif action == UPDATE:
                self._note_use(type_id, row)
                if match and (vehicle := match.event.now[0]) != row[0]:  # it leaves that one's log
                    self.types.add(Vehicle.objects.get(pk=vehicle).type_id)
        self._flush()
        self._note_repeats(resembling.repeated, self._copies)
        resembling.finish()
        self.names.report(self._used)
        self._note_counts()
        self.report.health = self.health.findings(self._named)

    def write(self, batch: Import, progress: Progress) -> None:
        """`progress` raises if this run has been superseded, which undoes the batch in hand."""
        ids, written = self._save_new_records(batch, progress), 0
        self._updates.prepare(lambda rows: _with_ids(rows, ids))
        self.types = {ids.get(pk, pk) for pk in self.types}
        with self._spool.open("rb") as file:
            for chunk in unpickled(file):
                written += len(chunk)
                with transaction.atomic():
                    progress(written / self.report.added)
                    _insert(_with_ids(chunk, ids) if ids else chunk, batch)

    def is_still_valid(self) -> bool:
        """Whether its checks would pass again. That lasts until the caller's transaction ends."""
        return premises_hold(self._named.values())

    def finish(self, batch: Import) -> set[int]:
        """In the transaction that shows the new events. Returns the types that change."""
        batch.changes = batch.changes + self._updates.write(batch)
        return self.types

    def _events(
        self, progress: Progress, resembling: Resembling
    ) -> Iterator[tuple[RawRow, list[Checked]]]:
        """Each good row with its events. One bad job makes its row bad."""
        overlap = duplicates.SheetOverlap()
        for raw, values in self.reading.rows(progress):
            resembling.see(raw.where)
            try:
                jobs = split_jobs(raw, values, self._whole) if raw.header.rules.split else [values]
            except ValidationError as error:
                self.reading.reject(raw, error)
                continue
            codes, faults = [job.get("event", "") for job in jobs], dict[str, str]()
            for job in jobs:
                faults |= self.names.resolve(raw, job) or self._faults(job)
            if faults:
                self.reading.reject(raw, faults)
                continue
            self._count(jobs)
            events = []
            for code, job in zip(codes, jobs, strict=True):
                row = self._row(job)
                if raw.where.sheet and overlap.repeats(raw.where.sheet, row):
                    self._copies.append(raw.where)
                else:
                    events.append((raw, code, job, row))
            yield raw, events

    def _jobs(self, rows: Iterator[tuple[RawRow, list[Checked]]]) -> Iterator[Checked]:
        """An event for each job. A row waits only while its order has more rows to come."""
        waiting: dict[int, list[list[Checked]]] = {}
        for raw, events in rows:
            if not 0 < (size := self.reading.orders.size(raw)) <= MOST_ROWS:
                if size:
                    self._counts["standing"] += 1
                yield from events
                continue
            order = order_of(raw)
            waiting.setdefault(order, []).append(events)
            if len(waiting[order]) == size:
                yield from self._joined(waiting.pop(order), is_whole=True)
        for own in waiting.values():
            yield from self._joined(own, is_whole=False)

    def _joined(self, rows: list[list[Checked]], is_whole: bool) -> Iterator[Checked]:
        """One order's jobs. Unless it `is_whole`, some of its rows were bad."""
        lines = [orders.Line(*event) for events in rows for event in events]
        if not orders.is_one_order(lines):
            self._counts["standing"] += len(rows)
            yield from lines
            return
        if not is_whole:  # so that no job is logged with a part of its cost
            spoilt = {e.raw.where: e.raw for e in lines if self.reading.orders.has_bad_line(e.raw)}
            for raw in spoilt.values():
                self.reading.reject(raw, {"reference": _("Another line of this job is bad.")})
            lines = [each for each in lines if each.raw.where not in spoilt]
        for job in orders.jobs_of(lines):
            apart = self._known.logged_apart([each.row for each in job]) if job[1:] else []
            yield from (job[at] for at in apart)
            job = [each for at, each in enumerate(job) if at not in apart]
            if not job[1:] or self._problems(values := orders.joined(job)):
                yield from job
                continue
            self._counts.update(lines=len(job), jobs=1)
            yield job[0].raw, job[0].code, values, self._row(values)

    @cached_property
    def _whole(self) -> dict[str, set[str]]:
        """By column, the names that are ours or are mapped, even if they have a comma in them."""
        given, kept = self.reading.options.values, self.reading.kept["values"]
        return {
            column: {
                *EVENTS.links[column].objects.values_list("key", flat=True),
                *kept.get(column, ()),
                *(key_of(k) for k, v in given.get(column, {}).items() if v and v != k),
            }
            for column in SPLITTABLE
            if column in EVENTS.links
        }

    def _count(self, jobs: list[dict[str, Any]]) -> None:
        first = jobs[0]
        if len(jobs) > 1:
            self._counts["split"] += 1
        if first.get("cost", 0) < 0:
            self._counts["credits"] += 1

    def _note_counts(self) -> None:
        notices = {
            "split": _(
                "Rows that list several jobs: %s. The jobs share the row's cost and labour "
                "equally, and the first has its downtime and delay."
            ),
            "credits": _("Rows with a negative cost, which is a credit and no failure: %s."),
            "standing": _(
                "Rows whose order number comes on too many days or rows to be one order's: %s. "
                "Each counts as an event of its own."
            ),
        }
        counts = {name: formats.number(count) for name, count in self._counts.items()}
        for name, text in notices.items():
            if name in counts:
                self.report.notice(text % counts[name])
        if "jobs" in counts:
            text = _(
                "The lines of an order that are one job count as one event, with their costs "
                "added up. Lines that were joined: %(lines)s. Events that they make: %(jobs)s."
            )
            self.report.notice(text % counts)

    def _faults(self, values: dict[str, Any]) -> dict[str, str]:
        vehicle_type = values["vehicle"].type
        values["date"], clock = values["date"]
        if clock:
            values.setdefault("time", clock)
        for name in ("odometer", "new_odometer"):
            if name in values:  # with no meter it enters no result, and stays as the file has it
                unit = vehicle_type.unit if vehicle_type.has_meter else values[name].unit
                values[name] = units.converted(values[name], unit)
        if "cost" not in values and (total := sum_of_parts(values)) is not None:
            values["cost"] = total
        return self._problems(values)

    def _problems(self, values: dict[str, Any]) -> dict[str, str]:
        faults = {}
        for name, value in values.items():
            if name in EMPTY and (fault := _invalid(name, value)):
                faults[name] = fault
        if faults:
            return faults
        event = self._event
        vars(event).update(EMPTY)
        vars(event).update([each for each in values.items() if each[0] in EMPTY])
        event.vehicle, event.code = values["vehicle"], values.get("event")
        event.component = values.get("component")
        return {self.reading.layout.column_of(name): str(text) for name, text in event.problems()}

    def _row(self, values: dict[str, Any]) -> duplicates.Row:
        """It works only on the values that are given, since most fields of most rows are empty."""
        row = EMPTY_ROW.copy()
        for column, value in values.items():
            if column in PLACES:
                row[PLACES[column]] = duplicates.plain(value)
            elif value and (name := LINKS.get(column)):
                row[PLACES[f"{name}_id"]], self._named[name, value.pk] = value.pk, value
        return tuple(row)

    def _add(self, type_id: int, row: duplicates.Row) -> None:
        self.report.added += 1
        self._note_use(type_id, row)
        self._chunk.append(row)
        if len(self._chunk) >= BATCH_SIZE:
            self._flush()

    def _note_use(self, type_id: int, row: duplicates.Row) -> None:
        self.types.add(type_id)
        if self.names.planned:
            self._used.update(row[at] for at in IDS if row[at] and row[at] < 0)
            component, position = row[4:6]
            self._positions[component] = max(self._positions.get(component, 1), position or 1)

    def _flush(self) -> None:
        if self._chunk:
            self.health.see(self._chunk)
            with self._spool.open("ab") as file:
                pickle.dump(self._chunk, file)
        self._chunk = []

    def _preview(self, raw: RawRow, values: dict[str, Any]) -> None:
        if len(self.report.preview) < PREVIEW_ROWS:
            shown = {k: formats.shown(v)[:80] for k, v in values.items() if v is not None}
            self.report.preview.append(shown)

    def _note_repeats(self, differing: list[Where], copies: list[Where]) -> None:
        other_details = _(
            "Some rows are logged already, with fuller or corrected details, or as voided. "
            "The log was left as it is. There are %(count)d: %(rows)s."
        )
        copied = _("Rows that an earlier sheet has too count once. There are %(count)d: %(rows)s.")
        self.report.unchanged += len(differing) + len(copies)
        self.report.notice_rows(other_details, differing)
        self.report.notice_rows(copied, copies)

    def _save_new_records(self, batch: Import, progress: Progress) -> dict[int, int]:
        """Their ids, by those that they were planned under."""
        saving, ids = BulkSaver(), dict[int, int]()
        waiting = [(record.pk, record) for _column, record in self.names.needed(self._used)]
        for start in range(0, len(waiting), BATCH_SIZE):
            some = waiting[start : start + BATCH_SIZE]
            for planned, record in some:
                record.pk = None
                if isinstance(record, Component):
                    record.count = self._positions[planned]
                saving.snapshot.check(record)
                saving.add(record)
            with transaction.atomic():
                progress(0)
                changes = batch.changes + saving.write(batch)
                Import.objects.filter(pk=batch.pk).update(changes=changes)
            batch.changes = changes
            ids |= {planned: record.pk for planned, record in some}
        return ids


@lru_cache(maxsize=100_000, typed=True)
def _invalid(name: str, value: Any) -> str:
    if type(value) is Unreadable:
        return value.reason
    field: Any = Event._meta.get_field(name)
    try:
        field.run_validators(value)
    except ValidationError as error:
        return " ".join(error.messages)
    return ""


def _with_ids(rows: list[duplicates.Row], ids: dict[int, int]) -> Iterator[duplicates.Row]:
    for row in rows:
        values = list(row)
        for at in IDS:
            values[at] = ids.get(values[at], values[at])
        yield tuple(values)


def _insert(rows: Any, batch: Import) -> None:
    insert_rows(Event, [*duplicates.FIELDS, "batch_id"], [(*row, batch.pk) for row in rows])
