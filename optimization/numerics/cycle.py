"""The nested cycle: a visit at every base interval η, and each component at every m-th visit.

    k = Sn/η + Σ count × [Kn + H(mη)(Ka + Sa)] / (mη)

The smallest m is 1, and each level divides the next. For a given η and chain of levels, each
component picks its level alone, so every chain can be tried at every η.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from optimization.numerics.groups import BLOCK_HORIZON
from optimization.numerics.parts import Part
from optimization.numerics.search import Policy, cheaper, deepest_dip
from optimization.numerics.strategies import MOST_COMPONENTS, Vehicle
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.errors import InvalidInput, gettext_noop

USUAL_LARGEST_MULTIPLIER, LARGEST_MULTIPLIER = 12, 48
MOST_CHOICES = USUAL_LARGEST_MULTIPLIER * MOST_COMPONENTS  # levels × components
ROUNDING_ALLOWANCE = 0.01
ROUND_STEPS = (0.5, 0.1, 0.05, 0.01, 0.001)  # of the base interval's first digit


@dataclass(frozen=True)
class Cycle:
    base_interval: float | None  # None where everything is best run to failure
    multipliers: tuple[int | None, ...]  # None runs that component to failure
    cost_rate: float


class Cycles:
    """The search for a service cycle, in which each component is renewed at every m-th visit.

    `best()` returns the cheapest cycle, and `rounded(cycle)` a rounder one that costs within 1% of
    it. A cycle has a `base_interval` between visits in units of use, the `multipliers` m of the
    components (None runs one to failure), and a `cost_rate` in money per unit of use.

    Args:
        vehicle: The components and their costs.
        largest_multiplier: The largest m to try, at most 48.

    >>> from optimization.numerics import Cycles, Part, Vehicle, Withdrawal
    >>> from reliability.numerics import Weibull
    >>> parts = Part("belt", Weibull(3, 1000), 400, 50), Part("pump", Weibull(3, 3000), 900, 200)
    >>> cycles = Cycles(Vehicle(parts, Withdrawal(failure=300, planned=50)))
    >>> cycle = cycles.rounded(cycles.best())
    >>> cycle.base_interval, cycle.multipliers
    (450.0, (1, 3))
    """

    def __init__(
        self, vehicle: Vehicle, largest_multiplier: int = USUAL_LARGEST_MULTIPLIER
    ) -> None:
        most = min(LARGEST_MULTIPLIER, MOST_CHOICES // len(vehicle.parts))
        if not 1 <= largest_multiplier <= most:
            message = gettext_noop("Must be from 1 to %(most)d.")
            raise InvalidInput("largest_multiplier", message, most=most)
        self.vehicle, self.levels = vehicle, np.arange(1, largest_multiplier + 1)
        # Level 0 stands for running to failure, which every chain offers.
        self.chains = [[0, *chain] for chain in _chains((1,), largest_multiplier)]

    def best(self) -> Cycle:
        parts = self.vehicle.parts
        limits = [part.longest for part in parts if part.longest]
        limit = min(limits, default=None)
        fallback = Policy(
            limit, float(self.rates(floats([limit]))[0]) if limit else self.vehicle.run_to_failure
        )
        if fallback.cost_rate:
            longest = limit or BLOCK_HORIZON * max(part.life.mean_life for part in parts)
            # Some component is serviced at every visit.
            visit = self.vehicle.withdrawal.planned + min(e.count * e.cost_planned for e in parts)
            shortest = min(visit / fallback.cost_rate, longest) / 2
            marks = [each / level for each in limits for level in self.levels.tolist()]
            fallback = cheaper(fallback, deepest_dip(self.rates, shortest, 1.02 * longest, marks))
        if fallback.interval is None:
            return Cycle(None, (None,) * len(parts), fallback.cost_rate)
        return self.at(fallback.interval)

    def rounded(self, best: Cycle) -> Cycle:
        """The roundest base interval that costs within 1% of the best, with its own levels."""
        if best.base_interval is None:
            return best
        first_digit = 10.0 ** math.floor(math.log10(best.base_interval))
        for step in (first_digit * each for each in ROUND_STEPS):
            below = math.floor(best.base_interval / step * (1 + 1e-9))
            bases = floats([float(f"{count * step:.6g}") for count in (below, below + 1)])
            rates = self.rates(bases)
            if rates.min() <= best.cost_rate * (1 + ROUNDING_ALLOWANCE):
                return self.at(float(bases[rates.argmin()]))
        return best

    def vouched_cost_rate(self, cycle: Cycle) -> float | None:
        """Price the cycle with no gain from ages not yet seen. Return None if it uses none."""
        extra, base = [], cycle.base_interval or 0.0
        for part, level in zip(self.vehicle.parts, cycle.multipliers, strict=True):
            if level and part.longest_seen and level * base > part.longest_seen:
                held, taken = self._costs(part, floats([part.longest_seen, level * base]))[1]
                extra.append(max(0.0, float(held - taken)))
        return cycle.cost_rate + sum(extra) if extra else None

    def rates(self, bases: Floats) -> Floats:
        """The least cost at each base interval. It is infinite where a limit would be broken."""
        totals = np.zeros((len(self.chains), len(bases)))
        for part in self.vehicle.parts:
            costs = self._costs(part, bases)
            totals += [costs[chain].min(axis=0) for chain in self.chains]
        return floats(totals.min(axis=0) + self.vehicle.withdrawal.planned / bases)

    def at(self, base: float) -> Cycle:
        costs = floats([self._costs(part, floats([base]))[:, 0] for part in self.vehicle.parts])
        chain = min(self.chains, key=lambda each: costs[:, each].min(axis=1).sum())
        levels = [chain[at] for at in costs[:, chain].argmin(axis=1)]
        if not (smallest := min(filter(None, levels), default=0)):
            return Cycle(None, (None,) * len(levels), self.vehicle.run_to_failure)
        base *= smallest  # a visit with nothing to do is not made
        total = costs[:, chain].min(axis=1).sum() + self.vehicle.withdrawal.planned / base
        return Cycle(base, tuple(level // smallest or None for level in levels), float(total))

    def _costs(self, part: Part, bases: Floats) -> Floats:
        """Return the part's cost rates: a row for running to failure, then one for each level."""
        failure = part.cost_failure + self.vehicle.withdrawal.failure
        if not (part.may_wear or part.longest):
            costs = np.full((1 + len(self.levels), len(bases)), np.inf)
            costs[0] = part.count * failure / part.life.mean_life
            return costs
        intervals = floats(np.outer(self.levels, bases))
        planned = (part.cost_planned + failure * part.renewals(intervals)) / intervals
        planned[intervals > (part.longest or math.inf) * (1 + 1e-15)] = np.inf
        unplanned = np.full(len(bases), np.inf if part.longest else failure / part.life.mean_life)
        return floats(part.count * np.vstack([unplanned, planned]))


def _chains(chain: tuple[int, ...], largest: int) -> Iterator[tuple[int, ...]]:
    """Every chain of divisors to which no level could be added. Each step in one is a prime."""
    factors = range(2, largest // chain[-1] + 1)
    primes = [each for each in factors if all(each % other for other in range(2, each))]
    if not primes:
        yield chain
    for prime in primes:
        yield from _chains((*chain, chain[-1] * prime), largest)
