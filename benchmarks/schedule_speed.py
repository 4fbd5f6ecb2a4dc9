"""How near the bound a depot schedule comes in a minute, beside earliest-due-first.

    .venv/bin/python -m benchmarks.schedule_speed [--vehicles 500] [--seconds 60] [--gap 0.01]

The fleet is simulated. `--load` is the share of the depots' labour that the due work needs.
"""

import argparse
import math
import time

import numpy as np
from scipy.special import gamma, gammainc

from planning.numerics.scheduler.problem import Car, Case, Plan, Shop, Work, days_of
from planning.numerics.scheduler.solver import earliest_due_first, solve

SEED = 2026
DAYS = 84
DEPOT = 125  # vehicles
HOLIDAY = 32
WITHDRAWALS = (250.0, 300.0, 400.0, 600.0, 900.0)  # by type
# Days between services, labour hours, days in the shop, planned cost, Weibull shape.
WEAR = (
    (90, 3.0, 1, 300, 2.5),
    (150, 4.0, 1, 500, 3.0),
    (180, 6.0, 1, 900, 2.2),
    (270, 5.0, 1, 700, 3.5),
    (365, 8.0, 1, 1800, 2.8),
    (730, 24.0, 2, 6000, 3.2),
    (1460, 60.0, 4, 20000, 4.0),
)
INSPECTION = (365, 5.0, 400.0)  # legal interval, labour hours, cost


def wear_costs(due: float, interval: float, planned: float, shape: float) -> list[float]:
    """What renewing on each day costs over renewing when due.

    This is age replacement, with a failure at five times the planned cost: the expected cost of a
    life, less what its expected length is worth at the best rate.
    """

    def life(age: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        hazard = age**shape
        length = gamma(1 + 1 / shape) * gammainc(1 / shape, hazard)
        return planned * (5 - 4 * np.exp(-hazard)), length

    ages = np.linspace(0.05, 1.5, 600)
    rates = np.divide(*life(ages))
    days = np.arange(DAYS)
    cost, length = life(ages[rates.argmin()] * np.maximum(1 + (days - due) / interval, 0))
    extra = cost - rates.min() * length
    return [float(each) for each in extra - (extra[0] if due < 0 else min(extra.min(), 0))]


def works_of(car: int, random: np.random.Generator) -> list[Work]:
    works, pace = [], random.uniform(0.8, 1.25)
    for usual, hours, days, planned, shape in WEAR:
        interval = usual * pace
        overdue = random.random() < 0.05 * DAYS / interval
        due = -random.uniform(0, 20) if overdue else random.uniform(0, interval)
        if due >= DAYS + 21:
            continue
        costs = wear_costs(due, interval, planned, shape)
        # Nothing is renewed before half its interval.
        costs = [cost if due - day <= interval / 2 else math.inf for day, cost in enumerate(costs)]
        # Put off, it will need about half a withdrawal: it may yet join another visit.
        optional = 200.0 if due >= DAYS else None
        works.append(Work(car, hours, days, costs, optional=optional))
    interval, hours, price = INSPECTION
    limit = int(random.integers(2, interval))
    if limit < DAYS:
        costs = [
            price * (limit - day) / interval if day <= limit else math.inf for day in range(DAYS)
        ]
        works.append(Work(car, hours, 1, costs, last_day=limit))
    return works


def fleet_case(vehicles: int, seed: int = SEED, load: float = 0.9) -> Case:
    """Each depot keeps three types and shares them with its neighbours, so nothing splits off."""
    random, depots = np.random.default_rng(seed), max(1, round(vehicles / DEPOT))
    cars = []
    for number in range(vehicles):
        fleet = (number % depots + int(random.integers(3))) % len(WITHDRAWALS)
        cars.append(Car(number % depots, fleet, WITHDRAWALS[fleet]))
    works = [work for car in range(vehicles) for work in works_of(car, random)]

    # Five full days a week, a half shift on Saturdays, and one holiday.
    shifts = [0 if day == HOLIDAY else (1, 1, 1, 1, 1, 0.5, 0)[day % 7] for day in range(DAYS)]
    shops = []
    for depot in range(depots):
        due = [work for work in works if cars[work.car].shop == depot and work.optional is None]
        hours = round(sum(work.hours for work in due) / sum(shifts) / load)
        bays = max(2, round(vehicles / depots / 30))
        shops.append(Shop([math.ceil(bays * s) for s in shifts], [hours * s for s in shifts]))
    sizes = np.bincount([car.fleet for car in cars], minlength=len(WITHDRAWALS))
    spare = [
        [math.ceil(size * (0.03 if day % 7 < 5 else 0.2)) for day in range(DAYS)] for size in sizes
    ]
    return Case(shops, cars, works, spare)


def describe(name: str, case: Case, plan: Plan, seconds: float) -> None:
    placed = [(w, s) for w, s in zip(case.works, plan.starts, strict=True) if s is not None]
    days = [(w, day) for w, start in placed for day in days_of(case, w, start) if day < DAYS]
    labour = sum(w.hours / w.days for w, _ in days) / sum(sum(s.hours) for s in case.shops)
    bays = len({(w.car, day) for w, day in days}) / sum(sum(s.bays) for s in case.shops)
    print(
        f"{name:19} cost {plan.cost:9,.0f}  left out {len(plan.left_out):3}"
        f"  visits {len({(w.car, start) for w, start in placed}):4}"
        f"  labour {labour:.0%}  bays {bays:.0%}  {seconds:.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vehicles", type=int, default=500)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--gap", type=float, default=0.01)
    parser.add_argument("--load", type=float, default=0.9)
    parser.add_argument("--seed", type=int, default=SEED)
    given = parser.parse_args()
    case = fleet_case(given.vehicles, given.seed, given.load)
    works = case.works
    print(
        f"{len(case.cars)} vehicles, {len(case.shops)} depots, {len(works)} works:"
        f" {sum(w.costs[0] == 0 for w in works)} overdue,"
        f" {sum(w.last_day is not None for w in works)} legal,"
        f" {sum(w.days > 1 for w in works)} of several days,"
        f" {sum(w.optional is not None for w in works)} optional"
    )
    began = time.monotonic()
    baseline = earliest_due_first(case)
    describe("earliest due first", case, baseline, time.monotonic() - began)
    began, processor = time.monotonic(), time.process_time()
    plan = solve(case, given.seconds, given.gap)
    describe("solve", case, plan, time.monotonic() - began)
    gap = "unknown" if plan.gap is None else f"{plan.gap:.2%}"
    print(
        f"bound {plan.bound:,.0f}, gap {gap}, {1 - plan.cost / baseline.cost:.1%} below the"
        f" baseline, timed out: {plan.timed_out}, CPU {time.process_time() - processor:.1f} s"
    )


if __name__ == "__main__":
    main()
