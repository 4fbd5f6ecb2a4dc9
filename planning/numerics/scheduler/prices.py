"""A bound from pricing each day's capacity and letting every car plan for itself.

In the linear relaxation a visit that is too big for any day can be spread thinly over several.
Here each car takes whole visits, so the bound is higher, and the prices guide the search better.
"""

from contextlib import suppress

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.sparse import csr_array, vstack

from planning.numerics.scheduler.board import SLACK, Board, Floats, Ints
from planning.numerics.scheduler.visits import TOGETHER, partition, visits_of

STEPS = 50  # evaluations for each softness
ENTRIES = 2_000_000  # of visit and day, over all cars


def piece_size(board: Board, works: Ints) -> int:
    """Return how many of a car's works to group exactly. A car with more is split in pieces."""
    counts = np.unique(board.car[works], return_counts=True)[1]
    for size in range(TOGETHER, 1, -1):
        pieces = np.ceil(counts / size)
        if (pieces * 2 ** (counts / pieces)).sum() * board.horizon <= ENTRIES:
            return size
    return 1


class Market:
    """Finds prices for each day's capacity. Take the works off the board before creating it."""

    def __init__(self, board: Board, works: Ints, omission: Floats) -> None:
        self.clock = board.clock
        self.shapes = [left.shape for left in (board.hours, board.bays, board.spare)]
        left = np.concatenate([board.hours.ravel(), board.bays.ravel(), board.spare.ravel()])
        self.limited, self.left = np.isfinite(left), np.where(np.isfinite(left), left, 0)
        self.typical = max(float(board.withdrawal[board.car[works]].mean()), 1.0)
        self.scale = np.ones(len(left))  # makes an hour's price comparable with a bay's
        self.scale[: board.hours.size] = 1 / max(3 * float(board.rate[works].mean()), 1e-3)
        self.pieces: list[tuple[int, int, list[float]]] = []  # its visits, its omissions
        self.costs: list[Floats] = []
        self.uses: list[csr_array] = []
        self.sizes: list[int] = []  # per visit: its starts
        size = piece_size(board, works)
        for car in np.unique(board.car[works]):
            own = works[board.car[works] == car]
            own = own[np.argsort(-board.length[own], kind="stable")]
            pieces = np.array_split(own, -(-len(own) // size))
            for number, piece in enumerate(pieces):
                first = len(self.sizes)
                self._add(board, piece, 1 / len(pieces), counted=number == 0)
                self.pieces.append((first, len(self.sizes), omission[piece].tolist()))
        self.cost, self.use = np.concatenate(self.costs), vstack(self.uses, format="csr")
        self.edges = np.cumsum([0, *self.sizes])
        self.possible = np.flatnonzero(self.sizes)

    def _add(self, board: Board, works: Ints, share: float, counted: bool) -> None:
        """List the cost and the use of capacity of each visit on each day that can take it."""
        car, width = board.car[works[0]], board.horizon + 1
        shop, visits = board.shop[car], visits_of(board, tuple((work,) for work in works))
        fits = (visits.hours[:, :, None] <= board.hours[shop][visits.spans] + SLACK).all(axis=1)
        fits &= np.isfinite(visits.costs)
        visit, start = np.nonzero(fits)
        days = visits.spans.T[start]
        withdrawal = share * board.withdrawal[car] * (board.begun[car][days[:, 0]] == 0)
        holds = visits.holds[visit] * (board.held[car][days] == 0) * counted
        if board.length[works[0]] > 1:
            # Stays may overlap and then share a bay. Counting only the longest is safe.
            holds[visit % 2 == 1] = 0
        uses = np.hstack([visits.hours[visit], holds, holds])
        firsts = (shop, len(board.hours) + shop, 2 * len(board.hours) + board.fleet[car])
        cells = np.hstack([first * width + days for first in firsts])
        used = uses > 0
        rows = np.append(0, used.sum(axis=1).cumsum())
        self.uses.append(csr_array((uses[used], cells[used], rows), (len(visit), len(self.left))))
        self.costs.append(visits.costs[visit, start] + withdrawal)
        self.sizes += fits.sum(axis=1).tolist()

    def _value(self, prices: Floats, softness: float) -> tuple[float, Floats]:
        """The bound at these prices, and its gradient.

        With softness, a visit spreads over its cheapest days, which smooths the function.
        """
        costs, firsts = self.cost + self.use @ prices, self.edges[self.possible]
        cheapest, sizes = np.full(len(self.sizes), np.inf), np.diff(self.edges)
        cheapest[self.possible] = np.minimum.reduceat(costs, firsts)
        weights, sums = np.zeros(len(costs)), np.ones(len(cheapest))
        if softness:
            weights = np.exp(np.maximum((np.repeat(cheapest, sizes) - costs) / softness, -50))
            sums[self.possible] = np.add.reduceat(weights, firsts)
        values = (cheapest - softness * np.log(sums)).tolist()
        total, taken = -float((prices * self.left).sum()), np.zeros(len(cheapest))
        for first, end, omissions in self.pieces:
            cost, groups = partition(values[first:end], omissions)
            total += cost
            for group in groups:
                taken[first + group - 1] = 1
        return total, (weights * np.repeat(taken / sums, sizes)) @ self.use - self.left

    def settle(self, start: list[Floats], deadline: float) -> tuple[float, list[Floats]]:
        """Raise the bound from the given prices of hours, bays and spare vehicles."""
        prices = np.concatenate([each.ravel() for each in start]) * self.limited
        best = (self._value(prices, 0)[0], prices)
        for softness in (3e-3 * self.typical, 5e-4 * self.typical):
            prices = self._climb(prices, softness, deadline)
            best = max(best, (self._value(prices, 0)[0], prices), key=lambda each: each[0])
        ends = np.cumsum([rows * days for rows, days in self.shapes])
        tables = zip(np.split(best[1], ends[:-1]), self.shapes, strict=True)
        return best[0], [table.reshape(shape) for table, shape in tables]

    def _climb(self, prices: Floats, softness: float, deadline: float) -> Floats:
        best, scale = (-np.inf, prices), self.scale * softness

        def loss(scaled: Floats) -> tuple[float, Floats]:
            nonlocal best
            if self.clock.now() >= deadline:
                raise TimeoutError
            value, slope = self._value(scaled * scale, softness)
            best = max(best, (value, scaled * scale), key=lambda each: each[0])
            return -value / softness, -slope * self.scale

        limits = Bounds(0, np.where(self.limited, np.inf, 0))
        with suppress(TimeoutError):
            minimize(
                loss,
                prices / scale,
                jac=True,
                method="L-BFGS-B",
                bounds=limits,
                options={"maxfun": STEPS, "ftol": 1e-8},
            )
        return best[1]
