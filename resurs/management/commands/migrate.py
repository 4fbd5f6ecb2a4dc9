from typing import Any

from django.conf import settings
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations import Migration

from resurs.backup import dump, schema
from resurs.environment import private_folder
from resurs.management.base import backup_refusals, migrations_due


class Command(migrate.Command):
    help = "Bring the database up to this release. An embedded one is backed up first."

    def handle(self, *args: Any, **options: Any) -> None:
        applied, due = migrations_due()
        in_use = any(schema.is_kept(app) for app, _name in applied)
        looks_only = options["plan"] or options["check_unapplied"]
        if due and in_use and connection.vendor == "sqlite" and not looks_only:
            self.back_up(due[0])
        super().handle(*args, **options)

    def back_up(self, first: Migration) -> None:
        # Named after the step, so that an upgrade which fails at every start fills no disk.
        path = private_folder(settings.DATA_DIR / "backups") / f"before-{first}.backup"
        with backup_refusals(f"write {path}", "The database was not upgraded."):
            dump.save_as(path)
        self.stderr.write(f"Upgrading the database. It is backed up in {path}", style_func=str)
