from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from fleet.sheets.cells import DATE_ORDERS, DECIMAL_MARKS
from fleet.sheets.importing import KINDS, import_sheet
from fleet.sheets.problems import Refused
from fleet.sheets.table import Dialect
from resurs.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Import a sheet of vehicles, components or events (in that order), all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=KINDS)
        parser.add_argument("file", type=Path, help="CSV, TSV, xlsx, xls or ods")
        parser.add_argument("--encoding", help="for text that is not Unicode, such as cp1250")
        parser.add_argument("--decimal", choices=DECIMAL_MARKS, help="the decimal mark")
        parser.add_argument("--dates", choices=DATE_ORDERS, help="the order of day, month, year")

    def handle(self, *args: Any, kind: str, file: Path, **options: Any) -> None:
        if settings.DEMO:
            raise CommandError("The demo holds simulated data only. Import without --demo.")
        try:
            content = file.read_bytes()
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        dialect = Dialect(options["encoding"], options["decimal"], options["dates"])
        try:
            outcome = import_sheet(kind, content, file.name, dialect)
        except Refused as refusal:
            raise CommandError(f"Nothing was imported from {file.name}.\n{refusal}") from None
        for notice in dict.fromkeys(outcome.notices):
            self.stdout.write(notice)
        self.stdout.write(
            f"{kind.capitalize()}: {outcome.added:,} added, {outcome.updated:,} updated, "
            f"{outcome.unchanged:,} already there."
        )
