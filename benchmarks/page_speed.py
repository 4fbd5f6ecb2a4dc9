"""How long the main pages and API lists take, and how many queries they make.

    RESURS_DATA_DIR=FOLDER .venv/bin/python -m benchmarks.page_speed [--json] [--only TEXT]

It runs in the installation that the environment names, and adds a planner to it. `--prepare` and
`--busy` add invented plans and events too, so use those on a copy.

`first` is a request with nothing remembered, as after a restart. `p95` is of requests while
nothing changes, and `busy` is the p95 where a failure is logged before every request.
"""

import argparse
import json
import math
import os
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any, NamedTuple

from benchmarks.timing import print_table

ROUNDS = 40
PAGES = """
    / /events/ /events/?kind=failure /events/?depot={depot_name} /events/?vehicle={number}
    /events/incomplete/ /events/{event}/ /events/new/ /events/readings/
    /events/readings/?depot={depot} /vehicles/ /vehicles/{vehicle}/ /components/
    /components/{component}/ /components/{component}/lives/ /vehicle-types/ /vehicle-types/{type}/
    /depots/ /imports/ /availability/ /availability/{type}/ /indicators/ /review/ /programme/
    /decisions/ /decisions/{decision}/ /due/ /work-orders/ /schedule/ /forecast/ /forecast/{type}/
    /forecast/stock/
"""
LISTS = """
    events/ events/?vehicle={number} vehicles/ components/ vehicle-types/ depots/ imports/ results/
    strategies/ availability/ indicators/ programme/ decisions/ due/ due/?vehicle={number}
    work-orders/ schedule/ forecast/ forecast/stock/
"""
ROUTES = [*PAGES.split(), *(f"/api/v1/{each}" for each in LISTS.split())]

Visitor = Callable[..., Any]  # takes the name of a method of page_visitor.Visitor, and arguments


class Timing(NamedTuple):
    first: float
    p95: float
    queries: int
    busy: float | None


@contextmanager
def visiting(environment: Mapping[str, str]) -> Iterator[Visitor]:
    command = [sys.executable, "-m", "benchmarks.page_visitor"]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=environment, **pipes) as process:

        def ask(*words: str) -> Any:
            print(json.dumps(words), file=process.stdin, flush=True)
            if not (answer := process.stdout and process.stdout.readline()):
                raise SystemExit("The visitor has stopped.")
            return json.loads(answer)

        yield ask


def addresses(visitor: Visitor, routes: Sequence[str]) -> dict[str, str]:
    """By route. One that needs a kind of record which the installation lacks is left out."""
    names, found = visitor("names"), {}
    for route in routes:
        try:
            found[route] = route.format(**names)
        except KeyError as error:
            print(f"{route} is left out: there is no {error}.", file=sys.stderr)
    return found


def timed(
    visitors: Sequence[Visitor], routes: Sequence[str], rounds: int, busy: bool
) -> list[dict[str, Timing]]:
    """Routes and installations take turns, so that a slow minute of the machine falls on all."""
    known = [addresses(each, routes) for each in visitors]
    turns = [(r, at) for r, at in product(routes, range(len(visitors))) if r in known[at]]

    def p95(before: str | None, rounds: int) -> dict[tuple[str, int], list[Any]]:
        seen = defaultdict(list)
        for _round, (route, at) in product(range(rounds), turns):
            if before:
                visitors[at](before)
            seen[route, at].append(visitors[at]("open", known[at][route]))
        return {turn: sorted(own)[math.ceil(0.95 * rounds) - 1] for turn, own in seen.items()}

    first = p95("forget", 1)
    p95(None, 1)  # so that all of it is remembered again
    quiet, changing = p95(None, rounds), p95("log", rounds) if busy else {}
    found: list[dict[str, Timing]] = [{} for _each in visitors]
    for turn in turns:
        (route, at), (seconds, queries) = turn, quiet[turn]
        found[at][route] = Timing(first[turn][0], seconds, queries, changing.get(turn, [None])[0])
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print one object, by route")
    parser.add_argument("--only", default="", help="the routes that contain this")
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="requests of each route")
    parser.add_argument("--prepare", action="store_true", help="plan, forecast and schedule first")
    parser.add_argument("--busy", action="store_true", help="also while failures are being logged")
    options = parser.parse_args()
    with visiting(os.environ) as visitor:
        if options.prepare:
            visitor("prepare")
        routes = [each for each in ROUTES if options.only in each]
        (found,) = timed([visitor], routes, options.rounds, options.busy)
    if options.json:
        print(json.dumps({route: each._asdict() for route, each in found.items()}))
        return
    rows = [
        [route, *(f"{1e3 * s:.0f}" if s else "" for s in (e.first, e.p95, e.busy)), str(e.queries)]
        for route, e in found.items()
    ]
    print_table(["Route", "First, ms", "p95, ms", "Busy, ms", "Queries"], rows)


if __name__ == "__main__":
    main()
