"""Exchanges of visits between days, which repack a full shop without splitting any visit.

The shop's open days are cut into equal windows, and a random bundle of visits is lifted out of
each. Putting one bundle back into each window is an assignment problem, so every chain of
exchanges between the windows is searched at once.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

from planning.numerics.scheduler.board import Board, Floats, Ints

NEVER = 1e30  # the cost of a day that is not allowed
WIDE = 0.3  # the share of exchanges whose windows are wider than a day


class Swaps:
    """The visits that one shop's placed works make. A *slot* counts the shop's open days."""

    def __init__(self, board: Board, works: Ints, prices: list[Floats], fines: list[Floats]):
        self.board, self.works = board, works
        shop = board.shop[board.car[works[0]]]
        self.opened = opened = board.opened[shop]
        stay, width = np.arange(board.length[works].max(initial=1)), board.horizon + 1
        days = np.append(opened, [board.horizon] * len(stay))  # per slot

        cells = board.car[works] * width + board.day[board.chosen[works]]
        cells, self.visit = np.unique(cells, return_inverse=True)
        car, self.slot = cells // width, opened.searchsorted(cells % width)
        member = csr_array(
            (np.ones(len(works)), (self.visit, np.arange(len(works)))), (len(car), len(works))
        )
        inside = stay < board.length[works, None]
        holds = np.minimum(member @ inside, 1)
        self.length = holds.sum(axis=1)

        # The limits, in order: hours, bays, and the spare vehicles of each fleet.
        fleets = np.unique(board.fleet[car])

        def by_slot(tables: list[Floats]) -> Floats:
            return np.vstack([tables[0][shop], tables[1][shop], tables[2][fleets]]).T.take(days, 0)

        self.left = np.minimum(by_slot([board.hours, board.bays, board.spare]), 1e9)
        self.fines = by_slot(fines)
        own = holds[:, :, None] * (board.fleet[car, None, None] == fleets)
        hours = member @ (inside * board.rate[works, None])
        self.use = np.dstack([hours, holds, own])  # visit × day of the stay × limit

        self.costs = member @ np.minimum(board.daily[works][:, opened], NEVER)  # visit × slot
        self.costs -= board.withdrawal[car, None] * board.prepaid[car][:, opened]
        priced = by_slot(prices)
        for day in stay:
            self.costs += self.use[:, day] @ priced[day : day + len(opened)].T

    def shuffle(self, times: int, random: np.random.Generator) -> None:
        """Lower cost plus fines by some exchanges, and put the result on the board."""
        before, longest = self.slot.copy(), self.use.shape[1]
        for _ in range(times):
            width = int(random.integers(1, longest + 1)) if random.random() < WIDE else 1
            self._exchange(width, int(random.integers(width)), random)
        moved = (self.slot != before)[self.visit]
        days = self.opened[self.slot[self.visit[moved]]]
        for work, day in zip(self.works[moved].tolist(), days.tolist(), strict=True):
            self.board.put(work, self.board.option(work, day))

    def _exchange(self, width: int, offset: int, random: np.random.Generator) -> None:
        count = (len(self.opened) - offset) // width
        window, place = np.divmod(self.slot - offset, width)
        lifted = (window >= 0) & (window < count) & (place + self.length <= width)
        visits = np.flatnonzero(lifted & (random.random(len(lifted)) < random.uniform(0.3, 0.8)))
        if count < 2 or not len(visits):
            return
        window, place = window[visits], place[visits]

        def by_window(rows: Floats) -> Floats:
            """Not a matrix product, whose threads would stall on a busy machine."""
            size = rows.shape[1]
            cells = (window[:, None] * size + np.arange(size)).ravel()
            sums = np.bincount(cells, rows.ravel(), count * size)
            return np.asarray(sums, float).reshape(count, size)

        use = np.zeros((len(visits), 2 * width, self.use.shape[2]))
        days = place[:, None] + np.arange(width)
        use[np.arange(len(visits))[:, None], days] = self.use[visits, :width]
        bundles = by_window(use[:, :width].reshape(len(visits), -1))
        slots = slice(offset, offset + count * width)
        room = self.left[slots].reshape(count, -1) + bundles
        fines = self.fines[slots].reshape(count, -1)

        starts = offset + width * np.arange(count)
        costs = by_window(self.costs[visits[:, None], starts + place[:, None]])
        for limit in np.flatnonzero(bundles.max(axis=0) > room.min(axis=0)):
            costs += np.maximum(bundles[:, limit, None] - room[:, limit], 0) * fines[:, limit]
        target = linear_sum_assignment(costs)[1]
        self.slot[visits] = starts[target[window]] + place
        room[target] -= bundles
        self.left[slots] = room.reshape(count * width, -1)
