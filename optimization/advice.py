"""From a fit and two costs to advice, or to the reason why there is none."""

from dataclasses import asdict

from fleet.observation import TypeLog
from optimization.costs import costs_of
from optimization.models import Advice, Verdict
from optimization.numerics.replacement import (
    LEAST_WORTHWHILE_SAVING,
    Policies,
    compare_policies,
    cost_rate_at,
    round_interval,
)
from reliability.cautions import caution
from reliability.lives import sample_of
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.distributions import Distribution
from reliability.numerics.weibull import WeibullProfile


def advise(log: TypeLog, analysis: Analysis) -> Advice:
    component = analysis.component
    failure, planned = costs_of(log, component)
    advice = Advice(
        analysis=analysis,
        cost_failure=failure.amount,
        cost_failure_source=failure.source,
        cost_planned=planned.amount,
        cost_planned_source=planned.source,
        current_interval=float(component.current_interval or 0) or None,
        yearly_use=log.yearly_use,
    )
    law = analysis.law
    if (obstacle := _obstacle(analysis)) or law is None:
        advice.verdict = obstacle or Verdict.NO_FIT
    elif failure.amount is None or not planned.amount:
        advice.verdict = Verdict.NO_COSTS if _may_plan(analysis) else Verdict.NO_WEAR
    else:
        _weigh(advice, law, (failure.amount, planned.amount))
    return advice


def _obstacle(analysis: Analysis) -> Verdict | None:
    if analysis.supplied:
        return None
    if analysis.as_system:
        return Verdict.NO_POSITIONS
    if analysis.failures < FEWEST_FAILURES:
        return Verdict.TOO_FEW_FAILURES if analysis.failures else Verdict.NO_FAILURES
    # Without a Weibull fit, wear can be neither established nor doubted.
    return Verdict.NO_FIT if analysis.shape_lower is None else None


def _may_plan(analysis: Analysis) -> bool:
    return analysis.supplied or analysis.wears_out


def verdict_on(policies: Policies, wear_established: bool) -> Verdict:
    """Age replacement never costs more than block, so it is the one to set against no plan."""
    if not wear_established:
        return Verdict.NO_WEAR
    if policies.age.interval is None:
        return Verdict.DOES_NOT_PAY
    return Verdict.GAINS_LITTLE if policies.saving < LEAST_WORTHWHILE_SAVING else Verdict.REPLACE


def _weigh(advice: Advice, law: Distribution, costs: tuple[float, float]) -> None:
    analysis = advice.analysis
    policies = compare_policies(law, *costs)
    advice.policies = asdict(policies)
    advice.verdict = verdict_on(policies, _may_plan(analysis))
    if advice.verdict == Verdict.REPLACE and policies.age.interval:
        advice.interval = policies.age.interval
        advice.rounded_interval = round_interval(law, *costs, advice.interval)

    advice.current_cost_rate = cost_rate_at(law, *costs, advice.current_interval)
    if advice.verdict == Verdict.NO_WEAR and _wear_could_justify_current(advice, costs):
        return
    gain = max(0.0, advice.current_cost_rate - cost_rate_at(law, *costs, advice.interval))
    advice.saving_share = gain / advice.current_cost_rate if gain else 0.0
    if advice.yearly_use is not None:
        advice.saving_per_year = gain * analysis.component.count * advice.yearly_use

    lengthens = advice.current_interval is not None and advice.interval is None
    if not analysis.supplied and (lengthens or (advice.interval or 0) > analysis.oldest):
        advice.cautions = caution("beyond_data", age=analysis.oldest)


def _wear_could_justify_current(advice: Advice, costs: tuple[float, float]) -> bool:
    """No evidence of wear is not evidence of none.

    A saving from dropping today's interval is claimed only if it would still be one with the
    strongest wear that the log allows.
    """
    analysis = advice.analysis
    if advice.current_interval is None or analysis.shape_upper is None:
        return False
    worst = WeibullProfile.of(sample_of(analysis.lives)).at_shape(analysis.shape_upper)
    return cost_rate_at(worst, *costs, advice.current_interval) < cost_rate_at(worst, *costs, None)
