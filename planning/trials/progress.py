"""Work out how far a trial has got, when it can be judged, and what its result is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from fleet.selectors.observation import TypeLog
from optimization.advice import changes
from optimization.models import Advice, Status
from planning.models import DueItem, Task, Trial
from reliability.numerics.age_exploration import ENOUGH_LIVES, is_past
from reliability.selectors.lives import FAILED, RUNNING, events_by_id

NEARLY = 0.95  # of the trial's interval: planned work is often done a little early
ALARMING = 3  # failures, after which a trial may be given up before its time
REGROUP = "regroup"
EXTENDING = Trial.Ending.EXTEND, Trial.Ending.STEP
FURTHEST = 30 * 365  # days


@dataclass(frozen=True)
class Progress:
    """Counts are of the parts on the trial's vehicles that were kept past the usual interval."""

    reached: int  # lasted to the trial's interval
    failed: int  # the failures on the way, including those that were repaired
    running: int
    needed: int  # that have reached it or failed
    judged_on: str | None  # the likely day, until it can be judged
    verdict: str | None  # then extend, step_again or go_back; or regroup, where visits are shared
    extend_to: float | None = None  # the trial's interval, or the advised one if that is shorter


def progress_of(trial: Trial, advice: Advice, log: TypeLog, items: Sequence[DueItem]) -> Progress:
    analysis, usual, wanted = advice.analysis, trial.usual_interval, float(trial.interval)
    events, vehicles = events_by_id(log.observations, trial.component), set(trial.vehicle_ids)
    lives = [
        life
        for life in analysis.lives
        if life.vehicle in vehicles and life.age > usual
        if not life.ended or events[life.ended].date >= trial.started
    ]
    short = [e for e in lives if e.age < (wanted if e.ending == FAILED else NEARLY * wanted)]
    reached, failed = len(lives) - len(short), sum(life.ending == FAILED for life in short)
    repaired = sum(age > usual for life in lives for age in life.repairs)
    missing = ENOUGH_LIVES - reached - failed
    verdict = _verdict(trial, advice)
    if missing > 0 and not (verdict == Trial.Ending.GO_BACK and failed >= ALARMING):
        verdict = None
    own = [e for e in items if e.component_id == trial.component_id and e.vehicle_id in vehicles]
    day = _likely_day(trial, advice, own, missing) if missing > 0 and not verdict else None
    return Progress(
        reached=reached,
        failed=failed + repaired,
        running=sum(life.ending == RUNNING for life in short),
        needed=ENOUGH_LIVES,
        judged_on=day.isoformat() if day else None,
        verdict=verdict,
        extend_to=_best_so_far(trial, advice) if verdict in EXTENDING else None,
    )


def _verdict(trial: Trial, advice: Advice) -> str | None:
    """It follows the part's own advice, so that the two pages agree."""
    if advice.status != Status.OK or advice.cost_rate is None:
        return None
    if not is_past(trial.usual_interval, _best_so_far(trial, advice)):
        return Trial.Ending.GO_BACK.value
    if Task.of(advice.analysis.component).shares_vehicle:
        return REGROUP
    tried = float(trial.interval)
    further = changes.calls_for_step(advice) and is_past(tried, advice.rounded_interval)
    return (Trial.Ending.STEP if further else Trial.Ending.EXTEND).value


def _best_so_far(trial: Trial, advice: Advice) -> float:
    """A change that is not worth making is none."""
    advised = advice.rounded_interval if changes.calls_for_change(advice) else trial.usual_interval
    return min(float(trial.interval), advised or math.inf)


def _likely_day(trial: Trial, advice: Advice, items: Sequence[DueItem], count: int) -> date | None:
    """By when so many more parts should have come through. Some fail before they count."""
    law, wanted = advice.analysis.life, float(trial.interval)
    life = law.positive() if law and not advice.analysis.as_system else None
    lasting = float(life.survival(trial.usual_interval)) if life else 1.0
    cycle = float(life.mean_use(wanted)) / wanted if life else 1.0
    arrivals = []
    for item in items:
        if not (item.due_date and item.interval_days):
            continue
        if item.age < NEARLY * wanted:  # an older one has been counted
            so_far = float(life.survival(max(item.age, 1e-9))) if life else 1.0
            arrivals.append((item.due_date, min(1.0, lasting / (so_far or 1.0))))
        days = (cycle * item.interval_days * number for number in range(1, 10 * ENOUGH_LIVES))
        arrivals += [(item.due_date + timedelta(e), lasting) for e in days if e < FURTHEST]
    total = 0.0
    for day, chance in sorted(arrivals):
        if (total := total + chance) >= count:
            return day
    return None
