"""How often the ranking blames a sound vehicle, and how often it finds a bad one.

    .venv/bin/python -m benchmarks.ranking_study [--fleets 500]

The fleets are simulated here, one event at a time, with none of the product's code. Each log then
goes through the code of the pages, from odometers and observation to the vehicles that are named.
"""

import argparse
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, NamedTuple

from benchmarks.installation import empty_installation

START, DAYS, VEHICLES, WORSE = date(2021, 1, 1), 730, 30, 3


@dataclass(frozen=True)
class Case:
    failures: float = 8  # of the average sound vehicle
    use: float = 1.0  # the busiest vehicle's daily distance, over the idlest one's
    read: int = 0  # days between odometer readings; with 0, it is read at failures alone
    oldest: int = 0  # years, when the log starts
    shape: float = 1.0  # of the power law in the vehicle's age
    late: float = 0.0  # the share of vehicles that enter during the log
    leaving: float = 0.0  # the share that leave during it, with no date
    dated: bool = True  # the log says when each vehicle entered
    returns: float = 0.0  # the chance that a failure brings another
    return_days: float = 7.0  # on average
    winter: float = 0.0  # the swing of the rate over the year
    stand_ins: int = 0  # further numbers, that fail a tenth as often
    other_model: int = 0  # of the vehicles, those that fail half as often
    bill_sigma: float = 1.0  # of the lognormal bills
    credits: float = 0.0  # the share of bills that are paid back


CASES = {
    "like vehicles, dates only": Case(dated=False),
    "use differs threefold, read monthly": Case(use=3, read=30),
    "use differs threefold, read at failures": Case(use=3),
    "ages of 0 to 12 years, no ageing": Case(oldest=12),
    "ages of 0 to 12 years, ageing (shape 1.5)": Case(oldest=12, shape=1.5),
    "ages of 0 to 12 years, ageing (shape 2.5)": Case(oldest=12, shape=2.5),
    "half enter late, with seasons": Case(late=0.5, winter=0.5),
    "half enter late, with no dates": Case(late=0.5, dated=False),
    "a third leave, with no dates": Case(leaving=1 / 3, dated=False),
    "1 failure in 10 returns in about a week": Case(returns=0.1),
    "3 in 10 return in about a week": Case(returns=0.3),
    "3 in 10 return in about a month": Case(returns=0.3, return_days=30),
    "half are a model that fails half as often": Case(other_model=15),
    "60 stand-ins in the log": Case(stand_ins=60, dated=False),
    "wild bills (sigma 2), 1 in 10 paid back": Case(bill_sigma=2, credits=0.1),
    "1 failure for every two vehicles, dates only": Case(failures=0.5, dated=False),
    "2 failures for each vehicle": Case(failures=2),
    "40 failures for each vehicle": Case(failures=40),
    "the same, with wild bills": Case(failures=40, bill_sigma=2, credits=0.1),
    "use, ageing, late entry and returns together": Case(
        use=3, read=30, oldest=12, shape=1.5, late=0.3, returns=0.2
    ),
}


class Simulated(NamedTuple):
    entered: int  # days from the log's start
    left: int
    daily: float  # km
    level: float


def fleet(case: Case, rng: random.Random, has_bad: bool) -> list[Simulated]:
    """The bad vehicle is the first, and is there throughout."""
    found = []
    for at in range(VEHICLES + case.stand_ins):
        is_late = at and rng.random() < case.late
        entered = rng.randrange(DAYS * 9 // 10) if is_late else -rng.randint(0, 365 * case.oldest)
        left = rng.randrange(DAYS // 10, DAYS) if at and rng.random() < case.leaving else DAYS
        level = 0.1 if at >= VEHICLES else 0.5 if at >= VEHICLES - case.other_model else 1.0
        daily = 100 * rng.uniform(1, case.use)
        found.append(Simulated(entered, left, daily, WORSE if has_bad and not at else level))
    return found


def failure_days(case: Case, vehicle: Simulated, scale: float, rng: random.Random) -> list[float]:
    """By inverting the power law, thinning for the season, and adding the returns."""
    days, worn = list[float](), _worn(case, vehicle, max(vehicle.entered, 0))
    while True:
        worn += rng.expovariate(scale * vehicle.level * (1 + case.winter))
        day = vehicle.entered + worn ** (1 / case.shape) / vehicle.daily
        if day >= vehicle.left:
            return sorted(days)
        goes_on = rng.uniform(0, 1 + case.winter) < 1 + case.winter * math.cos(day / 365 * math.tau)
        while goes_on and day < vehicle.left:
            days.append(day)
            day, goes_on = day + rng.expovariate(1 / case.return_days), rng.random() < case.returns


def _worn(case: Case, vehicle: Simulated, day: float) -> float:
    return float((vehicle.daily * (day - vehicle.entered)) ** case.shape)


def events(
    case: Case, vehicle: Simulated, scale: float, rng: random.Random
) -> Iterator[tuple[int, str, float | None]]:
    for day in failure_days(case, vehicle, scale, rng):
        yield int(day), "failure", (bill := round(rng.lognormvariate(6, case.bill_sigma), 2))
        if rng.random() < case.credits:
            yield min(int(day) + rng.randrange(60), vehicle.left - 1), "other", -bill
    if case.read:
        first = max(vehicle.entered, 0)
        yield from ((day, "reading", None) for day in range(first, vehicle.left, case.read))


def standings(case: Case, seed: int, has_bad: bool) -> list[Any]:
    """Simulate one fleet, and rank it as the pages do."""
    from fleet.models import Vehicle, VehicleType
    from fleet.selectors.log import Entry
    from fleet.selectors.observation import observe_type
    from reliability.indicators.ranking import rank_type
    from reliability.indicators.whole_log import ALL_TIME, whole_of
    from reliability.selectors.packed_log import PackedType

    rng = random.Random(seed)
    simulated = fleet(case, rng, has_bad)
    wear = (
        min(e.level, 1) * (_worn(case, e, e.left) - _worn(case, e, max(e.entered, 0)))
        for e in simulated[:VEHICLES]
    )
    scale = case.failures * VEHICLES * (1 - case.returns) / sum(wear)
    kind = VehicleType(pk=1, name="bus", unit="km" if case.use > 1 else "days")
    vehicles, log = [], {}
    for pk, each in enumerate(simulated, 1):
        entered = START + timedelta(each.entered) if case.dated else None
        vehicles.append(Vehicle(pk=pk, number=str(pk), type=kind, in_service=entered))
        log[pk] = [
            Entry(1000 * pk + at, START + timedelta(day), what, km, cost=cost)
            for at, (day, what, cost) in enumerate(sorted(events(case, each, scale, rng), key=_day))
            for km in [round(each.daily * (day - each.entered)) if kind.has_meter else None]
        ]
    packed = PackedType.of(observe_type(kind, vehicles, log), [])
    return rank_type(whole_of(packed), ALL_TIME).standings


def _day(event: tuple[int, str, float | None]) -> int:
    return event[0]


def study(case: Case, fleets: int, first_seed: int = 0) -> dict[str, float]:
    """The shares of like fleets with any vehicle named, and of others whose bad one is named."""
    seeds = range(first_seed, first_seed + 2 * fleets, 2)
    like = [standings(case, seed, has_bad=False) for seed in seeds]
    bad = [e for seed in seeds for e in standings(case, seed + 1, True) if e.vehicle_id == 1]
    return {
        "blamed": sum(any(e.fails_more for e in each) for each in like) / fleets,
        "found": sum(each.fails_more for each in bad) / fleets,
        "called dear": sum(any(e.costs_more for e in each) for each in like) / fleets,
        "found dear": sum(each.costs_more for each in bad) / fleets,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=500)
    fleets = parser.parse_args().fleets
    with empty_installation():
        print("| Fleet | Any blamed | Bad one found | Any called dear | Bad one found dear |")
        print("|---|---|---|---|---|")
        for name, case in CASES.items():
            shares = " | ".join(f"{share:.1%}" for share in study(case, fleets).values())
            print(f"| {name} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
