"""Simulated fleets whose true lives are known, for forecast_study.py. It imports none of Resurs.

A vehicle is followed along its odometer, one event at a time.
"""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

COST_FAILURE, COST_PLANNED = 5000.0, 1000.0  # of one part
WITHDRAWAL_FAILURE, WITHDRAWAL_PLANNED = 2000.0, 800.0
BELL = NormalDist()


@dataclass(frozen=True)
class Part:
    scale: float
    shape: float = 1.0  # Weibull, unless there is a `sigma`
    sigma: float = 0.0  # lognormal
    count: int = 1
    every: float = math.inf
    repaired: bool = False

    def fails_at(self, age: float, rng: random.Random) -> float:
        """Given that it has come this far."""
        if not self.sigma:
            reached = (age / self.scale) ** self.shape + rng.expovariate(1)
            return float(self.scale * reached ** (1 / self.shape))
        lasting = BELL.cdf(math.log(self.scale / age) / self.sigma) if age else 1.0
        return self.scale * math.exp(-self.sigma * BELL.inv_cdf(lasting * rng.random()))


@dataclass(frozen=True)
class Case:
    parts: tuple[Part, ...]
    vehicles: int = 30
    rule: str = "age"  # "set": a failure renews the whole set; "marks": a nested cycle
    unlogged_days: int = 0  # of service before the log begins
    drift: float = 0.0  # the spread of the fleet's change of pace, and of each vehicle's around it
    # "once": from today on, after a steady past. "yearly": around a vehicle's usual pace, in every
    # year of the past and the future. "walk": in every year too, but from the year before's pace.
    drifts: str = "once"


class Happening(NamedTuple):
    km: float
    part: int
    position: int
    failed: bool
    cost: float


Fitted = dict[tuple[int, int], float]  # by part and position: the odometer when it was new


def new_vehicle(case: Case) -> Fitted:
    return {(at, n): 0.0 for at, part in enumerate(case.parts) for n in range(part.count)}


def drive(
    case: Case, fitted: Fitted, km: float, until: float, rng: random.Random
) -> Iterator[Happening]:
    """`fitted` is kept up to date."""
    part = {slot: case.parts[slot[0]] for slot in fitted}

    def next_due(slot: tuple[int, int], now: float) -> float:
        every = part[slot].every
        return every * (now // every + 1) if case.rule == "marks" else fitted[slot] + every

    breaks = {slot: at + part[slot].fails_at(km - at, rng) for slot, at in fitted.items()}
    dues = {slot: next_due(slot, km) for slot in fitted}
    while (km := min(*breaks.values(), *dues.values())) < until:
        broken = next((slot for slot in fitted if breaks[slot] == km), None)
        slots = [slot for slot in fitted if slot == broken or dues[slot] == km]
        if case.rule == "set":
            slots = list(fitted)
        for slot in slots:
            failed = slot == broken
            # Parts that go by their own age each withdraw the vehicle.
            visits = 1 if case.rule == "age" else 0 if broken else 1 / len(slots)
            planned = COST_PLANNED + visits * WITHDRAWAL_PLANNED
            yield Happening(
                km, *slot, failed, COST_FAILURE + WITHDRAWAL_FAILURE if failed else planned
            )
            if not (failed and part[slot].repaired):
                fitted[slot] = km
                dues[slot] = next_due(slot, km)
            breaks[slot] = fitted[slot] + part[slot].fails_at(km - fitted[slot], rng)
