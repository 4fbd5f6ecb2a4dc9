"""Simulate one vehicle's log. The same seed gives the same events, apart from their dates."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fleet.demo.truth import CHANGE_DAY, EARLY_LIFE, TRIAL_DAY, Part, Series

DAYS_BETWEEN_READINGS = 30
CATCHING_UP = 0.15  # of a new interval, for the parts that are already past it

# Each event's odometer, and its cause: None if it was planned, and empty if none was logged.
# Last comes whether the event says that the part was repaired.
Story = Iterator[tuple[int, str | None, bool | None]]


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
    repaired: bool | None = None


def simulate_vehicle(
    series: Series, first_day: int, last_day: int, rng: np.random.Generator, on_trial: bool = False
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
    trial = np.interp(TRIAL_DAY, days, odometers) if on_trial else np.inf
    for part in series.parts:
        for position in range(1, part.count + 1):
            story = (
                _repairs(part, end, rng)
                if part.repaired or part.repaired_share
                else _renewals(part, end, change, trial, rng)
            )
            for odometer, cause, repaired in story:
                failed = cause is not None
                hours = part.repair_hours * (rng.gamma(4, 1 / 4) if failed else 0.3)
                of_failure = part.cost_repair if repaired else part.cost_failure
                cost = (of_failure if failed else part.cost_planned) * rng.uniform(0.8, 1.2)
                log.append(
                    Happening(
                        day=int(np.interp(odometer, odometers, days)),
                        kind="failure" if failed else "planned",
                        odometer=odometer,
                        part=part,
                        position=position if part.count > 1 else None,
                        cause=cause,
                        downtime_hours=round(hours, 1),
                        cost=round(cost),
                        repaired=repaired,
                    )
                )
    return sorted(log, key=lambda each: (each.day, each.odometer))


def _renewals(
    part: Part, end: float, change: float, trial: float, rng: np.random.Generator
) -> Story:
    odometer = 0
    while True:
        life, cause = _life(part, rng)
        punctuality = rng.uniform(0.97, 1.05)
        due = (part.current_interval or np.inf) * punctuality
        if part.later_interval:
            catching_up = part.later_interval * CATCHING_UP * rng.uniform()
            due = max(part.later_interval * punctuality, change - odometer + catching_up)
        if part.trial_interval and odometer + due > trial:
            due = part.trial_interval * punctuality
        odometer += max(1, round(min(life, due)))
        if odometer >= end:
            return
        yield odometer, cause if life < due else None, None


def _life(part: Part, rng: np.random.Generator) -> tuple[float, str]:
    """And the cause of the failure that would end it."""
    if part.bad_fittings and rng.random() < part.bad_fittings:
        return EARLY_LIFE[1] * rng.weibull(EARLY_LIFE[0]), ""  # nobody has seen why
    own = part.scale * rng.weibull(part.shape), "WEAR" if part.shape > 1 else "MATERIAL"
    if part.accidents:
        return min(own, (rng.exponential(part.accidents), "DIRT"))
    return (own[0], "") if part.bad_fittings else own


def _repairs(part: Part, end: float, rng: np.random.Generator) -> Story:
    overhauled, expected = 0, 0.0
    due = part.current_interval or np.inf
    while True:
        expected += rng.exponential()
        age = part.scale * expected ** (1 / part.shape)
        odometer = overhauled + max(1, round(min(age, due)))
        if odometer >= end:
            return
        is_stated = part.repaired_share and age < due
        repaired = rng.random() < part.repaired_share if is_stated else None
        yield odometer, "WEAR" if age < due else None, repaired
        if age >= due or repaired is False:
            overhauled, expected = odometer, 0.0
