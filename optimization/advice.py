"""From a fit and two costs to advice, or to the reason why there is none."""

from dataclasses import asdict

from optimization.costs import Cost
from optimization.grading import grade
from optimization.models import Advice, Verdict
from optimization.numerics.decisions import Decision
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING, compare_policies
from reliability.cautions import Caution, caution
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.distributions import Distribution
from reliability.numerics.errors import InvalidInput

LARGE_REGRET = 0.05


def advise(analysis: Analysis, failure: Cost, planned: Cost, yearly_use: float | None) -> Advice:
    advice = Advice(
        analysis=analysis,
        cost_failure=failure.amount,
        cost_failure_source=failure.source,
        cost_planned=planned.amount,
        cost_planned_source=planned.source,
        current_interval=float(analysis.component.current_interval or 0) or None,
        yearly_use=yearly_use,
    )
    law, decision = analysis.law, advice.decision
    if (obstacle := _obstacle(analysis)) or law is None:
        advice.verdict = obstacle or Verdict.NO_FIT
    elif decision is None:
        advice.verdict = Verdict.NO_COSTS if _may_plan(analysis) else Verdict.NO_WEAR
    else:
        _choose(advice, law, decision)
        _price(advice, law, decision)
        _doubt(advice, decision)
    advice.grade = grade(advice)
    return advice


def verdict_on(decision: Decision, law: Distribution, repaired: bool = False) -> Verdict:
    """Of a part whose wear is not in doubt."""
    best = decision.best(law)
    if best.interval is None:
        return Verdict.DOES_NOT_PAY
    if repaired:  # its repairs grow dearer without end, so an overhaul pays sooner or later
        return Verdict.OVERHAUL
    saving = 1 - best.cost_rate / decision.unplanned(law)
    return Verdict.GAINS_LITTLE if saving < LEAST_WORTHWHILE_SAVING else Verdict.REPLACE


def _obstacle(analysis: Analysis) -> Verdict | None:
    if analysis.supplied:
        return None
    if analysis.whole_set and not analysis.component.repaired:
        return Verdict.NO_POSITIONS
    if analysis.failures < FEWEST_FAILURES:
        return Verdict.TOO_FEW_FAILURES if analysis.failures else Verdict.NO_FAILURES
    # Without a Weibull fit, wear can be neither established nor doubted.
    return Verdict.NO_FIT if analysis.shape_lower is None else None


def _may_plan(analysis: Analysis) -> bool:
    return analysis.supplied or analysis.wears_out


def _choose(advice: Advice, law: Distribution, decision: Decision) -> None:
    repaired = advice.analysis.component.repaired
    if not repaired:
        costs = decision.cost_failure, decision.cost_planned
        advice.policies = asdict(compare_policies(law, *costs))
    may_plan = _may_plan(advice.analysis)
    advice.verdict = verdict_on(decision, law, repaired) if may_plan else Verdict.NO_WEAR
    if advice.verdict in (Verdict.REPLACE, Verdict.OVERHAUL) and (
        best := decision.best(law).interval
    ):
        advice.interval, advice.rounded_interval = best, decision.rounded(law, best)
        advice.near_best = list(decision.near_best(law, best))


def _price(advice: Advice, law: Distribution, decision: Decision) -> None:
    advice.cost_rate = decision.rate(law, advice.interval)
    advice.current_cost_rate = decision.rate(law, advice.current_interval)
    if advice.verdict == Verdict.NO_WEAR and _wear_could_justify_current(advice, decision):
        return
    gain = max(0.0, advice.current_cost_rate - advice.cost_rate)
    advice.saving_share = gain / advice.current_cost_rate if gain else 0.0
    advice.saving_per_year = advice.per_year(gain)


def _wear_could_justify_current(advice: Advice, decision: Decision) -> bool:
    """No evidence of wear is not evidence of none.

    A saving from dropping today's interval is claimed only if it would still be one with the
    strongest wear that the log allows.
    """
    current, worst = advice.current_interval, advice.analysis.most_worn
    if current is None:
        return False
    if worst is None:
        return True
    if advice.analysis.component.repaired:  # any ageing at all makes some overhaul pay in the end
        return decision.best(worst).interval is not None
    return decision.rate(worst, current) < decision.rate(worst, None)


def _doubt(advice: Advice, decision: Decision) -> None:
    analysis = advice.analysis
    if analysis.supplied:
        return
    if found := decision.certainty(analysis.plausible, advice.interval, advice.current_interval):
        yearly = [advice.per_year(rate) for rate in found.saving_rate]
        advice.certainty = {
            "interval": list(found.interval),
            "saving_share": list(found.saving_share),
            "saving_per_year": None if None in yearly else yearly,
            "regret": found.regret,
        }
    if (advice.interval or 0) > analysis.oldest:
        advice.cautions += caution("beyond_data", age=analysis.oldest)
    elif advice.interval is None and advice.current_interval and advice.saving_share:
        advice.cautions += caution("untried", age=analysis.oldest)
    if advice.interval:
        advice.cautions += _rival(advice.interval, analysis, decision)


def _rival(interval: float, analysis: Analysis, decision: Decision) -> list[Caution]:
    """The ranges take the family as given. This asks the others that fit about as well."""
    regrets = [0.0]
    for law in analysis.rivals:
        try:
            regrets.append(decision.regret(law, interval))
        except InvalidInput:  # too extreme to be a rival
            continue
    return caution("rival", max(regrets) > LARGE_REGRET, gap=max(regrets))
