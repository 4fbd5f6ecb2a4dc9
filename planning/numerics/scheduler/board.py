"""A case as arrays, with a plan on it that is feasible at every step.

An *option* is one work starting on one day. Daily arrays have one more column than the horizon
has days: it stands for all later days, and has no limits.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from planning.numerics.scheduler.clocks import SECONDS, Clock
from planning.numerics.scheduler.problem import Case, Work, days_of, validate

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

OUT = -1  # in place of an option: the work is left out
# Ranks order the claims on capacity, lowest first. A legal limit's rank is its day.
ORDINARY, OPTIONAL = 10**9, 10**9 + 1
SLACK = 1e-9  # hours that rounding may lose
REASONS = ("required", "bays", "hours")


def rank_of(work: Work) -> int:
    if work.optional is not None and (work.last_day is None or work.last_day >= len(work.costs)):
        return OPTIONAL
    return ORDINARY if work.last_day is None else work.last_day


class Board:
    """The working plan, with the capacity that it leaves free on each day.

    Costs are in units of the case's median cost, so the currency does not affect the search.
    """

    def __init__(self, case: Case, clock: Clock = SECONDS) -> None:
        validate(case)
        self.case, self.horizon, self.clock = case, case.horizon, clock
        self.car = np.array([work.car for work in case.works], dtype=np.int64)
        self.shop = np.array([car.shop for car in case.cars], dtype=np.int64)
        self.fleet = np.array([car.fleet for car in case.cars], dtype=np.int64)
        self.rate = np.array([max(work.daily_hours) for work in case.works], dtype=float)
        self.rank = np.array([rank_of(work) for work in case.works], dtype=np.int64)
        self.opened = [np.flatnonzero(shop.bays) for shop in case.shops]

        # What is left of each limit.
        self.bays = self._daily([shop.bays for shop in case.shops])
        self.hours = self._daily([shop.hours for shop in case.shops])
        self.spare = self._daily(case.spare)
        # How many works hold each car on each day, and how many start.
        self.held = np.zeros((len(case.cars), self.horizon + 1), dtype=np.int64)
        self.begun = np.zeros_like(self.held)
        self.chosen = np.full(len(case.works), OUT, dtype=np.int64)

        self.pins: dict[int, int] = {}
        self.hopeless: dict[int, str] = {}  # work that no plan can place, and why
        self._list_options()

    def _daily(self, rows: Iterable[Iterable[float] | None]) -> Floats:
        rows = list(rows)
        table = np.full((len(rows), self.horizon + 1), np.inf)
        for number, row in enumerate(rows):
            if row is not None and self.horizon:
                table[number, :-1] = np.maximum(list(row), 0)
        return table

    def _list_options(self) -> None:
        case, end = self.case, self.horizon
        shifts = self.hours.copy()
        for number, work in enumerate(case.works):
            if work.pinned is not None and (work.last_day is None or work.pinned <= work.last_day):
                self.pins[number] = work.pinned
                days = [day for day in days_of(case, work, work.pinned) if day < end]
                self._occupy(number, np.array(days), 1)
                unused = self.rate[number] - np.array(work.daily_hours[: len(days)])
                self.hours[self.shop[work.car], days] += unused
        for left in (self.bays, self.hours, self.spare):
            np.maximum(left, 0, out=left)

        self.prepaid = self.begun > 0  # the visits that pins make
        self.staffed = self.hours.copy()  # the hours that pins leave

        self.spans: list[Ints] = []  # per work: a row of days for each of its options
        self.waiting = np.zeros(len(case.works))  # per work: what leaving it out costs, in money
        costs = [np.zeros(0)]
        for number, work in enumerate(case.works):
            shop, daily = self.shop[work.car], np.asarray(work.costs, dtype=float)
            allowed = np.isfinite(daily)
            if work.last_day is not None:
                allowed &= np.arange(end) <= work.last_day
            if self.rank[number] == OPTIONAL:
                self.waiting[number] = work.optional
            elif allowed.any():
                self.waiting[number] = daily[allowed][-1]
            opened, length = self.opened[shop], max(min(work.days, end), 1)
            first = np.flatnonzero(allowed[opened] & (work.pinned is None))
            spans = np.append(opened, [end] * length)[first[:, None] + np.arange(length)]
            blocked = self._blocked(number, spans)
            if number not in self.pins and blocked.any(axis=0).all():
                too_long = (shifts[shop][spans] < self.rate[number] - SLACK).any(axis=1).all()
                self.hopeless[number] = (
                    "no_day" if not len(spans) else "too_long" if too_long else _reason(blocked)
                )
            self.spans.append(spans[~blocked.any(axis=0)])
            costs.append(daily[self.spans[-1][:, 0]])

        counts = np.array([len(spans) for spans in self.spans], dtype=np.int64)
        self.free = np.flatnonzero(counts)  # the works that there is a choice about
        self.first = np.concatenate([[0], np.cumsum(counts)])  # each work's first option
        self.work = np.repeat(np.arange(len(counts)), counts)
        self.day = np.concatenate([counts[:0], *(spans[:, 0] for spans in self.spans)])

        cost, withdrawal = np.concatenate(costs), np.array([car.withdrawal for car in case.cars])
        money = np.concatenate([cost, withdrawal, self.waiting])
        self.unit = float(np.median(money[money > 0])) if money.any() else 1.0
        self.cost, self.withdrawal = self._in_units(cost), self._in_units(withdrawal)
        self.omission = self._in_units(self.waiting)
        self.length = np.array([spans.shape[1] for spans in self.spans], dtype=np.int64)
        self.daily = np.full((len(counts), end), np.inf)  # the options' costs, by work and day
        self.daily[self.work, self.day] = self.cost

    def _in_units(self, money: Floats) -> Floats:
        """Rounded to 30 bits, so that the last digits of a conversion do not break ties."""
        fraction, exponent = np.frexp(money / self.unit)
        return np.asarray(np.ldexp(np.round(fraction * 2**30), exponent - 30))

    def _occupy(self, work: int, days: Ints, step: int) -> None:
        car = self.car[work]
        shop, hours = self.shop[car], step * self.rate[work]
        for day in days.tolist():
            held = self.held[car, day]
            self.held[car, day] = held + step
            self.hours[shop, day] -= hours
            if held == 0 or held + step == 0:
                self.bays[shop, day] -= step
                self.spare[self.fleet[car], day] -= step
        self.begun[car, days[0]] += step

    def _blocked(self, work: int, spans: Ints) -> Flags:
        car = self.car[work]
        running = self.held[car] == 0
        daily = np.array(
            [
                running & (self.spare[self.fleet[car]] < 1),
                running & (self.bays[self.shop[car]] < 1),
                self.hours[self.shop[car]] < self.rate[work] - SLACK,
            ]
        )
        return np.asarray(daily[:, spans].any(axis=2))

    def option(self, work: int, day: int) -> int:
        return int(self.first[work] + self.spans[work][:, 0].searchsorted(day))

    def openings(self, work: int) -> Ints:
        """Return the options of an unscheduled work that still fit in the free capacity."""
        fits = ~self._blocked(work, self.spans[work]).any(axis=0)
        return np.asarray(self.first[work] + np.flatnonzero(fits))

    def why_not(self, work: int) -> str:
        return self.hopeless.get(work) or _reason(self._blocked(work, self.spans[work]))

    def added_cost(self, options: Ints) -> Floats:
        car = self.car[self.work[options]]
        unpaid = self.begun[car, self.day[options]] == 0
        return np.asarray(self.cost[options] + self.withdrawal[car] * unpaid)

    def put(self, work: int, option: int) -> None:
        """Move a work to an option that is known to fit, or to OUT."""
        for each, step in ((self.chosen[work], -1), (option, 1)):
            if each != OUT:
                self._occupy(work, self.spans[work][each - self.first[work]], step)
        self.chosen[work] = option

    def assign(self, works: Ints, options: Ints | int) -> None:
        wanted = np.broadcast_to(options, works.shape)
        moved = self.chosen[works] != wanted
        for work, option in zip(works[moved], wanted[moved], strict=True):
            self.put(work, option)

    def total(self, works: Ints) -> float:
        """Return the works' cost on top of pinned work. Pass all the free work of their cars."""
        chosen = self.chosen[works]
        options = chosen[chosen != OUT]
        visits, count = np.unique(
            self.car[self.work[options]] * (self.horizon + 1) + self.day[options],
            return_counts=True,
        )
        unpaid = visits[self.begun.ravel()[visits] == count] // (self.horizon + 1)
        omitted = self.omission[works[chosen == OUT]]
        return float(self.cost[options].sum() + self.withdrawal[unpaid].sum() + omitted.sum())

    def unplaced(self, works: Ints) -> Ints:
        """Those of the works that are left out, and not optional."""
        return np.compress((self.chosen[works] == OUT) & (self.rank[works] != OPTIONAL), works)

    def missing(self, works: Ints) -> Ints:
        """The ranks of the unplaced works, in order."""
        return np.sort(self.rank[self.unplaced(works)])

    def score(self, works: Ints) -> tuple[list[int], float]:
        """Lower is better: what is left out, rank by rank, and then the cost."""
        return (-self.missing(works)).tolist(), round(self.total(works), 9)


def _reason(blocked: Flags) -> str:
    """Name the limit that is most often the only obstacle, or else most often one of several."""
    alone = (blocked & (blocked.sum(axis=0) == 1)).sum(axis=1)
    return REASONS[int(np.argmax(alone if alone.any() else blocked.sum(axis=1)))]
