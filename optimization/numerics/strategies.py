"""Moczarski's fifteen strategies (his Table 1): which parts share an interval, and how."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from optimization.numerics.groups import Group, JointAge, JointBlocks, MixedBlocks
from optimization.numerics.parts import Part, Withdrawal, check_costs
from optimization.numerics.search import LEAST_GAIN
from reliability.numerics.errors import InvalidInput, gettext_noop

MOST_COMPONENTS = 200
SAME_MARK = 1e-6  # intervals that came from days are multiples only to within their rounding
WIDEST_LIVES = 1e9  # the ratio of the longest mean life to the shortest


class Sharing(StrEnum):
    PART = "part"  # each part has its own interval
    COMPONENT = "component"  # like parts share one
    VEHICLE = "vehicle"  # all do


@dataclass(frozen=True)
class Strategy:
    id: str
    sharing: Sharing
    kind: type[Group]

    @property
    def policy(self) -> str:
        return "age" if self.kind is JointAge else "block"

    @property
    def is_joint(self) -> bool:
        """Whether a failure causes the other parts of its group to be renewed too."""
        return self.kind is not MixedBlocks and self.sharing != Sharing.PART


# A lone part that is serviced in blocks is a mixed group of one.
STRATEGIES = {
    id_: Strategy(id_, sharing, kind)
    for ids, sharing, kind in (
        ("1.1 2.1 3.1", Sharing.PART, JointAge),
        ("1.2 2.3 3.4", Sharing.PART, MixedBlocks),
        ("2.2 3.2", Sharing.COMPONENT, JointAge),
        ("2.4 3.5", Sharing.COMPONENT, JointBlocks),
        ("2.5 3.8", Sharing.COMPONENT, MixedBlocks),
        ("3.3", Sharing.VEHICLE, JointAge),
        ("3.6", Sharing.VEHICLE, JointBlocks),
        ("3.7", Sharing.VEHICLE, MixedBlocks),
    )
    for id_ in ids.split()
}


@dataclass(frozen=True)
class Priced:
    id: str
    cost_rate: float
    intervals: tuple[float | None, ...]  # one for each component, or one for the whole vehicle


@dataclass(frozen=True)
class Vehicle:
    """A vehicle that any failure of its components takes out of service.

    `compare()` finds the best intervals under each strategy. Each result has the strategy's `id`
    (see docs/strategies.md), its `intervals`, and its `cost_rate` in money per unit of use.
    `today` and `run_to_failure` are the cost rates to compare those with.

    Args:
        parts: The components, all in one unit of use and one currency.
        withdrawal: The cost of taking the vehicle out of service.

    >>> from optimization.numerics import Part, Vehicle, Withdrawal
    >>> from reliability.numerics import Weibull
    >>> bus = Vehicle((Part("belt", Weibull(3, 1000), 200, 50),), Withdrawal(300, 50))
    >>> [(each.id, round(each.cost_rate, 3)) for each in bus.compare()]
    [('1.1', 0.303), ('1.2', 0.318)]
    """

    parts: tuple[Part, ...]
    withdrawal: Withdrawal

    def __post_init__(self) -> None:
        if not 1 <= len(self.parts) <= MOST_COMPONENTS:
            limit = gettext_noop("Give from 1 to %(most)d components.")
            raise InvalidInput("components", limit, most=MOST_COMPONENTS)
        lives = [part.life.mean_life for part in self.parts]
        if max(lives) > WIDEST_LIVES * min(lives):
            limit = gettext_noop("Their mean lives differ over a billion times. Use one unit.")
            raise InvalidInput("components", limit)
        for part in self.parts:
            if part.current_strategy not in STRATEGIES:
                text = gettext_noop("There is no strategy “%(id)s”.")
                raise InvalidInput("components", text, id=part.current_strategy)
            try:
                check_costs(*self.withdrawal.added_to(part))
            except InvalidInput as error:
                raise InvalidInput(
                    "components",
                    gettext_noop("%(cost)s of “%(name)s”, with the withdrawal: %(reason)s"),
                    cost=error.field,
                    name=part.name,
                    reason=error.template,
                ) from error

    @property
    def strategies(self) -> list[Strategy]:
        """The strategies that apply: 1.x to one part, 2.x to identical ones, 3.x to the rest."""
        row = "3" if len(self.parts) > 1 else "2" if self.parts[0].count > 1 else "1"
        return [STRATEGIES[id_] for id_ in sorted(STRATEGIES) if id_.startswith(row)]

    @cached_property
    def _singles(self) -> tuple[Part, ...]:
        return tuple(part.alone() for part in self.parts)

    @cached_property
    def _built(self) -> dict[tuple[type[Group], int | None, bool], Group]:
        """The groups built so far. Strategies reuse them, since each caches costly results."""
        return {}

    def groups(self, strategy: Strategy) -> Iterator[tuple[Group, int]]:
        """Each group, with how many times the vehicle has it."""

        def group(at: int | None, parts: tuple[Part, ...], alone: bool = False) -> Group:
            kind = MixedBlocks if alone and strategy.kind is JointBlocks else strategy.kind
            return self._built.setdefault((kind, at, alone), kind(parts, self.withdrawal))

        if strategy.sharing == Sharing.VEHICLE:
            yield group(None, self.parts), 1
            return
        for at, (part, single) in enumerate(zip(self.parts, self._singles, strict=True)):
            if strategy.sharing == Sharing.PART or part.count == 1:
                yield group(at, (single,), alone=True), part.count
            else:
                yield group(at, (part,)), 1

    def cost_rate(self, strategy: Strategy, intervals: Sequence[float | None]) -> float:
        pairs = zip(self.groups(strategy), intervals, strict=True)
        return sum(times * group.rate(interval) for (group, times), interval in pairs)

    def vouched_cost_rate(self, priced: Priced) -> float | None:
        """Price the strategy with no interval past the ages seen. Return None if none is past."""
        strategy = STRATEGIES[priced.id]
        pairs = zip(self.groups(strategy), priced.intervals, strict=True)
        held = tuple(group.vouched(interval) for (group, _times), interval in pairs)
        return None if held == priced.intervals else self.cost_rate(strategy, held)

    def optimised(self, strategy: Strategy, least_gain: float = LEAST_GAIN) -> Priced:
        found = [(group.best(least_gain), times) for group, times in self.groups(strategy)]
        total = sum(times * policy.cost_rate for policy, times in found)
        return Priced(strategy.id, total, tuple(policy.interval for policy, _times in found))

    def compare(self, least_gain: float = LEAST_GAIN) -> list[Priced]:
        return [self.optimised(strategy, least_gain) for strategy in self.strategies]

    @property
    def today(self) -> float:
        """The cost per unit of use with each part's current interval and current strategy."""
        if any(part.current_strategy != "3.1" for part in self.parts):
            return sum(current_rates(self.parts, self.withdrawal))
        return self.cost_rate(STRATEGIES["3.1"], [part.current_interval for part in self.parts])

    @property
    def run_to_failure(self) -> float:
        return MixedBlocks(self.parts, self.withdrawal).unplanned

    def without_limits(self) -> "Vehicle | None":
        """Return the vehicle without its parts' limits, or None if they have no limits."""
        if not any(part.limit for part in self.parts):
            return None
        return Vehicle(tuple(part.without_limits() for part in self.parts), self.withdrawal)


def current_rates(parts: Sequence[Part], withdrawal: Withdrawal) -> list[float]:
    """What each component costs today. Those that share the vehicle's visits share their cost."""
    groups: dict[str | int, list[int]] = {}
    for at, part in enumerate(parts):
        shares = STRATEGIES[part.current_strategy].sharing == Sharing.VEHICLE
        groups.setdefault(part.current_strategy if shares else at, []).append(at)
    rates: dict[int, float] = {}
    for places in groups.values():
        found = _group_rates([parts[at] for at in places], withdrawal)
        rates.update(zip(places, found, strict=True))
    return [rates[at] for at in range(len(parts))]


def _group_rates(parts: Sequence[Part], withdrawal: Withdrawal) -> list[float]:
    way, intervals = STRATEGIES[parts[0].current_strategy], [e.current_interval for e in parts]
    if way.sharing == Sharing.PART:
        return [parts[0].count * way.kind((parts[0].alone(),), withdrawal).rate(intervals[0])]
    if way.sharing == Sharing.VEHICLE and not way.is_joint:
        return _nested_rates(parts, withdrawal)
    total = way.kind(tuple(parts), withdrawal).rate(min(filter(None, intervals), default=None))
    weights = [MixedBlocks((part,), withdrawal).unplanned or 1.0 for part in parts]
    return [total * weight / sum(weights) for weight in weights]


def _nested_rates(parts: Sequence[Part], withdrawal: Withdrawal) -> list[float]:
    """Price each part of a cycle. An interval that is a multiple of another adds no visits."""
    planned = [part.current_interval for part in parts if part.current_interval]
    levels = sorted(set(planned))
    visits = sum(
        1 / level
        for at, level in enumerate(levels)
        if all(abs(math.remainder(level, lower)) > SAME_MARK * level for lower in levels[:at])
    )
    sharing = Withdrawal(withdrawal.failure, 0.0)
    return [
        MixedBlocks((part,), sharing).rate(part.current_interval)
        + (withdrawal.planned * visits / len(planned) if part.current_interval else 0.0)
        for part in parts
    ]


def cheapest(priced: Sequence[Priced]) -> Priced:
    """Pick the strategy with the lowest cost rate. In a tie, pick the first, which is simplest.

    Args:
        priced: The result of `Vehicle.compare`.

    >>> from optimization.numerics import Part, Vehicle, Withdrawal, cheapest
    >>> from reliability.numerics import Weibull
    >>> brakes = Part("brake", Weibull(3, 1000), 200, 50, count=4)
    >>> cheapest(Vehicle((brakes,), Withdrawal(300, 200)).compare()).id
    '2.2'
    """
    least = min(each.cost_rate for each in priced)
    return next(each for each in priced if each.cost_rate <= least * (1 + 10 * LEAST_GAIN))
