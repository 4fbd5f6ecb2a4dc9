"""Measure the false alarms and the detection of the log's health checks, on simulated logs.

python -m benchmarks.health_study [--logs 200] [--seed 1]
"""

import argparse
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from fleet.health.dates import find_gaps, find_period
from fleet.health.vehicle_numbers import Footprint, find_doubtful

START = date(2015, 1, 1).toordinal()
Log = dict[str, list[int]]  # each number's days


@dataclass(frozen=True)
class Fleet:
    vehicles: int = 40
    yearly: float = 12  # entries of an average vehicle
    years: int = 3
    spread: float = 0.3  # the standard deviation of the logarithm of a vehicle's rate
    plates: bool = False  # registration plates, in place of numbers in a row
    turnover: float = 0.0  # the share of the vehicles that join late, and that leave early
    season: tuple[int, ...] = ()  # the only months of work
    bursts: float = 0.0  # like `spread`, for the rates of whole months
    growth: float = 0.0  # the rate rises with this power of time
    newcomers: int = 0  # vehicles of another series, which join for the last 30 days
    monthly: bool = False  # everything is dated on the first of its month


FLEETS = {
    "40 buses, 12 entries a year each, 3 years": Fleet(),
    "30 like vehicles, 8 entries each": Fleet(30, 8, 1, 0),
    "5 machines, 100 a year each, 10 years": Fleet(5, 100, 10),
    "sparse: 12 vehicles, 1 a year each, 6 years": Fleet(12, 1, 6),
    "300 plates, very unequal use": Fleet(300, 6, 3, 1.0, plates=True),
    "100 numbers, very unequal use": Fleet(100, 6, 3, 1.0),
    "a third join late, a third leave early": Fleet(60, 12, 5, plates=True, turnover=1 / 3),
    "seasonal: November to March": Fleet(20, 30, 4, season=(11, 12, 1, 2, 3)),
    "busy and quiet months": Fleet(20, 6, 5, bursts=0.7),
    "entered in bursts": Fleet(20, 12, 3, bursts=2),
    "three new buses in the last month": Fleet(newcomers=3),
    "new fleet that wears out": Fleet(30, 3, 8, growth=2),
    "dated by month only": Fleet(monthly=True),
}


def simulate(fleet: Fleet, rng: np.random.Generator) -> Log:
    days = START + np.arange(365 * fleet.years)
    dates = list(map(date.fromordinal, days.tolist()))
    months = np.array([12 * (each.year - 2015) + each.month - 1 for each in dates])
    rates = np.linspace(0.001, 1, len(days)) ** fleet.growth
    rates *= rng.lognormal(0, fleet.bursts, months[-1] + 1)[months]
    rates *= np.isin(months % 12 + 1, fleet.season or range(1, 13))
    rates *= fleet.yearly / 365 / rates.mean()
    dated = days - [each.day - 1 for each in dates] if fleet.monthly else days
    log: Log = {}
    for index in range(-fleet.newcomers, fleet.vehicles):
        own = rates * rng.lognormal(-(fleet.spread**2) / 2, fleet.spread)
        own *= index >= 0 or days > days[-30]
        if (turn := rng.random()) < 2 * fleet.turnover:
            own *= (days < rng.choice(days)) == (turn < fleet.turnover)
        plate = "".join(rng.choice(list("abcdefghkl"), 2)) + str(rng.integers(10_000, 100_000))
        if entries := list(map(int, np.repeat(dated, rng.poisson(own)))):
            log[plate if fleet.plates else str((2301 if index >= 0 else 2901) + index)] = entries
    return log


def check(log: Log) -> tuple[set[int], set[str], list[tuple[int, int]]]:
    """The stray days, the doubtful numbers and the gaps."""
    entries = Counter(day for days in log.values() for day in days)
    first, last = find_period(entries)
    inside = {day: count for day, count in entries.items() if first <= day <= last}
    prints = {number: Footprint(len(days), min(days), max(days)) for number, days in log.items()}
    return entries.keys() - inside, set(find_doubtful(prints)), [*find_gaps(inside)]


def _any_day(log: Log, rng: np.random.Generator) -> int:
    return int(rng.choice([day for days in log.values() for day in days]))


def finds_stray(log: Log, rng: np.random.Generator) -> float:
    """One entry, from one to ten years before or after the rest."""
    away, number = int(rng.integers(365, 3650)), next(iter(log))
    ends = min(map(min, log.values())) - away, max(map(max, log.values())) + away
    day = int(rng.choice(ends))
    return day in check(log | {number: [*log[number], day]})[0]


def finds_slips(log: Log, rng: np.random.Generator) -> float:
    """Three numbers with one entry each, in which a digit is changed, doubled or dropped."""
    slips: Log = {}
    while len(slips) < 3:
        right = str(rng.choice(list(log)))
        at = int(rng.integers(len(right) - 4, len(right)))
        typed = rng.choice([str(rng.integers(10)), right[at] * 2, ""])
        if (wrong := f"{right[:at]}{typed}{right[at + 1 :]}") not in log:
            slips[wrong] = [_any_day(log, rng)]
    return len(check(log | slips)[1] & slips.keys()) / len(slips)


def finds_gap(log: Log, rng: np.random.Generator) -> float:
    """All the entries of one month are lost, other than the first month or the last."""

    def month(day: int) -> date:
        return date.fromordinal(day).replace(day=1)

    months = sorted(map(month, {day for days in log.values() for day in days}))
    lost = sorted(set(months))[rng.integers(1, len(set(months)) - 1)]
    left = {number: [day for day in days if month(day) != lost] for number, days in log.items()}
    gaps = check({number: days for number, days in left.items() if days})[2]
    return any(first <= lost.toordinal() <= last for first, last in gaps)


FAULTS: list[Callable[[Log, np.random.Generator], float]] = [finds_stray, finds_slips, finds_gap]


def study(fleet: Fleet, logs: int, seed: int) -> list[float]:
    """The shares of clean logs with each kind of false alarm, then the shares of faults found."""
    rng, rows = np.random.default_rng(seed), []
    for _ in range(logs):
        log = simulate(fleet, rng)
        rows.append([*map(bool, check(log)), *(finds(log, rng) for finds in FAULTS)])
    return list(np.mean(rows, axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--logs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    print("Simulated log | false alarms: date, number, month | found: date, number, month")
    for name, fleet in FLEETS.items():
        shares = study(fleet, given.logs, given.seed)
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main()
