"""How long vehicles were out of service. Missing downtime is unknown, never zero."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fleet.models import Component
from reliability.numerics.distributions import Floats

Wholes = NDArray[Any]


def repair_times(parts: Wholes, logged: Floats, components: Iterable[Component]) -> Floats:
    """The hours that each failure of one vehicle type took. NaN is unknown.

    Where the log does not say, a failure gets its component's logged average, else the
    component's `repair_hours`, else the average of the type's other failures.
    """
    given = ~np.isnan(logged)
    if given.all():
        return logged
    stated = {e.pk: float(e.repair_hours) for e in components if e.repair_hours is not None}
    hours = logged.copy()
    for part in np.unique(parts[~given]).tolist():
        own = logged[given & (parts == part)]
        hours[~given & (parts == part)] = own.mean() if len(own) else stated.get(part, np.nan)
    unknown = np.isnan(hours)
    if not unknown.all():
        hours[unknown] = hours[~unknown].mean()
    elif stated:
        hours[:] = np.mean(list(stated.values()))
    return hours


class Stops(NamedTuple):
    """In order of vehicle and day. A stop begins as its day does, since events have no time."""

    vehicles: Wholes  # places in the arrays that `hours_within` is given
    days: Wholes  # ordinal numbers
    hours: Floats  # NaN for none

    def hours_within(self, firsts: Wholes, lasts: Wholes) -> Floats:
        """For each vehicle, from the start of its first day to the end of its last.

        Stops that overlap count once.
        """
        starts = 24.0 * (self.days - firsts[self.vehicles])
        ends = np.minimum(starts + self.hours, 24.0 * (lasts - firsts + 1)[self.vehicles])
        inside = ends > np.maximum(starts, 0)
        vehicles, starts, ends = self.vehicles[inside], np.maximum(starts[inside], 0), ends[inside]
        if not len(ends):
            return np.zeros(len(firsts))
        # With the vehicles laid end to end, find the stop that has reached furthest so far.
        lifted = ends + vehicles * (ends.max() + 1)
        is_furthest = lifted == np.maximum.accumulate(lifted)
        furthest = np.maximum.accumulate(np.where(is_furthest, np.arange(len(ends)), 0))[:-1]
        reached = np.where(vehicles[furthest] == vehicles[1:], ends[furthest], 0)
        added = ends - np.maximum(starts, np.append(0.0, reached))
        return np.bincount(vehicles, np.maximum(added, 0), len(firsts)).astype(float)
