"""Plans made one work at a time: the baseline, and the repair of a partial plan."""

import numpy as np

from planning.numerics.scheduler.board import OPTIONAL, OUT, Board, Ints


def fill(board: Board, works: Ints, soonest: bool = False) -> None:
    """Place those of the works that are off the board, by rank and then by cheapest day.

    Each takes the cheapest day that still has room, where joining a visit saves the withdrawal.
    With `soonest`, work that is not optional takes the first such day, which packs tighter.
    """

    def urgency(work: int) -> tuple[int, int]:
        first, end = board.first[work : work + 2]
        return board.rank[work], board.day[first + np.argmin(board.cost[first:end])]

    for work in sorted(works[board.chosen[works] == OUT], key=urgency):
        options = board.openings(work)
        if not len(options):
            continue
        costs, needed = board.added_cost(options), board.rank[work] != OPTIONAL
        best = 0 if soonest and needed else np.argmin(costs)
        if needed or costs[best] < board.omission[work]:
            board.put(work, options[best])


def adopt(board: Board, works: Ints, options: Ints) -> None:
    """Take the options, by rank and as far as they fit, and fill in the other works.

    Whatever a solver proposes comes through here, so its tolerances cannot overfill a day.
    """
    board.assign(works, OUT)
    options = options[np.argsort(board.rank[board.work[options]], kind="stable")]
    for optional in (False, True):
        for option in options[(board.rank[board.work[options]] == OPTIONAL) == optional]:
            work = board.work[option]
            if board.chosen[work] == OUT and option in board.openings(work):
                board.put(work, option)
        fill(board, works[(board.rank[works] == OPTIONAL) == optional])


def offer(board: Board, works: Ints, options: Ints) -> bool:
    """Adopt the options if that makes a better plan for the works, and say whether it did."""
    before, score = board.chosen[works], board.score(works)
    adopt(board, works, options)
    if board.score(works) < score:
        return True
    board.assign(works, before)
    return False
