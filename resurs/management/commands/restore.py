import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from resurs.backup.restore import restore
from resurs.management.base import backup_refusals


class Command(BaseCommand):
    help = "Fill an empty installation from a backup of this or an older release."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="made by `resurs backup`; - is the standard input")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        with (
            backup_refusals(f"read {file}", "Nothing was restored."),
            tempfile.TemporaryFile() if file == "-" else Path(file).open("rb") as source,
        ):
            if file == "-":  # it is read twice
                shutil.copyfileobj(sys.stdin.buffer, source)
            header, count = restore(source)
        self.stdout.write(f"Restored {count:,} rows, as they were at {header.made_at}.")
