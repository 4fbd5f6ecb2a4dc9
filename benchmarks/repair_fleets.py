"""Simulated parts that are repaired at some failures and replaced at others.

It has none of the code of Resurs, so that it can judge it. A part's failures are drawn one by one
from its cumulative hazard, and true costs are found by running such parts, not from a formula.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

AGES = np.append(0.0, np.geomspace(1e-3, 1e3, 3000))  # in units of the first failure's scale


class Happening(NamedTuple):
    use: float
    what: str  # repaired, replaced or planned


@dataclass(frozen=True)
class Truth:
    hazard: Callable[[Any], Any]  # cumulative, by age
    replaced: Callable[[float], float]  # the chance that a failure at this age brings a new part
    # A vehicle's hazard is multiplied by its own factor, whose logarithm has this deviation.
    spread: float = 0.0
    # Parts fitted past half of the longest run last this many times as long.
    later_life: float = 1.0

    def run(
        self, end: float, rng: np.random.Generator, plan: float = math.inf
    ) -> Iterator[Happening]:
        """Run one position from new. With a plan, a part is renewed when it reaches that age."""
        totals = self.hazard(AGES) * math.exp(self.spread * rng.standard_normal())
        fitted = gathered = 0.0
        while True:
            gathered += rng.standard_exponential()
            age = float(np.interp(gathered, totals, AGES))
            age *= self.later_life if fitted > end / 2 else 1.0
            if fitted + min(age, plan) > end:
                return
            what = "replaced" if rng.random() < self.replaced(age) else "repaired"
            yield Happening(fitted + min(age, plan), "planned" if age >= plan else what)
            if age >= plan or what == "replaced":
                fitted, gathered = fitted + min(age, plan), 0.0

    def cost_rates(self, costs: dict[str, float], plans: Any, lives: int = 4000) -> Any:
        """The long-run cost per unit of use under each plan, from the same simulated lives."""
        rng, totals = np.random.default_rng(0), self.hazard(AGES)
        ends, repairs = [], []
        for _ in range(lives):
            gathered = rng.standard_exponential()
            while rng.random() >= self.replaced(age := float(np.interp(gathered, totals, AGES))):
                repairs.append(age)
                gathered += rng.standard_exponential()
            ends.append(age)
        failed = np.searchsorted(np.sort(ends), plans)
        paid = costs["replaced"] * failed + costs["planned"] * (lives - failed)
        paid = paid + costs["repaired"] * np.searchsorted(np.sort(repairs), plans)
        return paid / np.minimum(np.array(ends)[:, None], plans).sum(axis=0)


def weibull(shape: float) -> Callable[[Any], Any]:
    return lambda age: age**shape


def share(chance: float) -> Callable[[float], float]:
    return lambda _age: chance


def bathtub(age: Any) -> Any:
    return 0.3 * age**0.5 + age**4


def bad_fittings(age: Any) -> Any:
    """One part in ten fails soon after fitting, and the others wear out."""
    return -np.logaddexp(math.log(0.1) - (age / 0.04) ** 0.9, math.log(0.9) - age**3.5)


def log_logistic(age: Any) -> Any:
    return np.log1p(age**3)
