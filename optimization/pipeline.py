"""The analysis job: everything that is derived from one vehicle type's log."""

import logging
from copy import copy
from functools import cache

from fleet.models import Component, VehicleType
from fleet.observation import TypeLog, read_type
from optimization import past
from optimization.advice import advise
from optimization.costs import costs_of
from optimization.grouping import plan
from optimization.models import Advice, StrategyRanking, Verdict
from reliability import review
from reliability.analysis import analyse
from reliability.availability import assess
from reliability.inputs import explain
from reliability.models import Analysis, Availability, Finding
from reliability.numerics.errors import InvalidInput
from reliability.scope import Reader
from resurs.jobs import Store

logger = logging.getLogger(__name__)


def analyse_type(type_id: int) -> Store:
    vehicle_type = VehicleType.objects.get(pk=type_id)
    components = list(vehicle_type.components.select_related("assumptions"))
    read = cache(read_type)  # pooled components bring in other types' logs
    log = read(vehicle_type)
    all_advice = [_advice(component, read) for component in components]
    ranking, all_advice = _ranking(log, all_advice)
    availability = _availability(log, components)
    findings = review.find(log, components)

    def store() -> None:
        for advice in all_advice:
            advice.analysis.save()
            advice.save()
            if advice.verdict != Verdict.FAILED:
                past.keep(advice)
        ranking.save()
        availability.save()
        Finding.objects.filter(type=vehicle_type).delete()
        Finding.objects.bulk_create(findings, batch_size=2000)

    return store


def _advice(component: Component, read: Reader) -> Advice:
    """One component's failure is its own result, and stops no other."""
    analysis = None
    try:
        analysis, log = analyse(component, read)
        costs = costs_of(read(component.type), component, analysis.renewed_together)
        return advise(analysis, *costs, log.yearly_use)
    except Exception as error:
        analysis = analysis or Analysis(component=component)
        analysis.error = _reason(error, component)
        return Advice(analysis=analysis, verdict=Verdict.FAILED)


def _ranking(log: TypeLog, alone: list[Advice]) -> tuple[StrategyRanking, list[Advice]]:
    """If the strategies fail, each component keeps the advice that it has alone."""
    following = [copy(advice) for advice in alone]
    try:
        return plan(log.type, following, log.yearly_use), following
    except Exception as error:
        return StrategyRanking(type=log.type, error=_reason(error, log.type)), alone


def _availability(log: TypeLog, components: list[Component]) -> Availability:
    try:
        return assess(log, components)
    except Exception as error:
        failed = Availability.Obstacle.FAILED
        return Availability(type=log.type, obstacle=failed, error=_reason(error, log.type))


def _reason(error: Exception, subject: object) -> str:
    if isinstance(error, InvalidInput):
        return f"{error.field}: {explain(error)}"
    logger.exception("Could not analyse %s", subject)
    return f"{type(error).__name__}: {error}"
