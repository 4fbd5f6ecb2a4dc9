"""How long the main pages and API lists take, and how many queries they make.

    RESURS_DATA_DIR=FOLDER .venv/bin/python -m benchmarks.page_speed [--json] [--only TEXT]

It runs inside the installation that the environment names, and adds a planner to it. `first` is
a request with nothing remembered, as after a restart. `p95` and `queries` are of those after it.
Below 20 of these, the 95th percentile is the slowest one.

The forecast and the schedule are empty pages until a worker has made them. `--prepare` does that
first, which takes minutes on a large fleet.
"""

import argparse
import json
import math
import sys
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple
from urllib.parse import quote

PLANNER = "page-speed"
FEWEST, MOST = 3, 20  # requests after the first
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


class Timing(NamedTuple):
    first: float
    p95: float
    queries: int


def addresses() -> dict[str, str]:
    """By route. One that needs a kind of record which the installation lacks is left out."""
    from fleet.models import Component, Depot, Event, Vehicle, VehicleType
    from planning.models import Decision

    models: dict[str, Any] = {"type": VehicleType, "component": Component, "event": Event}
    models |= {"depot": Depot, "vehicle": Vehicle, "decision": Decision}
    records = {name: model.objects.order_by("pk").first() for name, model in models.items()}
    values = {name: record.pk for name, record in records.items() if record}
    for name, kind in (("depot_name", "depot"), ("number", "vehicle")):
        if records[kind]:
            values[name] = quote(str(records[kind]))
    found = {}
    for route in ROUTES:
        try:
            found[route] = route.format(**values)
        except KeyError as error:
            print(f"{route} is left out: there is no {error}.", file=sys.stderr)
    return found


def prepare() -> None:
    from planning.forecasting.state import add_missing_forecasts, follow_all
    from planning.models import Forecast
    from planning.scheduling import solving
    from resurs import jobs

    add_missing_forecasts()
    follow_all(list(Forecast.objects.all()))
    solving.ask()
    jobs.finish_all()


def planner_client() -> Any:
    from django.conf import settings
    from django.test import Client

    from resurs.models import Role, User

    settings.RESURS_RATES["api"] = 10**9  # counted as ever, but never refused
    user, _new = User.objects.get_or_create(username=PLANNER, defaults={"role": Role.PLANNER})
    client = Client(headers={"host": "localhost"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def timed(client: Any, address: str, clock: Callable[[], float], allowed: float) -> Timing:
    from django.db import connection

    from resurs.remembering import forget_all

    queries: list[str] = []

    def counted(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        queries.append(sql)
        return execute(sql, *rest)

    def request() -> float:
        queries.clear()
        start = clock()
        with connection.execute_wrapper(counted):
            response = client.get(address, secure=True)
        if response.status_code != 200:
            raise SystemExit(f"{address} answered {response.status_code}.")
        return clock() - start

    forget_all()
    first, later = request(), list[float]()
    while len(later) < FEWEST or (len(later) < MOST and sum(later) < allowed):
        later.append(request())
    return Timing(first, sorted(later)[math.ceil(0.95 * len(later)) - 1], len(queries))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--json", action="store_true", help="print one object, by route")
    parser.add_argument("--only", default="", help="the routes that contain this")
    parser.add_argument("--seconds", type=float, default=0.4, help="to repeat each route for")
    parser.add_argument("--cpu", action="store_true", help="count this process's CPU time alone")
    parser.add_argument("--prepare", action="store_true", help="forecast and schedule first")
    options = parser.parse_args()
    import_module("resurs.wsgi")  # starts the process as a web server's is started
    if options.prepare:
        prepare()
    client, clock = planner_client(), time.process_time if options.cpu else time.perf_counter
    client.get("/account/", secure=True)  # loads the shared templates
    found = {}
    for route, address in addresses().items():
        if options.only in route:
            each = found[route] = timed(client, address, clock, options.seconds)
            print(f"{route} {each.first:.3f} {each.p95:.3f} {each.queries}", file=sys.stderr)
    client.logout()
    if options.json:
        print(json.dumps({route: each._asdict() for route, each in found.items()}))
        return
    print("| Route | First, s | p95, s | Queries |\n|---|---|---|---|")
    for route, each in found.items():
        print(f"| `{route}` | {each.first:.3f} | {each.p95:.3f} | {each.queries} |")


if __name__ == "__main__":
    main()
