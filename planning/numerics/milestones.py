"""Fixed services: the multiples of an interval, counted from when the vehicle was new."""

import math
from collections.abc import Iterable

# Planned work counts as a fixed service if it is early by at most this share of the interval.
EARLIEST = 0.5
# Late work also counts as the following service, if that is at most this share away.
NEARLY = 0.25


def next_milestone(
    origin: float, interval: float, since: float, work: Iterable[tuple[float, bool]]
) -> float:
    """Return the first fixed service after `since` that no work has cleared.

    `work` is each renewal's use, in order, and whether it was planned. One after a failure clears
    only the services that were already overdue.
    """
    count = math.floor((since - origin) / interval) + 1
    for use, planned in work:
        reached = math.floor((use - origin) / interval)
        if reached >= count:
            count = reached + 1
            count += planned and use >= origin + (count - NEARLY) * interval
        elif planned and use >= origin + (count - EARLIEST) * interval:
            count += 1
    return origin + count * interval
