"""Find the costs of a failure and of a planned renewal, and the source of each figure."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from fleet.models import Component
from fleet.selectors.log import Entry
from fleet.selectors.observation import TypeLog
from fleet.selectors.repairs import is_repair
from optimization.models import CostSource
from reliability.selectors.lives import FAILURE, PLANNED, renewals_of


class Cost(NamedTuple):
    amount: float | None  # with the vehicle's withdrawal
    source: str
    events: int = 0  # that a logged cost is the average of
    # Where some failures are repaired and others replaced, `amount` is the average over both.
    of_repair: float | None = None
    is_assumed: bool = False  # one of the two has no cost of its own, and takes the other's


def costs_of(
    log: TypeLog,
    component: Component,
    renewed_together: int = 1,
    repaired_share: float | None = None,
) -> tuple[Cost, Cost]:
    """Return the cost of one part's failure, and of renewing so many parts in one planned visit.

    `repaired_share` is the share of the failures that are repaired. By default it is the log's.
    """
    entries = [entry for each in log.observations for entry in renewals_of(each, component)]
    failure = _of_failure([e for e in entries if e.kind == FAILURE], component, repaired_share)
    renewals = [e for e in entries if e.kind == PLANNED and not e.repaired]
    planned = _per_part(renewals, component, component.cost_planned)
    return (
        _visit(failure, 1, log.type.withdrawal_cost_failure),
        _visit(planned, renewed_together, log.type.withdrawal_cost_planned),
    )


def _visit(part: Cost, parts: int, withdrawal: Decimal) -> Cost:
    if part.amount is None:
        return part
    return part._replace(amount=parts * part.amount + float(withdrawal))


def _of_failure(failures: Sequence[Entry], component: Component, share: float | None) -> Cost:
    """The planner's figure is for what the component is set to: a repair, or else a replacement."""
    usual = component.repaired
    repairs, replacements = (
        [e for e in failures if is_repair(e.kind, e.repaired, usual) == wanted]
        for wanted in (True, False)
    )
    share = len(repairs) / max(len(failures), 1) if share is None else share
    if not (replacements if usual else repairs):
        return _per_part(failures, component, component.cost_failure)
    repair = _per_part(repairs, component, component.cost_failure if usual else None)
    replacement = _per_part(replacements, component, None if usual else component.cost_failure)
    if repair.amount is None or replacement.amount is None:
        known = replacement if repair.amount is None else repair
        unpriced = share if repair.amount is None else 1 - share
        return known._replace(is_assumed=unpriced > 0)
    if share in (0, 1):
        return repair if share else replacement
    events = min(filter(None, (repair.events, replacement.events)), default=0)
    average = share * repair.amount + (1 - share) * replacement.amount
    return Cost(average, (repair if usual else replacement).source, events, repair.amount)


def _per_part(entries: Sequence[Entry], component: Component, stated: Decimal | None) -> Cost:
    if stated is not None:
        return Cost(float(stated), CostSource.PLANNER)
    # A credit is no price of a job, and could bring the average down to nothing.
    priced = [each for each in entries if each.cost is not None and each.cost >= 0]
    paid = sum(each.cost or 0.0 for each in priced)
    # A planned renewal with no position paid for all of them.
    parts = sum(component.count if e.kind == PLANNED and not e.position else 1 for e in priced)
    return Cost(paid / parts, CostSource.LOG, len(priced)) if parts else Cost(None, "")
