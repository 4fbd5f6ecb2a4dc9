"""Checks a depot schedule by counting day by day. It shares no code with the solver."""

import math
from collections import defaultdict

REASONS = {"no_day", "too_long", "bays", "hours", "required"}


def occupied(case, work, start):
    """The days of the horizon that a work holds."""
    bays = case.shops[case.cars[work.car].shop].bays
    return [start, *(day for day in range(start + 1, len(bays)) if bays[day])][: work.days]


def is_optional(work):
    limited = work.last_day is not None and work.last_day < len(work.costs)
    return work.optional is not None and not limited


def is_legal(work, day):
    return work.last_day is None or day <= work.last_day


def choices(case, work):
    """Every start that a work could have if capacity were no object; None leaves it out."""
    if work.pinned is not None:
        return [work.pinned if is_legal(work, work.pinned) else None]
    bays = case.shops[case.cars[work.car].shop].bays
    days = [day for day, cost in enumerate(work.costs) if cost < math.inf and bays[day]]
    return [None, *(day for day in days if is_legal(work, day))]


def _use(case, placed):
    hours, cars = defaultdict(float), defaultdict(set)
    for work, start in placed:
        car = case.cars[work.car]
        for day in occupied(case, work, start):
            hours["hours", car.shop, day] += work.hours / work.days
            cars["bays", car.shop, day].add(work.car)
            cars["required", car.fleet, day].add(work.car)
    return hours | {key: len(value) for key, value in cars.items()}


def overfull(case, starts):
    """Each (limit, shop or fleet, day) that is passed by more than the pins alone pass it."""
    placed = [(w, start) for w, start in zip(case.works, starts, strict=True) if start is not None]
    pinned = _use(case, [(work, start) for work, start in placed if work.pinned is not None])
    found = []
    for key, used in _use(case, placed).items():
        kind, index, day = key
        daily = case.spare[index] if kind == "required" else getattr(case.shops[index], kind)
        if daily is not None and used > max(daily[day], pinned.get(key, 0), 0) + 1e-7:
            found.append(key)
    return found


def cost_of(case, starts):
    total, visits = 0.0, set()
    for work, start in zip(case.works, starts, strict=True):
        if start is None:
            total += work.optional if is_optional(work) else 0
        else:
            total += work.costs[start] if work.costs[start] < math.inf else 0
            visits.add((work.car, start))
    return total + sum(case.cars[car].withdrawal for car, _ in visits)


def unplaced(case, starts):
    return [n for n, work in enumerate(case.works) if starts[n] is None and not is_optional(work)]


def waiting_of(case, starts):
    total = 0.0
    for work in (case.works[number] for number in unplaced(case, starts)):
        allowed = [c for day, c in enumerate(work.costs) if c < math.inf and is_legal(work, day)]
        total += allowed[-1] if allowed else 0
    return total


def merit(case, starts):
    """Lower is better: how much is left out at each legal limit, then without one, then cost."""
    limits = sorted({work.last_day for work in case.works} - {None})
    missing = [case.works[number].last_day for number in unplaced(case, starts)]
    counts = [missing.count(limit) for limit in [*limits, None]]
    return counts, cost_of(case, starts) + waiting_of(case, starts)


def broken(case, plan):
    """What is wrong with a plan, in words. A sound plan gives an empty list."""
    starts = list(plan.starts)
    faults = [
        f"work {number} may not start on {start}"
        for number, (work, start) in enumerate(zip(case.works, starts, strict=True))
        if start not in choices(case, work)
    ]
    if faults:
        return faults
    faults = [f"{kind} of {n} passed on day {day}" for kind, n, day in overfull(case, starts)]
    for name, value in (("cost", cost_of(case, starts)), ("waiting", waiting_of(case, starts))):
        if not math.isclose(getattr(plan, name), value, rel_tol=1e-9):
            faults.append(f"{name} is {value}, not {getattr(plan, name)}")
    if sorted(plan.left_out) != unplaced(case, starts):
        faults.append("left_out does not list the work that is left out")
    if not set(plan.left_out.values()) <= REASONS:
        faults.append("a reason is unknown")
    if plan.bound is not None and not 0 <= plan.bound <= plan.cost:
        faults.append("the bound is not between 0 and the cost")
    if plan.gap is not None:
        gap = 1 - plan.bound / plan.cost if plan.cost else 0
        if not math.isclose(plan.gap, gap, abs_tol=1e-9):
            faults.append(f"the gap is {gap}, not {plan.gap}")
    return faults
