"""Count each month's planned work that was on time, under the programme that was then in force.

The programme's past is read from its decisions and trials alone, so a later one cannot change it.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from fleet.models import Kind
from fleet.odometer.usage import YEAR
from fleet.selectors.observation import Observation, TypeLog
from planning.due.positions import positions_of
from planning.models import Punctuality, Task, Trial
from planning.models.programme import NESTED
from planning.numerics.punctuality import NEVER, Follower, Jobs, Moment, Rule, Work

ON_TIME, LATE, OVERDUE = range(3)  # the places in a month's counts

History = list[tuple[date, Task]]  # each task, with the day on which it came into force


def punctuality_of(log: TypeLog, tasks: Sequence[Task]) -> Punctuality:
    histories = _histories(log, tasks)
    counts: Any = defaultdict(lambda: defaultdict(lambda: [0, 0, 0]))
    trials = list(Trial.objects.filter(component__type=log.type).order_by("started", "pk"))
    for seen in log.observations if histories else ():
        jobs, months = Jobs(), counts[seen.vehicle.depot_id or 0]
        own = [each for each in trials if seen.vehicle.pk in each.vehicle_ids]
        for component, history in histories.items():
            tried = [each for each in own if each.component_id == component]
            _follow(log, seen, _with_trials(history, tried), jobs)
        for place, found in (ON_TIME, jobs.on_time), (LATE, jobs.missed):
            for _group, day in found:
                months[_month(day)][place] += 1
        for _group, month in set(_overdue_months(jobs, seen)):
            months[month][OVERDUE] += 1
    stored = {
        str(depot): {f"{month // 12:04}-{month % 12 + 1:02}": row for month, row in months.items()}
        for depot, months in counts.items()
    }
    return Punctuality(type=log.type, has_programme=bool(histories), counts=stored)


def _histories(log: TypeLog, tasks: Sequence[Task]) -> dict[int, History]:
    """By component, for those that have ever had an interval.

    A component's own interval counts only if the log holds planned work. Otherwise it is likelier
    that such work is not logged than that none was ever done.
    """
    renewals = (e for seen in log.observations for own in seen.renewals.values() for e in own)
    logs_work = any(e.kind == Kind.PLANNED and e.component and not e.repaired for e in renewals)
    changes: dict[int, list[tuple[date, Any]]] = defaultdict(list)
    for decision in log.type.decisions.order_by("date", "id"):
        for change in decision.changes:
            changes[change["component_id"]].append((decision.date, change))
    found = {}
    for task in tasks:
        own = changes[task.component_id]
        first = [(date.min, own[0][1]["before"] if own else task.terms)] * logs_work
        terms = dict([*first, *((day, change["after"]) for day, change in own)])
        if any(each["every_use"] or each["every_days"] for each in terms.values()):
            found[task.component_id] = [(day, _task(task, each)) for day, each in terms.items()]
    return found


def _task(today: Task, terms: dict[str, Any]) -> Task:
    every_use = terms["every_use"] and Decimal(str(terms["every_use"]))
    return today.with_terms(terms | {"every_use": every_use})


def _with_trials(history: History, trials: Sequence[Trial]) -> History:
    found = dict(history)
    for trial in trials:
        if usual := [task for day, task in history if day <= trial.started]:
            found[trial.started] = usual[-1].with_terms(usual[-1].terms_on_trial(trial))
            if trial.ended:
                found[trial.ended] = [task for day, task in history if day <= trial.ended][-1]
    return sorted(found.items())


def _follow(log: TypeLog, seen: Observation, history: History, jobs: Jobs) -> None:
    meter, vehicle, component = seen.odometer, seen.vehicle, history[0][1].component
    # What was done before the log began, or before the odometer's first reading, is not known.
    begins = log.first_day if log.first_day and seen.is_late(log.first_day) else seen.first_day
    earliest = next(task for _day, task in history if task.every_use or task.every_days)
    if meter and meter.days and earliest.every_use:
        begins = max(begins, date.fromordinal(int(meter.days[0])))
    measured_until = meter.days[-1] + YEAR.days if meter and meter.days else math.inf
    joint, positions = _joint_failures(seen, history), positions_of(seen, component)
    # Work may have been done while no log was kept, so each stretch starts afresh.
    for first, last in log.health.without_gaps(begins, seen.last_day):
        start = fitted = _moment(seen, first)
        known = bool(vehicle.original_parts) or seen.first_use == seen.new_at
        if known := known and first == seen.first_day and seen.new_at is not None:
            fitted = Moment(seen.new_at or 0.0, (vehicle.in_service or first).toordinal())
        rules = [_rule(seen, start, task) for day, task in history if day <= first][-1:]
        rules += [_rule(seen, _moment(seen, day), e) for day, e in history if first < day <= last]
        end = Moment(seen.span(first, last)[1], last.toordinal())
        for position in positions:
            work = [
                Work(Moment(use, ordinal), planned and day not in joint, ordinal <= measured_until)
                for use, day, planned in position.renewals
                if day and first <= day <= last and (ordinal := day.toordinal())
            ]
            follower = Follower(jobs, partial(_day_of, seen), fitted, known)
            follower.follow(rules, work, end)
            follower.clear(math.inf if last == seen.last_day else end.day)


def _joint_failures(seen: Observation, history: History) -> set[date]:
    """The days on which a failure had the part renewed with its group, which is no planned job."""
    ends = [*(day for day, _task in history[1:]), date.max]
    return {
        entry.date
        for (since, task), until in zip(history, ends, strict=True)
        if task.way.is_joint
        for component, entries in seen.renewals.items()
        if task.shares_vehicle or component == task.component_id
        for entry in entries
        if entry.kind == Kind.FAILURE and since <= entry.date < until
    }


def _rule(seen: Observation, since: Moment, task: Task) -> Rule:
    every = Moment(float(task.every_use or math.inf), task.every_days or math.inf)
    if task.every_use and seen.odometer and len(seen.odometer.days) < 2:
        every = NEVER  # with no readings, nothing shows whether the work was in time
    new_on = seen.vehicle.in_service.toordinal() if seen.vehicle.in_service else since.day
    origin = Moment(seen.start if seen.new_at is None else seen.new_at, new_on)
    together = task.shares_vehicle and task.strategy != NESTED
    group = task.strategy if together else task.component_id
    return Rule(since, every, origin if task.marks else None, task.legal, group)


def _moment(seen: Observation, day: date) -> Moment:
    """The start of that day."""
    use = max(seen.span(day, day)[0], seen.first_use) if seen.odometer else day.toordinal()
    return Moment(use, day.toordinal())


def _day_of(seen: Observation, use: float) -> float:
    """The day on which the vehicle ran past that use."""
    if not (meter := seen.odometer):
        return use + 1e-6
    after = bisect_right(meter.uses, use)
    if not 0 < after < len(meter.uses):
        return math.inf if after else 0
    share = (use - meter.uses[after - 1]) / (meter.uses[after] - meter.uses[after - 1])
    return meter.days[after - 1] + share * (meter.days[after] - meter.days[after - 1]) + 1


def _overdue_months(jobs: Jobs, seen: Observation) -> Iterator[tuple[Hashable, int]]:
    """The months at whose end a job was still waiting. A retired vehicle waits for nothing."""
    left = seen.vehicle.retired and seen.vehicle.retired <= seen.last_day
    for group, late_from, cleared in jobs.overdue:
        end = _month(seen.last_day.toordinal()) + (not left)
        for month in range(_month(late_from), end if cleared == math.inf else _month(cleared)):
            yield group, month


def _month(ordinal: float) -> int:
    day = date.fromordinal(int(ordinal))
    return 12 * day.year + day.month - 1
