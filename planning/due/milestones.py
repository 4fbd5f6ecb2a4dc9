"""Fixed marks: the multiples of an interval, counted from when the vehicle was new."""

import math
from collections.abc import Iterable

# Planned work counts for a mark from this share of the interval before it.
EARLIEST = 0.5
# Late work counts for the following mark too, from this share.
NEARLY = 0.25


def next_milestone(
    origin: float, interval: float, since: float, work: Iterable[tuple[float, bool]]
) -> float:
    """The first mark after `since` that no work has cleared.

    `work` is each renewal's use, in order, and whether it was planned. One after a failure clears
    only the marks that had been passed.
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
