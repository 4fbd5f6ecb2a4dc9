"""Every visit that some works of one car could make, and the cheapest way to group them."""

from dataclasses import dataclass

import numpy as np

from planning.numerics.scheduler.board import Board, Floats, Ints

TOGETHER = 7  # the most items that are grouped in every possible way

Items = tuple[tuple[int, ...], ...]  # works, in bundles that stay together


@dataclass(frozen=True)
class Visits:
    """Visit m − 1 joins the items whose bits are set in m. A start is an open day of the shop."""

    spans: Ints  # day of the stay × start: the calendar day
    costs: Floats  # visit × start, without the withdrawal
    hours: Floats  # visit × day of the stay
    holds: Floats  # visit × day of the stay: 1 while the car is in


def visits_of(board: Board, items: Items) -> Visits:
    length = max(board.length[work] for item in items for work in item)
    opened, stay = board.opened[board.shop[board.car[items[0][0]]]], np.arange(length)
    members = np.arange(1, 2 ** len(items))[:, None] >> np.arange(len(items)) & 1
    costs, hours, holds = np.zeros((1, len(opened))), [], []
    for item in map(list, items):
        inside = stay < board.length[item, None]
        costs = np.vstack([costs, costs + board.daily[item].sum(axis=0)[opened]])
        hours.append(board.rate[item] @ inside)
        holds.append(inside.any(axis=0))
    spans = np.append(opened, [board.horizon] * length)[stay[:, None] + np.arange(len(opened))]
    return Visits(spans, costs[1:], members @ np.array(hours), (members @ holds > 0).astype(float))


def partition(visits: list[float], omissions: list[float]) -> tuple[float, list[int]]:
    """The least cost of the items, and its visits as bit masks. Items in none are left out."""
    best, choice = [0.0] * (len(visits) + 1), [0] * (len(visits) + 1)
    for items in range(1, len(best)):
        lowest = items & -items
        others = some = items ^ lowest
        least = best[others] + omissions[lowest.bit_length() - 1]
        while True:
            cost = visits[(some | lowest) - 1] + best[others ^ some]
            if cost < least:
                least, choice[items] = cost, some | lowest
            if not some:
                break
            some = (some - 1) & others
        best[items] = least
    groups, items = [], len(visits)
    while items:
        if choice[items]:
            groups.append(choice[items])
        items ^= choice[items] or items & -items
    return best[-1], groups
