"""Find repairs that came back: failures soon after one of the same part of the same vehicle."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability.indicators.scope import Period, Subjects
from reliability.indicators.service import service_of
from reliability.numerics.repeats import chance_of_repeat
from reliability.selectors.packed_log import PackedType

WEEK, MONTH = 7, 30  # days
EVIDENT = 2.33  # standard deviations: one-sided, at 1%
LEAST_EXCESS = 1.1  # times what chance gives
# A failure that has an earlier one of its part. Each `chance` is that of following so soon.
FOLLOWER = np.dtype(
    [
        *(("event", "<i8"), ("earlier", "<i8"), ("vehicle", "<i4"), ("component", "<i8")),
        *(("day", "<i4"), ("gap", "<i4"), (f"chance{WEEK}", "<f4"), (f"chance{MONTH}", "<f4")),
    ]
)


@dataclass(frozen=True)
class Repeats:
    within: int  # days
    count: int
    by_chance: float  # how many there would be if each part's failures fell on random days
    exceeds_chance: bool
    unnamed: int  # of the count, those that name no component

    @property
    def rounded_chance(self) -> float:
        return round(self.by_chance, 0 if self.by_chance >= 1 else 2)


class Repeat(NamedTuple):
    event: int
    earlier: int
    days: int  # between them


def count_repeats(subjects: Sequence[Subjects], period: Period, within: int = MONTH) -> Repeats:
    """Count the period's repeats within `WEEK` or `MONTH`. The first failure may be before it."""
    found = _of_all(subjects, period)
    count, chances = int((found["gap"] <= within).sum()), found[f"chance{within}"].astype(float)
    expected, deviation = float(chances.sum()), float(np.sqrt(chances @ (1 - chances)))
    exceeds = count - 1 > expected + EVIDENT * deviation and count > LEAST_EXCESS * expected
    unnamed = int(((found["gap"] <= within) & (found["component"] == 0)).sum())
    return Repeats(within, count, expected, exceeds, unnamed)


def list_repeats(subjects: Sequence[Subjects], period: Period, within: int = MONTH) -> list[Repeat]:
    """List the period's repeats, the newest first."""
    found = _of_all(subjects, period)
    found = found[found["gap"] <= within]
    found = found[np.lexsort([found["event"], found["day"]])[::-1]]
    return list(map(Repeat._make, found[["event", "earlier", "gap"]].tolist()))


def repeats_by_vehicle(subjects: Subjects, period: Period) -> NDArray[Any]:
    """Count the repeats within a month, for each of the type's vehicles."""
    found = _selected(subjects, period)
    return np.bincount(found["vehicle"][found["gap"] <= MONTH], minlength=len(subjects.chosen))


def _of_all(subjects: Sequence[Subjects], period: Period) -> NDArray[Any]:
    return np.concatenate([np.zeros(0, FOLLOWER), *(_selected(e, period) for e in subjects)])


def _selected(subjects: Subjects, period: Period) -> NDArray[Any]:
    found = subjects.log.memo("followers", lambda: _followers(subjects.log))
    seen, days, vehicles = subjects.exposure(period), found["day"], found["vehicle"]
    wanted = (seen.firsts[vehicles] <= days) & (days <= seen.lasts[vehicles])
    if not subjects.is_whole:
        wanted &= np.isin(found["component"], list(subjects.components))
    return np.asarray(found.compress(wanted))


def _followers(log: PackedType) -> NDArray[Any]:
    """A part's failures on one day are one job. Those with no component count as one part's."""
    service, days = service_of(log), log.rows["day"]
    watched = (service.firsts[log.vehicles] <= days) & (days <= service.lasts[log.vehicles])
    at = np.flatnonzero(log.rows["failure"] & watched)
    part = log.rows["position"][at], log.rows["component"][at], log.vehicles[at]
    order = np.lexsort(part)  # it is stable, so each part's failures stay in order of date
    series = np.any([np.diff(each[order], prepend=-1) != 0 for each in part], axis=0).cumsum()
    at = at[order]
    is_job = (np.diff(series, prepend=0) != 0) | (np.diff(days[at], prepend=0) != 0)
    at, series = at[is_job], series[is_job]

    found, vehicles = np.zeros(len(at), FOLLOWER), log.vehicles[at]
    for name in ("event", "component", "day"):
        found[name] = log.rows[name][at]
    found["vehicle"], found["earlier"] = vehicles, np.roll(found["event"], 1)
    found["gap"] = np.diff(days[at], prepend=0)
    ends = service.firsts[vehicles], service.lasts[vehicles]
    for within in (WEEK, MONTH):
        found[f"chance{within}"] = chance_of_repeat(series, days[at], *ends, within)
    return found.compress(np.diff(series, prepend=0) == 0)
