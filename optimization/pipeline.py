"""The steps from one vehicle type's log to its results. `planning.jobs` runs them in order.

A step that fails leaves its error as its result, and stops no other.
"""

import logging
from copy import copy
from dataclasses import dataclass
from functools import cache, partial

from fleet.models import Component, LogDoubt, VehicleType
from fleet.selectors.observation import TypeLog, read_type
from optimization.advice.component import advise
from optimization.advice.costs import costs_of
from optimization.advice.vehicle import rank_strategies
from optimization.models import Advice, StrategyRanking, Verdict
from optimization.services import history
from reliability.analysis import lenders
from reliability.analysis.component import analyse_component
from reliability.analysis.effects import find_effects
from reliability.models import Analysis, Availability, Finding
from reliability.numerics.errors import InvalidInput
from reliability.selectors import review
from reliability.selectors.availability import compute_availability
from reliability.selectors.packed_log import PackedType
from reliability.selectors.scope import Reader
from reliability.text.errors import error_message

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Results:
    log: TypeLog
    advice: list[Advice]
    ranking: StrategyRanking
    availability: Availability
    findings: list[Finding]
    packed: PackedType

    def store(self) -> None:
        for advice in self.advice:
            advice.analysis.save()
            advice.save()
        history.record_snapshots([each for each in self.advice if each.verdict != Verdict.FAILED])
        lenders.refresh_borrowers()
        self.ranking.save()
        self.availability.save()
        Finding.objects.filter(type=self.log.type).delete()
        Finding.objects.bulk_create(self.findings, batch_size=2000)
        LogDoubt.objects.filter(type=self.log.type).delete()
        LogDoubt.objects.bulk_create(self.log.health.doubts, batch_size=2000)


def analyse(log: TypeLog, components: list[Component]) -> Results:
    """Compute a type's results as of the log's last day, without its programme. Saves nothing."""
    ranking, advice = rank(log, advise_each(log, components))
    packed = PackedType.of(log, components)
    availability = availability_of(log, components, packed)
    return Results(
        log, advice, ranking, availability, review.find_problems(log, components), packed
    )


def advise_each(log: TypeLog, components: list[Component]) -> list[Advice]:
    """Pooled components bring in other types' logs, up to the same day."""
    others = cache(partial(read_type, until=log.until))

    def read(vehicle_type: VehicleType) -> TypeLog:
        return log if vehicle_type == log.type else others(vehicle_type)

    return [_advise_one(each, read, len(components)) for each in components]


def _advise_one(component: Component, read: Reader, components: int) -> Advice:
    analysis = None
    try:
        analysis, log = analyse_component(component, read)
        find_effects(analysis, log, components)
        terms = analysis.renewed_together, analysis.repaired_share
        return advise(analysis, *costs_of(read(component.type), component, *terms), log.yearly_use)
    except Exception as error:
        analysis = analysis or Analysis(component=component)
        analysis.error = _reason(error, component)
        return Advice(analysis=analysis, verdict=Verdict.FAILED)


def rank(log: TypeLog, alone: list[Advice]) -> tuple[StrategyRanking, list[Advice]]:
    """If the strategies fail, each component keeps the advice that it has alone."""
    following = [copy(advice) for advice in alone]
    try:
        return rank_strategies(log.type, following, log.yearly_use), following
    except Exception as error:
        return StrategyRanking(type=log.type, error=_reason(error, log.type)), alone


def availability_of(log: TypeLog, components: list[Component], packed: PackedType) -> Availability:
    try:
        return compute_availability(log, components, packed)
    except Exception as error:
        failed = Availability.Obstacle.FAILED
        return Availability(type=log.type, obstacle=failed, error=_reason(error, log.type))


def _reason(error: Exception, subject: object) -> str:
    if isinstance(error, InvalidInput):
        return f"{error.field}: {error_message(error)}"
    logger.exception("Could not analyse %s", subject)
    return f"{type(error).__name__}: {error}"
