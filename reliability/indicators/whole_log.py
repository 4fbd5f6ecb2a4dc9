"""Select whole logs, for the figures that are not asked of one period."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from fleet.models import VehicleType
from reliability.indicators.packed_logs import packed_types
from reliability.indicators.scope import Period, Subjects, stamped_types
from reliability.indicators.service import service_of
from reliability.selectors.packed_log import PackedType

ALL_TIME = Period(date.min, date.max)


def whole_logs(vehicle_type: VehicleType | None = None, at_once: bool = False) -> list[Subjects]:
    """Select the whole log of one vehicle type, or of each. `at_once` is as for `packed_types`."""
    logs = packed_types(stamped_types(vehicle_type), at_once)
    return [whole_of(each) for each in logs if each.observations]


def whole_of(log: PackedType) -> Subjects:
    """Select all of a type's vehicles and events. They serve for any period."""
    everyone = np.ones(len(log.observations), bool)
    return Subjects(log, everyone, log.components, np.arange(len(log.rows)))


def logged_period(subjects: Sequence[Subjects]) -> Period | None:
    """Return the days from the first to the last on which any vehicle was observed."""
    firsts, lasts = [], []
    for service in (service_of(each.log) for each in subjects):
        seen = service.firsts <= service.lasts
        firsts += service.firsts[seen].tolist()
        lasts += service.lasts[seen].tolist()
    return Period(date.fromordinal(min(firsts)), date.fromordinal(max(lasts))) if firsts else None
