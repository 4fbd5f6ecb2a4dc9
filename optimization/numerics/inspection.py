"""When to inspect a system whose failures stay hidden. After Korago and Lyubinsky.

The inspection at τ takes Tp if the system works and Ta if it needs repair, and renews it. With
U = ∫₀^τ R, a cycle lasts L = τ + Tp R(τ) + Ta F(τ), and loses

    D = c_hidden (τ − U) + c_planned Tp R(τ) + c_repair Ta F(τ)

The objectives are optimised directly, since the paper's conditions have misprints.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from optimization.numerics.search import Policy, cheaper, deepest_dip
from reliability.numerics.distributions import Distribution, Floats, floats, usable_life
from reliability.numerics.errors import (
    InvalidInput,
    gettext_noop,
    require_not_negative,
    require_positive,
)

# The sign that turns each criterion into a cost.
CRITERIA = {"availability": -1, "mission_availability": -1, "profit": -1, "cost": 1}
LAST_HAZARD = 30.0  # past it nothing survives, and every objective is monotonic
SHORTEST = 1e-8  # of the median life


@dataclass(frozen=True)
class Optimum:
    interval: float | None  # None where it is best never to inspect
    value: float


@dataclass(frozen=True)
class Inspection:
    """How often to inspect a system whose failures stay hidden until it is inspected.

    `best(criterion)` returns the best `interval`, or None if it is best never to inspect, and the
    criterion's `value` there. The criteria are "availability", "mission_availability", "profit"
    and "cost". All times are in the unit of the life, and all money is per that unit.

    Args:
        distribution: The time to a hidden failure. Each inspection makes the system new.
        time_planned: How long an inspection takes if the system works.
        time_repair: How long it takes if the system needs repair.
        mission_time: How long the system must keep working once it is called on.
        income: What the system earns while it works.
        loss_planned: What is lost during an inspection.
        loss_hidden: What is lost while a failure stays hidden.
        loss_repair: What is lost during a repair.

    >>> from optimization.numerics import Inspection
    >>> from reliability.numerics import Exponential
    >>> alarm = Inspection(
    ...     Exponential(5000), time_planned=1, time_repair=8, mission_time=24,
    ...     income=10, loss_planned=20, loss_hidden=50, loss_repair=40,
    ... )
    >>> best = alarm.best("availability")
    >>> round(best.interval), round(best.value, 3)
    (100, 0.979)
    """

    distribution: Distribution
    time_planned: float
    time_repair: float
    mission_time: float
    income: float
    loss_planned: float
    loss_hidden: float
    loss_repair: float

    def __post_init__(self) -> None:
        require_not_negative(**{k: v for k, v in vars(self).items() if k != "distribution"})
        # An inspection that is instant, or free, would best be made without pause.
        require_positive(time_planned=self.time_planned, loss_planned=self.loss_planned)

    @cached_property
    def life(self) -> Distribution:
        return usable_life(self.distribution)

    def values(self, intervals: ArrayLike) -> dict[str, Floats]:
        life, ages = self.life, floats(intervals)
        use = life.mean_use(ages)
        inspecting = self.time_planned * life.survival(ages)
        repairing = self.time_repair * life.failure_probability(ages)
        length = ages + inspecting + repairing
        loss = self.loss_hidden * (ages - use) + self.loss_planned * inspecting
        loss = loss + self.loss_repair * repairing
        ready = life.mean_use(ages + self.mission_time) - life.mean_use(self.mission_time)
        return {
            "availability": use / length,
            "mission_availability": ready.clip(min=0) / length,
            "profit": (self.income * use - loss) / length,
            "cost": loss / use,
        }

    def at(self, interval: float | None) -> dict[str, float]:
        if interval is not None:
            return {name: float(value) for name, value in self.values(interval).items()}
        repairs = self.loss_repair * self.time_repair / self.life.mean_life
        never = {"profit": -self.loss_hidden, "cost": math.inf if self.loss_hidden else repairs}
        return dict.fromkeys(CRITERIA, 0.0) | never

    def best(self, criterion: str) -> Optimum:
        sign, shortest = CRITERIA[criterion], SHORTEST * float(self.life.quantile(0.5))
        dip = deepest_dip(
            lambda ages: sign * self.values(ages)[criterion],
            shortest,
            float(self.life.age_at_hazard(LAST_HAZARD)),
        )
        found = cheaper(Policy(None, sign * self.at(None)[criterion]), dip)
        if cheaper(found, Policy(shortest, sign * self.at(shortest)[criterion])) is not found:
            message = gettext_noop("An inspection this quick and cheap would never stop.")
            raise InvalidInput("time_planned", message)
        return Optimum(found.interval, sign * found.cost_rate + 0.0)

    def optima(self) -> dict[str, Optimum]:
        return {criterion: self.best(criterion) for criterion in CRITERIA}
