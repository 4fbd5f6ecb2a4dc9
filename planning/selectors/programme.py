"""Read a vehicle type's tasks, put them into words, and price them under the latest fits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from fleet.models import Component, Event, Kind, VehicleType
from fleet.models.events import of_kind
from fleet.selectors.repairs import replacing
from optimization.advice.vehicle import part_of, withdrawal_of
from optimization.models import Advice, Status
from optimization.numerics.strategies import current_rates
from optimization.text.strategies import instruction
from planning.models import Task, Trial
from planning.models.programme import BY_AGE
from resurs import formats

ASSUMED_HOURS = 2.0  # for one part, where neither the task nor the log says


def tasks_of(vehicle_type: VehicleType) -> list[Task]:
    """Return a task for each of the type's components. Some may be unsaved."""
    components = vehicle_type.components.select_related("task", "assumptions")
    return _tasks(components, component__type=vehicle_type)


def tasks_by_type() -> dict[VehicleType, list[Task]]:
    """Return the tasks of every vehicle type that has components."""
    found: dict[VehicleType, list[Task]] = {}
    for task in _tasks(Component.objects.select_related("type", "task")):
        found.setdefault(task.component.type, []).append(task)
    return found


def _tasks(components: Iterable[Component], **scope: object) -> list[Task]:
    running = {each.component_id: each for each in Trial.objects.filter(ended=None, **scope)}
    tasks = [Task.of(each) for each in components]
    for task in tasks:
        trial = running.get(task.component_id)
        task.trial = trial if trial and task.is_tried_by(trial) else None
    return tasks


def in_words(terms: Mapping[str, Any], component: str, count: int, unit: str) -> str:
    use = terms["every_use"] and formats.with_unit(formats.number(terms["every_use"]), unit)
    days = terms["every_days"] and formats.with_unit(formats.number(terms["every_days"]), _("days"))
    both = _("%(use)s or %(days)s, whichever comes first") % {"use": use, "days": days}
    interval = both if use and days else use or days or None
    alone = terms["strategy"] == BY_AGE or (terms["strategy"] == "3.2" and count == 1)
    if alone and interval:
        text = _("Renew the %(part)s every %(interval)s.")
        text %= {"part": component, "interval": interval}
    else:
        text = instruction(terms["strategy"], component, count, interval)
    return f"{text} {_('That is a limit.')}" if terms["legal"] else text


def task_in_words(task: Task) -> str:
    part = task.component
    return in_words(task.terms, part.name, part.count, part.type.get_unit_display())


def renewed_with(tasks: Sequence[Task], failed: Component) -> list[Component]:
    """The components that a failure of this one has renewed in all their positions."""
    own = next(task for task in tasks if task.component_id == failed.pk)
    if not own.way.is_joint:
        return []
    sharing = [e for e in tasks if e is own or (e.shares_vehicle and e.strategy == own.strategy)]
    return [task.component for task in sharing]


def labour_hours(tasks: Iterable[Task], kind: str = Kind.PLANNED) -> dict[int, float | None]:
    """Return the hours for one part, by component: the task's figure, or else the log's average."""
    by_id = {task.component_id: task for task in tasks}
    logged: dict[int, list[float]] = {pk: [] for pk in by_id}
    events = Event.objects.filter(of_kind(kind), component__in=by_id, voided=False)
    events = events.filter(replacing()) if kind == Kind.PLANNED else events
    rows = events.filter(labour_hours__isnull=False).order_by()
    for pk, position, hours in rows.values_list("component", "position", "labour_hours"):
        parts = by_id[pk].component.count if kind == Kind.PLANNED and not position else 1
        logged[pk] += [float(hours or 0) / parts] * parts
    own = {pk: task.labour_hours if kind == Kind.PLANNED else None for pk, task in by_id.items()}
    return {
        pk: float(hours) if hours is not None else fmean(logged[pk]) if logged[pk] else None
        for pk, hours in own.items()
    }


def cost_rates(
    tasks: Sequence[Task], advice: Mapping[int, Advice], daily_use: float | None
) -> dict[int, float]:
    """Per unit of one vehicle's use, for each component that has a model and both costs."""
    priced = [task for task in tasks if _has_price(advice.get(task.component_id))]
    if not priced:
        return {}
    withdrawal, rates, parts = withdrawal_of(priced[0].component.type), {}, {}
    for task in priced:
        own, interval = advice[task.component_id], task.interval(daily_use)
        has_repairs = own.analysis.repaired or own.analysis.is_mixed
        if has_repairs and own.decision and (life := own.analysis.life):
            rates[task.component_id] = own.parts * own.decision.today(life, interval)
        else:
            parts[task.component_id] = replace(
                part_of(own, withdrawal), current_interval=interval, current_strategy=task.strategy
            )
    return rates | dict(zip(parts, current_rates(list(parts.values()), withdrawal), strict=True))


def _has_price(advice: Advice | None) -> bool:
    return bool(advice and advice.status == Status.OK and advice.cost_rate is not None)
