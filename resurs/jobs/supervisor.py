"""Keep a worker for each queue alive for as long as the web server runs.

They are processes, not threads, so that a job which takes its worker down harms no other job.
"""

import logging
import os
import secrets
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from resurs import jobs
from resurs.jobs.heartbeat import ignoring_database_errors
from resurs.models import Worker

logger = logging.getLogger(__name__)

RESTART_PAUSE_SECONDS = 1.0


@contextmanager
def running_workers() -> Iterator[None]:
    stopping = threading.Event()
    threads = [
        threading.Thread(target=_supervise, args=[queue, stopping])
        for queue in settings.CELERY_TASK_QUEUES
    ]
    try:
        for thread in threads:
            thread.start()
        yield
    finally:
        stopping.set()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()


def _supervise(queue: str, stopping: threading.Event) -> None:
    # The worker runs this very code, installed or not, whatever the current folder holds.
    search_path = [str(settings.PACKAGE_DIR.parent), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, search_path))}
    name = f"{queue}-{secrets.token_hex(3)}@{socket.gethostname()}"
    while not stopping.is_set():
        # In a session of its own, the worker does not hear Ctrl-C: we stop it, once.
        with subprocess.Popen(
            [sys.executable, "-P", "-m", "resurs.worker", queue, name],
            stdin=subprocess.PIPE,
            env=environment,
            start_new_session=True,
        ) as worker:
            while worker.poll() is None and not stopping.wait(0.2):
                pass
            worker.kill()  # safe at any moment, since its job is done again
        if crashed := not stopping.is_set():
            logger.warning("Worker %s ended with code %s. Restarting it.", name, worker.returncode)
        with ignoring_database_errors("Could not free the worker's job, so a sweep will"):
            jobs.release(name, crashed)
            Worker.objects.filter(name=name).delete()
        stopping.wait(RESTART_PAUSE_SECONDS)
