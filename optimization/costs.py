"""What a failure and a planned replacement of one part cost, and where each figure is from."""

from decimal import Decimal
from typing import NamedTuple

from fleet.models import Component, Kind
from fleet.observation import TypeLog
from optimization.models import CostSource
from reliability.lives import renewals_of


class Cost(NamedTuple):
    amount: float | None  # with the vehicle's withdrawal
    source: str


def costs_of(log: TypeLog, component: Component) -> tuple[Cost, Cost]:
    """Of a failure, and of a planned replacement."""
    return (
        _cost(
            log, component, Kind.FAILURE, component.cost_failure, log.type.withdrawal_cost_failure
        ),
        _cost(
            log, component, Kind.PLANNED, component.cost_planned, log.type.withdrawal_cost_planned
        ),
    )


def _cost(
    log: TypeLog, component: Component, kind: Kind, stated: Decimal | None, withdrawal: Decimal
) -> Cost:
    if stated is not None:
        return Cost(float(stated + withdrawal), CostSource.PLANNER)
    paid, parts = 0.0, 0
    for observation in log.observations:
        for entry in renewals_of(observation, component):
            if entry.kind == kind and entry.cost is not None:
                paid += entry.cost
                # A planned renewal with no position paid for all of them.
                parts += component.count if kind == Kind.PLANNED and not entry.position else 1
    return Cost(paid / parts + float(withdrawal), CostSource.LOG) if parts else Cost(None, "")
