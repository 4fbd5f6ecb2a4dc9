import signal
import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from resurs.backup import dump
from resurs.management.base import backup_refusals


class Command(BaseCommand):
    help = "Write all records, histories and results to a file. Resurs can go on running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="an earlier backup is replaced; - is the standard output")

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        if file == "-" and sys.stdout.isatty():
            raise CommandError("A backup is not for the screen. Name a file, or redirect it.")
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that its draft is removed
        with backup_refusals(f"write {file}", "No backup was made."):
            if file == "-":
                dump.save(sys.stdout.buffer)
                sys.stdout.buffer.flush()
            else:
                self.stdout.write(f"Backed up {dump.save_as(Path(file)):,} rows to {file}.")
