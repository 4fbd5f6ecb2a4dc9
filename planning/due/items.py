"""Store each part's next due reading and date. Only work that is logged clears a due part."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from operator import attrgetter, itemgetter
from typing import Any

from django.db import transaction

from fleet.models import Vehicle
from fleet.selectors.observation import Observation, TypeLog, read_vehicle
from fleet.services.changes import hold_results
from optimization.models import Advice
from planning.due.dates import Due, dues_of, first_of
from planning.due.positions import Pace, typical_daily_use
from planning.models import DueItem, DueMove, Task
from planning.selectors.programme import tasks_of
from resurs.db.bulk import insert_rows

__all__ = ["Due", "dues_of", "items_now", "items_of", "refresh", "store"]

SOON = 0.1  # of the interval
LIMIT_MARGIN = 1.1  # a limit's date allows for the vehicle running this much harder than lately
COMPARED = [f.attname for f in DueItem._meta.fields if not f.primary_key]


def items_of(
    log: TypeLog, tasks: Sequence[Task], limits: Mapping[int, float | None]
) -> Iterator[DueItem]:
    typical = typical_daily_use(log)
    for seen in log.in_fleet:
        pace = Pace.of(seen, typical)
        yield from (_item(seen, pace, due) for due in dues_of(seen, tasks, limits))


def items_now(vehicle: Vehicle) -> list[DueItem]:
    """Compute one vehicle's due items straight from the log, without waiting for the worker."""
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
    fresh = [row for row in map(attrgetter(*COMPARED), items) if not stored.pop(row, None)]
    gone = list(stored.values())
    for start in range(0, len(gone), 5000):
        DueItem.objects.filter(pk__in=gone[start : start + 5000]).delete()
    insert_rows(DueItem, COMPARED, fresh)
    _note_moves(stored, fresh)


def _note_moves(old: Iterable[tuple[Any, ...]], new: Iterable[tuple[Any, ...]]) -> None:
    """Both are rows of `COMPARED`."""
    columns, today = ["type_id", *DueMove.POSITION], date.today()
    place = itemgetter(*map(COMPARED.index, [*columns, "due_date"]))
    if left := set(map(place, old)) - set(map(place, new)):
        types = {row[0] for row in left}
        DueMove.objects.filter(type_id__in=types, moved_on__lt=today - DueMove.KEPT).delete()
        moves = [(*position, day or date.max, today) for *position, day in left]
        insert_rows(DueMove, [*columns, "left", "moved_on"], moves)


def _item(seen: Observation, pace: Pace, due: Due) -> DueItem:
    task, odometer = due.task, seen.odometer
    by_use = None if due.use is None else pace.day_at(due.use)
    passed = bool(odometer and due.use is not None and pace.use > due.use)
    fitted = due.position.fitted
    allowed = None if due.limit_use is None or task.legal else due.limit_use - fitted.use
    lengths = task.every_use, task.component.longest_interval, allowed
    every_use = min(map(float, filter(None, lengths)), default=0.0)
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
    by_calendar = due.day and (not by_use or due.day < by_use) and not passed
    # Without the day of entry into service, the calendar counts from the start of the log.
    dated = due.position.renewals or seen.vehicle.in_service or not task.every_days
    return DueItem(
        type_id=seen.vehicle.type_id,
        vehicle=seen.vehicle,
        component=task.component,
        position=due.position.number,
        visit=(replace(due, use=None) if by_calendar else due).visit,
        due_odometer=round(due.use - offset, 2) if odometer and due.use is not None else None,
        calendar_date=first_of(due.day, None if odometer else by_use),
        due_date=first_of(due.day, by_use or (pace.day if passed else None)),
        soon_date=first_of(*soon),
        passed=passed,
        limit_date=first_of(due.limit_day, limit_day),
        interval_days=min(map(float, filter(None, spans)), default=None),
        odometer=shown,
        read_on=pace.day,
        daily_use=pace.daily,
        pace_assumed=pace.assumed,
        age=pace.use - fitted.use if odometer or fitted.day else 0.0,
        age_known=bool(due.position.age_known and dated),
    )
