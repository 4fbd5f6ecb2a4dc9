"""Write a line to the server's log for each import. It never holds the file's contents."""

import logging

from fleet.importer.report import Report
from fleet.models import Import
from resurs.models import User

logger = logging.getLogger("resurs.imports")


def note_outcome(batch: Import, report: Report, seconds: float) -> None:
    counts = {"rows": report.rows}
    if batch.state == Import.State.DONE:
        counts |= {"added": report.added, "updated": report.updated}
        counts |= {"unchanged": report.unchanged, "set_aside": report.bad_rows}
    else:
        if batch.state == Import.State.CHECKED:
            counts |= {"to_add": report.added, "to_update": report.updated}
            counts |= {"unchanged": report.unchanged}
        counts |= {"bad": report.bad_rows, "problems": len(report.problems)}
        counts |= {"questions": len(report.questions)}
    counts |= {"skipped": report.skipped} if report.skipped else {}
    counts |= {"resembling": report.resembling} if report.resembling else {}
    if batch.committed:
        counts |= {f"new_{column}": count for column, count in report.created.items()}
    logger.info(
        "Import %d %s in %.1f s: %s, %s",
        *(batch.pk, batch.state, seconds, _described(batch, batch.user)),
        " ".join(f"{name}={count}" for name, count in counts.items()),
    )


def note_undone(batch: Import) -> None:
    in_part = "in part, as some of it was changed or used since"
    outcome = in_part if batch.report["undoing"] else "in full"
    logger.info("Import %d undone: %s, %s", batch.pk, _described(batch, batch.undone_by), outcome)


def _described(batch: Import, user: User | None) -> str:
    return f"{batch.kind} {batch.file_name!r} by {repr(user.username) if user else 'a command'}"
