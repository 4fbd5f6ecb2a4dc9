"""When work at fixed milestones falls, and which components then share a visit. Time is in days."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planning.numerics.forecasting.distributions import Indices
from planning.numerics.forecasting.simulation import MOST_EVENTS, TooFrequent, Units
from planning.numerics.milestones import next_milestone
from reliability.numerics.distributions import Floats


class Clock(NamedTuple):
    next: float
    step: float


def mark_times(clocks: Sequence[Clock], limit: Clock, begins: float, ends: float) -> list[float]:
    """List the times of planned visits. Overdue work is done at once.

    Each visit restarts the `limit` clock, while the other clocks keep to their fixed milestones.
    """
    times: list[float] = []
    while (now := round(max(begins, min([limit.next, *(e.next for e in clocks)])), 6)) < ends:
        if len(times) == MOST_EVENTS:
            raise TooFrequent
        times.append(now)
        clocks = [
            Clock(next_milestone(mark, step, mark - step / 2, [(now, True)]), step)
            for mark, step in clocks
        ]
        limit = Clock(now + limit.step, limit.step)
    return times


def padded(times: Sequence[Sequence[float]]) -> Floats:
    table = np.full((len(times), 1 + max(map(len, times), default=0)), math.inf)
    for row, own in zip(table, times, strict=True):
        row[: len(own)] = own
    return table


def shared_visits(components: Sequence[Units], vehicles: int, edges: Indices) -> list[Floats]:
    """Each component's share of the visits in each period. One day's work is one visit.

    A component's units are its positions, vehicle by vehicle.
    """
    days = []
    for units in components:
        # Times past the end are left out, since only a rise in use would bring them into range.
        unit, at = np.nonzero(units.planned < units.ends[:, None])
        vehicle = unit * vehicles // max(len(units.planned), 1)
        days.append(set(zip(vehicle, units.planned[unit, at].astype(int), strict=True)))
    sharing = Counter(visit for own in days for visit in own)
    return [
        np.histogram([day for _, day in own], edges, weights=[1 / sharing[e] for e in own])[0]
        for own in map(sorted, days)
    ]
