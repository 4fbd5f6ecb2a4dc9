"""Change a programme. Each change is one decision, kept with its evidence and expected saving."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from fleet.health.selectors import counted_vehicles
from fleet.models import VehicleType
from fleet.odometer.usage import YEAR
from fleet.selectors.observation import read_type
from fleet.services.changes import mark_changed
from fleet.services.records import write_record
from optimization.advice.comparison import vehicle_from
from optimization.models import Advice, Status, StrategyRanking, Verdict, all_advice, all_retired
from optimization.numerics.decisions import Together
from optimization.numerics.strategies import STRATEGIES, Sharing
from optimization.text import advice as advice_text
from planning.due.items import items_of
from planning.models import Decision, DueItem, Task, Trial
from planning.models.programme import BY_AGE, NESTED, strategy_choices
from planning.selectors.programme import cost_rates, tasks_of
from reliability.numerics.age_exploration import is_past
from resurs import formats
from resurs.models import Company, User

Terms = dict[int, dict[str, Any]]  # by component id, the fields of its task that are to be set
Source = Decision.Source


def from_advice(advice: Advice) -> Terms:
    if advice.status != Status.OK or (advice.cost_rate is None and not advice.interval):
        raise ValidationError(_("There is no recommendation to adopt yet."))
    unproven = advice.drops_interval or advice.verdict == Verdict.CANNOT_TELL
    if unproven and advice.saving_share is None:
        raise ValidationError(_("The lives do not show that today's interval is wasted. Keep it."))
    strategy = advice.strategy or BY_AGE
    if STRATEGIES[strategy].sharing == Sharing.VEHICLE:
        return from_strategy(ranking_of(advice.analysis.component.type), strategy)
    return {advice.pk: _terms(strategy, advice.rounded_interval)}


def from_strategy(ranking: StrategyRanking, strategy: str) -> Terms:
    offered = {each["id"]: each for each in (ranking.comparison or {}).get("strategies", ())}
    if strategy not in offered:
        text = _("This type has these strategies: %s.") % (", ".join(offered) or _("none yet"))
        raise ValidationError({"strategy": text})
    groups = vehicle_from(ranking.vehicle).groups(STRATEGIES[strategy])
    rounded = [
        interval and Together(group.limit).rounded(group, interval)
        for (group, _times), interval in zip(groups, offered[strategy]["intervals"], strict=True)
    ]
    intervals = rounded * (len(ranking.members) // len(rounded))
    return {pk: _terms(strategy, each) for pk, each in zip(ranking.members, intervals, strict=True)}


def from_cycle(ranking: StrategyRanking) -> Terms:
    rounded = (ranking.cycle or {}).get("rounded", {})
    if not rounded.get("base_interval"):
        raise ValidationError(_("No service cycle pays for this type."))
    base = _rounded_down(rounded["base_interval"])
    return {
        pk: _terms(NESTED, level * base) if level else _terms(BY_AGE, None)
        for pk, level in zip(ranking.members, rounded["multipliers"], strict=True)
    }


def terms_from(vehicle_type: VehicleType, source: str, which: Any = None) -> Terms:
    """`which` is a component's id for advice, or a strategy's id, where None means the best."""
    if source == Source.ADVICE:
        return from_advice(Advice.objects.get(pk=which))
    ranking = ranking_of(vehicle_type)
    if source == Source.CYCLE:
        return from_cycle(ranking)
    best = (ranking.comparison or {}).get("best", "")
    return from_strategy(ranking, best if which is None else which)


def ranking_of(vehicle_type: VehicleType) -> StrategyRanking:
    return StrategyRanking.objects.get(pk=vehicle_type.pk)


def version(shown: Any) -> str:
    """Identify the figures on a page, so that a planner adopts only the figures that they saw."""

    def rough(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [rough(each) for each in value]
        return formats.significant(value, 2) if isinstance(value, float) else value

    return hashlib.sha256(repr(rough(shown)).encode()).hexdigest()[:12]


def adopt(
    vehicle_type: VehicleType,
    terms: Terms,
    source: str,
    user: User | None,
    note: str = "",
    day: date | None = None,
    advice: Mapping[int, Advice] | None = None,
) -> Decision | None:
    """Adopt new terms, and return the decision, or None if only labour hours have changed.

    `advice` is by default the stored advice.
    """
    day = day or Company.current().today()
    if advice is None:
        stored = all_advice().defer(None).filter(analysis__component__type=vehicle_type)
        advice = {each.pk: each for each in stored}
    if source != Source.TYPED and all_retired(advice.values()):
        raise ValidationError(_("All of this type's vehicles are retired, so nothing was adopted."))
    with transaction.atomic():
        mark_changed([vehicle_type.pk])  # first, since it makes a second planner wait
        before, after = tasks_of(vehicle_type), tasks_of(vehicle_type)
        if unknown := terms.keys() - {task.component_id for task in after}:
            raise ValidationError(_("The component %d is gone. Look again.") % min(unknown))
        changes, waiting = [], None
        for old, task in zip(before, after, strict=True):
            if task.component_id not in terms:
                continue
            vars(task).update(terms[task.component_id])
            if source != Source.TYPED and old.legal:
                _keep_limit(old, task)
            if task.terms != old.terms:
                changes.append(_change(old, task, advice.get(task.component_id)))
                # If the fixed services stay the same, parts that were overdue stay overdue.
                if not (task.marks and task.marks == old.marks):
                    task.since, task.owed = day, {}
                    if task.marks:
                        waiting = _waiting(before, advice, day) if waiting is None else waiting
                        task.owed = waiting.get(task.component_id, {})
            if task.terms != old.terms or task.labour_hours != old.labour_hours:
                task.since = task.since or day
                write_record(task, user)
        if not changes:
            return None
        changed = [each["component_id"] for each in changes]
        Trial.end_running(Trial.Ending.REPLACED, day, component__in=changed)
        return Decision.objects.create(
            type=vehicle_type,
            date=day,
            user=user,
            source=source,
            note=note,
            changes=changes,
            expected_saving=_saving(vehicle_type, before, after, changed, advice),
        )


def _waiting(
    tasks: Sequence[Task], advice: Mapping[int, Advice], day: date
) -> dict[int, dict[str, list[int]]]:
    """By component and vehicle, the positions that those tasks have made due, or nearly."""
    log, limits = read_type(tasks[0].component.type), {pk: e.limit for pk, e in advice.items()}
    found: dict[int, dict[str, list[int]]] = {}
    for item in items_of(log, tasks, limits):
        if item.state_on(day) != DueItem.State.LATER:
            own = found.setdefault(item.component_id, {})
            own.setdefault(str(item.vehicle_id), []).append(item.position)
    return found


def _keep_limit(old: Task, new: Task) -> None:
    """Advice knows nothing of a typed limit, and must not lift one."""
    if old.every_use and (not new.every_use or new.every_use > old.every_use):
        text = _("The %(part)s has a limit of %(limit)s in its programme, which this would pass.")
        limit = formats.number(old.every_use)
        raise ValidationError(text % {"part": old.component, "limit": limit})
    new.every_days, new.legal = old.every_days, True


def _terms(strategy: str, interval: float | Decimal | None) -> dict[str, Any]:
    """A task holds the strategy for unlike parts that means the same."""
    way = STRATEGIES[strategy]
    alike = (id_ for id_, _name in strategy_choices() if STRATEGIES[id_].kind == way.kind)
    own = next(each for each in alike if STRATEGIES[each].sharing == way.sharing)
    own = own if interval or way.is_joint else BY_AGE
    every_use = interval and _rounded_down(interval)
    return {"strategy": own, "every_use": every_use, "every_days": None, "legal": False}


def _rounded_down(interval: float | Decimal) -> Decimal:
    """Round an interval down to two decimals, so that it passes no limit."""
    return Decimal(f"{interval:.12g}").quantize(Decimal("0.01"), ROUND_FLOOR)


def _change(before: Task, after: Task, advice: Advice | None) -> dict[str, Any]:
    component = after.component
    evidence = advice and {
        "failures": advice.analysis.failures,
        "censored": advice.analysis.censored,
        "distribution": advice.analysis.fitted and advice.analysis.fitted.as_dict(),
        "grade": advice.grade,
        "summary": advice_text.summary(advice),
        "cautions": [each["message"] for each in advice_text.cautions(advice)],
        "cost_failure": advice.cost_failure,
        "cost_planned": advice.cost_planned,
    }
    return {
        "component_id": component.pk,
        "component": component.name,
        "count": component.count,
        "before": before.terms,
        "after": after.terms,
        "evidence": evidence,
    }


def _saving(
    vehicle_type: VehicleType,
    before: Sequence[Task],
    after: Sequence[Task],
    changed: Sequence[int],
    advice: Mapping[int, Advice],
) -> float | None:
    """None unless every changed component has a model that can be believed, and both costs.

    Nor is a saving expected from ages that the log has not seen.
    """
    own = [advice.get(pk) for pk in changed]
    if not all(each and each.yearly_use and not each.analysis.is_discredited for each in own):
        return None
    yearly_use = max((each.yearly_use or 0.0) for each in own if each)
    vehicles = counted_vehicles(vehicle_type).filter(retired=None).count() or 1
    daily_use = yearly_use / vehicles / YEAR.days
    intervals = {task.component_id: task.interval(daily_use) or math.inf for task in after}
    if any(is_past(advice[pk].longest_seen, intervals[pk]) for pk in changed):
        return None
    old, new = (cost_rates(tasks, advice, daily_use) for tasks in (before, after))
    if not set(changed) <= old.keys():
        return None
    return (sum(old.values()) - sum(new.values())) * yearly_use
