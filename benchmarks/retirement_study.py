"""How often the ranges hold the true cost curve and the true economic life, on simulated fleets.

    .venv/bin/python -m benchmarks.retirement_study [--fleets 200] [--seed 1]

Each fleet's log goes through the worker's own code. A vehicle's repairs are a Poisson process with
lognormal costs. Its mean cost is 8,000 in the first year, and rises by 3,000 a year. Vehicles
differ by a factor of their own. A new one costs 300,000, and loses 20% of its value each year.
"""

import argparse
import math
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from benchmarks.installation import empty_installation

LAST_DAY, YEAR, PRICE = date(2025, 12, 31), 365.25, 300_000
FIRST_COST = 8000


@dataclass(frozen=True)
class Case:
    vehicles: int = 40
    ages: tuple[float, float] = (1, 20)  # on the last day, spread evenly
    log_years: float = 8
    rise: float = 3000  # of the yearly cost, with each year of age
    inflation: float = 0.0
    repair: float = 1500  # its mean cost
    scatter: float = 1.0  # the standard deviation of the logarithm of a repair's cost
    unlike: float = 0.25  # the standard deviation of the vehicles' own factors
    untidy: bool = False  # missing costs and dates, credits, and vehicles that were sold unrecorded
    dear_sold: bool = False  # the dearest third is retired at 8 to 14 years

    def true_costs(self, years: int) -> Any:
        return FIRST_COST + self.rise * np.arange(years)

    @property
    def annual_costs(self) -> list[float]:
        """If kept for 1 to 100 years."""
        return [(PRICE * (1 - 0.8**n) + self.true_costs(n).sum()) / n for n in range(1, 101)]


CASES = {
    "40 vehicles of all ages, 8 years of log": Case(),
    "10 vehicles": Case(vehicles=10),
    "200 vehicles": Case(vehicles=200),
    "a few very dear repairs": Case(repair=5000, scatter=1.5),
    "very unlike vehicles": Case(unlike=0.6),
    "prices rise 5% a year": Case(inflation=0.05),
    "an untidy log": Case(untidy=True),
    "one batch, logged from new": Case(ages=(18, 19), log_years=20),
    "one batch, prices rise 3%": Case(ages=(18, 19), log_years=20, inflation=0.03),
    "one batch, prices rise 8%": Case(ages=(18, 19), log_years=20, inflation=0.08),
    "no log of the first six years": Case(ages=(14, 20)),
    "too young to tell": Case(ages=(1, 9)),
    "no ageing": Case(rise=0),
    "the dearest were sold early": Case(ages=(1, 24), unlike=0.4, dear_sold=True),
}


def simulated_result(case: Case, rng: np.random.Generator) -> Any:
    from fleet.models import Vehicle, VehicleType
    from fleet.selectors.log import Entry
    from fleet.selectors.observation import observe_type
    from optimization.retirement.analysis import analyse_retirement
    from reliability.selectors.packed_log import PackedType

    kind = VehicleType(pk=1, unit="days", price=Decimal(PRICE), depreciation_percent=Decimal(20))
    vehicles, log = [], {}
    for pk, age in enumerate(np.linspace(*case.ages, case.vehicles).tolist(), 1):
        factor = rng.gamma(case.unlike**-2, case.unlike**2)
        new = LAST_DAY - timedelta(round(age * YEAR))
        vehicle = Vehicle(pk=pk, number=str(pk), type=kind, in_service=new)
        entry, end = max(0.0, age - case.log_years), age
        if case.dear_sold and factor > 1.13 and (sold := rng.uniform(8, 14)) < age:
            end, vehicle.retired = sold, new + timedelta(round(sold * YEAR))
        if case.untidy and rng.random() < 0.15:
            end = rng.uniform(entry, age)
        if case.untidy and rng.random() < 0.1:
            vehicle.in_service = None
        if entry < end:
            vehicles.append(vehicle)
            log[pk] = [
                Entry(pk * 10**6 + at, new + timedelta(day), "failure", cost=cost)
                for at, (day, cost) in enumerate(_repairs(case, factor, entry, end, age, rng))
            ]
    return analyse_retirement(PackedType.of(observe_type(kind, vehicles, log), []))


def _repairs(
    case: Case, factor: float, entry: float, end: float, age: float, rng: np.random.Generator
) -> list[tuple[int, float | None]]:
    """Each one's day of the vehicle's life, and its cost."""

    def rate(at: Any) -> Any:
        return factor * (FIRST_COST + case.rise * (at - 0.5)) / case.repair

    ages = np.sort(rng.uniform(entry, end, rng.poisson(rate(end) * (end - entry))))
    ages = ages[rng.random(len(ages)) * rate(end) < rate(ages)]
    costs = rng.lognormal(math.log(case.repair) - case.scatter**2 / 2, case.scatter, len(ages))
    costs *= (1 + case.inflation) ** (ages - age)
    repairs: list[tuple[int, float | None]] = []
    for day, cost in zip((ages * YEAR).astype(int).tolist(), costs.tolist(), strict=True):
        if case.untidy and rng.random() < 0.05:  # overcharged, and then credited
            repairs += [(day, cost + 2000), (day, -2000)]
        else:
            repairs.append((day, None if case.untidy and rng.random() < 0.2 else cost))
    return repairs


def study(case: Case, fleets: int, seed: int) -> dict[str, float]:
    annual = case.annual_costs
    true_life = int(np.argmin(annual)) + 1
    held: dict[str, list[float]] = {
        name: [] for name in ("curve", "life", "named", "sure", "extra")
    }
    for number in range(fleets):
        result = simulated_result(case, np.random.default_rng([seed, number]))
        truth = case.true_costs(len(result.yearly_costs))
        for row, cost in zip(result.by_age, truth, strict=False):
            if row["known"]:
                held["curve"].append(row["cost_range"][0] <= cost <= row["cost_range"][1])
        best, (soonest, latest) = result.life["best_age"], result.life["best_age_range"]
        held["life"].append(soonest <= true_life <= (latest or math.inf))
        held["named"].append(best is not None)
        held["sure"].append(latest is not None)
        held["extra"] += [annual[best - 1] / min(annual) - 1] if best else []
    return {name: float(np.mean(each)) if each else math.nan for name, each in held.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with empty_installation():
        print("| Fleet | Curve held | Life held | Life named | Range closed | Extra cost |")
        print("|---|---|---|---|---|---|")
        for name, case in CASES.items():
            *shares, extra = study(case, options.fleets, options.seed).values()
            cells = [
                *(f"{each:.0%}" for each in shares),
                "–" if math.isnan(extra) else f"{extra:.1%}",
            ]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
