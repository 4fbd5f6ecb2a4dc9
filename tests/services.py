"""Throwaway PostgreSQL and Redis servers, on the loopback address."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

INSTALLATION = ("DATABASE_URL", "REDIS_URL", "SECRET_KEY", "DJANGO_SETTINGS_MODULE")


def without_installation():
    return {
        name: value
        for name, value in os.environ.items()
        if name == "RESURS_NO_SKIPS"
        or not (name in INSTALLATION or name.startswith(("CELERY_", "RESURS_")))
    }


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(check, what, seconds=90):
    """The first true answer of `check`. The limit only ends a hang; it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (answer := check()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up waiting for {what}")
        time.sleep(0.1)
    return answer


def postgres_folder():
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    return Path(found).resolve().parent if found else None


@contextmanager
def running(command, stop=signal.SIGTERM, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.send_signal(stop)
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def postgres():
    """Yields the server's URL, to which a database's name is to be added."""
    tools, port = postgres_folder(), str(free_port())
    with tempfile.TemporaryDirectory(prefix="resurs-postgres-") as folder:
        quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            quiet["user"] = "nobody"
        setup = ["--username=resurs", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
        subprocess.run([tools / "initdb", "data", *setup], check=True, **quiet)
        address = ["-h", "127.0.0.1", "-p", port]
        server = [tools / "postgres", "-D", "data", "-k", "", "-F", *address]
        with running(server, signal.SIGINT, **quiet):
            ready = [tools / "pg_isready", "--username=resurs", "--dbname=postgres", *address]
            wait_for(lambda: subprocess.call(ready, **quiet) == 0, "PostgreSQL")
            yield f"postgresql://resurs@127.0.0.1:{port}/"


@contextmanager
def redis(port=None, *options):
    """Yields the server's URL and its process."""
    port = port or free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    command += options

    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with running(command, signal.SIGKILL, stdout=subprocess.DEVNULL) as process:
        wait_for(listening, "Redis")
        yield f"redis://127.0.0.1:{port}/0", process
