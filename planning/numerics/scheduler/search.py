"""The search for the best plan of one independent part of a case."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from planning.numerics.scheduler.board import OPTIONAL, OUT, Board, Ints
from planning.numerics.scheduler.greedy import fill, offer
from planning.numerics.scheduler.integer_programme import Model, build, caps_of, run
from planning.numerics.scheduler.local_search import Moves
from planning.numerics.scheduler.lower_bound import relax
from planning.numerics.scheduler.prices import Market, piece_size

SMALL = 600  # options that go straight to HiGHS
LARGE = 6000  # options beyond which HiGHS can overrun its time limit by seconds
PATIENCE = 10  # shake-ups for each shop without a gain, before HiGHS has its turn


class Search:
    """Improves the plan that is on the board, and never makes it worse.

    `pace` is the time for each option that a step which cannot be interrupted may take.
    """

    def __init__(self, board: Board, works: Ints, gap: float, pace: float) -> None:
        self.board, self.works, self.gap, self.clock = board, works, gap, board.clock
        self.options = np.flatnonzero(np.isin(board.work, works))
        self.pause = pace * len(self.options)
        self.bound = 0.0  # on board.total, for plans that leave out no more of any rank
        self.bounded = caps_of(board, works)  # the caps under which that was shown
        self.least: dict[int, int] = {}  # per rank: how many works must be left out
        self.random = np.random.default_rng(0)
        self.prices = [np.zeros_like(left) for left in (board.hours, board.bays, board.spare)]
        self.priced: dict[int, int] | None = None  # the caps under which those were found
        self.floors = np.zeros(len(self.options))  # the least total of a plan with each option
        self.shaken = False

    @property
    def full(self) -> bool:
        """Whether it is proven that no more work fits."""
        return not self._doubtful()

    @property
    def lower(self) -> float:
        """The lower bound on cost, or 0 if the plan now leaves out more work of some rank."""
        caps = caps_of(self.board, self.works)
        return self.bound if all(caps[rank] <= self.bounded[rank] for rank in caps) else 0.0

    @property
    def done(self) -> bool:
        return self.full and self.board.total(self.works) - self.lower <= self._allowance() + 2e-6

    def _allowance(self) -> float:
        """Turn the permitted gap into a cost. Work that is left out does not count towards it."""
        board, works = self.board, self.works
        return self.gap * (board.total(works) - float(board.omission[board.unplaced(works)].sum()))

    def _doubtful(self) -> list[int]:
        caps = caps_of(self.board, self.works)
        return [rank for rank, cap in caps.items() if cap > self.least.get(rank, 0)]

    def _raise_bound(self, bound: float, caps: dict[int, int]) -> None:
        if bound >= self.lower:
            self.bound, self.bounded = bound, caps

    @contextmanager
    def _lifted(self) -> Iterator[None]:
        """Take the part's plan off the board for a while."""
        before = self.board.chosen[self.works]
        self.board.assign(self.works, OUT)
        yield
        self.board.assign(self.works, before)

    def _model(self, works: Ints, options: Ints, caps: dict[int, int]) -> Model:
        with self._lifted():
            return build(self.board, works, options, caps)

    def run(self, deadline: float) -> None:
        def after(share: float) -> float:
            now = self.clock.now()
            return now + share * (deadline - now)

        def going(pauses: int = 0) -> bool:
            return self.clock.now() + pauses * self.pause < deadline and not self.done

        if len(self.options) <= SMALL:
            if going() and not self.full:
                self._fit(after(0.5))
            if going():
                self._finish(self.options, after(0.7))
        while going():
            if going(4) and self.priced != caps_of(self.board, self.works):
                self._price(after(0.4))
            if going():
                self._improve(after(0.5), deadline)
            if going(2) and not self.full:
                self._fit(after(0.3))
            if going() and self.priced == caps_of(self.board, self.works):
                useful = self.options[self.floors <= self.board.total(self.works) + 1e-6]
                if len(useful) <= LARGE:
                    self._finish(useful, after(0.5))

    def _pack(self) -> None:
        board, works = self.board, self.works
        with self._lifted():
            fill(board, works, soonest=True)
            packed = board.chosen[works]
        offer(board, works, packed[packed != OUT])

    def _fit(self, deadline: float) -> None:
        """Leave out as little work as possible, taking the most urgent rank first."""
        board = self.board
        self._pack()
        for rank in caps_of(board, self.works):
            if rank not in self._doubtful():
                continue
            works = self.works[board.rank[self.works] <= rank]
            options = self.options[board.rank[board.work[self.options]] <= rank]
            if self.clock.now() >= deadline:
                return
            model = self._model(works, options, caps_of(board, works))
            count = model.on_omissions((board.rank[works] == rank).astype(float))
            if len(options) > LARGE:
                bound = relax(model, count, deadline, 15, self.clock).bound
            else:
                answer = run(model, count, deadline, 0.0, self.clock)
                bound = answer.bound
                if answer.options is not None:
                    offer(board, self.works, answer.options)
            # This holds under the earlier ranks' caps, so it lasts only if those are final.
            if min(self._doubtful(), default=rank) >= rank:
                self.least[rank] = max(self.least.get(rank, 0), math.ceil(bound - 1e-4))

    def _finish(self, options: Ints, deadline: float) -> None:
        """Give HiGHS the whole part, with every option that a better plan could take."""
        board, works = self.board, self.works
        caps, total = caps_of(board, works), board.total(works)
        model = self._model(works, options, caps)
        gap = self._allowance() / total if total else 0.0
        answer = run(model, model.costs, deadline, gap, self.clock)
        if answer.options is not None:
            offer(board, works, answer.options)
            self._raise_bound(min(answer.bound, total), caps)

    def _price(self, deadline: float) -> None:
        """Find prices for each day's capacity, and with them the bound."""
        board, works, caps = self.board, self.works, caps_of(self.board, self.works)
        hopeful = self.priced is None and not self.full
        model = self._model(works, self.options, {} if hopeful else caps)
        costs, omission, refund = model.costs, board.omission.copy(), 0.0
        if hopeful:
            # The baseline's omissions are usually avoidable, so price a plan that has none. It
            # pays no penalty, and the bound holds for it.
            caps, penalties = dict.fromkeys(caps, 0), 10 * costs.max() * (board.rank != OPTIONAL)
            costs, omission = costs + model.on_omissions(penalties[works]), omission + penalties
        # Where every car is planned exactly, the relaxation need only give a start.
        exact = np.bincount(board.car[works]).max() <= piece_size(board, works)
        halfway = (self.clock.now() + deadline) / 2
        relaxed = relax(model, costs, halfway, 6 if exact else 30, self.clock)
        self._raise_bound(relaxed.bound, caps)
        self.priced, self.floors = caps, relaxed.bound + relaxed.regrets
        self.shaken = False
        self.prices = [np.zeros_like(table) for table in self.prices]
        for table, (rows, cells) in zip(self.prices, model.shared, strict=True):
            table.flat[cells] = relaxed.prices[rows]
        if self.clock.now() + self.pause >= deadline:
            return

        # The caps are priced too: each omission pays, and those that are allowed are refunded.
        for row, (rank, cap) in enumerate(() if hopeful else caps.items(), len(works)):
            price = float(relaxed.prices[row])
            omission[board.rank == rank] += price if cap else price + 1e3 * costs.max()
            refund += price * cap
        with self._lifted():
            market = Market(board, works, omission)
        bound, prices = market.settle(self.prices, deadline)
        if bound - refund > relaxed.bound:
            self.prices = prices
            self._raise_bound(bound - refund, caps)

    def _improve(self, until: float, deadline: float) -> None:
        """Replan a few weeks of one depot at a time, until that brings no more gains.

        If more work might still fit, stop at `until`, so that `_fit` has time to find out.
        """
        board, random, was_full = self.board, self.random, self.full
        moves, idle = Moves(board, self.works, self.prices, random), 0
        shop = board.shop[board.car[self.works]]
        shops = np.unique(shop)
        # The more that spare vehicles are worth, the more often shops must give way to each other.
        hours, bays, spare = (float(table.sum()) for table in self.prices)
        others = hours * float(board.rate[self.works].mean()) + bays
        jointly = 0.5 * spare / (spare + others + 1e-9) + (0.02 if was_full else 0.05)
        while idle < PATIENCE * len(shops) and not self.done:
            if self.clock.now() >= (deadline if self.full else until):
                return
            width = int(random.integers(7, 15))
            first = int(random.integers(-width // 2, max(board.horizon - width // 2, 1)))
            days = slice(max(first, 0), first + width)
            some = random.permutation(shops)[: 4 if random.random() < jointly else 1]
            works = self.works[np.isin(shop, some)]
            hopefuls = random.permutation(board.unplaced(works))
            hopefuls = hopefuls[: random.integers(4) if self.full else random.integers(8)]
            if not self.shaken:
                works, days, hopefuls = self.works, slice(None), board.unplaced(self.works)
            self.shaken = True
            gained = offer(board, works, moves.propose(works, days, hopefuls, deadline))
            idle = 0 if gained else idle + 1
            if self.full and not was_full and self.priced != caps_of(board, self.works):
                return  # the prices were for a plan that left more out
