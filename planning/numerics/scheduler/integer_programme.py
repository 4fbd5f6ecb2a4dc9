"""The integer programme for some works, with the rest of the board held still."""

import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from planning.numerics.scheduler.board import OPTIONAL, SLACK, Board, Floats, Ints
from planning.numerics.scheduler.clocks import SECONDS, Clock

_STDOUT = threading.Lock()


@dataclass(frozen=True)
class Model:
    """All variables lie in [0, 1]: the options, each work's omission, visits, days out.

    The first rows, one per work, are equalities. The others are upper limits, caps first.
    """

    works: Ints
    options: Ints
    costs: Floats
    matrix: csr_array
    limits: Floats
    shared: list[tuple[Ints, Ints]]  # for hours, bays and spare vehicles: rows, and their cells

    def on_omissions(self, values: Floats) -> Floats:
        """An objective that charges only for leaving each work out."""
        costs = np.zeros_like(self.costs)
        costs[len(self.options) : len(self.options) + len(self.works)] = values
        return costs


@dataclass(frozen=True)
class Answer:
    options: Ints | None  # None where no plan was found
    bound: float


class _Rows:
    def __init__(self) -> None:
        self.entries: list[tuple[Ints, Ints, Floats]] = []
        self.limits: list[Floats] = []
        self.shared: list[tuple[Ints, Ints]] = []

    def add(self, limits: Floats, *terms: tuple[Ints, Ints, Floats | float]) -> None:
        """Append rows. Each term gives rows counted from the first of them, columns and values."""
        start = sum(map(len, self.limits))
        for rows, columns, values in terms:
            self.entries.append((start + rows, columns, np.broadcast_to(values, rows.shape)))
        self.limits.append(limits)

    def share(self, left: Floats, cells: Ints, columns: Ints, use: Floats) -> None:
        """Share out what is left of a daily limit, in the cells where it could run short."""
        tight = np.bincount(cells, use, left.size)[cells] > left.ravel()[cells]
        cells, rows = np.unique(cells[tight], return_inverse=True)
        self.shared.append((sum(map(len, self.limits)) + np.arange(len(cells)), cells))
        self.add(left.ravel()[cells], (rows, columns[tight], use[tight]))

    def at_most(self, groups: Ints, columns: Ints, ceilings: Ints) -> None:
        """Each group's columns add up to no more than the column that is its ceiling."""
        _, first, rows = np.unique(groups, return_index=True, return_inverse=True)
        each = np.arange(len(first))
        self.add(np.zeros(len(first)), (rows, columns, 1.0), (each, ceilings[first], -1.0))


def build(board: Board, works: Ints, options: Ints, caps: Mapping[int, int]) -> Model:
    """`works` are off the board; they and `options` are sorted.

    `caps` says how many works of a rank may be left out.
    """
    width, rows = board.horizon + 1, _Rows()
    owner, columns = board.work[options], np.arange(len(options))
    omissions = len(options) + np.arange(len(works))
    rows.add(
        np.ones(len(works)),
        (np.searchsorted(works, owner), columns, 1.0),
        (np.arange(len(works)), omissions, 1.0),
    )
    for rank, cap in caps.items():
        capped = omissions[board.rank[works] == rank]
        rows.add(np.array([float(cap)]), (np.zeros_like(capped), capped, 1.0))

    # One entry for each day that each option occupies. A cell is a car on a day.
    edges = np.append(np.searchsorted(owner, works), len(options))
    spans = [
        board.spans[work][options[start:end] - board.first[work]]
        for work, start, end in zip(works, edges, edges[1:], strict=False)
    ]
    length = np.repeat([span.shape[1] for span in spans], np.diff(edges))
    column, day = np.repeat(columns, length), np.concatenate([span.ravel() for span in spans])
    column, day = column[day < board.horizon], day[day < board.horizon]
    work = owner[column]
    cell = board.car[work] * width + day
    shop_day = board.shop[board.car[work]] * width + day
    rows.share(board.hours + SLACK, shop_day, column, board.rate[work])

    # A row for each option, rather than one for each visit, keeps the relaxation tight.
    start = board.car[owner] * width + board.day[options]
    unpaid = board.begun.ravel()[start] == 0
    visits, visit = np.unique(start[unpaid], return_inverse=True)
    first_visit = len(options) + len(works)
    rows.at_most(columns[unpaid], columns[unpaid], first_visit + visit)

    # Where no work can run on into a day, the visit itself says that the car is out.
    running = board.held.ravel() == 0
    stays = np.unique(cell[(day != board.day[options[column]]) & running[cell]])
    first_stay = first_visit + len(visits)
    long = (length[column] > 1) & np.isin(cell, stays)
    rows.at_most(
        (work * width + day)[long], column[long], first_stay + np.searchsorted(stays, cell[long])
    )
    both = np.isin(visits, stays)
    inner = first_visit + np.flatnonzero(both)
    rows.at_most(inner, inner, first_stay + np.searchsorted(stays, visits[both]))

    alone = np.flatnonzero(~both & running[visits])
    out = np.concatenate([first_visit + alone, first_stay + np.arange(len(stays))])
    car, day = np.divmod(np.concatenate([visits[alone], stays]), width)
    rows.share(board.bays, board.shop[car] * width + day, out, np.ones(len(out)))
    rows.share(board.spare, board.fleet[car] * width + day, out, np.ones(len(out)))

    paid = (board.cost[options], board.omission[works], board.withdrawal[visits // width])
    costs, limits = np.concatenate([*paid, np.zeros(len(stays))]), np.concatenate(rows.limits)
    row, column, value = (np.concatenate(each) for each in zip(*rows.entries, strict=True))
    matrix = csr_array((value, (row, column)), shape=(len(limits), len(costs)))
    return Model(works, options, costs, matrix, limits, rows.shared)


def caps_of(board: Board, works: Ints) -> dict[int, int]:
    """The caps under which a plan leaves out no more than the one on the board."""
    missing = board.missing(works)
    ranks = np.unique(board.rank[works])
    return {int(rank): int((missing == rank).sum()) for rank in ranks[ranks != OPTIONAL]}


@contextmanager
def _silence() -> Iterator[None]:
    """HiGHS 1.12 writes a debugging line to standard output whatever its options say."""
    with _STDOUT, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        saved = None
        with suppress(OSError):  # a service may have no standard output
            saved = os.dup(1)
            os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            if saved is not None:
                os.dup2(saved, 1)
                os.close(saved)


def run(model: Model, costs: Floats, deadline: float, gap: float, clock: Clock = SECONDS) -> Answer:
    """Minimise `costs` with HiGHS, to within the gap or until the clock reaches the deadline."""
    lower = np.full(len(model.limits), -np.inf)
    lower[: len(model.works)] = 1
    with _silence():
        if (left := deadline - clock.now()) <= 0:
            return Answer(None, 0.0)
        options: Any = {"mip_rel_gap": gap, **clock.highs_limit(left)}
        result = milp(
            costs,
            integrality=np.ones(len(costs), dtype=np.int64),
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(model.matrix, lower, model.limits),
            options=options,
        )
    clock.charge(result.mip_node_count or 0)
    if result.x is None:
        return Answer(None, 0.0)
    taken = model.options[result.x[: len(model.options)] > 0.5]
    return Answer(taken, max(0.0, result.mip_dual_bound or 0.0))
