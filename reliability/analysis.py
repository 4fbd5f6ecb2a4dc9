"""Rebuild one component's lives and fit them."""

from collections import Counter
from typing import Any

from fleet.models import Component, Kind
from fleet.observation import TypeLog
from fleet.odometer import YEAR, Status
from reliability.cautions import Caution, caution
from reliability.lives import Ending, Omission, build_lives, renewals_of, sample_of
from reliability.models import FEWEST_FAILURES, Analysis, Assumptions
from reliability.numerics.fitting import Ranking, fit_all
from reliability.numerics.weibull import WeibullProfile


def analyse(log: TypeLog, component: Component, type_cautions: list[Caution]) -> Analysis:
    found = build_lives(log.observations, component)
    endings = Counter(life.ending for life in found.lives)
    left_out = Counter(str(each.reason) for each in found.left_out)
    safety_related = sum(
        entry.kind == Kind.FAILURE and bool(entry.safety_related)
        for observation in log.observations
        for entry in renewals_of(observation, component)
    )
    analysis = Analysis(
        component=component,
        observed_until=log.last_day,
        life_rows=found.lives,
        left_out_rows=found.left_out,
        as_system=found.as_system,
        failures=endings[Ending.FAILURE] + sum(len(life.repairs) for life in found.lives),
        censored=len(found.lives) - endings[Ending.FAILURE],
        running=endings[Ending.RUNNING],
        oldest=max((life.age for life in found.lives), default=0.0),
        exposure=sum(life.age - life.entry for life in found.lives),
        left_out=dict(left_out),
        cautions=[
            *caution("safety", safety_related),
            *caution("no_position", left_out[Omission.NO_POSITION]),
            *type_cautions,
        ],
    )
    if not found.as_system:
        _fit(analysis, component.family)
    supplied = Assumptions.of(component).distribution
    if supplied and (found.as_system or analysis.failures < FEWEST_FAILURES):
        analysis.distribution, analysis.supplied = supplied, True
    return analysis


def _fit(analysis: Analysis, family: str) -> None:
    sample = sample_of(analysis.lives)
    ranking = fit_all(sample, family or None)
    for name, value in described(ranking).items():
        setattr(analysis, name, value)
    if ranking.of_family("weibull"):
        analysis.shape_lower, analysis.shape_upper = WeibullProfile.of(sample).shape_bounds()


def described(ranking: Ranking) -> dict[str, Any]:
    """A ranking as it is stored, and as REST gives it."""
    return {
        "distribution": ranking.chosen and ranking.chosen.distribution.as_dict(),
        "fits": [
            {
                "distribution": fit.distribution.as_dict(),
                "log_likelihood": fit.log_likelihood,
                "aic": fit.aic,
                "aicc": fit.aicc,
            }
            for fit in ranking.fits
        ],
        "not_fitted": [{"family": name, "reason": why} for name, why in ranking.not_fitted.items()],
    }


def cautions_for_type(log: TypeLog) -> list[Caution]:
    """What is amiss in a type's log, and so bears on each of its components."""
    unassigned = unconfirmed = late = 0
    for each in log.observations:
        unassigned += sum(e.kind is None for e in each.entries)
        unassigned += sum(e.kind == Kind.FAILURE for e in each.by_component.get(None, ()))
        unconfirmed += sum(place.status == Status.UNCONFIRMED for place in each.places.values())
        entered = each.vehicle.in_service
        if entered and log.first_day and each.start == each.new_at and not each.vehicle.log_start:
            late += log.first_day - entered > YEAR
    return [
        *caution("unassigned", unassigned),
        *caution("unconfirmed", unconfirmed),
        *caution("late_log", late),
    ]
