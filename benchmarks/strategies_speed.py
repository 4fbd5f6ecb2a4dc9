"""How long all strategies and the nested cycle take, as a vehicle gains components.

    .venv/bin/python -m benchmarks.strategies_speed [--repeats 5]

Times are the process's CPU time, so other work on the machine hardly moves them. Each run starts
from a new vehicle, with nothing cached.
"""

import argparse
import math
import time
from statistics import median

import numpy as np

from benchmarks.timing import print_table
from optimization.numerics.cycle import Cycles
from optimization.numerics.parts import Part, Withdrawal
from optimization.numerics.strategies import Vehicle
from reliability.numerics.distributions import Exponential, Gamma, Lognormal, Normal, Weibull

SEED = 2026
SIZES = (10, 20, 40, 80, 160)


def vehicle_of(size: int) -> Vehicle:
    """The five families in turn, with 1 to 8 like parts and lives from 30,000 to 3,000,000 km."""
    random, parts = np.random.default_rng(SEED), []
    for number in range(size):
        life, shape = 3e4 * 100 ** random.uniform(), random.uniform(1.5, 4.5)
        laws = (
            Weibull(shape, life),
            Gamma(2 * shape, life / (2 * shape)),
            Lognormal(math.log(life), 1 / shape),
            Normal(life, life / shape),
            Exponential(life),
        )
        planned = random.uniform(200, 9000)
        failure, count = planned * random.uniform(2, 8), int(random.integers(1, 9))
        parts.append(Part(f"part {number}", laws[number % len(laws)], failure, planned, count))
    return Vehicle(tuple(parts), Withdrawal(12_000, 5_000))


def seconds_for(size: int) -> tuple[float, float]:
    start = time.process_time()
    vehicle = vehicle_of(size)
    vehicle.compare()
    compared = time.process_time()
    cycles = Cycles(vehicle)
    cycles.rounded(cycles.best())
    return compared - start, time.process_time() - compared


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    rows = []
    for size in SIZES:
        runs = [seconds_for(size) for _ in range(repeats)]
        strategies, cycle = (median(times) for times in zip(*runs, strict=True))
        both = strategies + cycle
        seconds = (f"{each:.2f}" for each in (strategies, cycle, both))
        rows.append([size, *seconds, f"{1e3 * both / size:.0f}"])
    print_table(["Components", "Strategies, s", "Cycle, s", "Both, s", "Per component, ms"], rows)


if __name__ == "__main__":
    main()
