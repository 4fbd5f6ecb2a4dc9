"""Settings whose jobs stop half-way when a test has laid a trap for them.

A trap is a file in the data folder. `KIND.die` kills the worker, and is gone once it has done that
as often as it says. `KIND.hold` makes the worker wait until the test removes it.
"""

import os
import signal
import time

from resurs.settings import *  # noqa: F403
from resurs.settings import DATA_DIR, RESURS_JOBS

HANDLERS = dict(RESURS_JOBS)
RESURS_JOBS |= {"analysis": f"{__name__}.analyse", "import": f"{__name__}.import_file"}


def spring(kind):
    die, hold = DATA_DIR / f"{kind}.die", DATA_DIR / f"{kind}.hold"
    if die.exists():
        if left := int(die.read_text()) - 1:
            die.write_text(str(left))
        else:
            die.unlink()
        os.kill(os.getpid(), signal.SIGKILL)
    if hold.exists():
        hold.write_text("held")
        while hold.exists():
            time.sleep(0.05)


def analyse(type_id):
    """It stops with its results written, but not committed."""
    from django.utils.module_loading import import_string

    store = import_string(HANDLERS["analysis"])(type_id)
    return lambda: (store(), spring("analysis"))


def import_file(batch_id):
    """It stops once some of its events are committed, but not shown."""
    from unittest import mock

    from django.db import transaction
    from django.utils.module_loading import import_string

    from fleet.importer.session import ImportSession
    from fleet.models import Event

    hidden = Event._base_manager.filter(batch=batch_id, batch__committed=False)
    save = ImportSession.save

    def save_and_spring(run, **values):
        save(run, **values)
        if "progress" in values and any(DATA_DIR.glob("import.*")):
            transaction.on_commit(lambda: hidden.exists() and spring("import"))

    with mock.patch.object(ImportSession, "save", save_and_spring):
        return import_string(HANDLERS["import"])(batch_id)
