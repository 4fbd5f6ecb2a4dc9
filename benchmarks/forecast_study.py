"""How often the forecast's 90% ranges hold the outcome, on simulated fleets.

    .venv/bin/python -m benchmarks.forecast_study [--fleets 100] [--speed]

Each fleet's log goes through the worker's own code, from lives and the choice of family to costs.
Its futures come from forecast_fleets.py, which shares none of that code.

A range of small counts holds more than 90%, because it must include its ends. So each outcome is
also ranked among the forecast's paths with ties split evenly, which gives 90% for a true forecast.
"""

import argparse
import math
import random
import time
import tracemalloc
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from benchmarks import forecast_fleets as truth
from benchmarks.forecast_fleets import Case, Fitted, Part
from benchmarks.installation import empty_installation

TODAY = date(2026, 1, 1)
FUTURES = 20  # of each fleet
CASES = {
    "Weibull 2.5, run to failure, few": Case((Part(420_000, 2.5),)),
    "Weibull 2.5, run to failure": Case((Part(150_000, 2.5),)),
    "exponential": Case((Part(200_000),)),
    "lognormal 0.5": Case((Part(190_000, sigma=0.5),)),
    "four parts, by age": Case((Part(200_000, 3, count=4, every=130_000),)),
    "a set of four, renewed jointly": Case((Part(200_000, 3, count=4, every=120_000),), rule="set"),
    "a nested cycle": Case(
        (Part(110_000, 3, count=2, every=60_000), Part(250_000, 2.5, every=180_000)), rule="marks"
    ),
    "repaired and overhauled": Case((Part(120_000, 1.8, every=250_000, repaired=True),)),
    "unknown ages": Case((Part(280_000, 2.5, count=4),), unlogged_days=1500),
}
DRIFTING = {
    name: Case((Part(150_000, 2.5, count=4),), drift=0.1, drifts=way)
    for name, way in (
        ("use varies by 10% a year", "yearly"),
        ("use wanders by 10% a year", "walk"),
        ("use shifts by 10% after a steady past", "once"),
    )
}
LARGE = Case(
    tuple(
        Part(80_000 + 9000 * n, 2.5, count=(1, 2, 4, 8)[n % 4], every=60_000 + 7000 * n)
        for n in range(40)
    ),
    vehicles=200,
)
# The measure, and the months from and to.
QUESTIONS = {
    "Failures in month 6": ("failures", 5, 6),
    "in 12 months": ("failures", 0, 12),
    "in 36 months": ("failures", 0, 36),
    "Parts in 12 months": ("parts", 0, 12),
    "Cost in 12 months": ("cost", 0, 12),
    "Cost in 36": ("cost", 0, 36),
}
MONTH_STARTS = [(date(2026 + n // 12, n % 12 + 1, 1) - TODAY).days for n in range(37)]

PAST_YEARS = 11

State = tuple[Fitted, float, float]  # a vehicle's parts, its odometer and its km a day


def changes(case: Case, years: int, rng: random.Random) -> list[float]:
    """By how much the pace differs in each year. The fleet has one such row, and each vehicle."""
    if not case.drift:
        return [1.0] * years
    if case.drifts == "once":
        return [rng.gauss(1, case.drift)] * years
    steps = [rng.gauss(1, case.drift) for _ in range(years)]
    return np.cumprod(steps).tolist() if case.drifts == "walk" else steps


def distances(pace: float, own: Sequence[float], common: Sequence[float]) -> tuple[Any, Any]:
    """The day on which each year ends, and the distance run by then."""
    yearly = 365 * pace * np.multiply(own, common)
    return 365 * np.arange(len(own) + 1), np.append(0.0, np.cumsum(yearly))


def history(case: Case, rng: random.Random) -> tuple[Any, list[State]]:
    """The log of vehicles that have been watched for three to six years, read every 30 days."""
    from fleet.models import Vehicle, VehicleType
    from fleet.selectors.log import Entry
    from fleet.selectors.observation import observe_type

    kind = VehicleType(pk=1, name=f"type {rng.random()}")
    kind.withdrawal_cost_failure = Decimal(truth.WITHDRAWAL_FAILURE)
    kind.withdrawal_cost_planned = Decimal(truth.WITHDRAWAL_PLANNED)
    vehicles, log, states = [], {}, []
    past = replace(case, drift=0.0) if case.drifts == "once" else case
    common = changes(past, PAST_YEARS, rng)
    for pk in range(1, case.vehicles + 1):
        pace, watched = rng.uniform(100, 250), rng.randint(1095, 2190)
        days, fitted = watched + case.unlogged_days, truth.new_vehicle(case)
        own = changes(past, PAST_YEARS, rng)
        ends, run = distances(pace, own, common)
        odometers = np.interp(np.arange(-days, 1), ends - ends[-1], run)  # on each day since new
        odometers -= odometers[0]
        new, unseen = TODAY - timedelta(days), float(odometers[case.unlogged_days])
        vehicle = Vehicle(pk=pk, number=str(pk), type=kind, in_service=new)
        if unseen:
            vehicle.log_start = TODAY - timedelta(watched)
            vehicle.log_start_odometer = Decimal(unseen)
        rows: list[tuple[Any, ...]] = [
            (
                e.km,
                int(np.searchsorted(odometers, e.km, "right")) - 1,
                "failure" if e.failed else "planned",
                e.part + 1,
                e.position + 1,
            )
            for e in truth.drive(case, fitted, 0, float(odometers[-1]), rng)
            if e.km > unseen
        ]
        read = range(days, days - watched, -30)
        rows += [(float(odometers[day]), day, "reading", None, None) for day in read]
        log[pk] = [
            Entry(
                10_000 * pk + n, new + timedelta(day), what, km, component=part, position=position
            )
            for n, (km, day, what, part, position) in enumerate(sorted(rows, key=lambda e: e[0]))
        ]
        vehicles.append(vehicle)
        pace *= own[-1] * common[-1] if case.drifts == "walk" else 1.0
        states.append((fitted, float(odometers[-1]), pace))
    return observe_type(kind, vehicles, log), states


def forecast(case: Case, log: Any) -> tuple[Any, int]:
    """The totals' paths, or None where Resurs declines; and the failures that it had to go by."""
    from fleet.models import Component
    from planning.forecasting.measures import Amounts, amounts_of
    from planning.forecasting.periods import Periods
    from planning.forecasting.projection import PATHS, project
    from planning.models import Task
    from reliability.models import Assumptions

    tasks, strategy = [], {"age": "3.1", "set": "3.2", "marks": "3.7"}[case.rule]
    for pk, part in enumerate(case.parts, 1):
        component = Component(pk=pk, type=log.type, name=str(pk), count=part.count)
        component.cost_failure = Decimal(truth.COST_FAILURE)
        component.cost_planned = Decimal(truth.COST_PLANNED)
        component.repaired, component.assumptions = part.repaired, Assumptions()
        every = Decimal(part.every) if part.every < math.inf else None
        tasks.append(Task(component=component, strategy=strategy, every_use=every))
    found = project(log, tasks, Periods.ahead(TODAY, 36))
    hours = {kind: {e.component_id: 1.0 for e in tasks} for kind in ("failure", "planned")}
    total = Amounts.total((amounts_of(line, found, hours) for line in found.lines), (PATHS, 36))
    failures = sum(line.fit.analysis.failures for line in found.lines)
    return None if total.incomplete else total.paths, failures


def future(case: Case, states: Sequence[State], rng: random.Random) -> dict[str, Any]:
    months = {name: np.zeros(36) for name in ("failures", "parts", "cost")}
    common = changes(case, 4, rng)  # 36 months hold a leap day
    for fitted, km, pace in states:
        marks = km + np.interp(MONTH_STARTS, *distances(pace, changes(case, 4, rng), common))
        for event in truth.drive(case, dict(fitted), km, float(marks[-1]), rng):
            month = np.searchsorted(marks, event.km, side="right") - 1
            months["failures"][month] += event.failed
            months["parts"][month] += not (event.failed and case.parts[event.part].repaired)
            months["cost"][month] += event.cost
    return months


def scores(paths: Any, outcomes: Sequence[float]) -> tuple[float, float]:
    """The share of the outcomes that the range holds: as it is shown, and with ties split."""
    from planning.numerics.forecasting.ranges import ranges

    (_mean, lower, upper), held, split = ranges(paths[:, np.newaxis])[0], [], []
    for outcome in outcomes:
        below, up_to = (paths < outcome - 0.01).mean(), (paths < outcome + 0.01).mean()
        held.append(lower - 0.01 <= outcome <= upper + 0.01)
        inside = max(0.0, min(up_to, 0.95) - max(below, 0.05))
        split.append(inside / (up_to - below) if up_to > below else 0.05 <= below <= 0.95)
    return float(np.mean(held)), float(np.mean(split))


def study(name: str, case: Case, fleets: int) -> Any:
    """Prints its row, and returns the scores by fleet, question, and way of counting."""
    found, fitted = [], []
    for number in range(fleets):
        rng = random.Random(f"{name} {number}")
        log, states = history(case, rng)
        paths, failures = forecast(case, log)
        if paths is not None:
            futures = [future(case, states, rng) for _ in range(FUTURES)]
            fitted.append(failures)
            found.append(
                [
                    scores(paths[what][:, a:b].sum(axis=1), [e[what][a:b].sum() for e in futures])
                    for what, a, b in QUESTIONS.values()
                ]
            )
    report(f"{name} | {np.mean(fitted):.0f}", np.array(found))
    return np.array(found)


def report(label: str, found: Any) -> None:
    cells = " | ".join(
        f"{100 * held:.0f} ({100 * split:.0f})" for held, split in found.mean(axis=0)
    )
    error = 100 * found.std(axis=0, ddof=1).max() / math.sqrt(len(found))
    print(f"| {label} | {len(found)} | {cells} | {error:.1f} |", flush=True)


def speed() -> None:
    log, _states = history(LARGE, random.Random(1))
    began = time.process_time()
    forecast(LARGE, log)
    print(f"200 vehicles, 40 components, 30,000 parts: {time.process_time() - began:.0f} s")
    tracemalloc.start()
    forecast(LARGE, log)
    print(f"Memory beyond the log: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=100)
    parser.add_argument("--speed", action="store_true", help="time one large fleet instead")
    asked = parser.parse_args()
    fleets = asked.fleets
    with empty_installation():
        if asked.speed:
            speed()
            return
        headings = ["Fleet", "Failures fitted", "Fleets", *QUESTIONS, "Largest s.e."]
        print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
        report("**all** |", np.concatenate([study(*each, fleets) for each in CASES.items()]))
        for name, case in DRIFTING.items():
            study(name, case, fleets)


if __name__ == "__main__":
    main()
