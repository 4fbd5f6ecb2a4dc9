"""The analysis job, which turns a vehicle type's log into its advice and its due list."""

import logging
from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal

from fleet.models import Component, Unit, VehicleType
from fleet.selectors.observation import read_type
from fleet.selectors.stamps import read_log_stamps
from optimization.advice.comparison import vehicle_from
from optimization.pipeline import Results, advise_each, availability_of, rank
from optimization.retirement.analysis import analyse_retirement
from planning.due import items as due_items
from planning.due.positions import typical_daily_use
from planning.models import Task, Trial
from planning.models.programme import BY_AGE
from planning.reporting.punctuality import punctuality_of
from planning.selectors.programme import cost_rates, tasks_of
from planning.trials.progress import progress_of
from planning.trials.services import end_stale_trials
from reliability.indicators import packed_logs
from reliability.selectors.packed_log import PackedType
from reliability.selectors.review import find_problems
from resurs.jobs import Store
from resurs.memory import reuse_freed_memory, seldom_collected

logger = logging.getLogger(__name__)


@seldom_collected()
def analyse_type(type_id: int) -> Store:
    """Every step of an analysis, in order. The caller saves the results with what is returned."""
    reuse_freed_memory()
    # 1. Read the log, and take the programme as today's practice.
    vehicle_type = VehicleType.objects.get(pk=type_id)
    stamps = read_log_stamps([vehicle_type])[vehicle_type]
    log, tasks = read_type(vehicle_type), tasks_of(vehicle_type)
    daily_use = typical_daily_use(log)
    components = [_under_task(task, daily_use) for task in tasks]

    # 2. For each component: its lives, its model, and its advice if it were treated alone.
    advice = advise_each(log, components)
    # 3. Rank the vehicle's strategies, and let the advice follow the best one.
    ranking, advice = rank(log, advice)
    # 4. Availability, and the events that need a review.
    packed = PackedType.of(log, components)
    availability = availability_of(log, components, packed)
    results = Results(log, advice, ranking, availability, find_problems(log, components), packed)
    # 5. Measure the savings against the adopted programme.
    _measure_against(tasks, results, daily_use)
    # 6. The due list, how far each trial has got, and how much past work was on time.
    limits = {each.analysis.component.pk: each.limit for each in advice}
    items = list(due_items.items_of(log, tasks, limits))
    trials = {
        task.trial.pk: asdict(progress_of(task.trial, its_advice, log, items))
        for task, its_advice in zip(tasks, advice, strict=True)
        if task.trial
    }
    punctuality = punctuality_of(log, tasks)
    # 7. Running costs by age, and when to retire a vehicle.
    retirement = analyse_retirement(packed)

    def store() -> None:
        results.store()
        retirement.save()
        packed_logs.store(results.packed, stamps)
        due_items.store(items, type=vehicle_type)
        for pk, progress in trials.items():
            Trial.objects.filter(pk=pk, ended=None).update(progress=progress)
        end_stale_trials(vehicle_type)
        punctuality.save()

    return store


def _under_task(task: Task, daily_use: float | None) -> Component:
    """Changed in memory only: the stored component keeps the interval that it started with."""
    component, interval = task.component, task.interval(daily_use)
    component.current_interval = Decimal(f"{interval:.2f}") if interval else None
    if task.legal and (limit := _legal_age(task)):  # so that no advice goes past it
        component.longest_interval = min(limit, component.longest_interval or limit)
    return component


def _legal_age(task: Task) -> Decimal | None:
    """A limit in days is no limit of use, unless use is counted in days."""
    days = task.every_days if task.component.type.unit == Unit.DAYS else None
    return min(map(Decimal, filter(None, [task.every_use, days])), default=None)


def _measure_against(tasks: Sequence[Task], results: Results, daily_use: float | None) -> None:
    """Price the adopted programme, since advice assumes that each part goes by its own age."""
    advice = {each.analysis.component.pk: each for each in results.advice}
    for task in tasks:
        advice[task.component_id].adopted = bool(task.pk)
    others = [task for task in tasks if task.strategy != BY_AGE]
    if not others:
        return
    try:
        rates = cost_rates(tasks, advice, daily_use)
    except Exception:
        logger.exception("Could not price the programme of %s", results.log.type)
        for task in others:
            advice[task.component_id].measure_against(None)
        return
    groups: dict[object, list[int]] = {}
    for task in (each for each in others if each.component_id in rates):
        key = task.strategy if task.shares_vehicle else task.component_id
        groups.setdefault(key, []).append(task.component_id)
    for members in groups.values():
        advised = sum((advice[pk].cost_rate or 0) * advice[pk].parts for pk in members)
        for pk in members:
            advice[pk].measure_against(sum(rates[each] for each in members) / (advised or 1))
            advice[pk].shares_saving |= len(members) > 1
    if (ranking := results.ranking).comparison:
        strategies = {task.component_id: task.strategy for task in tasks}
        for pk, part in zip(ranking.members, ranking.vehicle["components"], strict=True):
            part["current_strategy"] = strategies[pk]
        ranking.comparison["current_cost_rate"] = vehicle_from(ranking.vehicle).today
