"""From a fit and two costs to advice, or to the reason why there is none."""

from dataclasses import asdict, replace

from optimization.costs import Cost
from optimization.grading import grade
from optimization.models import Advice, Verdict
from optimization.numerics.decisions import Certainty, Overhaul, PartDecision
from optimization.numerics.parts import limit_of
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING, compare_policies
from reliability.cautions import Caution, caution
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.distributions import Distribution
from reliability.numerics.errors import InvalidInput
from resurs import formats

LARGE_REGRET = 0.05
FEWEST_COSTS = 5
REACH = "beyond_data", "untried"  # the cautions that `keep_doubts` gives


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
    law, obstacle = analysis.law, _obstacle(analysis)
    limits = analysis.component.limits
    advice.limit = (
        limits["longest_interval"] if obstacle or law is None else limit_of(law, **limits)
    )
    if obstacle or law is None:
        advice.verdict = obstacle or Verdict.NO_FIT
    elif decision := advice.decision:
        _choose(advice, law, decision)
        _price(advice, law, decision)
        _doubt(advice, decision)
        few = [each.events for each in (failure, planned) if 0 < each.events < FEWEST_COSTS]
        advice.cautions += caution("few_costs", min(few, default=0))
    elif _may_plan(analysis):
        advice.verdict = Verdict.NO_COSTS
    else:
        _advise_without_wear(advice)
    if advice.interval:
        advice.policy = "minimal_repair" if analysis.component.repaired else "age"
    advice.grade = grade(advice)
    return advice


def verdict_on(decision: PartDecision, law: Distribution) -> Verdict:
    """Of a part whose wear is not in doubt."""
    best = decision.best(law)
    if best.interval is None:
        return Verdict.DOES_NOT_PAY
    if best.interval == decision.limit:
        return Verdict.LIMITED
    if isinstance(decision, Overhaul):  # repairs grow dearer without end, so one pays in time
        return Verdict.OVERHAUL
    gains = 1 - best.cost_rate / decision.unplanned(law) >= LEAST_WORTHWHILE_SAVING
    return Verdict.REPLACE if gains or decision.limit else Verdict.GAINS_LITTLE


def keep_doubts(advice: Advice, found: Certainty | None, own_share: float = 1.0) -> None:
    """`own_share` turns the rates in `found` into those of one of this component's parts."""
    advice.certainty = None
    if found:
        yearly = [advice.per_year(own_share * rate) for rate in found.saving_rate]
        advice.certainty = {
            "interval": list(found.interval),
            "saving_share": list(found.saving_share),
            "saving_per_year": None if None in yearly else yearly,
            "regret": found.regret,
        }
    oldest = advice.analysis.oldest
    if advice.analysis.supplied:
        return
    if (advice.interval or 0) > oldest:
        advice.cautions += caution("beyond_data", age=oldest)
    elif advice.interval is None and advice.current_interval and advice.saving_share:
        advice.cautions += caution("untried", age=oldest)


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


def _advise_without_wear(advice: Advice) -> None:
    """Nothing is planned but what a limit demands."""
    advice.verdict = Verdict.LIMITED if advice.limit else Verdict.NO_WEAR
    advice.interval = advice.limit
    advice.rounded_interval = advice.limit and formats.round_range(0, advice.limit, inward=True)[1]


def _choose(advice: Advice, law: Distribution, decision: PartDecision) -> None:
    if not advice.analysis.component.repaired:
        costs = decision.cost_failure, decision.cost_planned
        advice.policies = asdict(compare_policies(law, *costs, decision.limit))
    if not _may_plan(advice.analysis):
        _advise_without_wear(advice)
        return
    advice.verdict = verdict_on(decision, law)
    if advice.verdict != Verdict.GAINS_LITTLE and (best := decision.best(law).interval):
        advice.interval, advice.rounded_interval = best, decision.rounded(law, best)
        advice.near_best = list(decision.near_best(law, best))


def _price(advice: Advice, law: Distribution, decision: PartDecision) -> None:
    advice.cost_rate = decision.rate(law, advice.interval)
    advice.current_cost_rate = decision.today(law, advice.current_interval)
    if advice.verdict == Verdict.LIMITED:
        free = (
            replace(decision, limit=None).best(law).interval if _may_plan(advice.analysis) else None
        )
        unlimited = decision.rate(law, free)
        price = max(0.0, advice.cost_rate - unlimited)
        share = price / unlimited if unlimited else None
        advice.limit_price = {"interval": free, "share": share, "per_year": advice.per_year(price)}
    if _claims_no_saving(advice, decision):
        return
    gain = advice.current_cost_rate - advice.cost_rate
    gain = gain if advice.breaks_limit else max(0.0, gain)  # keeping a limit may well cost more
    advice.saving_share = gain / advice.current_cost_rate if advice.current_cost_rate else 0.0
    advice.saving_per_year = advice.per_year(gain)


def _claims_no_saving(advice: Advice, decision: PartDecision) -> bool:
    analysis = advice.analysis
    if analysis.is_cautioned("contradicted"):
        return True
    if advice.drops_interval and (analysis.is_discredited or analysis.is_cautioned("pinned")):
        return True
    return not _may_plan(analysis) and _wear_could_justify_current(advice, decision)


def _wear_could_justify_current(advice: Advice, decision: PartDecision) -> bool:
    """No evidence of wear is not evidence of none.

    A saving from dropping today's interval is claimed only if it would still be one with the
    strongest wear that the log allows.
    """
    current, worst = advice.current_interval, advice.analysis.most_worn
    if current is None or advice.breaks_limit:
        return False
    if worst is None:
        return True
    if advice.analysis.component.repaired and not advice.limit:
        return decision.best(worst).interval is not None  # any ageing makes some overhaul pay
    return decision.rate(worst, current) < decision.rate(worst, advice.interval)


def _doubt(advice: Advice, decision: PartDecision) -> None:
    analysis = advice.analysis
    if analysis.supplied:
        return
    laws = analysis.of_either_family or analysis.plausible
    found = decision.certainty(laws, advice.interval, advice.current_interval)
    keep_doubts(advice, found)
    if advice.interval:
        advice.cautions += _rival(advice.interval, analysis, decision)


def _rival(interval: float, analysis: Analysis, decision: PartDecision) -> list[Caution]:
    """The ranges take the family as given. This asks the others that fit about as well."""
    regrets = [0.0]
    for law in analysis.rivals:
        try:
            regrets.append(decision.regret(law, interval))
        except InvalidInput:  # too extreme to be a rival
            continue
    return caution("rival", max(regrets) > LARGE_REGRET, gap=max(regrets))
