"""Local search that replans one car at a time, and lets days overfill at a fine.

A full depot leaves no room to move one visit without another. So cars may push in on a few days,
and the fine on each overfull day then rises until others give way.
"""

import numpy as np

from planning.numerics.scheduler.board import OPTIONAL, ORDINARY, OUT, SLACK, Board, Floats, Ints
from planning.numerics.scheduler.swaps import Swaps
from planning.numerics.scheduler.visits import TOGETHER, Items, Visits, partition, visits_of

ROUNDS = 60  # of rising fines, before whatever does not fit is dropped
RISE = 1.5
PAID = 0.75  # the share of a day's price that all use pays; overfilling also pays the rest
LEAST = 0.05  # the smallest fine, as a share of a typical work's cost
FIRM = 20.0  # how much higher fines start outside the days that are shaken up
BYSTANDERS = 0.15  # the share of cars that are replanned in a round without being in the way
EXCHANGES = 12  # per shop and round


class Moves:
    """Proposes better plans. Each price and fine has three tables: hours, bays and spares."""

    def __init__(
        self, board: Board, works: Ints, prices: list[Floats], random: np.random.Generator
    ) -> None:
        self.board, self.values, self.random = board, prices, random
        self.cars: dict[int, list[int]] = {}
        for work in works.tolist():
            self.cars.setdefault(int(board.car[work]), []).append(work)
        typical = max(board.total(works) / len(works), 1e-3)
        floors = (typical / max(float(board.rate[works].mean()), 1e-3), typical, typical)
        self.lowest = [(1 - PAID) * p + LEAST * f for p, f in zip(prices, floors, strict=True)]
        self.dearest = 10 * max(board.cost.max(), board.withdrawal.max(), board.omission.max(), 1)
        self.known: dict[Items, tuple[Visits, Floats]] = {}
        self.prices, self.fines, self.omission = prices, self.lowest, board.omission

    def propose(self, works: Ints, days: slice, hopefuls: Ints, deadline: float) -> Ints:
        """Replan the given days, and return the new options. The board is left unchanged.

        `works` must be all the works of some depots. Of the work that is left out for lack of
        room, only that in `hopefuls` is tried again.
        """
        board, random, kept = self.board, self.random, self.board.chosen[works]
        # Stand-ins for the ranks. The proposal is judged without them.
        legal = np.where(board.chosen == OUT, 4.0, 100.0)
        weights = np.select([board.rank == OPTIONAL, board.rank == ORDINARY], [0.0, 1.0], legal)
        self.omission = board.omission + self.dearest * weights
        self.omission[np.setdiff1d(board.unplaced(works), hopefuls)] = -1
        self.prices = [PAID * each for each in self.values]
        self.fines = [FIRM * each for each in self.lowest]
        for fines, lowest in zip(self.fines, self.lowest, strict=True):
            fines[:, days] = lowest[:, days]

        cars = moving = np.unique(board.car[works])
        shop, fleet = board.shop[cars], board.fleet[cars]
        for _ in range(ROUNDS):
            self._sweep(moving, deadline, loyal=True)
            for each in np.unique(board.shop[moving]):
                own = works[(board.shop[board.car[works]] == each) & (board.chosen[works] != OUT)]
                if len(own) and self.board.clock.now() < deadline:
                    Swaps(board, own, self.prices, self.fines).shuffle(EXCHANGES, random)
            over = [left < -SLACK for left in (board.hours, board.bays, board.spare)]
            crowded = ((over[0] | over[1])[shop] | over[2][fleet]) & (board.held[cars] > 0)
            if not crowded.any() or self.board.clock.now() >= deadline:
                break
            moving = cars[crowded.any(axis=1) | (random.random(len(cars)) < BYSTANDERS)]
            for fines, cells in zip(self.fines, over, strict=True):
                fines[cells] *= RISE

        # Take up the room that is left, at true costs.
        self.prices = [np.zeros_like(each) for each in self.prices]
        self.fines = [np.full_like(each, 1e6 * self.dearest) for each in self.fines]
        self._sweep(cars, deadline, loyal=False)
        found = board.chosen[works]
        board.assign(works, kept)
        return np.compress(found != OUT, found)

    def _sweep(self, cars: Ints, deadline: float, loyal: bool) -> None:
        for car in self.random.permutation(cars).tolist():
            if self.board.clock.now() < deadline:
                self._replan(car, self._items(car), loyal)

    def _items(self, car: int) -> Items:
        """The car's works, or if they are many, a few successive visits split up at random."""
        board, works, random = self.board, self.cars[car], self.random
        if len(works) <= TOGETHER:
            return tuple((work,) for work in works)
        visits: dict[float, list[int]] = {}
        for work in random.permutation(works).tolist():
            if board.chosen[work] == OUT:
                option = random.integers(board.first[work], board.first[work + 1])
                visits[board.day[option] + random.random()] = [work]
            else:
                visits.setdefault(board.day[board.chosen[work]], []).append(work)
        count = TOGETHER // 2 + 1
        first = random.integers(max(len(visits) - count, 0) + 1)
        items = [visits[day] for day in sorted(visits)[first : first + count]]
        while len(items) < TOGETHER - 1 and (bundles := [each for each in items if len(each) > 1]):
            items.append([bundles[random.integers(len(bundles))].pop()])
        return tuple(map(tuple, items))

    def _visits(self, car: int, items: Items) -> tuple[Visits, Floats]:
        """Return the possible visits, and each one's cost at full prices on its cheapest day."""
        if items in self.known:
            return self.known[items]
        board, visits = self.board, visits_of(self.board, items)
        shop, spans, (hours, bays, spare) = board.shop[car], visits.spans, self.values
        ideal = visits.costs + board.withdrawal[car] * ~board.prepaid[car][spans[0]]
        ideal += visits.hours @ hours[shop][spans]
        ideal += visits.holds @ (bays[shop] + spare[board.fleet[car]])[spans]
        ideal[(visits.hours[:, :, None] > board.staffed[shop][spans] + SLACK).any(axis=1)] = np.inf
        found = visits, ideal.min(axis=1)
        if len(self.cars[car]) <= TOGETHER:
            self.known[items] = found
        return found

    def _replan(self, car: int, items: Items, loyal: bool) -> None:
        """Give the items their cheapest grouping into visits, and each visit its cheapest day.

        With `loyal`, a grouping is judged by the mean of its costs with and without fines. A
        temporary fine then tends to move a good visit instead of splitting it.
        """
        board, (visits, ideal) = self.board, self._visits(car, items)
        for item in items:
            for work in item:
                board.put(work, OUT)
        shop, fleet, spans = board.shop[car], board.fleet[car], visits.spans
        hour_price, bay_price, spare_price = self.prices
        hour_fine, bay_fine, spare_fine = self.fines
        out = bay_price[shop] + bay_fine[shop] * (board.bays[shop] < 1)
        out += spare_price[fleet] + spare_fine[fleet] * (board.spare[fleet] < 1)
        out *= board.held[car] == 0
        room = np.maximum(board.hours[shop], 0) + SLACK
        excess = np.maximum(visits.hours[:, :, None] - room[spans], 0)
        costs = visits.costs + np.einsum("vds,ds->vs", excess, hour_fine[shop][spans])
        costs += visits.holds @ out[spans] + visits.hours @ hour_price[shop][spans]
        costs += board.withdrawal[car] * (board.begun[car][spans[0]] == 0)
        cheapest = (costs.min(axis=1) + ideal) / 2 if loyal else costs.min(axis=1)
        omissions = [float(sum(self.omission[work] for work in item)) for item in items]

        taken: set[int] = set()
        clashing: list[tuple[int, ...]] = []
        for group in partition(cheapest.tolist(), omissions)[1]:
            members = [item for bit, item in enumerate(items) if group >> bit & 1]
            start = costs[group - 1].argmin()
            days = set(spans[visits.holds[group - 1] > 0, start].tolist()) - {board.horizon}
            if days & taken:
                clashing += members  # it was priced without the visits just placed
                continue
            taken |= days
            for item in members:
                for work in item:
                    board.put(work, board.option(work, spans[0, start]))
        if clashing:
            self._replan(car, tuple(sorted(clashing)), loyal)
