"""The schedule's job: pose the case, solve it, and keep the answer in a planner's terms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import Max
from django.utils import timezone

from fleet.changes import ANALYSIS, Freshness
from fleet.models import Depot, VehicleType
from planning.models import Schedule, WorkOrder, Workshop
from planning.numerics.depot import Car, Case, Plan, Shop, Work, days_of
from planning.numerics.schedule import solve
from planning.scheduling.demand import Demand, Demands
from resurs import jobs
from resurs.models import Company, Job

JOB = "schedule"
PAST_LIMIT = 1000.0  # times as urgent as work that is only late


def ask(schedule: Schedule | None = None) -> None:
    """Solve it again, with these settings if they are given."""
    if schedule:
        Schedule.objects.update_or_create(
            pk=Schedule.ONLY, defaults={"weeks": schedule.weeks, "seconds": schedule.seconds}
        )
    jobs.request(JOB, [Schedule.ONLY])


def progress() -> Freshness:
    """`stale` here means that it is being solved."""
    job = Job.objects.filter(kind=JOB, subject=Schedule.ONLY).first() or Job()
    return Freshness(job.is_behind and not job.failed, (job.error,) * job.failed, job.completed)


def inputs() -> str:
    """Differs once anything that the schedule rests on has changed."""
    asked = sum(Job.objects.filter(kind=ANALYSIS).values_list("requested", flat=True))
    latest = [e.history.aggregate(last=Max("history_id"))["last"] for e in (WorkOrder, Workshop)]
    return f"{Company.current().today()} {asked} {latest}"


@dataclass
class Problem:
    days: list[date]
    workshops: list[Workshop]
    demands: list[Demand]
    case: Case
    notes: dict[str, list[str]]


def work(_subject: int) -> jobs.Store:
    schedule, seen = Schedule.current(), inputs()
    problem = pose(Company.current().today(), schedule.weeks)
    result = _result(problem, solve(problem.case, schedule.seconds))

    def store() -> None:
        solved = {"result": result, "inputs": seen, "solved_at": timezone.now()}
        Schedule.objects.update_or_create(pk=Schedule.ONLY, defaults=solved)

    return store


def pose(first_day: date, weeks: int) -> Problem:
    days = [first_day + timedelta(number) for number in range(7 * weeks)]
    by_type = [Demands(each, first_day, len(days)) for each in VehicleType.objects.all()]
    demands = [each for own in by_type for each in own.all() if not _is_set_later(each, days)]
    vehicles = list({each.vehicle.pk: each.vehicle for each in demands}.values())
    depots = Depot.objects.in_bulk({each.depot_id for each in vehicles} - {None})
    shop_of = {
        pk: at
        for at, pk in enumerate(
            sorted({e.depot_id for e in vehicles}, key=lambda pk: str(depots.get(pk, "")))
        )
    }
    workshops = [Workshop.of(depots.get(pk)) for pk in shop_of]
    fleet_of = {own.type.pk: at for at, own in enumerate(by_type)}
    cars = [
        Car(
            shop_of[e.depot_id],
            fleet_of[e.type_id],
            float(by_type[fleet_of[e.type_id]].type.withdrawal_cost_planned),
        )
        for e in vehicles
    ]
    car_of = {vehicle.pk: at for at, vehicle in enumerate(vehicles)}
    works = [
        _work(each, at, cars[at], workshops[cars[at].shop], days)
        for each in demands
        for at in [car_of[each.vehicle.pk]]
    ]
    shops = [
        Shop(
            [e.bays * e.is_open(day) for day in days],
            [float(e.labour_hours) * e.is_open(day) for day in days],
        )
        for e in workshops
    ]
    notes = {
        "assumed_hours": sorted(name for own in by_type for name in own.assumed_hours),
        "assumed_workshops": [str(each) for each in workshops if not each.pk],
        "undated": sorted(number for own in by_type for number in own.undated),
        "none_required": [
            own.type.name
            for own in by_type
            if not own.type.required and any(e.type_id == own.type.pk for e in vehicles)
        ],
    }
    return Problem(
        days,
        workshops,
        demands,
        Case(shops, cars, works, [_spare(own, days) for own in by_type]),
        notes,
    )


def _is_set_later(demand: Demand, days: Sequence[date]) -> bool:
    fixed = demand.order and demand.order.scheduled_for
    return bool(
        fixed and fixed > days[-1] and not (demand.limit_date and demand.limit_date < fixed)
    )


def _work(demand: Demand, at: int, car: Car, shop: Workshop, days: Sequence[date]) -> Work:
    first, costs = days[0], demand.costs
    last_day = (demand.limit_date - first).days if demand.limit_date else None
    opens = next((number for number, day in enumerate(days) if shop.is_open(day)), 0)
    if last_day is not None and last_day < opens:  # it cannot be kept, so the sooner the better
        costs = costs + PAST_LIMIT * max(car.withdrawal, 1.0) * np.arange(len(days))
        last_day = None
    fixed = demand.order and demand.order.scheduled_for
    pinned = (fixed - first).days if fixed and first <= fixed <= days[-1] else None
    if pinned is not None and last_day is not None and pinned > last_day:
        pinned = None  # the vehicle has run harder since it was pinned
    return Work(
        car=at,
        hours=demand.hours,
        days=max(
            1, math.ceil(demand.hours / float(min(shop.hours_per_vehicle, shop.labour_hours)))
        ),
        costs=costs.tolist(),
        last_day=last_day,
        pinned=pinned,
        optional=car.withdrawal if demand.optional else None,
    )


def _spare(own: Demands, days: Sequence[date]) -> list[int] | None:
    if not own.type.required:
        return None
    spans = [
        (e.vehicle.in_service or date.min, e.vehicle.retired or date.max) for e in own.log.in_fleet
    ]
    return [
        max(0, sum(first <= day <= last for first, last in spans) - own.type.required)
        for day in days
    ]


def _result(problem: Problem, plan: Plan) -> dict[str, Any]:
    return {
        "first_day": problem.days[0].isoformat(),
        "last_day": problem.days[-1].isoformat(),
        "cost": plan.cost,
        "gap": plan.gap,
        "timed_out": plan.timed_out,
        "visits": _visits(problem, plan),
        "left_out": [_about(problem, at) | {"reason": why} for at, why in plan.left_out.items()],
        "loads": list(_loads(problem, plan)),
        "notes": problem.notes,
    }


def _about(problem: Problem, *works: int) -> dict[str, Any]:
    demands, case = [problem.demands[at] for at in works], problem.case
    vehicle = demands[0].vehicle
    due_date = min(filter(None, (each.due_date for each in demands)), default=None)
    limit = min(filter(None, (each.limit_date for each in demands)), default=None)
    return {
        "vehicle": vehicle.number,
        "vehicle_id": vehicle.pk,
        "depot": str(problem.workshops[case.cars[case.works[works[0]].car].shop]),
        "work": "; ".join(each.words for each in demands),
        "parts": [list(part) for each in demands if not each.order for part in each.parts],
        "work_orders": [each.order.pk for each in demands if each.order],
        "labour_hours": round(sum(each.hours for each in demands), 2),
        "due_date": due_date and due_date.isoformat(),
        "limit_date": limit and limit.isoformat(),
    }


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
    for each, start in zip(case.works, plan.starts, strict=True):
        for held in () if start is None else days_of(case, each, start):
            key = case.cars[each.car].shop, held
            cars.setdefault(key, set()).add(each.car)
            hours[key] = hours.get(key, 0.0) + each.hours / each.days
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
