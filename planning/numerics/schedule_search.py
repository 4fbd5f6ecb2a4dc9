"""The search for the best plan of one independent part of a case."""

import math
import time

import numpy as np

from planning.numerics.schedule_board import OPTIONAL, ORDINARY, OUT, Board, Floats, Ints
from planning.numerics.schedule_bound import Relaxed, relax
from planning.numerics.schedule_greedy import adopt, fill, offer
from planning.numerics.schedule_model import Model, build, caps_of, run

SMALL = 600  # options that go straight to HiGHS
LARGE = 8000  # options beyond which HiGHS can overrun its time limit by seconds
CARS = 25  # in a neighbourhood, at first
CHOICES = 6  # days that a neighbourhood offers each work, at first
PATIENCE = 12  # neighbourhoods without gain before they grow


class Search:
    """Improves the plan that is on the board, and never makes it worse."""

    def __init__(self, board: Board, works: Ints, gap: float) -> None:
        self.board, self.works, self.gap = board, works, gap
        self.options = np.flatnonzero(np.isin(board.work, works))
        self.bound = 0.0  # on board.total, for plans that leave out no more of any rank
        self.bounded = caps_of(board, works)  # the caps under which that was shown
        self.least: dict[int, int] = {}  # per rank: how many works must be left out
        self.random = np.random.default_rng(0)
        self.shares, self.regrets = np.zeros(len(board.work)), board.cost.copy()

    @property
    def full(self) -> bool:
        """Whether it is proven that no more work fits."""
        return not self._doubtful()

    @property
    def lower(self) -> float:
        """The bound, unless the plan has since traded work of one rank for another."""
        caps = caps_of(self.board, self.works)
        return self.bound if all(caps[rank] <= self.bounded[rank] for rank in caps) else 0.0

    @property
    def done(self) -> bool:
        return self.full and self.board.total(self.works) - self.lower <= self._allowance() + 2e-6

    def _allowance(self) -> float:
        """The gap in cost. It is a share of what the plan reports, without waiting work."""
        board, works = self.board, self.works
        waiting = works[(board.chosen[works] == OUT) & (board.rank[works] != OPTIONAL)]
        return self.gap * (board.total(works) - float(board.omission[waiting].sum()))

    def _doubtful(self) -> list[int]:
        caps = caps_of(self.board, self.works)
        return [rank for rank, cap in caps.items() if cap > self.least.get(rank, 0)]

    def _raise_bound(self, bound: float, caps: dict[int, int]) -> None:
        if bound >= self.lower:
            self.bound, self.bounded = bound, caps

    def _model(self, works: Ints, options: Ints, caps: dict[int, int]) -> Model:
        """The model of some works as if the part's other works were not there."""
        before = self.board.chosen[self.works]
        self.board.assign(self.works, OUT)
        model = build(self.board, works, options, caps)
        self.board.assign(self.works, before)
        return model

    def run(self, deadline: float) -> None:
        def after(share: float) -> float:
            now = time.monotonic()
            return now + share * (deadline - now)

        def going() -> bool:
            return time.monotonic() < deadline and not self.done

        if going() and not self.full:
            self._pack()
            self._fit(after(0.5 if len(self.options) <= SMALL else 0.25), LARGE // 2)
        if going() and len(self.options) <= SMALL:
            self._finish(self.options, after(0.8))
        if not going():
            return
        caps = caps_of(self.board, self.works)
        relaxed = self._relax(after(0.4))
        if going():
            self._round(after(0.5))
        cars, choices = CARS, CHOICES
        while going():
            self._improve(cars, choices, deadline if self.full else after(0.6))
            if going() and not self.full:
                self._fit(after(0.3), LARGE, bound_larger=True)
            if going() and caps != caps_of(self.board, self.works):
                caps = caps_of(self.board, self.works)
                relaxed = self._relax(after(0.5))
            # A better plan cannot take an option whose regret is more than the whole gap.
            room = self.board.total(self.works) - relaxed.bound
            useful = self.options[relaxed.regrets <= room + 1e-6]
            if going() and len(useful) <= LARGE and cars > CARS:
                self._finish(useful, after(0.7))
            cars, choices = min(cars + CARS // 2, 4 * CARS), min(choices + 2, 3 * CHOICES)

    def _pack(self) -> None:
        board, works = self.board, self.works
        before = board.chosen[works]
        board.assign(works, OUT)
        fill(board, works, soonest=True)
        packed = board.chosen[works]
        board.assign(works, before)
        offer(board, works, packed[packed != OUT])

    def _fit(self, deadline: float, largest: int, bound_larger: bool = False) -> None:
        """Leave out as little as possible, rank by rank. Later ranks have no say in earlier."""
        board = self.board
        for rank in caps_of(board, self.works):
            if rank not in self._doubtful():
                continue
            works = self.works[board.rank[self.works] <= rank]
            options = self.options[board.rank[board.work[self.options]] <= rank]
            if time.monotonic() >= deadline or (len(options) > largest and not bound_larger):
                return
            model = self._model(works, options, caps_of(board, works))
            count = model.on_omissions((board.rank[works] == rank).astype(float))
            if len(options) > largest:
                bound = relax(model, count, deadline).bound
            else:
                answer = run(model, count, deadline, 0.0)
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
        answer = run(model, model.costs, deadline, self._allowance() / total if total else 0.0)
        if answer.options is not None:
            offer(board, works, answer.options)
            self._raise_bound(min(answer.bound, total), caps)

    def _relax(self, deadline: float) -> Relaxed:
        caps = caps_of(self.board, self.works)
        model = self._model(self.works, self.options, caps)
        relaxed = relax(model, model.costs, deadline)
        self._raise_bound(relaxed.bound, caps)
        self.shares[self.options], self.regrets[self.options] = relaxed.shares, relaxed.regrets
        return relaxed

    def _penalties(self, model: Model) -> Floats:
        """Steers a neighbourhood towards fitting work in. Its result is judged without this."""
        ranks = self.board.rank[model.works]
        weights = np.select([ranks == OPTIONAL, ranks == ORDINARY], [0.0, 1.0], 4.0)
        return model.on_omissions(weights * 10 * max(model.costs.max(), 1.0))

    def _shortlist(self, works: Ints, choices: int) -> Ints:
        """Each work's most promising options, and those on which its car is now visited."""
        board, before = self.board, self.board.chosen[works]
        visited = board.begun > 0
        board.assign(works, OUT)
        lists = []
        for work, chosen in zip(works, before, strict=True):
            options = board.openings(work)
            promise = np.argsort(self.regrets[options] - self.shares[options], kind="stable")
            keep = visited[board.car[work], board.day[options]]
            keep[promise[:choices]] = True
            if chosen == OUT and board.rank[work] != OPTIONAL:
                keep[self.random.permutation(len(options))[: 3 * choices]] = True
            lists.append(options[keep])
        return np.concatenate(lists)

    def _round(self, deadline: float) -> None:
        """Start afresh from the fractional plan, its most decided works first."""
        board, options = self.board, self.options
        order = options[np.argsort(-self.shares[options], kind="stable")]
        offer(board, self.works, order[self.shares[order] > 0.1])

    def _improve(self, cars: int, choices: int, deadline: float) -> None:
        """Solve a few competing cars at a time, until that stops paying."""
        board, idle = self.board, 0
        while idle < PATIENCE and time.monotonic() < deadline and not self.done:
            works = self._neighbourhood(cars)
            before, caps = board.chosen[works], caps_of(board, works)
            options = self._shortlist(works, choices)
            model = build(board, works, options, caps)
            board.assign(works, before)
            penalties = self._penalties(model) if any(caps.values()) else 0.0
            answer = run(model, model.costs + penalties, deadline, 1e-4, nodes=1)
            gained = answer.options is not None and offer(board, works, answer.options)
            idle = 0 if gained else idle + 1

    def _neighbourhood(self, count: int) -> Ints:
        """All the work of cars that want the same shop or fleet at about the same time."""
        board, works, random = self.board, self.works, self.random
        chosen, cars = board.chosen[works], board.car[works]
        missing = np.flatnonzero((chosen == OUT) & (board.rank[works] != OPTIONAL))
        pool = missing if len(missing) and random.random() < 0.5 else np.arange(len(works))
        seed = random.choice(pool)
        some_option = random.integers(board.first[works], board.first[works + 1])
        days = board.day[np.where(chosen == OUT, some_option, chosen)]
        group = board.shop if random.random() < 0.7 else board.fleet
        distance = abs(days - days[seed]) + random.exponential(4, len(works))
        distance += board.horizon * (group[cars] != group[cars[seed]])
        distance[seed] = -1
        ordered = cars[np.argsort(distance)]
        nearest = ordered[np.sort(np.unique(ordered, return_index=True)[1])][:count]
        return works[np.isin(cars, nearest)]
