"""The input and the result of the depot scheduler. Days are numbered from 0."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Shop:
    """One depot. Each argument has one entry for each calendar day of the schedule.

    Args:
        bays: How many vehicles it can hold. This is 0 on a day when it is closed.
        hours: How many hours of labour it has.

    >>> from planning.numerics import Shop
    >>> week = Shop(bays=[2] * 5 + [0, 0], hours=[16] * 5 + [0, 0])
    >>> sum(week.hours)
    80
    """

    bays: Sequence[int]
    hours: Sequence[float]


@dataclass(frozen=True)
class Car:
    """One vehicle in a schedule.

    Args:
        shop: The index of its depot in `Case.shops`.
        fleet: The index of its vehicle type in `Case.spare`.
        withdrawal: The cost of one visit, paid for each day on which work on it starts.

    >>> from planning.numerics import Car
    >>> Car(shop=0, fleet=0, withdrawal=50).withdrawal
    50
    """

    shop: int
    fleet: int
    withdrawal: float


@dataclass(frozen=True)
class Work:
    """Tasks on one vehicle that are done together. Days are numbered from 0.

    A legal limit outranks the arguments after it: work pinned past its limit is left out, and work
    whose limit falls within the horizon is not optional.

    Args:
        car: The index of the vehicle in `Case.cars`.
        hours: The hours of labour in all, spread evenly over its days.
        days: For how many consecutive open days it holds the vehicle and one bay.
        costs: The cost of starting on each day: 0 or more, or infinity if that is not allowed.
        last_day: A legal limit. The work starts by this day, or is left out.
        pinned: A start day that the planner chose. It is kept even if the depot is shut or full.
        optional: For work that is due after the horizon, the cost of leaving it out.
        uneven: The hours on each of its days, if they differ. Pinned work takes just these. For
            other work, the largest of them is kept free on all its days.

    >>> from planning.numerics import Work
    >>> Work(car=0, hours=12, days=2, costs=[20, 0, 30]).daily_hours
    [6.0, 6.0]
    """

    car: int
    hours: float
    days: int
    costs: Sequence[float]
    last_day: int | None = None
    pinned: int | None = None
    optional: float | None = None
    uneven: Sequence[float] = ()

    @property
    def daily_hours(self) -> Sequence[float]:
        return self.uneven or [self.hours / self.days] * self.days


@dataclass(frozen=True)
class Case:
    """A scheduling problem, as `solve` takes it. Its `horizon` is its length in days.

    Args:
        shops: The depots.
        cars: The vehicles.
        works: The work to schedule.
        spare: For each vehicle type, how many vehicles may be out of service on each day, or
            None if any number may.

    >>> from planning.numerics import Car, Case, Shop, Work
    >>> work = Work(car=0, hours=4, days=1, costs=[20, 0, 30])
    >>> Case([Shop([1, 1, 1], [8, 8, 8])], [Car(0, 0, 50)], [work], spare=[None]).horizon
    3
    """

    shops: Sequence[Shop]
    cars: Sequence[Car]
    works: Sequence[Work]
    spare: Sequence[Sequence[int] | None]

    @property
    def horizon(self) -> int:
        return len(self.shops[0].bays) if self.shops else 0


@dataclass(frozen=True)
class Plan:
    starts: Sequence[int | None]  # per work
    cost: float  # early, late, withdrawals and optional work left out
    bound: float | None  # no plan that leaves out the same work costs less
    gap: float | None  # (cost − bound) / cost; None if unproven that no more work fits
    timed_out: bool
    left_out: dict[int, str]  # work -> "no_day", "too_long", "bays", "hours" or "required"
    waiting: float = 0.0  # what the work in left_out would cost on its last allowed day


def days_of(case: Case, work: Work | int, start: int) -> list[int]:
    """The days that a work, or the work with that index, occupies.

    The first is `start`, open or not. Past the horizon's end every day is taken to be open.
    """
    if not isinstance(work, Work):
        work = case.works[work]
    bays = case.shops[case.cars[work.car].shop].bays
    days, day = [start], start + 1
    while len(days) < work.days:
        if day >= len(bays) or bays[day] > 0:
            days.append(day)
        day += 1
    return days


def validate(case: Case) -> None:
    """Raise ValueError, naming the entry, unless the case is well formed."""

    def need(holds: bool, message: str) -> None:
        if not holds:
            raise ValueError(message)

    def daily(values: Sequence[float], name: str) -> None:
        need(len(values) == case.horizon, f"{name} must have one entry per day")
        need(all(value >= 0 for value in values), f"{name} must be 0 or more")

    for number, shop in enumerate(case.shops):
        daily(shop.bays, f"shop {number}: bays")
        daily(shop.hours, f"shop {number}: hours")
    for number, spare in enumerate(case.spare):
        need(
            spare is None or len(spare) == case.horizon or not case.shops,
            f"fleet {number}: spare must have one entry per day",
        )
    for number, car in enumerate(case.cars):
        need(0 <= car.shop < len(case.shops), f"car {number}: no such shop")
        need(0 <= car.fleet < len(case.spare), f"car {number}: no such fleet")
        need(0 <= car.withdrawal < math.inf, f"car {number}: withdrawal must be finite, 0 or more")
    for number, work in enumerate(case.works):
        name = f"work {number}"
        need(0 <= work.car < len(case.cars), f"{name}: no such car")
        need(0 <= work.hours < math.inf, f"{name}: hours must be finite, 0 or more")
        need(work.days >= 1, f"{name}: days must be 1 or more")
        need(len(work.uneven) in (0, work.days), f"{name}: uneven must have one entry per day")
        daily(work.costs, f"{name}: costs")
        need(
            work.pinned is None or 0 <= work.pinned < case.horizon,
            f"{name}: pinned must be a day of the horizon",
        )
        need(0 <= (work.optional or 0) < math.inf, f"{name}: optional must be finite, 0 or more")
