"""How well Resurs tells repairs from replacements, and advises where a log has both.

    .venv/bin/python -m benchmarks.repair_study [--fleets 200] [hints] [advice]

Each simulated fleet's log goes through the worker's code, from its events to the advice.
"""

import argparse
import math
import zlib
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from benchmarks.installation import empty_installation
from benchmarks.repair_fleets import Truth, bad_fittings, bathtub, log_logistic, share, weibull
from benchmarks.timing import print_table

KM, KM_A_DAY, NEW = 100_000, 200, date(2000, 1, 1)  # the scale of the first failure, and the pace
FAILURES = 10, 30, 150
SHORTEST_RUN, LONGEST_RUN = 1.0, 3.0  # in that scale
COSTS = {"repaired": 1.0, "replaced": 6.0, "planned": 2.0}
PLANS = np.append(np.geomspace(0.1, 20, 400), math.inf)
ALWAYS, NEVER = share(1), share(0)
HINTS = {
    "replaced: Weibull 2.5": Truth(weibull(2.5), ALWAYS),
    "replaced: at random": Truth(weibull(1), ALWAYS),
    "replaced: Weibull 0.7": Truth(weibull(0.7), ALWAYS),
    "replaced: bathtub": Truth(bathtub, ALWAYS),
    "replaced: bad fittings": Truth(bad_fittings, ALWAYS),
    "replaced: log-logistic": Truth(log_logistic, ALWAYS),
    "replaced: at random, vehicles differ by 50%": Truth(weibull(1), ALWAYS, spread=0.5),
    "replaced: Weibull 2.5, later parts last half as long": Truth(weibull(2.5), ALWAYS, 0, 0.5),
    "repaired: power law 1.5": Truth(weibull(1.5), NEVER),
    "repaired: power law 2": Truth(weibull(2), NEVER),
    "repaired: power law 3": Truth(weibull(3), NEVER),
}
MIXED = {
    "Weibull 2.5, 70% replaced": Truth(weibull(2.5), share(0.7)),
    "Weibull 2.5, 30% replaced": Truth(weibull(2.5), share(0.3)),
    "Weibull 2.5, 10% replaced": Truth(weibull(2.5), share(0.1)),
    "bathtub, 50% replaced": Truth(bathtub, share(0.5)),
    "at random, 50% replaced": Truth(weibull(1), share(0.5)),
    "Weibull 2.5, replaced more when old": Truth(weibull(2.5), lambda age: min(age / 2, 1) ** 2),
}


def advice_on(truth: Truth, failures: int, fleet: int, says_which: bool) -> Any:
    """Add vehicles until the log has so many failures, and return the advice on it."""
    from fleet.models import Component, Vehicle, VehicleType
    from fleet.selectors.log import Entry
    from fleet.selectors.observation import observe_type
    from optimization.pipeline import advise_each

    rng = np.random.default_rng([zlib.crc32(b"repairs"), failures, fleet])
    kind, log, vehicles = VehicleType(pk=1, name="bus"), dict[int, list[Entry]](), []
    while sum(len(entries) - 1 for entries in log.values()) < failures:
        pk, end = len(log) + 1, rng.uniform(SHORTEST_RUN, LONGEST_RUN)
        vehicles.append(Vehicle(pk=pk, number=str(pk), type=kind, in_service=NEW))
        log[pk] = [
            Entry(
                id=1000 * pk + number,
                date=NEW + timedelta(KM * use / KM_A_DAY),
                kind="failure" if what else "reading",
                odometer=KM * use,
                confirmed=True,
                component=1 if what else None,
                cost=COSTS.get(what),
                repaired=what == "repaired" if says_which else None,
            )
            for number, (use, what) in enumerate([*truth.run(end, rng), (end, "")])
        ]
    part = Component(pk=1, name="part", type=kind, cost_planned=Decimal(COSTS["planned"]))
    (advice,) = advise_each(observe_type(kind, vehicles, log), [part])
    if advice.analysis.error:
        raise RuntimeError(advice.analysis.error)
    return advice


def hints(fleets: int) -> None:
    def said(truth: Truth, failures: int) -> str:
        found = (advice_on(truth, failures, fleet, False).analysis for fleet in range(fleets))
        return f"{100 * np.mean([each.is_cautioned('fits_repairs') for each in found]):.1f}"

    rows = ([name, *(said(truth, size) for size in FAILURES)] for name, truth in HINTS.items())
    print_table(["Said to fit repairs far better, %", *(f"{e} failures" for e in FAILURES)], rows)


def advice(fleets: int) -> None:
    def row(name: str, truth: Truth) -> list[str]:
        rates, cells = truth.cost_rates(COSTS, PLANS, lives=40_000), []
        best = KM * PLANS[rates.argmin()] if rates.min() < 0.995 * rates[-1] else math.inf
        for failures in FAILURES[1:]:
            found = []
            for fleet in range(fleets):
                told, untold = (advice_on(truth, failures, fleet, says) for says in (True, False))
                at = np.searchsorted(PLANS, [(e.interval or math.inf) / KM for e in (told, untold)])
                low, high = (e or math.inf for e in (told.certainty or {}).get("interval", (1, 1)))
                extra = rates[at] / rates.min() - 1
                found.append([*extra, low <= best <= high, told.grade == "weak"])
            cells.append(100 * np.mean(found, axis=0))
        return [name, *(", ".join(f"{e:.1f}" for e in column) for column in np.transpose(cells))]

    headings = "Extra cost, %", "If the log did not say which", "Range held, %", "Graded weak, %"
    print(f"Each cell is for {FAILURES[1:]} failures.\n")
    print_table(["Mixed history", *headings], (row(*each) for each in MIXED.items()))


def main() -> None:
    parts = {part.__name__: part for part in (hints, advice)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=200)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(parts):
        parser.error(f"there is no part called {min(unknown)}")
    with empty_installation():
        for name in asked.parts or parts:
            parts[name](asked.fleets)


if __name__ == "__main__":
    main()
