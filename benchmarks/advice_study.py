"""How often the advice is right, on simulated fleets whose true lives are known.

    .venv/bin/python -m benchmarks.advice_study [--fleets 500]

Each fleet goes through the code that the worker runs on a component's lives, choice of family
included. The truth is worked out here by quadrature, with none of that code.
"""

import argparse
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from statistics import fmean
from typing import Any

import django
import numpy as np
from scipy import integrate, optimize, stats

from benchmarks.timing import print_table

SEED = 2026
COST_FAILURE, COST_PLANNED = 5.0, 1.0
CENSORED = 0.3
FAILURES = (10, 30, 100)
LIVES: dict[str, Any] = {
    "Weibull 2.5": stats.weibull_min(2.5, scale=1000),
    "exponential": stats.expon(scale=1000),
    "lognormal 0.45": stats.lognorm(0.45, scale=1000),
}


@dataclass(frozen=True)
class Outcome:
    planned: bool
    covered: bool
    extra_cost: float
    grade: str
    censored: float
    fit_doubted: bool


def true_rate(name: str, interval: float | None) -> float:
    life = LIVES[name]
    if interval is None:
        return float(COST_FAILURE / life.mean())
    use = integrate.quad(life.sf, 0, interval)[0]
    return float((COST_FAILURE * life.cdf(interval) + COST_PLANNED * life.sf(interval)) / use)


@cache
def true_best(name: str) -> float | None:
    found = optimize.minimize_scalar(partial(true_rate, name), bounds=(10, 2000), method="bounded")
    return float(found.x) if found.fun < true_rate(name, None) else None


@cache
def longest_watch(name: str) -> float:
    """Parts are watched for a time that is uniform up to this, which censors the wanted share."""

    def censored(longest: float) -> float:
        return float(integrate.quad(LIVES[name].sf, 0, longest)[0] / longest - CENSORED)

    return float(optimize.brentq(censored, 100, 20_000))


def simulate(name: str, failures: int, fleet: int) -> Outcome:
    from optimization.without_log import Terms, advise_on_lives
    from reliability.numerics.sample import Sample

    rng = np.random.default_rng([SEED, list(LIVES).index(name), failures, fleet])
    lives = LIVES[name].rvs(10 * failures, random_state=rng)
    watches = rng.uniform(0, longest_watch(name), len(lives))
    size = np.flatnonzero(lives <= watches)[failures - 1] + 1  # the fleet with so many failures
    sample = Sample.of(np.minimum(lives, watches)[:size], (lives <= watches)[:size])
    advice = advise_on_lives(sample, Terms(COST_FAILURE, COST_PLANNED))

    best = true_best(name)
    low, high = (
        (end or np.inf for end in advice.certainty["interval"]) if advice.certainty else (0, 0)
    )
    return Outcome(
        planned=advice.interval is not None,
        covered=bool(low <= (best or np.inf) <= high),
        extra_cost=true_rate(name, advice.interval) / true_rate(name, best) - 1,
        grade=str(advice.grade),
        censored=1 - failures / size,
        fit_doubted=any("fit" in each["code"] for each in advice.analysis.cautions),
    )


def report(results: dict[tuple[str, int], list[Outcome]]) -> None:
    shown = {
        "censored": ("Censored", ".0%"),
        "planned": ("Planning advised", ".1%"),
        "covered": ("Range holds the optimum", ".1%"),
        "extra_cost": ("Mean extra cost", ".2%"),
        "fit_doubted": ("Fit doubted", ".1%"),
    }

    def mean(outcomes: list[Outcome], field: str) -> str:
        return format(fmean(getattr(each, field) for each in outcomes), shown[field][1])

    print_table(
        ["Lives", "Failures", *(heading for heading, _style in shown.values())],
        ([*case, *(mean(some, field) for field in shown)] for case, some in results.items()),
    )
    rows = []
    for grade in ("strong", "fair", "weak"):
        extra = np.array(
            [e.extra_cost for some in results.values() for e in some if e.grade == grade]
        )
        if len(extra):
            over = (f"{(extra > share).mean():.1%}" for share in (0.02, 0.1))
            rows.append([grade, f"{len(extra):,}", f"{extra.mean():.2%}", *over])
    print_table(["Grade", "Fleets", "Mean extra cost", "Over 2%", "Over 10%"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=500)
    fleets = range(parser.parse_args().fleets)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(DJANGO_SETTINGS_MODULE="resurs.settings", RESURS_DATA_DIR=folder)
        with ProcessPoolExecutor(initializer=django.setup) as pool:
            report(
                {
                    (name, failures): list(pool.map(partial(simulate, name, failures), fleets))
                    for name in LIVES
                    for failures in FAILURES
                }
            )


if __name__ == "__main__":
    main()
