"""Compute at what use, and on what day, each part falls due under the programme."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from fleet.models import Kind
from fleet.selectors.observation import Observation
from optimization.numerics.strategies import Sharing
from planning.due.positions import Position, positions_of
from planning.models import Task
from planning.models.programme import NESTED
from planning.numerics.milestones import next_milestone


@dataclass(frozen=True)
class Due:
    """When a part is next due. Use is on the vehicle's own scale."""

    task: Task
    position: Position
    use: float | None
    day: date | None
    limit_use: float | None
    limit_day: date | None
    round: int = 0  # above 0 where it has been renewed, and others of its group are still due

    @property
    def visit(self) -> str:
        task, later = self.task, f" then {self.round}" if self.round else ""
        if task.strategy == NESTED:
            return f"mark {self.day if self.use is None else round(self.use, 2)}"
        if task.shares_vehicle:
            return f"all {task.strategy}{later}"
        own = f" {self.position.number}" if task.way.sharing == Sharing.PART else ""
        return f"part {task.component_id}{own}{later}"


def dues_of(
    seen: Observation, tasks: Sequence[Task], limits: Mapping[int, float | None]
) -> list[Due]:
    """`limits` are those of the latest advice, by component. Parts with no plan have no entry."""
    tasks = [task.on(seen.vehicle.pk) for task in tasks]
    found = [
        _due(seen, task, position, tasks, limit)
        for task in tasks
        for limit in [_limit(task, limits)]
        if task.every_use or task.every_days or limit
        for position in positions_of(seen, task.component)
    ]
    groups: dict[str, list[Due]] = {}
    for due in found:
        groups.setdefault(due.visit, []).append(due)
    return [due for group in groups.values() for due in _together(group)]


def first_of(*days: date | None) -> date | None:
    return min(filter(None, days), default=None)


def _limit(task: Task, limits: Mapping[int, float | None]) -> float | None:
    """The greatest age that the component allows."""
    ages = task.component.longest_interval, limits.get(task.component_id)
    return min(map(float, filter(None, ages)), default=None)


def _together(group: list[Due]) -> Iterator[Due]:
    """Parts that are renewed together are due when the first of them is.

    A cycle's levels keep their own marks, since they may share one of use and not one of days.
    """
    if len(group) == 1 or group[0].task.strategy == NESTED:
        yield from group
        return
    by_use = min((e for e in group if e.use is not None), key=lambda e: e.use or 0, default=None)
    by_day = min((e for e in group if e.day), key=lambda e: e.day or date.max, default=None)
    use, day, done = by_use.use if by_use else None, by_day.day if by_day else None, []
    for due in group:
        if _is_done(due, by_use, by_day):
            done.append(replace(due, round=due.round + 1))
        else:
            yield replace(due, use=use, day=day)
    if done:
        yield from _together(done)


def _is_done(due: Due, by_use: Due | None, by_day: Due | None) -> bool:
    """It was renewed for the visit that those two wait for: past half of their way to it."""
    own, since = due.position.fitted, due.task.since or date.min
    if not (own.planned and own.day and own.day >= since) or due is by_use or due is by_day:
        return False
    if by_use and by_use.use is not None and (due.use or 0.0) > by_use.use:
        halfway = (by_use.position.fitted.use + by_use.use) / 2
        if own.use > halfway:
            return True
    began = by_day and by_day.position.fitted.day
    if not (by_day and by_day.day and began and due.day and due.day > by_day.day):
        return False
    return own.day - began > by_day.day - own.day


def _due(
    seen: Observation, task: Task, position: Position, tasks: Sequence[Task], limit: float | None
) -> Due:
    """With no date to count from, a part is still listed, with no due date."""
    fitted = position.fitted
    if not (seen.odometer or fitted.day):
        return Due(task, position, None, None, None, None)
    use = fitted.use + float(task.every_use) if task.every_use else None
    day = fitted.day + timedelta(task.every_days) if task.every_days and fitted.day else None
    if task.marks:
        mark, mark_day = _marks(seen, task, position, tasks)
        # A limit holds between two renewals, wherever the fixed services fall.
        if task.legal or _is_owed(seen, task, position):
            use, day = min(filter(None, [use, mark]), default=None), first_of(day, mark_day)
        else:
            use, day = mark, mark_day
    latest = fitted.use + limit if limit else None
    limit_use = min(filter(None, [latest, use if task.legal else None]), default=None)
    use = min(filter(None, [use, latest]), default=None)
    return Due(task, position, use, day, limit_use, day if task.legal else None)


def _is_owed(seen: Observation, task: Task, position: Position) -> bool:
    """Whether the part was due when fixed services were adopted, and is still not renewed."""
    if position.number not in task.owed.get(str(seen.vehicle.pk), ()):
        return False
    return not position.renewals or (position.fitted.day or date.min) < (task.since or date.min)


def _marks(
    seen: Observation, task: Task, position: Position, tasks: Sequence[Task]
) -> tuple[float | None, date | None]:
    """The next fixed service's use and day. Those before the task came into force are ignored."""
    since, use, day = task.since or date.min, None, None
    group = [
        e.component_id
        for e in tasks
        if e is task or (e.strategy == task.strategy and e.shares_vehicle)
    ]
    # Under a joint strategy a failure renews the group too, but that clears no fixed service.
    failed = {
        entry.date
        for component in group * task.way.is_joint
        for entry in seen.by_component.get(component, ())
        if entry.kind == Kind.FAILURE
    }
    work = [(e, e.planned and e.day not in failed) for e in position.renewals]
    if task.every_use:
        origin = seen.start if seen.new_at is None else seen.new_at
        uses = [(e.use, planned) for e, planned in work]
        use = next_milestone(origin, float(task.every_use), _use_before(seen, since), uses)
    if task.every_days:
        first = (seen.vehicle.in_service or since).toordinal()
        days = [((e.day or since).toordinal(), planned) for e, planned in work]
        mark = next_milestone(first, task.every_days, max(first, since.toordinal() - 1), days)
        day = date.fromordinal(round(mark))
    return use, day


def _use_before(seen: Observation, day: date) -> float:
    """What the log shows of the use when that day began."""
    if not seen.odometer:
        return max(seen.start, day.toordinal() - 1)
    earlier = [seen.places[e.id].use or 0.0 for e in seen.entries if e.date < day]
    if that_day := [seen.places[e.id].use or 0.0 for e in seen.entries if e.date == day]:
        earlier.append(min(seen.odometer.use_on(day - timedelta(1)) or math.inf, *that_day))
    return max([seen.start, *earlier])
