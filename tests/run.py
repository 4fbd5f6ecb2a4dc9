"""Run every test on SQLite, then the database tests again on PostgreSQL."""

import os
import subprocess
import sys

import pytest

from tests import services


def run(*arguments, **environment):
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-n2",
        "--dist=loadfile",
        *arguments,
        *sys.argv[1:],
    ]
    return subprocess.call(command, env=os.environ | environment)


def main():
    print("== Every test, on SQLite", flush=True)
    if failed := run(TEST_DATABASE_URL=""):
        return failed
    if not services.postgres_folder():
        print("SKIPPED the database tests on PostgreSQL: its server is not installed.")
        return int(bool(os.environ.get("RESURS_NO_SKIPS")))
    print("== The database tests, on PostgreSQL", flush=True)
    with services.postgres() as url:
        code = run("-m", "database", TEST_DATABASE_URL=f"{url}postgres")
    # The tests that were asked for by name may include none that use a database.
    return 0 if code == pytest.ExitCode.NO_TESTS_COLLECTED and sys.argv[1:] else code


if __name__ == "__main__":
    sys.exit(main())
