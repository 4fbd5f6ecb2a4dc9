"""Account for all of a component's logged failures, including those that no life could use."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from operator import attrgetter
from typing import Any

import numpy as np

from fleet.selectors.observation import TypeLog
from reliability.models import FEWEST_FAILURES, Analysis, Assumptions
from reliability.numerics.distributions import floats
from reliability.numerics.trend import compare_halves
from reliability.selectors.lives import FAILED, FAILURE, Life, Unused, renewals_of
from reliability.selectors.scope import Reader, Source

BANDS = 12
SHORTEST_BAND = 7  # days


def count_failures(
    analysis: Analysis, sources: Sequence[Source], lives: Sequence[Life], read: Reader
) -> None:
    """Store why each failure that the analysis did not use was left out, and the rate of all."""
    used = {life.ended for life in lives if life.ending == FAILED}
    used.update(event for life in lives for event in life.repair_events)
    reasons = {each.event: each.reason for source in sources for each in source.lives.left_out}
    cause, unused, days = Assumptions.of(analysis.component).cause_id, Counter[str](), []
    for source in sources:
        log = read(source.log.type)  # whatever the scope leaves out
        for seen in log.as_logged:
            for entry in renewals_of(seen, source.component):
                if entry.kind != FAILURE:
                    continue
                if seen.vehicle.pk in log.health.outsiders or not log.health.covers(entry.date):
                    unused[Unused.DOUBTED.value] += 1
                    continue
                if source is sources[0]:
                    days.append(entry.date.toordinal())
                if cause is not None and entry.cause != cause:
                    unused[Unused.OTHER_CAUSE.value] += 1
                elif entry.id not in used:
                    unused[reasons.get(entry.id, Unused.OUT_OF_SCOPE.value)] += 1
    analysis.details["unused_failures"] = dict(unused)
    analysis.details["rate"] = _rate(days, read(analysis.component.type))
    analysis.basis["logged_failures"] = analysis.logged_failures


def _rate(days: Sequence[int], log: TypeLog) -> dict[str, Any] | None:
    """Count the failures in equal stretches of the log's period. This needs nothing but dates.

    A stretch in which nothing at all is logged is a gap in the log, and is left out.
    """
    if len(days) < FEWEST_FAILURES or not (log.first_day and log.last_day):
        return None
    first, end = log.first_day.toordinal(), log.last_day.toordinal() + 1
    if end - first < BANDS * SHORTEST_BAND:
        return None
    edges = np.linspace(first, end, BANDS + 1).round().astype(int)
    starts, ends = edges[:-1], edges[1:]
    counts = np.diff(np.searchsorted(np.sort(days), edges))
    watched = floats([(e.first_day.toordinal(), e.last_day.toordinal()) for e in log.observations])
    exposures = np.zeros(BANDS)
    for opens, closes in log.health.without_gaps(log.first_day, log.last_day):
        since = np.maximum(watched[:, :1], starts).clip(min=opens.toordinal())
        until = np.minimum(watched[:, 1:] + 1, ends).clip(max=closes.toordinal() + 1)
        exposures += (until - since).clip(0).sum(axis=0)
    kept = (exposures > 0) & [_has_events(log, *band) for band in zip(starts, ends, strict=True)]
    gaps = ((opens.toordinal(), closes.toordinal() + 1) for opens, closes in log.health.gaps)
    unlogged = sum(np.diff(edges.clip(*gap)) for gap in gaps)
    change = compare_halves(floats(counts[kept]), exposures[kept])
    return {
        "bands": np.column_stack([starts, ends - starts - unlogged, counts])[kept].tolist(),
        "last": int(ends[kept].max(initial=first)) - 1,
        "has_dated_vehicles": bool(np.ptp(watched, axis=0).any()),  # else all count throughout
        "change": change and asdict(change),
    }


def _has_events(log: TypeLog, start: int, end: int) -> bool:
    def before(entries: Sequence[Any], day: int) -> int:
        return bisect_left(entries, date.fromordinal(day), key=attrgetter("date"))

    return any(before(e.entries, start) < before(e.entries, end) for e in log.observations)
