"""Carry each vehicle's use on beyond its readings, so that it covers the same days as its events.

Many logs read the odometer only at a job. The use up to the last reading would then end on a
failure, and leave out the faultless days that follow.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fleet.odometer.usage import YEAR
from fleet.selectors.observation import Observation
from reliability.indicators.service import service_of
from reliability.numerics.distributions import Floats, floats
from reliability.selectors.downtime import Wholes
from reliability.selectors.packed_log import PackedType

LONGEST = 2 * YEAR.days  # for which a pace is carried on


class Reach(NamedTuple):
    """For each of a type's vehicles. Days are ordinal numbers, and paces are use per day."""

    firsts: Wholes  # of the days whose use is known or estimated
    read_from: Wholes
    read_until: Wholes
    lasts: Wholes
    pace_before: Floats
    pace_after: Floats

    def of_vehicle(self, at: int) -> "Reach":
        return Reach._make(each[at] for each in self)

    def beyond(self, days: ArrayLike) -> Floats:
        """The use from the nearest reading to the end of these days. It is negative before it."""
        before = np.clip(days, self.firsts, self.read_from) - self.read_from
        after = np.clip(days, self.read_until, self.lasts) - self.read_until
        return floats(before * self.pace_before + after * self.pace_after)


def reach_of(log: PackedType) -> Reach:
    return log.memo("reach", lambda: _reach(log))


def first_read_use(seen: Observation) -> float:
    """The use from which the readings tell, without any estimate."""
    meter = seen.odometer
    if meter and meter.days and meter.days[0] > seen.first_day.toordinal():
        return min(max(meter.uses[0], seen.start), seen.end)
    return seen.first_use


def _reach(log: PackedType) -> Reach:
    if not log.type.has_meter:
        days, none = (log.first_days, np.maximum(log.first_days, log.last_days)), log.last_days * 0
        return Reach(days[0], *days, days[1], floats(none), floats(none))
    service = service_of(log)
    known = [use for each in log.observations if (use := each.yearly_use) is not None]
    typical = float(np.median(known)) if known else None
    rows = [
        _own_reach(*each, typical)
        for each in zip(
            log.observations, service.firsts.tolist(), service.lasts.tolist(), strict=True
        )
    ]
    columns = floats(rows).reshape(-1, len(Reach._fields)).T
    return Reach._make([*columns[:4].astype(int), *columns[4:]])


def _own_reach(seen: Observation, came: int, left: int, typical: float | None) -> list[float]:
    meter, entered = seen.odometer, seen.vehicle.in_service
    if not (meter and meter.days and meter.last_read):
        return [0] * len(Reach._fields)
    read_from, read_until = int(meter.days[0]), meter.last_read.toordinal()
    yearly = seen.yearly_use
    if yearly is None and meter.last_read != entered:  # being new once is no reading
        yearly = typical
    if yearly is None:
        return [read_from, read_from, read_until, read_until, 0, 0]
    first = min(max(came, read_from - LONGEST), read_from)
    last = max(min(left, read_until + LONGEST), read_until)
    # It cannot have run more before its first reading than that reading shows.
    most = max(meter.uses[0] - (seen.new_at or 0), 0) / max(read_from - first, 1)
    pace = yearly / YEAR.days
    return [first, read_from, read_until, last, min(pace, most), pace]
