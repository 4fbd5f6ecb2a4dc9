"""Hours of labour over a period, in the four parts of Korago and Lyubinsky.

Renewals and repairs are counted by the cost formulas, with hours in the place of money. Expected
failures therefore move with the intervals.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from optimization.numerics.parts import Part, Withdrawal
from optimization.numerics.strategies import STRATEGIES, Sharing
from reliability.numerics.distributions import Distribution
from reliability.numerics.errors import (
    InvalidInput,
    gettext_noop,
    require_not_negative,
    require_positive,
)

TREATMENTS = ("2.1", "2.2", "2.3", "2.4", "2.5")


@dataclass(frozen=True)
class Job:
    """Routine work at a fixed interval, which renews nothing."""

    name: str
    hours: float
    interval: float

    def __post_init__(self) -> None:
        require_not_negative(hours=self.hours)
        require_positive(interval=self.interval)


@dataclass(frozen=True)
class Work:
    """One component's hours, for each part. An interval of None runs it to failure."""

    name: str
    distribution: Distribution
    hours_planned: float
    hours_repair: float
    count: int = 1
    current_interval: float | None = None  # each part by age
    interval: float | None = None  # the recommended one
    strategy: str = TREATMENTS[0]  # under which it is recommended

    def __post_init__(self) -> None:
        require_not_negative(hours_planned=self.hours_planned, hours_repair=self.hours_repair)
        if self.interval is not None:
            require_positive(interval=self.interval)
        if self.strategy not in TREATMENTS:
            raise InvalidInput("strategy", gettext_noop("Must be from 2.1 to 2.5."))
        Part(self.name, self.distribution, 0, 0, self.count, current_interval=self.current_interval)

    def rates(self, recommended: bool) -> tuple[float, float, float]:
        """Planned hours, repair hours and failures, per unit of a vehicle's use."""
        planned, repairs = self._priced(recommended, self.hours_repair, self.hours_planned)
        return planned, repairs, self._priced(recommended, 1.0, 0.0)[1]

    def _priced(self, recommended: bool, failure: float, planned: float) -> tuple[float, float]:
        strategy = STRATEGIES[self.strategy if recommended else TREATMENTS[0]]
        interval = self.interval if recommended else self.current_interval
        times = self.count if strategy.sharing == Sharing.PART else 1
        part = Part(self.name, self.distribution, failure, planned, self.count // times)
        group = strategy.kind((part,), Withdrawal())
        if interval is None:
            return 0.0, times * group.unplanned
        curve = group.curve(interval)
        return times * float(curve.planned), times * float(curve.failure)


@dataclass(frozen=True)
class Labour:
    routine: float  # the routine jobs, and planned renewals
    additional: float
    repairs: float
    checks: float
    total: float
    failures: float


def workload(
    use: float,
    components: Sequence[Work] = (),
    routine_jobs: Sequence[Job] = (),
    additional_hours: float = 0.0,
    check_hours: float = 0.0,
    checks: float = 0.0,
) -> dict[str, Labour]:
    """`now` and `recommended`, over a period in which all vehicles together give `use`."""
    require_positive(use=use)
    require_not_negative(additional_hours=additional_hours, check_hours=check_hours, checks=checks)
    jobs, found = sum(job.hours * use / job.interval for job in routine_jobs), {}
    for name, recommended in (("now", False), ("recommended", True)):
        rates = [each.rates(recommended) for each in components]
        planned, repairs, failures = (use * sum(row[at] for row in rates) for at in range(3))
        hours = jobs + planned, additional_hours, repairs, check_hours * checks
        found[name] = Labour(*hours, sum(hours), failures)
    return found
