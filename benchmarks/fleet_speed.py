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
from functools import partial
from importlib import import_module
from pathlib import Path
from secrets import token_urlsafe
from typing import Any

import psycopg

from benchmarks import page_speed
from benchmarks.large_fleet import write_sheets
from benchmarks.page_speed import Timing
from benchmarks.timing import print_table

services = import_module("tests.services")
Figures = dict[str, Any]
DATABASES = ("postgresql", "sqlite")


def run(environment: dict[str, str], *arguments: object) -> str:
    print(*arguments, file=sys.stderr, flush=True)
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.check_output(command, env=environment, text=True)


def step(environment: dict[str, str], *arguments: object) -> Any:
    return json.loads(run(environment, "benchmarks.fleet_steps", *arguments).splitlines()[-1])


def measure(sheets: Path, environment: dict[str, str], peers: str | None) -> Figures:
    own = partial(step, environment)
    run(environment, "resurs", "migrate")
    for kind in ("vehicles", "components"):
        run(environment, "resurs", "import_sheet", kind, sheets / f"{kind}.csv")
    found = {"import": own("load", sheets / "events.csv"), "analysis": own("analyse")}
    if peers:
        found["peers"] = own("peers", peers)
    own("request")
    with ThreadPoolExecutor(2) as pool:
        both = list(pool.map(own, ["analyse"] * 2))
    found["two"] = {"seconds": max(e["end"] for e in both) - min(e["start"] for e in both)}
    return found | {"event": own("one_event")}


def pages_of(environments: list[dict[str, str]], rounds: int) -> list[dict[str, Timing]]:
    with ExitStack() as stack:
        visitors = [stack.enter_context(page_speed.visiting(each)) for each in environments]
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda visitor: visitor("prepare"), visitors))
    with ExitStack() as stack:  # new processes, whose memory no forecast has been through
        visitors = [stack.enter_context(page_speed.visiting(each)) for each in environments]
        return page_speed.timed(visitors, page_speed.ROUTES, rounds, busy=True)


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
        places = 1 if figure in ("seconds", "longest") else 0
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
        both("One new event, median s", "event"),
        both("One new event, longest s", "event", "longest"),
        both("Types analysed for it", "event", "types"),
    ]
    print_table([database, "Small", "Large", "Ratio"], rows)


def report_pages(database: str, small: dict[str, Timing], large: dict[str, Timing]) -> None:
    def both(one: float | None, other: float | None) -> str:
        return f"{1e3 * one:.0f}, {1e3 * other:.0f} | {other / one:.2f}" if one and other else "|"

    rows = [
        [
            route,
            both(small[route].p95, page.p95),
            both(small[route].busy, page.busy),
            f"{1e3 * small[route].first:.0f}, {1e3 * page.first:.0f}",
            f"{small[route].queries}, {page.queries}",
        ]
        for route, page in large.items()
    ]
    times = ["p95, ms", "Ratio", "Busy p95, ms", "Ratio", "First, ms"]
    print_table([f"{database}: small, large", *times, "Queries"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers")
    parser.add_argument("--vehicles", type=int, default=2000)
    parser.add_argument("--only", choices=DATABASES)
    parser.add_argument("--rounds", type=int, default=page_speed.ROUNDS, help="0 skips the pages")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        write_sheets(Path(small), given.vehicles // 10, date.today())
        write_sheets(Path(large), given.vehicles, date.today())
        for at, database in enumerate([given.only] if given.only else DATABASES):
            peers = None if at else given.peers  # the lives are the same in both
            with ExitStack() as stack:
                both = {Path(each): installation(stack, database) for each in (small, large)}
                figures = [measure(*each, peers) for each in both.items()]
                pages = pages_of(list(both.values()), given.rounds) if given.rounds else []
                for found, environment in zip(figures, both.values(), strict=True):
                    if "DATABASE_URL" in environment:
                        found["copy"] = step(environment, "copy")
            report(database, *figures)
            if pages:
                report_pages(database, *pages)


if __name__ == "__main__":
    main()
