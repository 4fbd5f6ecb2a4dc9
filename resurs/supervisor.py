"""Keep the embedded worker alive for as long as the web server runs."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

logger = logging.getLogger(__name__)

RESTART_PAUSE_SECONDS = 2.0


@contextmanager
def running_worker() -> Iterator[None]:
    stopping = threading.Event()
    # The worker runs this very code, installed or not, whatever the current folder holds.
    search_path = [str(settings.PACKAGE_DIR.parent), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, search_path))}

    def supervise() -> None:
        while not stopping.is_set():
            # In a session of its own, the worker does not hear Ctrl-C: we stop it, once.
            with subprocess.Popen(
                [sys.executable, "-P", "-m", "resurs.worker"],
                stdin=subprocess.PIPE,
                env=environment,
                start_new_session=True,
            ) as worker:
                while worker.poll() is None and not stopping.wait(0.2):
                    pass
                worker.kill()  # safe at any moment: a sweep requeues what it was doing
            if not stopping.wait(RESTART_PAUSE_SECONDS):
                logger.warning("The worker ended with code %s. Restarting it.", worker.returncode)

    thread = threading.Thread(target=supervise)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
