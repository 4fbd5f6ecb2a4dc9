"""Build the solver's problem from the coming weeks' work, the depots and the fleets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from fleet.models import Depot, VehicleType
from planning.models import Workshop
from planning.numerics.scheduler.board import SLACK
from planning.numerics.scheduler.problem import Car, Case, Shop, Work
from planning.scheduling.demand import Demand, Demands

PAST_LIMIT = 1000.0  # times as urgent as work that is only late


@dataclass
class Problem:
    days: list[date]
    workshops: list[Workshop]
    demands: list[Demand]
    case: Case
    notes: dict[str, list[str]]


def build_problem(first_day: date, weeks: int) -> Problem:
    days = [first_day + timedelta(number) for number in range(7 * weeks)]
    by_type = [Demands(each, first_day, len(days)) for each in VehicleType.objects.all()]
    wanted = [each for own in by_type for each in own.all()]
    demands = [each for each in wanted if not _is_set_later(each, days)]
    vehicles = list({each.vehicle.pk: each.vehicle for each in demands}.values())
    depots = Depot.objects.in_bulk({each.depot_id for each in vehicles} - {None})
    depot_ids = sorted({e.depot_id for e in vehicles}, key=lambda pk: str(depots.get(pk, "")))
    workshops = Workshop.of_each(map(depots.get, depot_ids))
    fleet_of = {own.type.pk: at for at, own in enumerate(by_type)}
    withdrawal = {own.type.pk: float(own.type.withdrawal_cost_planned) for own in by_type}
    cars = [
        Car(depot_ids.index(e.depot_id), fleet_of[e.type_id], withdrawal[e.type_id])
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
        "recurring": sorted(name for own in by_type for name in own.recurring),
        "moved": [
            str(each.order.pk)
            for each, work in zip(demands, works, strict=True)
            if each.order and each.order.scheduled_for and work.pinned is None
        ],
        "later": [
            f"{each.vehicle} ({each.order.scheduled_for})"
            for each in wanted
            if each.order and _is_set_later(each, days)
        ],
        "flagged": [str(order.pk) for own in by_type for order in own.flagged],
        "none_required": [
            own.type.name
            for own in by_type
            if not own.type.required and any(e.type_id == own.type.pk for e in vehicles)
        ],
    }
    case = Case(shops, cars, works, [_spare(own, days) for own in by_type])
    return Problem(days, workshops, demands, case, notes)


def _is_set_later(demand: Demand, days: Sequence[date]) -> bool:
    fixed = demand.order and demand.order.scheduled_for
    return bool(
        fixed and fixed > days[-1] and not (demand.limit_date and demand.limit_date < fixed)
    )


def _work(demand: Demand, at: int, car: Car, shop: Workshop, days: Sequence[date]) -> Work:
    first, urgency = days[0], demand.urgency
    last_day = (demand.limit_date - first).days if demand.limit_date else None
    if demand.limit_date and not shop.opens_by(demand.limit_date, first):  # the sooner the better
        urgency += PAST_LIMIT * max(car.withdrawal, 1.0)
        last_day = None
    fixed = demand.order and demand.order.scheduled_for
    pinned = (fixed - first).days if fixed and first <= fixed <= days[-1] else None
    if pinned is not None and last_day is not None and pinned > last_day:
        pinned = None  # the vehicle has run harder since it was pinned
    daily = _daily_hours(demand.jobs, shop)
    if not daily or daily[0] > float(shop.labour_hours) + SLACK:
        daily = _daily_hours([demand.hours], shop)
    return Work(
        car=at,
        hours=demand.hours,
        days=len(daily),
        uneven=daily,
        costs=(demand.costs + urgency * np.arange(len(days))).tolist(),
        last_day=last_day,
        pinned=pinned,
        optional=car.withdrawal if demand.optional else None,
    )


def _daily_hours(jobs: Sequence[float], shop: Workshop) -> list[float]:
    """Of jobs that start together and go on side by side, each spread evenly over its own days."""
    most = float(min(shop.hours_per_vehicle, shop.labour_hours))
    spans = [(hours, max(1, math.ceil(hours / most))) for hours in jobs]
    return [
        sum(hours / days for hours, days in spans if day < days)
        for day in range(max((days for _hours, days in spans), default=0))
    ]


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
