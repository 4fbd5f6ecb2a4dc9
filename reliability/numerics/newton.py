"""Newton's method for small likelihoods, where convergence is judged by the score."""

from collections.abc import Callable

import numpy as np

from reliability.numerics.distributions import Floats
from reliability.numerics.errors import NO_MAXIMUM, NoEstimate

Objective = Callable[[Floats], float]
Derivatives = Callable[[Floats], tuple[Floats, Floats]]

MOST_STEPS = 300


def maximise(objective: Objective, derivatives: Derivatives, start: Floats) -> Floats:
    """Climb from `start`. The objective is −∞ or NaN outside its domain.

    A point is a maximum only if the surface curves down there, and the score promises neither a
    gain nor a further step. A likelihood that creeps up a ridge for ever passes the test of the
    gain but not that of the step, and raises NoEstimate.
    """
    point = start
    with np.errstate(all="ignore"):
        height = objective(point)
        for _ in range(MOST_STEPS):
            score, hessian = derivatives(point)
            if not (np.isfinite(score).all() and np.isfinite(hessian).all()):
                break
            curvatures, axes = np.linalg.eigh(-hessian)
            step = axes @ (axes.T @ score / np.maximum(np.abs(curvatures), 1e-300))
            settled = (np.abs(step) < 1e-4 * (1 + np.abs(point))).all()
            if curvatures[0] > 0 and settled and score @ step < 1e-9 + 1e-12 * abs(height):
                return np.asarray(point + step)
            step /= max(1.0, float((np.abs(step) / (2 + np.abs(point))).max()))
            for _ in range(40):
                reached = objective(point + step)
                if reached > height:
                    break
                step /= 2
            else:
                break
            point, height = point + step, reached
    raise NoEstimate(NO_MAXIMUM)


def central_differences(objective: Objective, width: float = 1e-3) -> Derivatives:
    """Derivatives for an objective whose coordinates are of order 1."""

    def derivatives(point: Floats) -> tuple[Floats, Floats]:
        steps = np.eye(len(point)) * width
        centre = objective(point)
        up, down, far_up, far_down = (
            np.array([objective(point + times * step) for step in steps])
            for times in (1, -1, 2, -2)
        )
        bend = up + down - 2 * centre
        hessian = np.diag(bend)
        if len(point) == 2:
            both = objective(point + width) + objective(point - width) - 2 * centre
            hessian[0, 1] = hessian[1, 0] = (both - bend.sum()) / 2
        return (8 * (up - down) - (far_up - far_down)) / (12 * width), hessian / width**2

    return derivatives
