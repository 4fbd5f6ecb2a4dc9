"""Simulated fleets whose true lives are known, for advice_study.py. It imports none of Resurs.

Each position runs for a distance that is uniform from 300 to 3,000. Its part is renewed at a
failure, or at the present interval if there is one. Positions are added until the failures are
reached. True costs come from the survival curve, by the trapezoid rule on a fine grid.
"""

import math
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import integrate, stats

SEED = 2026
AGES = np.append(0.0, np.geomspace(1e-4, 1e6, 40_000))


def weibull(shape: float, scale: float, start: float = 0.0) -> Any:
    return np.exp(-((np.maximum(AGES - start, 0) / scale) ** shape))


def lognormal(median: float, sigma: float) -> Any:
    return stats.lognorm(sigma, scale=median).sf(AGES)


def generator(*names: object) -> np.random.Generator:
    return np.random.default_rng([SEED, zlib.crc32(repr(names).encode())])


class Life(NamedTuple):
    age: float
    failed: bool
    planned: bool
    place: int  # its position's number in the fleet
    fitted_at: float


@dataclass(frozen=True, eq=False)
class Truth:
    survival: Any  # at AGES
    plan: float = math.inf

    @cached_property
    def _uses(self) -> Any:
        return integrate.cumulative_trapezoid(self.survival, AGES, initial=0)

    @cached_property
    def _failed(self) -> Any:
        return 1 - self.survival

    def best(self, ratio: float) -> tuple[float, float]:
        """The best interval, which is infinite where none pays, and its cost rate."""
        rates = (1 + (ratio - 1) * self._failed[1:]) / self._uses[1:]
        pays = rates.min() < rates[-1] * (1 - 1e-6)
        return (float(AGES[1 + rates.argmin()]) if pays else math.inf), float(rates.min())

    def rate(self, interval: float | None, ratio: float) -> float:
        """A planned renewal costs 1, and a failure `ratio`."""
        at = interval or math.inf
        failed, use = np.interp(at, AGES, self._failed), np.interp(at, AGES, self._uses)
        return float((1 + (ratio - 1) * failed) / use)

    def extra_cost(self, interval: float | None, ratio: float) -> float:
        return self.rate(interval, ratio) / self.best(ratio)[1] - 1

    def lives(self, failures: int, rng: np.random.Generator, plan: float = math.inf) -> list[Life]:
        found, place = list[Life](), 0
        while failures > 0:
            distance, run, place = rng.uniform(300, 3000), 0.0, place + 1
            while run < distance:
                life = float(np.interp(rng.random(), self._failed, AGES))
                age = min(life, plan, distance - run)
                found.append(Life(age, age == life, age == plan, place, run))
                failures, run = failures - (age == life), run + min(life, plan)
        return found


# The prior was written with these in view.
KNOWN = {
    "Weibull": Truth(weibull(2.5, 1000)),
    "lognormal": Truth(lognormal(1000, 0.45)),
    "random": Truth(weibull(1, 1000)),
    "wide lognormal": Truth(lognormal(700, 1)),
    "bad fittings": Truth(0.1 * weibull(0.9, 40) + 0.9 * weibull(3.5, 1000)),
    "accidents and wear": Truth(weibull(1, 2000) * weibull(5, 1000)),
    "bathtub": Truth(weibull(0.5, 20_000) * weibull(4, 1000)),
    "quiet start": Truth(weibull(1.2, 600, start=400)),
    "two makes": Truth(0.5 * weibull(4, 600) + 0.5 * weibull(4, 1400)),
}
# These were tried on a draft of the prior, which gained kinds after them.
TRIED = {
    "log-logistic": Truth(stats.fisk(4, scale=900).sf(AGES)),
    "fatigue (Birnbaum–Saunders)": Truth(stats.fatiguelife(0.5, scale=800).sf(AGES)),
    "Gompertz": Truth(np.exp(-0.03 * np.expm1(np.minimum(AGES / 280, 50)))),
    "uniform": Truth(stats.uniform(300, 1200).sf(AGES)),
    "three makes": Truth(sum(weibull(5, scale) for scale in (500, 900, 1500)) / 3),
    "weak batch": Truth(0.15 * lognormal(150, 0.3) + 0.85 * stats.gamma(9, scale=120).sf(AGES)),
    "three ways to fail": Truth(
        (0.05 * weibull(1, 20) + 0.95) * weibull(1, 5000) * lognormal(1000, 0.25)
    ),
    "inverse Gaussian": Truth(stats.invgauss(0.2, scale=4500).sf(AGES)),
    "triangular": Truth(stats.triang(0.7, 100, 1400).sf(AGES)),
    "either of two must last": Truth(1 - (1 - weibull(1.5, 700)) ** 2),
    "Fréchet": Truth(stats.invweibull(3, scale=700).sf(AGES)),
    "Gompertz–Makeham": Truth(np.exp(-AGES / 4000 - 0.002 * np.expm1(np.minimum(AGES / 170, 50)))),
    "a risk that rises in two stairs": Truth(
        weibull(1, 8000) * weibull(1, 1500, start=500) * weibull(1, 300, start=1000)
    ),
    "duty that varies (Burr)": Truth(stats.burr12(3.5, 2, scale=1100).sf(AGES)),
    "generalised gamma": Truth(stats.gengamma(0.5, 5, scale=1200).sf(AGES)),
    "a bounded life (beta)": Truth(stats.beta(3, 2, scale=1600).sf(AGES)),
    "a flaw starts at random, then grows": Truth(stats.exponnorm(3, 550, 120).sf(AGES)),
    "two of three must last": Truth(3 * weibull(1.5, 1100) ** 2 - 2 * weibull(1.5, 1100) ** 3),
    "bad fittings and two makes": Truth(
        0.06 * weibull(0.8, 30) + 0.47 * weibull(5, 700) + 0.47 * weibull(3, 1400)
    ),
    "Gumbel": Truth(stats.gumbel_r(750, 250).sf(AGES)),
}
# These were chosen after the prior was fixed, and none is among its kinds.
FURTHER = {
    "exponential power": Truth(stats.exponpow(2.5, scale=1300).sf(AGES)),
    "shifted lognormal": Truth(stats.lognorm(0.7, 300, 550).sf(AGES)),
    "logistic, with accidents": Truth(
        weibull(1, 3000) * stats.logistic(1000, 110).sf(AGES) / stats.logistic(1000, 110).sf(0)
    ),
    "two ways to wear": Truth(weibull(2, 1800) * lognormal(1000, 0.2)),
    "a third are long-lived": Truth(
        0.67 * stats.gamma(6, scale=120).sf(AGES) + 0.33 * lognormal(1900, 0.3)
    ),
    "damage in transit": Truth(
        (0.92 + 0.08 * lognormal(15, 1)) * stats.gamma(7, scale=140).sf(AGES)
    ),
}
PLANNED = {
    "serviced before wear": Truth(weibull(1, 4000) * weibull(6, 900), 500),
    "serviced early": Truth(weibull(2.5, 1000), 250),
    "cliff": Truth(weibull(1, 6000) * weibull(10, 750), 500),
    "needless": Truth(weibull(1, 2000), 400),
}
