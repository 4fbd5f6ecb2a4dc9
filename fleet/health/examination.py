"""Settle a vehicle type's period of observation and its fleet. Every result goes through this.

Until a person decides, a stray date is outside the period, a doubtful number is no vehicle of the
fleet, and months with no entries were not observed.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property
from typing import Any

import numpy as np
from django.db.models import Max
from numpy.typing import NDArray

from fleet.health.dates import find_gaps, find_period
from fleet.health.vehicle_numbers import Footprint, find_doubtful
from fleet.models import Event, LogDoubt, LogFix, Vehicle, VehicleType

Kind, Action = LogDoubt.Kind, LogFix.Action
Days = NDArray[Any]  # the ordinal number of each of a vehicle's entries, in order
MOST_LIKE = 5
DAY = timedelta(1)


@dataclass(frozen=True)
class LogHealth:
    first_day: date | None = None
    last_day: date | None = None
    doubts: Sequence[LogDoubt] = ()

    @cached_property
    def outsiders(self) -> set[int]:
        """The ids of the vehicles that do not count as the fleet's."""
        return {each.vehicle_id for each in self.doubts if each.vehicle_id}

    @cached_property
    def gaps(self) -> list[tuple[date, date]]:
        """The first and last day of each time in which the log was not kept, in order."""
        months = (each for each in self.doubts if each.kind == Kind.MONTHS)
        return [(each.first, each.last) for each in months if each.first and each.last]

    def covers(self, day: date) -> bool:
        """False for a stray date."""
        return (self.first_day or date.max) <= day <= (self.last_day or date.min)

    def without_gaps(self, first: date, last: date) -> Iterator[tuple[date, date]]:
        """Split these days into the stretches that no gap interrupts."""
        for opens, closes in self.gaps:
            if opens <= last and first <= closes:
                if first < opens:
                    yield first, opens - DAY
                first = closes + DAY
        if first <= last:
            yield first, last


def decisions() -> dict[str, str]:
    """Return the latest action on each doubt, by its key."""
    fixes = LogFix.objects.filter(undone=False).order_by("id").values_list("subjects", "action")
    return {key: action for subjects, action in fixes for key in subjects}


def examine(vehicle_type: VehicleType, log: Mapping[Vehicle, Days]) -> LogHealth:
    """`log` has all of the type's vehicles, with or without entries."""
    return _Examination(vehicle_type, log).health()


class _Examination:
    def __init__(self, vehicle_type: VehicleType, log: Mapping[Vehicle, Days]) -> None:
        self.type, self.log = vehicle_type, log
        self.decided = cache(decisions)  # a sound log of listed vehicles needs no query
        days = np.concatenate([np.zeros(0, int), *log.values()])
        earliest = int(days.min()) if len(days) else 0
        counts = np.bincount(days - earliest)
        used = np.flatnonzero(counts)
        self.entries = dict(zip((used + earliest).tolist(), counts[used].tolist(), strict=True))

    def health(self) -> LogHealth:
        if not self.entries:
            return LogHealth(doubts=list(self._numbers(1, 1)))
        first, last = self._period()
        doubts = [
            *(self._stray(day) for day in self.entries if not first <= day <= last),
            *self._numbers(first, last),
            *self._months({day: n for day, n in self.entries.items() if first <= day <= last}),
        ]
        return LogHealth(date.fromordinal(first), date.fromordinal(last), doubts)

    def _period(self) -> tuple[int, int]:
        """It reaches to any date that something vouches for."""
        first, last = find_period(self.entries)
        strays = [self._stray(day) for day in self.entries if not first <= day <= last]
        confirmed = (e.first for e in strays if self.decided().get(e.key) == Action.CONFIRM)
        sure = [first, last, *(day.toordinal() for day in confirmed if day)]
        if first > min(self.entries):  # such a vehicle's own record says when its log starts
            dated = (e for v, e in self.log.items() if len(e) and (v.log_start or v.in_service))
            sure += [min(int(days[0]), first) for days in dated]
        if last < max(self.entries):  # a depot takes its log up by hand, long after its history
            later = date.fromordinal(last), date.fromordinal(max(self.entries))
            typed = Event.objects.filter(vehicle__type=self.type, voided=False, batch=None)
            latest = typed.filter(date__range=later).aggregate(day=Max("date"))["day"]
            sure += [latest.toordinal()] if latest else []
        return min(sure), max(sure)

    def _stray(self, number: int) -> LogDoubt:
        day = date.fromordinal(number)
        subject = f"{self.type.pk}:{day}"
        return self._doubt(Kind.DATE, subject, first=day, last=day, events=self.entries[number])

    def _numbers(self, first: int, last: int) -> Iterator[LogDoubt]:
        unlisted = [each for each in self.log if not each.is_listed]
        if not unlisted:
            return
        # A number that has lost its events stays in the evidence, so that settling some of a
        # crowd does not clear the others.
        emptied = Footprint(1, (first + last) // 2, (first + last) // 2)
        prints = {each.key: emptied for each in unlisted} | {
            each.key: Footprint(len(days), *(min(max(int(days[e]), first), last) for e in (0, -1)))
            for each, days in self.log.items()
            if len(days)
        }
        numbers = {each.key: each.number for each in self.log}
        found = find_doubtful(prints, numbers.keys() - {each.key for each in unlisted})
        for vehicle in unlisted:
            action, days = self.decided().get(f"{Kind.VEHICLE}:{vehicle.pk}"), self.log[vehicle]
            if action != Action.CONFIRM and (action or vehicle.key in found):
                yield self._doubt(
                    Kind.VEHICLE,
                    vehicle.pk,
                    vehicle_id=vehicle.pk,
                    name=vehicle.number,
                    like=[numbers[key] for key in found.get(vehicle.key, ())][:MOST_LIKE],
                    first=date.fromordinal(days[0]) if len(days) else None,
                    last=date.fromordinal(days[-1]) if len(days) else None,
                    events=len(days),
                    settled=bool(action) and not len(days),  # new events ask the question again
                )

    def _months(self, entries: Mapping[int, int]) -> Iterator[LogDoubt]:
        for gap in find_gaps(entries):
            first, last = map(date.fromordinal, gap)
            # By its middle month, which stays the same if a day is added at either end.
            subject = f"{self.type.pk}:{first + (last - first) / 2:%Y-%m}"
            doubt = self._doubt(Kind.MONTHS, subject, first=first, last=last)
            if (action := self.decided().get(doubt.key)) != Action.CONFIRM:
                doubt.settled = bool(action)
                yield doubt

    def _doubt(self, kind: str, subject: object, **values: Any) -> LogDoubt:
        return LogDoubt(key=f"{kind}:{subject}", kind=kind, type=self.type, **values)
