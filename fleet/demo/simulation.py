"""Simulate one vehicle's log. The seed fixes everything but the calendar."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fleet.demo.truth import CAUSES, CHANGE_DAY, Part, Series

DAYS_BETWEEN_READINGS = 30
CATCHING_UP = 0.15  # of a new interval, for the parts that are already past it


@dataclass(frozen=True)
class Happening:
    day: int  # from the start of the log
    kind: str
    odometer: int
    part: Part | None = None
    position: int | None = None
    cause: str | None = None
    downtime_hours: float | None = None
    cost: int | None = None


def simulate_vehicle(
    series: Series, first_day: int, last_day: int, rng: np.random.Generator
) -> list[Happening]:
    """All that happens between entering service, which may be before day 0, and `last_day`."""
    days = np.append(np.arange(first_day, last_day, DAYS_BETWEEN_READINGS), last_day)
    pace = series.yearly_use / 365 * rng.uniform(0.85, 1.15) * rng.uniform(0.8, 1.2, len(days) - 1)
    odometers = np.concatenate([[0.0], np.cumsum(pace * np.diff(days))]).round()
    log = [
        Happening(int(day), "reading", int(odometer))
        for day, odometer in zip(days[1:], odometers[1:], strict=True)
    ]
    end, change = odometers[-1], np.interp(CHANGE_DAY, days, odometers)
    for part in series.parts:
        for position in range(1, part.count + 1):
            story = _repairs(part, end, rng) if part.repaired else _renewals(part, end, change, rng)
            for odometer, failed in story:
                hours = part.repair_hours * (rng.gamma(4, 1 / 4) if failed else 0.3)
                cost = (part.cost_failure if failed else part.cost_planned) * rng.uniform(0.8, 1.2)
                log.append(
                    Happening(
                        day=int(np.interp(odometer, odometers, days)),
                        kind="failure" if failed else "planned",
                        odometer=odometer,
                        part=part,
                        position=position if part.count > 1 else None,
                        cause=str(rng.choice(list(CAUSES), p=[0.7, 0.2, 0.1])) if failed else None,
                        downtime_hours=round(hours, 1),
                        cost=round(cost),
                    )
                )
    return sorted(log, key=lambda each: (each.day, each.odometer))


def _renewals(
    part: Part, end: float, change: float, rng: np.random.Generator
) -> Iterator[tuple[int, bool]]:
    odometer = 0
    while True:
        life = part.scale * rng.weibull(part.shape)
        punctuality = rng.uniform(0.97, 1.05)
        due = (part.current_interval or np.inf) * punctuality
        if part.later_interval:
            catching_up = part.later_interval * CATCHING_UP * rng.uniform()
            due = max(part.later_interval * punctuality, change - odometer + catching_up)
        odometer += max(1, round(min(life, due)))
        if odometer >= end:
            return
        yield odometer, life < due


def _repairs(part: Part, end: float, rng: np.random.Generator) -> Iterator[tuple[int, bool]]:
    overhauled, expected = 0, 0.0
    due = part.current_interval or np.inf
    while True:
        expected += rng.exponential()
        age = part.scale * expected ** (1 / part.shape)
        odometer = overhauled + max(1, round(min(age, due)))
        if odometer >= end:
            return
        yield odometer, age < due
        if age >= due:
            overhauled, expected = odometer, 0.0
