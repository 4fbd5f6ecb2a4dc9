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
    """One component of a vehicle. All ages and intervals are in the unit of its life.

    Args:
        name: What error messages call it.
        distribution: The life of one part.
        cost_failure: The cost of replacing one failed part, without withdrawing the vehicle.
        cost_planned: The same for one planned replacement.
        count: How many such parts the vehicle has.
        longest_interval: A limit on the interval, such as a legal one.
        least_reliability: The share of parts, between 0 and 1, that must survive the interval.
        current_interval: Today's interval. None means that the part runs to failure.
        model: An averaged model, which takes the place of `distribution`.
        longest_seen: The age that enough parts have reached. See `age_reached`.
        longest_step: The longest interval to try next. See `step_past`.
        current_strategy: The number of the strategy by which the part is renewed today.

    >>> from optimization.numerics import Part
    >>> from reliability.numerics import Weibull
    >>> round(Part("brake", Weibull(2, 1000), 500, 100, least_reliability=0.9).limit)
    325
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
        """Whether the hazard can rise with age, so that planned renewal might pay."""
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
    """The cost of taking a vehicle out of service, paid once however many parts are renewed.

    Args:
        failure: Sa, the cost after a failure, in the currency of the parts' costs.
        planned: Sn, the cost of a planned visit.

    >>> from optimization.numerics import Part, Withdrawal
    >>> from reliability.numerics import Weibull
    >>> Withdrawal(failure=300, planned=50).added_to(Part("brake", Weibull(2, 1000), 500, 100))
    (800, 150)
    """

    failure: float = 0.0
    planned: float = 0.0

    def __post_init__(self) -> None:
        require_not_negative(
            withdrawal_cost_failure=self.failure, withdrawal_cost_planned=self.planned
        )

    def added_to(self, part: Part) -> tuple[float, float]:
        """Return the costs of a failure and of a planned renewal, each with its own withdrawal."""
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
