"""What each cache saves: the median CPU time of a page with it, and with it emptied first.

    RESURS_DATA_DIR=FOLDER .venv/bin/python -m benchmarks.cache_speed

Run it on a copy of an installation that `page_speed --prepare` has prepared. It logs failures.
"""

import time
from pkgutil import resolve_name
from statistics import median

from benchmarks.page_visitor import Visitor
from benchmarks.timing import print_table

ROUNDS = 7
PACKED_LOGS = "reliability.indicators.packed_logs:_TYPES"
ROUTES = {
    "fleet.odometer.selectors:_STANDINGS": "/vehicles/",
    "fleet.odometer.selectors:_PLACES": "/events/",
    "fleet.selectors.event_counts:_COUNTS": "/events/",
    PACKED_LOGS: "/indicators/",
    "reliability.indicators.report:_REPORTS": "/api/v1/indicators/",
    "planning.forecasting.stock:_STOCKS": "/forecast/stock/",
    "planning.scheduling.jobs:_LATEST": "/schedule/",
    "planning.api.schedule:_PLANS": "/api/v1/schedule/",
}


def milliseconds(visitor: Visitor, cache: str, emptied: bool) -> float:
    if cache == PACKED_LOGS:  # otherwise the cached report would answer
        visitor.log()
    if emptied:
        resolve_name(cache).forget()
    start = time.process_time()
    visitor.open(ROUTES[cache])
    return 1e3 * (time.process_time() - start)


def main() -> None:
    visitor, rows = Visitor(), []
    for cache, route in ROUTES.items():
        visitor.open(route)
        pairs = [[milliseconds(visitor, cache, e) for e in (False, True)] for _ in range(ROUNDS)]
        rows.append([cache, route, *(f"{median(each):.0f}" for each in zip(*pairs, strict=True))])
    print_table(["Cache", "Route", "With it, ms", "Without, ms"], rows)


if __name__ == "__main__":
    main()
