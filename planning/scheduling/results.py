"""Convert the solver's plan into visits, daily loads, and the work that does not fit."""

import math
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from planning.due.dates import first_of
from planning.due.selectors import parts_in_words
from planning.numerics.scheduler.problem import Plan, Work, days_of
from planning.scheduling.demand import Demand
from planning.scheduling.problem import Problem


def result_of(problem: Problem, plan: Plan) -> dict[str, Any]:
    money = max(plan.cost - _urgency(problem, plan), 0.0)
    return {
        "first_day": problem.days[0].isoformat(),
        "last_day": problem.days[-1].isoformat(),
        "cost": money,
        "gap": plan.gap and min(1.0, plan.gap * plan.cost / (money or plan.cost)),
        "timed_out": plan.timed_out,
        "visits": _visits(problem, plan),
        "left_out": [_about(problem, at) | {"reason": why} for at, why in plan.left_out.items()],
        "loads": list(_loads(problem, plan)),
        "notes": problem.notes | {"short": list(_short(problem, plan))},
    }


def _placed(problem: Problem, plan: Plan) -> list[tuple[Work, Demand, int]]:
    every = zip(problem.case.works, problem.demands, plan.starts, strict=True)
    return [(work, demand, start) for work, demand, start in every if start is not None]


def _urgency(problem: Problem, plan: Plan) -> float:
    """The part of the solver's cost that only puts repairs and passed limits first."""
    return sum(
        work.costs[start] - float(demand.costs[start])
        for work, demand, start in _placed(problem, plan)
        if math.isfinite(work.costs[start])
    )


def _short(problem: Problem, plan: Plan) -> Iterator[str]:
    """The types and days on which pins take out more vehicles than can be spared."""
    case, out = problem.case, dict[tuple[int, int, str], set[int]]()
    for work, demand, start in _placed(problem, plan):
        for day in days_of(case, work, start):
            key = day, case.cars[work.car].fleet, demand.vehicle.type.name
            out.setdefault(key, set()).add(work.car)
    for (day, fleet, name), cars in sorted(out.items()):
        spare = case.spare[fleet]
        if spare and day < len(spare) and len(cars) > spare[day]:
            yield f"{problem.days[day]} ({name})"


def _about(problem: Problem, *works: int) -> dict[str, Any]:
    demands, case = [problem.demands[at] for at in works], problem.case
    vehicle = demands[0].vehicle
    due_date = first_of(*(each.due_date for each in demands))
    limit = first_of(*(each.limit_date for each in demands))
    return {
        "vehicle": vehicle.number,
        "vehicle_id": vehicle.pk,
        "depot": str(problem.workshops[case.cars[case.works[works[0]].car].shop]),
        "work": _in_words(demands),
        "parts": [list(part) for each in demands if not each.order for part in each.parts],
        "work_orders": [each.order.pk for each in demands if each.order],
        "labour_hours": round(sum(each.hours for each in demands), 2),
        "due_date": due_date and due_date.isoformat(),
        "limit_date": limit and limit.isoformat(),
    }


def _in_words(demands: list[Demand]) -> str:
    """The same, whichever of the parts are on work orders."""
    repairs, renewed = [], []
    for each in demands:
        if each.order and each.order.failure_id:
            repairs.append(each.words)
        else:
            renewed += each.names
    return "; ".join(filter(None, [*repairs, parts_in_words(renewed)]))


def _visits(problem: Problem, plan: Plan) -> list[dict[str, Any]]:
    case, together = problem.case, dict[tuple[int, int], list[int]]()
    for at, start in enumerate(plan.starts):
        if start is not None:
            together.setdefault((start, case.works[at].car), []).append(at)
    return [
        _about(problem, *works)
        | {
            "date": problem.days[start].isoformat(),
            "until": (
                problem.days[0] + timedelta(max(days_of(case, at, start)[-1] for at in works))
            ).isoformat(),
            "pinned": all(case.works[at].pinned is not None for at in works),
        }
        for (start, _car), works in sorted(together.items())
    ]


def _loads(problem: Problem, plan: Plan) -> Iterator[dict[str, Any]]:
    case = problem.case
    cars: dict[tuple[int, int], set[int]] = {}
    hours: dict[tuple[int, int], float] = {}
    for each, _demand, start in _placed(problem, plan):
        for held, taken in zip(days_of(case, each, start), each.daily_hours, strict=True):
            key = case.cars[each.car].shop, held
            cars.setdefault(key, set()).add(each.car)
            hours[key] = hours.get(key, 0.0) + taken
    for at, shop in enumerate(case.shops):
        for number, day in enumerate(problem.days):
            if shop.bays[number] or (at, number) in cars:
                yield {
                    "depot": str(problem.workshops[at]),
                    "date": day.isoformat(),
                    "vehicles": len(cars.get((at, number), ())),
                    "bays": shop.bays[number],
                    "labour_hours": round(hours.get((at, number), 0.0), 2),
                    "hours_available": shop.hours[number],
                }
