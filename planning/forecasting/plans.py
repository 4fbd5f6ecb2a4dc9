"""Convert the programme for the simulation: which parts are renewed together, and when."""

import math
from collections.abc import Sequence

import numpy as np

from optimization.numerics.strategies import Sharing
from planning.due.items import Due, dues_of
from planning.forecasting.fits import Fit
from planning.forecasting.notes import Notes
from planning.forecasting.usage import Run
from planning.numerics.forecasting.drift import WIDEST
from planning.numerics.forecasting.milestones import Clock, mark_times, padded
from planning.numerics.forecasting.simulation import Units
from reliability.numerics.distributions import Floats, floats

NEVER = 1e9  # days, for a vehicle that stands


def groups_of(fits: Sequence[Fit]) -> list[list[Fit]]:
    """The components that a failure renews together. Any other is alone."""
    groups: dict[object, list[Fit]] = {}
    for fit in fits:
        together = fit.task.shares_vehicle and fit.task.way.is_joint
        groups.setdefault(fit.task.strategy if together else fit.component.pk, []).append(fit)
    return list(groups.values())


class Plans:
    """Each position's first planned renewal is the one on the due list."""

    def __init__(
        self, fits: Sequence[Fit], runs: Sequence[Run], notes: Notes, factors: Floats | None = None
    ) -> None:
        """`factors` say by path how much more each vehicle runs than it has lately."""
        tasks, limits = [e.task for e in fits], {e.component.pk: e.limit for e in fits}
        self.runs, self.factors = runs, factors
        self.dues: list[dict[int, list[Due]]] = [{} for _ in runs]
        for run, by_component in zip(runs, self.dues, strict=True):
            for due in dues_of(run.seen, tasks, limits):
                by_component.setdefault(due.task.component_id, []).append(due)
                if _first(run, [due]) < run.begins:
                    notes.add("overdue", due.task.component.name)

    def units(self, group: Sequence[Fit]) -> Units:
        """Vehicle by vehicle: one unit under a joint strategy, or else one for each position."""
        way, count = group[0].task.way, group[0].component.count
        runs, planned, every, by_use, overdue = [], [], [], [], []
        fastest = 1.0 if self.factors is None else WIDEST
        for run, by_component in zip(self.runs, self.dues, strict=True):
            dues = [due for fit in group for due in by_component.get(fit.component.pk, ())]
            use, days, limit = _intervals(run, [e for e in group if e.component.pk in by_component])
            for own in [dues] if way.is_joint else [dues[n : n + 1] for n in range(count)]:
                runs.append(run)
                every.append(min(run.days_for(use), days, limit))
                by_use.append(every[-1] < days)
                first = _first(run, own)
                if way.policy == "age":
                    planned.append([max(run.begins, first)])
                    overdue.append(first < 0 == run.begins)
                    continue
                # Parts that share a visit all go when the first of them reaches a limit.
                latest = _latest(run, own if way.sharing == Sharing.PART else dues)
                clocks = _clocks(run, own, use, days)
                if own and own[0].task.way.policy == "age" and every[-1] < math.inf:
                    clocks = [Clock(max(run.begins, first), every[-1])]  # it is on trial
                ends = run.ends * (fastest if by_use[-1] else 1.0)
                planned.append(mark_times(clocks, Clock(latest, limit), run.begins, ends))
                overdue.append(min(first, latest) < 0 and planned[-1][:1] == [0])
        return Units(
            pace=floats([run.daily for run in runs]),
            begins=floats([run.begins for run in runs]),
            ends=floats([run.ends for run in runs]),
            planned=padded(planned),
            every=floats(every) if way.policy == "age" else None,
            factors=self.factors,
            by_use=np.array(by_use, dtype=bool),
            overdue=np.array(overdue, dtype=bool) & (floats([run.ends for run in runs]) > 0),
        )


def _intervals(run: Run, fits: Sequence[Fit]) -> tuple[float | None, float, float]:
    """The shortest in use, the shortest in days, and the days to the tightest limit."""
    limits = [limit for fit in fits for limit in (fit.limit, fit.component.longest_interval)]
    tasks = [fit.task.on(run.seen.vehicle.pk) for fit in fits]
    return (
        min((float(task.every_use) for task in tasks if task.every_use), default=None),
        min((task.every_days for task in tasks if task.every_days), default=math.inf),
        run.days_for(min(map(float, filter(None, limits)), default=None)),
    )


def _first(run: Run, dues: Sequence[Due]) -> float:
    times = [time for due in dues for time in (run.time_at(due.use), run.time_of(due.day))]
    return min([_latest(run, dues), *times])


def _latest(run: Run, dues: Sequence[Due]) -> float:
    return min((run.time_at(due.limit_use) for due in dues), default=math.inf)


def _clocks(run: Run, dues: Sequence[Due], use: float | None, days: float) -> list[Clock]:
    clocks, seen = [], run.seen
    if use and (uses := [due.use for due in dues if due.use is not None]):
        # A limit may have brought the due reading forward from its fixed service.
        origin = seen.start if seen.new_at is None else seen.new_at
        mark = origin + use * math.ceil(round((min(uses) - origin) / use, 6))
        if (time := run.time_at(mark)) < math.inf:
            clocks.append(Clock(time, run.days_for(use) if run.daily else NEVER))
    if dates := [due.day for due in dues if due.day]:
        clocks.append(Clock(run.time_of(min(dates)), days))
    return clocks
