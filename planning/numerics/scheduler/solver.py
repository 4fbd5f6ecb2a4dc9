"""The depot schedule: which work starts on which day. docs/scheduling.md describes the model."""

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from planning.numerics.scheduler.board import OPTIONAL, OUT, Board, Ints
from planning.numerics.scheduler.clocks import SECONDS, StepCounter
from planning.numerics.scheduler.greedy import fill
from planning.numerics.scheduler.problem import Case, Plan
from planning.numerics.scheduler.search import Search


def earliest_due_first(case: Case) -> Plan:
    """The plan of a careful dispatcher who never moves a booking.

    Legal limits go first, then other work by its due (cheapest) day, then optional work where it
    pays. Each takes the cheapest day with room, and so joins a visit where that saves money.
    """
    board = Board(case)
    fill(board, board.free)
    return _plan(board, None)


def solve(case: Case, seconds: float = 60, gap: float = 0.01, steps: int | None = None) -> Plan:
    """Choose a start day for each work at the least cost. Raise ValueError for a malformed case.

    The search starts from the earliest-due-first plan, which is made however short the time.

    Args:
        case: The depots, the vehicles and the work.
        seconds: How long to search before returning the best plan so far.
        gap: Stop sooner once the plan is proven to cost within this share of the best.
        steps: Search for this many steps in place of `seconds`, so that the plan does not depend
            on the machine's speed. A step is one pass of an inner loop, or one node of HiGHS.

    Returns:
        A plan with the day on which each work `starts` (None if it is not scheduled), the total
        `cost`, the reason for each work that is `left_out`, and whether the search `timed_out`.

    >>> from planning.numerics import Car, Case, Shop, Work, solve
    >>> works = [Work(0, 4, 1, costs=[0, 10, 20]), Work(0, 4, 1, costs=[30, 15, 0])]
    >>> plan = solve(Case([Shop([1, 1, 1], [8, 8, 8])], [Car(0, 0, 50)], works, [None]), seconds=60)
    >>> plan.starts, plan.cost
    ([2, 2], 70.0)
    """
    clock, budget = (SECONDS, seconds) if steps is None else (StepCounter(), steps)
    if not (budget >= 0 and 0 <= gap < math.inf):
        raise ValueError("seconds, steps and gap must be 0 or more")
    began = clock.now()
    board = Board(case, clock)
    fill(board, board.free)
    # The steps that cannot be interrupted each take about as long as that did, or less.
    setup = clock.now() - began
    deadline, pace = began + min(budget, 1e9) - setup / 2, setup / max(len(board.work), 1)
    searches = [Search(board, works, gap, pace) for works in _parts(board)]
    searches.sort(key=lambda search: len(search.options))
    # Small parts go first and pass on the time that they save. What is left then goes round again.
    while (waiting := [each for each in searches if not each.done]) and clock.now() < deadline:
        size = sum(len(search.options) for search in waiting)
        for search in waiting:
            now = clock.now()
            search.run(now + (deadline - now) * len(search.options) / size)
            size -= len(search.options)
    # A move may have made room for work outside its neighbourhood.
    fill(board, board.free)
    return _plan(board, searches)


def _parts(board: Board) -> list[Ints]:
    """Split the unpinned work into independent groups, which share no depot or scarce fleet."""
    if not len(board.free):
        return []
    shops, nodes = len(board.bays), len(board.bays) + len(board.spare)
    cars = np.unique(board.car)
    sizes = np.bincount(board.fleet[cars], minlength=len(board.spare))
    fewest = np.array([math.inf if row is None else min(row) for row in board.case.spare])
    linked = cars[(sizes > fewest)[board.fleet[cars]]]
    links = (np.ones(len(linked)), (board.shop[linked], shops + board.fleet[linked]))
    labels = connected_components(coo_array(links, shape=(nodes, nodes)), directed=False)[1]
    part = labels[board.shop[board.car[board.free]]]
    return [board.free[part == label] for label in np.unique(part)]


def _plan(board: Board, searches: list[Search] | None) -> Plan:
    """Read the plan off the board, with its cost from the case's own figures."""
    case = board.case
    starts = [
        board.pins.get(work) if option == OUT else int(board.day[option])
        for work, option in enumerate(board.chosen)
    ]
    left_out, costs, visits = {}, [], set()
    for number, (work, start) in enumerate(zip(case.works, starts, strict=True)):
        if start is not None:
            visits.add((work.car, start))
            # A pin may sit on a day that has no price.
            costs.append(work.costs[start] if math.isfinite(work.costs[start]) else 0.0)
        elif board.rank[number] == OPTIONAL:
            costs.append(board.waiting[number])
        else:
            left_out[number] = board.why_not(number)
    cost = math.fsum([*costs, *(case.cars[car].withdrawal for car, _ in visits)])
    waiting = math.fsum(board.waiting[list(left_out)])
    if searches is None:
        return Plan(starts, cost, None, None, False, left_out, waiting)

    excesses = [board.total(search.works) - search.lower for search in searches]
    excess = min(cost, board.unit * sum(each for each in excesses if each > 2e-6))
    gap = (excess / cost if cost else 0.0) if all(search.full for search in searches) else None
    timed_out = not all(search.done for search in searches)
    return Plan(starts, cost, cost - excess, gap, timed_out, left_out, waiting)
