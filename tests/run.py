"""Run the quick tests. With --all, go on to the slow ones, and then to PostgreSQL."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests import services

ASKED = [each for each in sys.argv[1:] if each != "--all"]


def run(title, marks, url=""):
    print(f"== {title}", flush=True)
    command = [sys.executable, "-m", "pytest", "-q", "-n2", "--dist=loadfile", "-m", marks, *ASKED]
    return subprocess.call(command, env=os.environ | {"TEST_DATABASE_URL": url})


def stages():
    """The exit code of each."""
    if "--all" not in sys.argv and any(Path(e.partition("::")[0]).exists() for e in ASKED):
        yield run("The tests that were named, on SQLite", "")
        return
    yield run("The quick tests, on SQLite", "not slow")
    if "--all" not in sys.argv:
        return
    yield run("The slow tests, with browsers and real processes", "slow")
    if not services.postgres_folder():
        print("SKIPPED the database tests on PostgreSQL: its server is not installed.")
        yield int(bool(os.environ.get("RESURS_NO_SKIPS")))
        return
    with services.postgres() as url:
        yield run("The database tests, on PostgreSQL", "database", f"{url}postgres")


def main():
    """Tests that were asked for by name may leave some stages empty, but not all."""
    codes = set(stages())
    if ASKED and len(codes) > 1:
        codes.discard(pytest.ExitCode.NO_TESTS_COLLECTED)
    return max(codes)


if __name__ == "__main__":
    sys.exit(main())
