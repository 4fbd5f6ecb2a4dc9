"""Upload an import, check it again when its options change, commit it, and undo it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.importer import log_lines
from fleet.importer.columns.definitions import LAYOUTS
from fleet.importer.errors import Problem, Refused
from fleet.importer.files import limits, storage
from fleet.importer.options import Options
from fleet.importer.session import ImportSession, Superseded
from fleet.importer.writers import undo as writer_undo
from fleet.models import Import
from resurs import jobs
from resurs.models import Job, User

JOB = "import"
DRAFTS_KEPT = timedelta(days=7)
State = Import.State


def upload(
    kind: str, file: Any, options: Options, user: User, commit: bool = False, legend: Any = None
) -> Import:
    """Store an uploaded file as a new import, and have a worker check it.

    `legend` is a second file, which says what the first one's codes mean.
    """
    _check(kind, options, commit, legend)
    try:
        limits.check_size(file.size)
    except Refused as refusal:
        raise ValidationError({"file": str(refusal)}) from None
    batch = _begin(kind, file.name, options, user, commit)
    storage.save_file(batch, storage.Role.UPLOAD, file)
    _keep_legend(batch, legend)
    jobs.request(JOB, [batch.pk])
    return batch


def resume(batch: Import, options: Options, commit: bool, legend: Any = None) -> None:
    """Have an import checked again with these options, or committed."""
    _check(batch.kind, options, commit, legend)
    with _locked(batch):
        if not (batch.is_open or (batch.state == State.IMPORTING and job_error(batch))):
            raise ValidationError(_("This import can no longer be changed."))
        _keep_legend(batch, legend)
        _ask(batch, State.IMPORTING if commit else State.CHECKING, options=asdict(options))


def undo(batch: Import, user: User | None) -> None:
    """Undo an import. Its events leave every result at once, and a worker then deletes them."""
    refuse_in_demo()
    vehicles = writer_undo.vehicles_of(batch) if batch.state == State.DONE else None
    with _locked(batch):
        if batch.state == State.DONE:
            kept = writer_undo.hide_events(batch, vehicles)
            text = _("These events were corrected or voided since, or are in use, and stay: %d.")
            batch.report["undoing"] = [text % kept] if kept else []
        elif batch.is_unfinished_command:
            batch.report["undoing"] = [_never_finished()]
            jobs.supersede(JOB, [batch.pk])
        elif not (batch.state == State.UNDOING and job_error(batch)):
            raise ValidationError(_("Only a finished import can be undone."))
        _ask(batch, State.UNDOING, report=batch.report, undone_by=user)


def discard(batch: Import) -> None:
    """Forget a file that was never imported."""
    with _locked(batch):
        if not (batch.is_open or (batch.state == State.IMPORTING and job_error(batch))):
            raise ValidationError(_("This import can no longer be discarded."))
        Import.objects.filter(pk=batch.pk).update(attempt=None, state=State.REFUSED)
    _remove(batch)


def job_error(batch: Import) -> str:
    """Return the reason why the workers gave up on an import, if they did."""
    job = Job.objects.filter(kind=JOB, subject=batch.pk).first()
    return job.error if job and job.failed and batch.is_busy else ""


def run_import_job(batch_id: int) -> jobs.Store:
    """Run an import as a background job. It stores its own progress, under its own claim."""
    batch = Import.objects.filter(pk=batch_id).first()
    if batch and batch.is_unfinished_command:  # it holds this job for as long as it lives
        with _locked(batch):
            if batch.is_unfinished_command:
                undone = {"state": State.UNDOING, "report": {"undoing": [_never_finished()]}}
                Import.objects.filter(pk=batch.pk).update(attempt=None, **undone)
                batch.refresh_from_db()
    with suppress(Superseded):
        if batch and batch.state == State.UNDOING:
            run = ImportSession(batch)
            batch.report["undoing"] += writer_undo.remove_unseen(batch, batch.undone_by, run.guard)
            run.save(state=State.UNDONE, progress=1, report=batch.report)
            log_lines.note_undone(batch)
        elif batch and batch.is_busy:
            run = ImportSession(batch)
            with tempfile.TemporaryDirectory(prefix="resurs-") as folder:
                run.perform(storage.copy_to(Path(folder) / "upload", batch, storage.Role.UPLOAD))
    return lambda: None


def import_file(
    kind: str,
    path: Path,
    options: Options | None = None,
    commit: bool = True,
    bad_rows: IO[bytes] | None = None,
    legend: Any = None,
) -> ImportSession:
    """Import a file at once, with no worker. If it raises `Refused`, nothing has changed."""
    options = options or Options()
    _check(kind, options, commit, legend)
    if commit:
        clear_up_killed()
    batch = _begin(kind, path.name, options, None, commit)
    run = ImportSession(batch)
    with jobs.holding(JOB, batch.pk, "import_sheet") if commit else nullcontext():
        try:
            _keep_legend(batch, legend)
            run.perform(path)
            if bad_rows:
                bad_rows.writelines(storage.pieces(batch, storage.Role.SET_ASIDE))
        except Superseded:
            raise Refused(Problem(_("The import was undone before it finished."))) from None
        finally:
            for unfinished in _drafts().filter(pk=batch.pk):
                _remove(unfinished)
    if run.refusal and not (options.set_aside and run.report.can_import):
        raise Refused(*run.refusal.problems, bad_rows=run.report.bad_rows, gaps=run.report.gaps)
    return run


def clear_up_killed() -> None:
    """Take back what killed commands have left, as a worker would if one were running."""
    begun = _drafts().filter(started_at__lt=timezone.now() - settings.RESURS_ABANDON_AFTER)
    for batch in begun.filter(state=State.IMPORTING, user=None):
        jobs.sweep()
        job, _new = Job.objects.get_or_create(kind=JOB, subject=batch.pk, defaults={"requested": 1})
        jobs.run(job.pk)  # unless its command still holds it


def refuse_in_demo() -> None:
    if settings.DEMO:
        raise ValidationError(_("The demo holds simulated data only. Import without --demo."))


def _check(kind: str, options: Options, commit: bool, legend: Any) -> None:
    options.check(LAYOUTS[kind])
    if legend is not None and kind != "events":
        raise ValidationError({"legend": _("A list of codes goes only with a file of events.")})
    if legend is not None and legend.size > limits.MOST_LEGEND_BYTES:
        text = _("The list of codes is over the limit of %d MB.")
        raise ValidationError({"legend": text % (limits.MOST_LEGEND_BYTES // limits.MEGABYTE)})
    if commit:
        refuse_in_demo()


def _keep_legend(batch: Import, legend: Any) -> None:
    if legend is not None:
        storage.save_file(batch, storage.Role.LEGEND, legend)


def _begin(kind: str, name: str, options: Options, user: User | None, commit: bool) -> Import:
    for each in _drafts().filter(started_at__lt=timezone.now() - DRAFTS_KEPT):
        _remove(each)
    return Import.objects.create(
        kind=kind,
        file_name=name.replace("\0", "").encode(errors="replace").decode()[:255],
        user=user,
        options=asdict(options),
        state=State.IMPORTING if commit else State.CHECKING,
    )


def _never_finished() -> str:
    return _("Its command had not finished, so nothing was imported.")


def _drafts() -> QuerySet[Import]:
    return Import.objects.filter(committed=False).exclude(state__in=[State.UNDOING, State.UNDONE])


def _remove(batch: Import) -> None:
    writer_undo.remove_unseen(batch, batch.user, lambda: None)
    Job.objects.filter(kind=JOB, subject=batch.pk).delete()
    Import.objects.filter(pk=batch.pk).delete()


@contextmanager
def _locked(batch: Import) -> Iterator[None]:
    with transaction.atomic():
        batch.refresh_from_db(from_queryset=Import.objects.select_for_update())
        yield


def _ask(batch: Import, state: str, **values: Any) -> None:
    Import.objects.filter(pk=batch.pk).update(state=state, attempt=None, progress=0, **values)
    batch.refresh_from_db()
    jobs.request(JOB, [batch.pk])
