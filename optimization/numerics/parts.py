"""A vehicle's components as the policies see them, and the limits on their intervals."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from reliability.numerics.distributions import (
    Distribution,
    Exponential,
    Gamma,
    Weibull,
    usable_life,
)
from reliability.numerics.errors import (
    LARGEST_INPUT,
    InvalidInput,
    gettext_noop,
    require_not_negative,
    require_positive,
)
from reliability.numerics.renewal import Renewals

LARGEST_COST_RATIO = 1e9
MOST_ALIKE = 10_000
SHORTEST_LIMIT = 1e-12  # of the median life


@dataclass(frozen=True)
class Part:
    """`count` like parts. Their costs are for one, without withdrawing the vehicle.

    A `model`, as a result gives it, takes the place of `distribution`. Where a plan hides the
    older parts, no interval may pass `longest_step`, and none saves more than `longest_seen` does.
    """

    name: str
    distribution: Distribution
    cost_failure: float
    cost_planned: float
    count: int = 1
    longest_interval: float | None = None
    least_reliability: float | None = None
    current_interval: float | None = None
    model: Distribution | None = None
    longest_seen: float | None = None
    longest_step: float | None = None
    current_strategy: str = "3.1"  # by which it is renewed at its current interval

    def __post_init__(self) -> None:
        require_not_negative(cost_failure=self.cost_failure, cost_planned=self.cost_planned)
        if not 1 <= self.count <= MOST_ALIKE:
            raise InvalidInput(
                "count", gettext_noop("Must be from 1 to %(most)d."), most=MOST_ALIKE
            )
        for name in ("current_interval", "longest_seen", "longest_step"):
            if (age := getattr(self, name)) is not None:
                require_positive(**{name: age})
        _checked = self.life, self.limit

    @cached_property
    def life(self) -> Distribution:
        return usable_life(self.model or self.distribution)

    @cached_property
    def limit(self) -> float | None:
        return limit_of(self.life, self.longest_interval, self.least_reliability)

    @property
    def longest(self) -> float | None:
        """The longest interval that may be advised."""
        return min(filter(None, (self.limit, self.longest_step)), default=None)

    @cached_property
    def renewals(self) -> Renewals:
        return Renewals(self.life)

    @property
    def may_wear(self) -> bool:
        """False where the hazard never rises."""
        if isinstance(self.life, Weibull | Gamma):
            return self.life.shape > 1
        return not isinstance(self.life, Exponential)

    def alone(self) -> "Part":
        return self._sharing_renewals(replace(self, count=1))

    def without_limits(self) -> "Part":
        return self._sharing_renewals(replace(self, longest_interval=None, least_reliability=None))

    def _sharing_renewals(self, other: "Part") -> "Part":
        vars(other)["renewals"] = self.renewals  # it is costly, and depends on the life alone
        return other


@dataclass(frozen=True)
class Withdrawal:
    """What taking the vehicle out costs, once, however many parts are serviced: Sa and Sn."""

    failure: float = 0.0
    planned: float = 0.0

    def __post_init__(self) -> None:
        require_not_negative(
            withdrawal_cost_failure=self.failure, withdrawal_cost_planned=self.planned
        )

    def added_to(self, part: Part) -> tuple[float, float]:
        """The costs of a part that is treated alone."""
        return part.cost_failure + self.failure, part.cost_planned + self.planned


def limit_of(
    law: Distribution, longest_interval: float | None = None, least_reliability: float | None = None
) -> float | None:
    """The longest interval that both limits allow. The reliability is one part's, at that age."""
    limits = {}
    if longest_interval is not None:
        require_positive(longest_interval=longest_interval)
        limits["longest_interval"] = longest_interval
    if least_reliability is not None:
        if not 0 < least_reliability < 1:
            raise InvalidInput("least_reliability", gettext_noop("Must be above 0 and below 1."))
        hazard = -math.log(least_reliability)  # 1 − R would lose a small R
        limits["least_reliability"] = float(usable_life(law).age_at_hazard(hazard))
    for field, limit in limits.items():
        if not limit > SHORTEST_LIMIT * float(law.positive().quantile(0.5)):
            raise InvalidInput(field, gettext_noop("This leaves the part next to no life."))
    return min(limits.values(), default=None)


def check_costs(cost_failure: float, cost_planned: float) -> None:
    require_not_negative(cost_failure=cost_failure)
    if not 0 < cost_planned < LARGEST_INPUT or cost_failure > LARGEST_COST_RATIO * cost_planned:
        raise InvalidInput(
            "cost_planned",
            gettext_noop(
                "Must be above zero, under 1e18, and at least a billionth of a failure's cost: "
                "service that is free has no best interval."
            ),
        )
