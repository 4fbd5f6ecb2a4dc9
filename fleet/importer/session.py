"""Check or import one file. The page, the command and REST all use `ImportSession`."""

import tempfile
import time
import uuid
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from fleet.importer import log_lines
from fleet.importer.columns.definitions import EVENTS
from fleet.importer.columns.saved_mappings import save_mapping
from fleet.importer.errors import Problem, Question, Refused
from fleet.importer.files import storage
from fleet.importer.options import Options
from fleet.importer.report import Choice, Fault, OpenQuestion, Report
from fleet.importer.rows.reader import Progress, SheetReader
from fleet.importer.writers import undo
from fleet.importer.writers.events import EventWriter
from fleet.importer.writers.registers import RegisterWriter
from fleet.models import Import
from fleet.services.changes import mark_changed
from resurs.db.bulk import update_statistics

MANY_ROWS = 10_000
State = Import.State


class Superseded(Exception):
    """The import was changed, discarded or taken over by another worker."""


class Overtaken(Exception):
    """Another import finished first, or a record has changed, so the rows need a new check."""


class ImportSession:
    """One attempt at what the import's state asks for."""

    def __init__(self, batch: Import) -> None:
        self.batch, self.commits = batch, batch.state == State.IMPORTING
        attempt = uuid.uuid4()
        same = Import.objects.filter(pk=batch.pk, state=batch.state, attempt=batch.attempt)
        same.update(attempt=attempt, progress=0)
        self._ours = Import.objects.filter(pk=batch.pk, attempt=attempt)
        self.report = Report()
        self.refusal: Refused | None = None

    def save(self, **values: Any) -> None:
        if not self._ours.update(**values):
            raise Superseded
        vars(self.batch).update(values)

    def guard(self) -> None:
        self.save(state=self.batch.state)

    def perform(self, path: Path) -> None:
        began = time.monotonic()
        while True:
            undo.remove_unseen(self.batch, self.batch.user, self.guard)  # an earlier attempt's
            self.report, self.refusal = Report(), None
            try:
                with tempfile.TemporaryDirectory(prefix="resurs-") as scratch:
                    self._attempt(path, Path(scratch))
            except Overtaken:
                continue
            except Refused as refusal:
                self._refuse(refusal)
            except ValidationError as error:  # someone has just added a record of the same name
                self._refuse(Refused(Problem(" ".join(error.messages))))
            log_lines.note_outcome(self.batch, self.report, time.monotonic() - began)
            return

    def _attempt(self, path: Path, scratch: Path) -> None:
        batch, earlier = self.batch, _committed()
        reading = SheetReader(batch.kind, Options(**batch.options), self.report, scratch)
        marks = (0, 0.15, 0.65, 1) if self.commits else (0, 0.25, 1)
        reading.survey(path, self._progress(*marks[:2]))
        if batch.chunks.filter(role=storage.Role.LEGEND).exists():
            reading.explain(storage.copy_to(scratch / "codes", batch, storage.Role.LEGEND))
        if reading.layout is EVENTS:
            events = EventWriter(reading)
            events.check(self._progress(*marks[1:3]))
            if self._may_commit(reading):
                self._commit_events(events, earlier, self._progress(*marks[2:]))
        else:
            register = RegisterWriter(reading)
            register.check()
            if self._may_commit(reading):
                self._commit(reading, earlier, lambda: register.write(batch))
        if batch.state != State.DONE:
            self._refuse(Refused(*reading.problems), reading)

    def _commit_events(self, events: EventWriter, earlier: set[int], progress: Progress) -> None:
        def finish() -> set[int]:
            if not events.is_still_valid():
                raise Overtaken
            return events.finish(self.batch)

        try:
            events.write(self.batch, progress)
        except IntegrityError:  # a record that the rows name may have been removed
            with transaction.atomic():
                if not events.is_still_valid():
                    raise Overtaken from None
            raise
        self._commit(events.reading, earlier, finish)
        if self.report.added >= MANY_ROWS:
            update_statistics("fleet")
        if left := list(events.health.settle(events.reading.options.health, self.batch.user)):
            self.report.notices += left
            self.save(report=asdict(self.report))

    def _may_commit(self, reading: SheetReader) -> bool:
        return self.commits and (reading.options.set_aside or not self.report.bad_rows)

    def _commit(
        self, reading: SheetReader, earlier: set[int], write: Callable[[], set[int]]
    ) -> None:
        """The last step. `write` returns the vehicle types that the import changes."""
        self._keep_bad_rows(reading)
        self.report.problems = list(map(_fault, reading.problems))
        report = asdict(self.report)
        stored_changes = list(self.batch.changes)
        try:
            with transaction.atomic():
                self.guard()
                # Marking takes the types' locks, so that rival imports commit one at a time.
                mark_changed(write())
                if _committed() != earlier:
                    raise Overtaken
                save_mapping(reading)
                storage.delete_files(self.batch, storage.Role.UPLOAD)
                storage.delete_files(self.batch, storage.Role.LEGEND)
                done = {"report": report, "changes": self.batch.changes}
                self.save(state=State.DONE, committed=True, progress=1, **done)
        except BaseException as error:
            self.batch.changes = stored_changes  # the others were rolled back
            if isinstance(error, Refused) and _committed() != earlier:
                raise Overtaken from None  # such as by the same file, sent twice
            raise

    def _refuse(self, refusal: Refused, reading: SheetReader | None = None) -> None:
        undo.remove_unseen(self.batch, self.batch.user, self.guard)
        self._keep_bad_rows(reading)
        problems = refusal.problems
        if reading:  # then each is about a row
            sheets = list(reading.table.sheet_rows)
            problems.sort(key=lambda e: (sheets.index(e.where[0]), e.where) if e.where else ())
        else:
            self.report.bad_rows = 0
        self.refusal = Refused(*problems) if problems else None
        self.report.questions = [_asked(each) for each in problems if isinstance(each, Question)]
        self.report.problems = [_fault(each) for each in problems if not isinstance(each, Question)]
        state = State.REFUSED if self.commits else State.CHECKED
        self.save(state=state, progress=1, report=asdict(self.report))

    def _keep_bad_rows(self, reading: SheetReader | None) -> None:
        with tempfile.TemporaryFile() as file:
            if reading and self.report.bad_rows:
                reading.write_bad_rows(file)
            file.seek(0)
            chunks = list(storage.packed(file))
        with transaction.atomic():
            self.guard()
            storage.save_packed(self.batch, storage.Role.SET_ASIDE, chunks)

    def _progress(self, start: float, end: float) -> Progress:
        return lambda share: self.save(progress=start + share * (end - start))


def _committed() -> set[int]:
    return set(Import.objects.filter(committed=True).values_list("pk", flat=True))


def _fault(problem: Problem) -> Fault:
    sheet, row = problem.where or ("", None)
    return Fault(problem.message, sheet, row, problem.column)


def _asked(question: Question) -> OpenQuestion:
    choices = [Choice(*each) for each in question.choices]
    return OpenQuestion(**vars(_fault(question)), option=question.option, choices=choices)
