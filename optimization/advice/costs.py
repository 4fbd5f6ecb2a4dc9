"""Find the costs of a failure and of a planned renewal, and the source of each figure."""

from decimal import Decimal
from typing import NamedTuple

from fleet.models import Component, Kind
from fleet.selectors.observation import TypeLog
from optimization.models import CostSource
from reliability.selectors.lives import renewals_of


class Cost(NamedTuple):
    amount: float | None  # with the vehicle's withdrawal
    source: str
    events: int = 0  # that a logged cost is the average of


def costs_of(log: TypeLog, component: Component, renewed_together: int = 1) -> tuple[Cost, Cost]:
    """Return the cost of one part's failure, and of renewing so many parts in one planned visit."""
    failure = _per_part(log, component, Kind.FAILURE, component.cost_failure)
    planned = _per_part(log, component, Kind.PLANNED, component.cost_planned)
    return (
        _visit(failure, 1, log.type.withdrawal_cost_failure),
        _visit(planned, renewed_together, log.type.withdrawal_cost_planned),
    )


def _visit(part: Cost, parts: int, withdrawal: Decimal) -> Cost:
    if part.amount is None:
        return part
    return part._replace(amount=parts * part.amount + float(withdrawal))


def _per_part(log: TypeLog, component: Component, kind: Kind, stated: Decimal | None) -> Cost:
    if stated is not None:
        return Cost(float(stated), CostSource.PLANNER)
    paid, parts, events = 0.0, 0, 0
    for observation in log.observations:
        for entry in renewals_of(observation, component):
            if entry.kind == kind and entry.cost is not None:
                paid, events = paid + entry.cost, events + 1
                # A planned renewal with no position paid for all of them.
                parts += component.count if kind == Kind.PLANNED and not entry.position else 1
    return Cost(paid / parts, CostSource.LOG, events) if parts else Cost(None, "")
