"""Run the worker's analysis on lives that the caller supplies. Nothing is saved."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from fleet.models import Component, VehicleType
from optimization.advice.component import advise
from optimization.advice.costs import Cost
from optimization.models import Advice, CostSource
from optimization.numerics.parts import check_costs
from reliability.analysis.fits import assess_lives, assess_repairs
from reliability.models import Analysis
from reliability.numerics.age_exploration import plan_in_survivors
from reliability.numerics.averaging.model import Knowledge
from reliability.numerics.errors import InvalidInput, gettext_noop
from reliability.numerics.repairable import History
from reliability.numerics.sample import LARGEST_AGE, SMALLEST_AGE, Sample

MOST_CAUSES = 200


@dataclass(frozen=True)
class Terms:
    """Without both costs there is a fit, but no interval."""

    cost_failure: float | None = None
    cost_planned: float | None = None
    current_interval: float | None = None

    def __post_init__(self) -> None:
        if self.cost_failure is not None and self.cost_planned is not None:
            check_costs(self.cost_failure, self.cost_planned)
        elif (self.cost_failure, self.cost_planned) != (None, None):
            missing = "cost_failure" if self.cost_failure is None else "cost_planned"
            raise InvalidInput(missing, gettext_noop("Give both costs, or neither."))
        interval = self.current_interval
        if interval is not None and not SMALLEST_AGE <= interval <= LARGEST_AGE:
            raise InvalidInput("current_interval", gettext_noop("Must be above zero."))


def advise_on_lives(
    sample: Sample,
    terms: Terms,
    family: str | None = None,
    at: Sequence[float] | None = None,
    causes: Sequence[str | None] | None = None,
    known: Knowledge | None = None,
) -> Advice:
    """`causes` has one for each life, which is None for a survivor."""
    if causes is not None and len(causes) != len(sample.ages):
        message = gettext_noop("There are %(given)d values for %(length)d ages.")
        raise InvalidInput("causes", message, given=len(causes), length=len(sample.ages))
    if len(set(causes or ())) > MOST_CAUSES:
        raise InvalidInput("causes", gettext_noop("The limit is %(most)d."), most=MOST_CAUSES)
    analysis = _blank(terms, family=family or "")
    assess_lives(analysis, sample, family, at, causes, known)
    analysis.running = analysis.censored
    analysis.details["plan_in_log"] = plan_in_survivors(sample)
    return _advise(analysis, terms)


def advise_on_repairs(
    histories: Sequence[History], terms: Terms, known: Knowledge | None = None
) -> Advice:
    analysis = _blank(terms, repaired=True)
    analysis.present_ages = [each.end for each in histories]
    assess_repairs(analysis, histories, known)
    return _advise(analysis, terms)


def _blank(terms: Terms, **values: object) -> Analysis:
    current = terms.current_interval and Decimal(terms.current_interval)
    part = Component(name=_("part"), type=VehicleType(unit=""), current_interval=current, **values)
    return Analysis(component=part)


def _advise(analysis: Analysis, terms: Terms) -> Advice:
    failure = Cost(terms.cost_failure, CostSource.PLANNER)
    return advise(analysis, failure, Cost(terms.cost_planned, CostSource.PLANNER), None)
