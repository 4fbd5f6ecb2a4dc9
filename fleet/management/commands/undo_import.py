from typing import Any

from django.core.management import CommandError, CommandParser

from fleet.importer import services
from fleet.models import Import
from resurs import jobs
from resurs.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Take an import back. With no number, list those that can be."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", type=int, nargs="?")

    def handle(self, *args: Any, number: int | None, **options: Any) -> None:
        if number is None:
            for each in Import.objects.defer("changes", "report"):
                line = f"{each.pk}  {each.started_at:%Y-%m-%d}  {each.kind}  {each}"
                if each.state == Import.State.DONE:
                    self.stdout.write(line)
                elif each.is_unfinished_command or each.state == Import.State.UNDOING:
                    self.stdout.write(f"{line}  (unfinished)")
            return
        if not (batch := Import.objects.filter(pk=number).first()):
            raise CommandError(f"There is no import {number}.")
        if batch.state != Import.State.UNDOING or services.job_error(batch):
            services.undo(batch, None)
        jobs.finish_all(services.JOB)
        batch.refresh_from_db()
        if error := services.job_error(batch):
            raise CommandError(
                f"Its events are out of every result, but clearing up failed: {error}"
            )
        self.stdout.write("\n".join([f"Undid the import of {batch}.", *batch.report["undoing"]]))
