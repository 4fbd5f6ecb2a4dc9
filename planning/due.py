"""Each position's next due reading and date. Only recorded work moves them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from django.db import transaction

from fleet.changes import hold_results
from fleet.models import Kind, Vehicle
from fleet.observation import Observation, TypeLog, read_vehicle
from optimization.models import Advice
from optimization.numerics.strategies import Sharing
from planning.marks import next_mark
from planning.models import DueItem, Task
from planning.models.programme import NESTED
from planning.positions import Pace, Position, positions_of, typical_daily_use
from planning.programme import tasks_of

SOON = 0.1  # of the interval
LIMIT_MARGIN = 1.1  # a limit's date allows for the vehicle running this much harder than lately
COMPARED = [f.attname for f in DueItem._meta.fields if not f.primary_key]


@dataclass(frozen=True)
class Due:
    """Use is on the vehicle's own scale."""

    task: Task
    position: Position
    use: float | None
    day: date | None
    limit_use: float | None
    limit_day: date | None

    @property
    def visit(self) -> str:
        task = self.task
        if task.strategy == NESTED:
            return f"mark {self.day if self.use is None else round(self.use, 2)}"
        if task.shares_vehicle:
            return f"all {task.strategy}"
        own = f" {self.position.number}" if task.way.sharing == Sharing.PART else ""
        return f"part {task.component_id}{own}"


def dues_of(
    seen: Observation, tasks: Sequence[Task], limits: Mapping[int, float | None]
) -> list[Due]:
    """`limits` are those of the latest advice, by component. Parts with no plan have no entry."""
    found = [
        due
        for task in tasks
        if task.every_use or task.every_days or task.component.longest_interval
        for position in positions_of(seen, task.component)
        if (due := _due(seen, task, position, tasks, limits.get(task.component_id)))
    ]
    groups: dict[str, list[Due]] = {}
    for due in found:
        groups.setdefault(due.visit, []).append(due)
    # Parts that are renewed together are due when the first of them is.
    return [
        replace(
            due,
            use=min((e.use for e in group if e.use is not None), default=None),
            day=min((e.day for e in group if e.day), default=None),
        )
        for group in groups.values()
        for due in group
    ]


def items_of(
    log: TypeLog, tasks: Sequence[Task], limits: Mapping[int, float | None]
) -> Iterator[DueItem]:
    typical = typical_daily_use(log)
    for seen in log.in_fleet:
        pace = Pace.of(seen, typical)
        yield from (_item(seen, pace, due) for due in dues_of(seen, tasks, limits))


def items_now(vehicle: Vehicle) -> list[DueItem]:
    """One vehicle's, straight from the log, so that they never wait for the worker."""
    seen = read_vehicle(vehicle)
    if seen.retired:
        return []
    advice = Advice.objects.filter(analysis__component__type=vehicle.type_id)
    stored = DueItem.objects.filter(vehicle=vehicle, pace_assumed=True)
    pace = Pace.of(seen, stored.values_list("daily_use", flat=True).first())
    dues = dues_of(seen, tasks_of(vehicle.type), dict(advice.values_list("pk", "limit")))
    items = [_item(seen, pace, due) for due in dues]
    return sorted(items, key=lambda e: (e.due_date or date.max, e.component_id, e.position))


def refresh(vehicle: Vehicle) -> None:
    """Bring one vehicle's stored items up to date, ahead of the worker."""
    with transaction.atomic():
        hold_results(vehicle.type_id)
        store(items_now(vehicle), vehicle=vehicle)


def store(items: Sequence[DueItem], **scope: object) -> None:
    """Replace the stored items in that scope, writing only those that differ."""
    rows = DueItem.objects.filter(**scope).order_by().values_list("pk", *COMPARED)
    stored = {row[1:]: row[0] for row in rows}
    fresh = [e for e in items if not stored.pop(tuple(getattr(e, n) for n in COMPARED), None)]
    gone = list(stored.values())
    for start in range(0, len(gone), 5000):
        DueItem.objects.filter(pk__in=gone[start : start + 5000]).delete()
    DueItem.objects.bulk_create(fresh, batch_size=1000)


def _due(
    seen: Observation, task: Task, position: Position, tasks: Sequence[Task], limit: float | None
) -> Due | None:
    fitted, longest = position.fitted, task.component.longest_interval
    if not (seen.odometer or fitted.day):  # counted in days, with no date to count from
        return None
    use = day = None
    if task.way.policy == "block":
        use, day = _marks(seen, task, position, tasks)
    else:
        use = fitted.use + float(task.every_use) if task.every_use else None
        day = fitted.day + timedelta(task.every_days) if task.every_days and fitted.day else None
    latest = fitted.use + float(longest) if longest else None
    bounds = [latest, fitted.use + limit if limit else None, use if task.legal else None]
    limit_use = min(filter(None, bounds), default=None)
    use = min(filter(None, [use, latest]), default=None)
    if use is None and day is None:
        return None
    return Due(task, position, use, day, limit_use, day if task.legal else None)


def _marks(
    seen: Observation, task: Task, position: Position, tasks: Sequence[Task]
) -> tuple[float | None, date | None]:
    """Marks that were passed before the task came into force are not owed."""
    since, use, day = task.since or date.min, None, None
    group = [
        e.component_id
        for e in tasks
        if e is task or (e.strategy == task.strategy and e.shares_vehicle)
    ]
    # Under a joint strategy a failure renews the group too, but that is no work for a mark.
    failed = {
        entry.date
        for component in group * task.way.is_joint
        for entry in seen.by_component.get(component, ())
        if entry.kind == Kind.FAILURE
    }
    work = [
        (e, e.planned and e.day not in failed)
        for e in position.renewals
        if e.day and e.day >= since
    ]
    if task.every_use:
        origin = seen.start if seen.new_at is None else seen.new_at
        earlier = (seen.places[e.id].use or 0.0 for e in seen.entries if e.date <= since)
        known = (
            max([seen.start, *earlier]) if seen.odometer else max(seen.start, since.toordinal() - 1)
        )
        use = next_mark(origin, float(task.every_use), known, [(e.use, p) for e, p in work])
    if task.every_days:
        first = (seen.vehicle.in_service or since).toordinal()
        days = [((e.day or since).toordinal(), planned) for e, planned in work]
        mark = next_mark(first, task.every_days, max(first, since.toordinal() - 1), days)
        day = date.fromordinal(round(mark))
    return use, day


def _item(seen: Observation, pace: Pace, due: Due) -> DueItem:
    task, odometer = due.task, seen.odometer
    by_use = None if due.use is None else pace.day_at(due.use)
    passed = bool(odometer and due.use is not None and pace.use > due.use)
    every_use = float(
        min(filter(None, [task.every_use, task.component.longest_interval]), default=0)
    )
    spans = [every_use / pace.daily if every_use and pace.daily else None, task.every_days]
    soon = [due.day and due.day - timedelta(int(SOON * (task.every_days or 0)))]
    if due.use is not None:
        nears = due.use - SOON * every_use
        soon.append(pace.day_at(nears) or (pace.day if pace.use >= nears else None))
    limit_day = None
    if due.limit_use is not None:
        limit_day = pace.day_at(due.limit_use, LIMIT_MARGIN if odometer else 1.0)
        limit_day = limit_day or (pace.day if pace.use >= due.limit_use else None)
    shown = None if not odometer else odometer.current
    offset = 0.0 if shown is None or not odometer else (odometer.greatest or 0.0) - shown
    return DueItem(
        type_id=seen.vehicle.type_id,
        vehicle=seen.vehicle,
        component=task.component,
        position=due.position.number,
        visit=due.visit,
        due_odometer=round(due.use - offset, 2) if odometer and due.use is not None else None,
        calendar_date=_first(due.day, None if odometer else by_use),
        due_date=_first(due.day, by_use or (pace.day if passed else None)),
        soon_date=_first(*soon),
        passed=passed,
        limit_date=_first(due.limit_day, limit_day),
        interval_days=min(map(float, filter(None, spans)), default=None),
        odometer=shown,
        read_on=pace.day,
        daily_use=pace.daily,
        pace_assumed=pace.assumed,
        age=pace.use - due.position.fitted.use,
        age_known=due.position.age_known,
    )


def _first(*days: date | None) -> date | None:
    return min(filter(None, days), default=None)
