"""A lower bound, and prices, for a model too large to give to HiGHS whole.

HiGHS returns nothing from a linear programme that it could not finish. Primal-dual hybrid gradient
steps can stop at any time, and as every variable lies in [0, 1], any prices give a valid bound.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import diags_array

from planning.numerics.scheduler.board import Floats
from planning.numerics.scheduler.clocks import SECONDS, Clock
from planning.numerics.scheduler.integer_programme import Model

ROUND = 200  # steps between restarts
TOLERANCE = 1e-3


@dataclass(frozen=True)
class Relaxed:
    bound: float
    prices: Floats  # per row
    regrets: Floats  # per option: any plan that takes it costs at least this much over the bound


def relax(
    model: Model, costs: Floats, deadline: float, rounds: int, clock: Clock = SECONDS
) -> Relaxed:
    """Take Halpern steps, with restarts, until the bound is near the fractional plan's cost."""
    works, options = len(model.works), len(model.options)
    largest = np.maximum(abs(model.matrix).max(axis=1).toarray(), 1e-9)
    matrix = (diags_array(1 / largest) @ model.matrix).tocsr()
    limits, transposed = model.limits / largest, matrix.T.tocsr()
    # Steps of one over each column's and row's sum converge without an estimate of the norm.
    column_sums = np.maximum(abs(matrix).sum(axis=0), 1e-9)
    row_sums = np.maximum(abs(matrix).sum(axis=1), 1e-9)

    x, y, weight = np.zeros(len(costs)), np.zeros(len(limits)), 1.0
    best = Relaxed(0.0, y, costs[:options])
    for _ in range(rounds):
        if clock.now() >= deadline:
            break
        x_start, y_start = next_x, next_y = x, y
        x_step, y_step = 1 / (weight * column_sums), weight / row_sums
        for step in range(ROUND):
            next_x = np.clip(x - x_step * (costs + transposed @ y), 0, 1)
            mirrored = 2 * next_x - x
            next_y = y + y_step * (matrix @ mirrored - limits)
            np.maximum(next_y[works:], 0, out=next_y[works:])
            pull = 1 / (step + 2)
            x = mirrored + pull * (x_start - mirrored)
            y = (1 - pull) * (2 * next_y - y) + pull * y_start
            if clock.now() >= deadline:
                break
        x, y = next_x, next_y

        reduced = costs + transposed @ y
        bound = float(np.minimum(reduced, 0).sum() - (y * limits).sum())
        if bound > best.bound:
            best = Relaxed(bound, y / largest, np.maximum(reduced[:options], 0))
        excess = matrix @ x - limits
        excess[works:] = np.maximum(excess[works:], 0)
        error = abs((costs * x).sum() - best.bound) + abs(excess * y).sum()
        if error <= TOLERANCE * best.bound + 1e-9 and abs(excess).max() < 0.05:
            break
        # Balance the two step sizes by how far each side has moved.
        x_moved = np.sqrt((column_sums * (x - x_start) ** 2).sum())
        y_moved = np.sqrt((row_sums * (y - y_start) ** 2).sum())
        if min(x_moved, y_moved) > 1e-9:
            weight = float(np.sqrt(weight * y_moved / x_moved))
    return best
