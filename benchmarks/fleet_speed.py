"""Import, analysis and pages for a large simulated fleet and for one a tenth of its size.

    python -m benchmarks.fleet_speed PEERS_PYTHON [--vehicles 2000] [--only sqlite]

Times are by the clock, so the machine should be otherwise idle. PostgreSQL and Redis are started
for the run, as in the tests.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import date
from importlib import import_module
from pathlib import Path
from secrets import token_urlsafe
from typing import Any

import psycopg

from benchmarks.large_fleet import write_sheets
from benchmarks.timing import print_table

services = import_module("tests.services")
Figures = dict[str, Any]
DATABASES = ("postgresql", "sqlite")


def measure(sheets: Path, environment: dict[str, str], peers: str | None) -> Figures:
    def run(*arguments: object) -> str:
        print(*arguments, file=sys.stderr, flush=True)
        command = [sys.executable, "-m", *map(str, arguments)]
        return subprocess.check_output(command, env=environment, text=True)

    def step(*arguments: object) -> Any:
        return json.loads(run("benchmarks.fleet_steps", *arguments).splitlines()[-1])

    run("resurs", "migrate")
    for kind in ("vehicles", "components"):
        run("resurs", "import_sheet", kind, sheets / f"{kind}.csv")
    found = {"import": step("load", sheets / "events.csv"), "analysis": step("analyse")}
    step("request")
    with ThreadPoolExecutor(2) as pool:
        both = list(pool.map(step, ["analyse"] * 2))
    found["two"] = {"seconds": max(e["end"] for e in both) - min(e["start"] for e in both)}
    found["event"] = step("one_event")
    found["pages"] = json.loads(run("benchmarks.page_speed", "--json"))
    if peers:
        found["peers"] = step("peers", peers)
    if "DATABASE_URL" in environment:
        found["copy"] = step("copy")
    return found


def installation(stack: ExitStack, database: str) -> dict[str, str]:
    folder = stack.enter_context(tempfile.TemporaryDirectory())
    environment: dict[str, str] = services.without_installation() | {"RESURS_DATA_DIR": folder}
    if database == "postgresql":
        server, broker = (stack.enter_context(e()) for e in (services.postgres, services.redis))
        with psycopg.connect(f"{server}postgres", autocommit=True) as connection:
            connection.execute("CREATE DATABASE resurs")
        environment["SECRET_KEY"] = token_urlsafe(50)
        environment |= {"DATABASE_URL": f"{server}resurs", "REDIS_URL": broker[0]}
    return environment


def report(database: str, small: Figures, large: Figures) -> None:
    def both(name: str, step: str, figure: str = "seconds") -> list[str]:
        one, other = small[step][figure], large[step][figure]
        places = 1 if figure == "seconds" else 0
        return [name, f"{one:,.{places}f}", f"{other:,.{places}f}", f"{other / one:.1f}"]

    rows = [
        both("Events", "import", "events"),
        both("Import, s", "import"),
        both("Import, MB", "import", "megabytes"),
        *([both("COPY of the same rows, s", "copy")] if "copy" in large else []),
        both("Analysis by one worker, s", "analysis"),
        both("Analysis, MB", "analysis", "megabytes"),
        both("Analysis by two workers, s", "two"),
        *([both("The peers' point estimates, s", "peers")] if "peers" in large else []),
        both("One new event, s", "event"),
        both("Types analysed for it", "event", "types"),
    ]
    print_table([database, "Small", "Large", "Ratio"], rows)
    pages = [
        [
            route,
            f"{(before := small['pages'][route])['p95'] * 1e3:.0f}",
            f"{page['p95'] * 1e3:.0f}",
            f"{page['p95'] / before['p95']:.1f}",
            f"{page['first'] * 1e3:.0f}",
            f"{before['queries']}, {page['queries']}",
        ]
        for route, page in large["pages"].items()
    ]
    times = ["Small p95, ms", "Large p95, ms", "Ratio", "Large, first, ms"]
    print_table([database, *times, "Queries"], pages)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers")
    parser.add_argument("--vehicles", type=int, default=2000)
    parser.add_argument("--only", choices=DATABASES)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        write_sheets(Path(small), given.vehicles // 10, date.today())
        write_sheets(Path(large), given.vehicles, date.today())
        for at, database in enumerate([given.only] if given.only else DATABASES):
            figures, peers = [], None if at else given.peers  # the lives are the same in both
            for sheets in (small, large):
                with ExitStack() as stack:
                    figures.append(measure(Path(sheets), installation(stack, database), peers))
            report(database, *figures)


if __name__ == "__main__":
    main()
