"""The `resurs` command, with the traps of `traps.py` laid in `import_sheet` and in every save."""

from unittest import mock

import django
from django.db import transaction

from resurs import cli
from tests.system.traps import spring

if __name__ == "__main__":
    django.setup()
    from fleet.importer.writers import events
    from fleet.models import Record

    def insert_and_spring(*arguments, insert=events._insert):
        """It stops once a batch of events is committed, but not shown."""
        insert(*arguments)
        transaction.on_commit(lambda: spring("command"))

    def spring_and_save(*arguments, save=Record.save):
        """It stops with a record checked, but not written."""
        spring("save")
        save(*arguments)

    with (
        mock.patch.object(events, "_insert", insert_and_spring),
        mock.patch.object(Record, "save", spring_and_save),
    ):
        cli.main()
