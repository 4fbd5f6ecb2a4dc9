"""A simulated operator as three clean sheets: 10 types of 40 components, 500 events a bus."""

import csv
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

SEED = 7
TYPES, COMPONENTS, DEPOTS, EVENTS_EACH = 10, 40, 8, 500
DAYS, DAILY_KM = 3650, 170.0
EVENT_COLUMNS = "vehicle date odometer event component position downtime_hours labour_hours cost"


class Part(NamedTuple):
    name: str
    positions: int
    shape: float
    scale: float
    cost_failure: int
    cost_planned: int
    interval: int | None


def parts_of(kind: int) -> list[Part]:
    """Most wear out, one in five fails at random, and every other one is renewed by age."""
    rng, parts = np.random.default_rng([SEED, kind]), []
    for at in range(COMPONENTS):
        shape = 1.0 if at % 5 == 4 else rng.uniform(1.6, 4.5)
        scale, planned = 60_000 * np.exp(rng.uniform(0, 2.4)), int(rng.uniform(200, 4000))
        interval = int(round(0.8 * scale, -3)) if at % 2 else None
        failure = int(planned * rng.uniform(2, 6))
        parts.append(
            Part(f"part {at + 1}", (1, 1, 2, 1)[at % 4], shape, scale, failure, planned, interval)
        )
    return parts


def write_sheets(folder: Path, vehicles: int, last_day: date) -> None:
    first_day = last_day - timedelta(DAYS)
    days = [(first_day + timedelta(number)).isoformat() for number in range(DAYS + 1)]
    parts = [parts_of(kind) for kind in range(TYPES)]
    sheets: dict[str, tuple[str, Any]] = {
        "vehicles": (
            "vehicle type unit depot in_service",
            (
                (1000 + at, f"Type {at % TYPES}", "km", f"Depot {at % DEPOTS}", days[0])
                for at in range(vehicles)
            ),
        ),
        "components": (
            "type component count cost_failure cost_planned current_interval",
            (
                (f"Type {kind}", e.name, e.positions, *e[4:])
                for kind in range(TYPES)
                for e in parts[kind]
            ),
        ),
        "events": (
            EVENT_COLUMNS,
            (row for at in range(vehicles) for row in _events(at, parts[at % TYPES], days)),
        ),
    }
    for name, (columns, rows) in sheets.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows([columns.split(), *rows])


def _events(vehicle: int, parts: list[Part], days: list[str]) -> Iterator[tuple[Any, ...]]:
    """Readings make up the number."""
    rng = np.random.default_rng([SEED, TYPES, vehicle])
    pace, rows = DAILY_KM * rng.uniform(0.85, 1.15), list[tuple[Any, ...]]()
    for part in parts:
        for position in range(1, part.positions + 1):
            lives = np.ceil(part.scale * rng.weibull(part.shape, 60))
            ends = np.cumsum(np.minimum(lives, part.interval or np.inf))
            for life, end in zip(lives[ends < pace * DAYS], ends, strict=False):
                failed = life < (part.interval or np.inf)
                cost = (part.cost_failure if failed else part.cost_planned) * rng.uniform(0.8, 1.2)
                hours = round(rng.gamma(4, 2 if failed else 0.5), 1)
                kind, where = (
                    "failure" if failed else "planned",
                    position if part.positions > 1 else "",
                )
                rows.append(
                    (
                        int(end / pace),
                        int(end),
                        kind,
                        part.name,
                        where,
                        hours,
                        round(hours / 2, 1),
                        round(cost, 2),
                    )
                )
    for day in np.linspace(DAYS, 1, EVENTS_EACH - len(rows)).astype(int).tolist():
        rows.append((day, int(day * pace), "reading", "", "", "", "", ""))
    for day, *rest in sorted(rows, key=lambda row: row[:2]):
        yield 1000 + vehicle, days[day], *rest
