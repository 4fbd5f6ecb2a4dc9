"""Turn one component's fitted model and costs into advice, or say why there is none."""

import math
from dataclasses import asdict, replace
from typing import Any

from optimization.advice import steps
from optimization.advice.costs import Cost
from optimization.advice.grading import grade
from optimization.advice.missing import Fact, fact_for_unused
from optimization.models import Advice, Verdict
from optimization.numerics.decisions import Certainty, Overhaul, PartDecision
from optimization.numerics.parts import limit_of
from optimization.numerics.replacement import LEAST_WORTHWHILE_SAVING, compare_policies
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.distributions import Distribution, usable_life
from reliability.numerics.errors import InvalidInput
from reliability.numerics.imperfect_repair import all_until_replaced, until_replaced
from reliability.text.cautions import Caution, caution
from resurs import formats

LARGE_REGRET = 0.05
FEWEST_COSTS = 5
REACH = "beyond_data", "untried", "young"  # the cautions that `set_certainty` gives


def advise(analysis: Analysis, failure: Cost, planned: Cost, yearly_use: float | None) -> Advice:
    advice = Advice(
        analysis=analysis,
        cost_failure=failure.amount,
        cost_failure_source=failure.source,
        cost_repair=failure.of_repair,
        cost_planned=planned.amount,
        cost_planned_source=planned.source,
        current_interval=float(analysis.component.current_interval or 0) or None,
        yearly_use=yearly_use,
    )
    obstacle, limits = _obstacle(analysis), analysis.component.limits
    # A least reliability is about the first failure, and is not dropped over a doubt about repairs.
    first = analysis.law if obstacle in (None, Verdict.MAY_BE_REPAIRS) else None
    advice.limit = limits["longest_interval"] if first is None else limit_of(first, **limits)
    if obstacle or not (law := analysis.life):
        advice.verdict = obstacle or Verdict.NO_FIT
    elif decision := advice.decision:
        advice.policies = _policies(advice, decision)
        steps.find_reach(advice, law)
        _choose(advice, law, decision)
        _price(advice, law, decision)
        _doubt(advice, decision)
        few = [each.events for each in (failure, planned) if 0 < each.events < FEWEST_COSTS]
        advice.cautions += caution("few_costs", min(few, default=0))
        advice.cautions += caution("one_failure_cost", failure.is_assumed)
    elif is_known_to_wear(analysis):
        advice.verdict = Verdict.NO_COSTS
    else:
        _advise_without_wear(advice)
    if advice.interval:
        advice.policy = "minimal_repair" if analysis.repaired else "age"
    advice.grade = grade(advice)
    return advice


def is_known_to_wear(analysis: Analysis) -> bool:
    """Whether the part's lives, or the maker's figures, show that it wears out."""
    on_trust = analysis.supplied or (analysis.model and not analysis.is_averaged)
    return bool(on_trust or analysis.wears_out)


def verdict_on(decision: PartDecision, law: Distribution) -> Verdict:
    """Return the verdict on a part whose wear is not in doubt."""
    best = decision.best(law)
    if best.interval is None:
        return Verdict.DOES_NOT_PAY
    if best.interval == decision.limit:
        return Verdict.LIMITED
    if isinstance(decision, Overhaul):  # repairs grow dearer without end, so one pays in time
        return Verdict.OVERHAUL
    gains = 1 - best.cost_rate / decision.unplanned(law) >= LEAST_WORTHWHILE_SAVING
    return Verdict.REPLACE if gains or decision.limit else Verdict.GAINS_LITTLE


def set_certainty(advice: Advice, found: Certainty | None, own_share: float = 1.0) -> None:
    """`own_share` turns the rates in `found` into those of one of this component's parts."""
    advice.certainty = None
    if found:
        yearly = [advice.per_year(own_share * rate) for rate in found.saving_rate]
        advice.certainty = {
            "interval": list(found.interval),
            "saving_share": list(found.saving_share),
            "saving_per_year": None if None in yearly else yearly,
            "regret": max(0.0, found.regret),
        }
        if advice.vouched_cost_rate is not None or advice.saving_share is None:
            advice.certainty |= {"saving_share": None, "saving_per_year": None}
        has_no_trend = advice.analysis.as_system and not is_known_to_wear(advice.analysis)
        if has_no_trend or (found.interval[1] or 0.0) > (advice.longest_step or math.inf):
            advice.certainty["interval"][1] = None  # the log gives no ground for that end
    oldest = advice.analysis.oldest_known
    if advice.analysis.supplied or advice.step or advice.verdict == Verdict.CANNOT_TELL:
        return
    if (advice.interval or 0) > oldest:
        advice.cautions += caution("beyond_data", age=oldest)
    elif advice.drops_interval and advice.interval is None and advice.saving_share:
        advice.cautions += caution("untried", not _never_wears(advice.analysis), age=oldest)
    elif advice.verdict == Verdict.NO_WEAR:
        advice.cautions += caution("young", _may_yet_wear(advice.analysis), age=oldest)


def _may_yet_wear(analysis: Analysis) -> bool:
    """Most of the parts have outlived the log, so it says little of how they will end."""
    if _never_wears(analysis) or not (law := analysis.life):
        return False
    return analysis.as_system or bool(law.positive().survival(analysis.oldest_known) > 0.5)


def _obstacle(analysis: Analysis) -> Verdict | None:
    if analysis.supplied:
        return None
    too_few = not analysis.is_telling and analysis.failures < FEWEST_FAILURES
    fact, unusable = fact_for_unused(analysis)
    is_blocked = too_few and unusable > analysis.failures
    if analysis.whole_set and not analysis.repaired and not (is_blocked and fact == Fact.ODOMETERS):
        return Verdict.NO_POSITIONS
    if is_blocked and analysis.logged_failures >= FEWEST_FAILURES:
        return Verdict.UNUSABLE_FAILURES
    if too_few:
        return Verdict.TOO_FEW_FAILURES if analysis.logged_failures else Verdict.NO_FAILURES
    # A family that is used alone needs a Weibull fit, or wear can be neither shown nor doubted.
    if not (analysis.is_telling and _is_usable(analysis.law) and _is_usable(analysis.life)):
        return Verdict.NO_FIT
    return Verdict.MAY_BE_REPAIRS if analysis.may_be_repairs else None


def _is_usable(law: Distribution | None) -> bool:
    try:
        return bool(law and usable_life(law))
    except InvalidInput:
        return False


def _never_wears(analysis: Analysis) -> bool:
    return bool(analysis.details.get("never_wears"))


def may_plan(analysis: Analysis) -> bool:
    """Whether renewal may be planned. One family must show wear.

    An averaged model need not, unless most of the part's failures could not be used.
    """
    on_odds = analysis.is_averaged and fact_for_unused(analysis)[1] <= analysis.failures
    return (on_odds or is_known_to_wear(analysis)) and not _never_wears(analysis)


def _policies(advice: Advice, decision: PartDecision) -> dict[str, Any] | None:
    """The papers' results, for the maximum-likelihood fit. None where that is of no use."""
    analysis = advice.analysis
    law = analysis.fitted if analysis.has_telling_fit and not analysis.repaired else None
    law = law and until_replaced(law, analysis.replaced_share)
    if not (law and _is_usable(law)):
        return None
    return asdict(compare_policies(law, decision.cost_failure, decision.cost_planned, advice.limit))


def _advise_without_wear(advice: Advice) -> None:
    """Nothing is planned but what a limit demands."""
    advice.verdict = Verdict.LIMITED if advice.limit else Verdict.NO_WEAR
    advice.interval = advice.limit
    advice.rounded_interval = advice.limit and formats.round_range(0, advice.limit, inward=True)[1]


def _choose(advice: Advice, law: Distribution, decision: PartDecision) -> None:
    analysis, best = advice.analysis, None
    if may_plan(analysis):
        advice.verdict, best = verdict_on(decision, law), decision.best(law).interval
    if best and advice.verdict != Verdict.GAINS_LITTLE:
        advice.interval, advice.rounded_interval = best, decision.rounded(law, best)
        advice.near_best = list(steps.held_back(advice, decision).near_best(law, best))
    elif _never_wears(analysis) or not is_known_to_wear(analysis):
        _advise_without_wear(advice)
    steps.hold_to_one_step(advice, law, decision, may_plan(analysis))


def _price(advice: Advice, law: Distribution, decision: PartDecision) -> None:
    advice.cost_rate = decision.rate(law, advice.interval)
    advice.vouched_cost_rate = steps.vouched_rate(
        law, decision, advice.interval, advice.longest_seen
    )
    advice.current_cost_rate = decision.today(law, advice.current_interval)
    if advice.verdict == Verdict.LIMITED:
        unbound = replace(decision, limit=None)
        free = unbound.best(law).interval if may_plan(advice.analysis) else None
        unlimited = decision.rate(law, free)
        price = max(0.0, advice.cost_rate - unlimited)
        share = price / unlimited if unlimited else None
        advice.limit_price = {"interval": free, "share": share, "per_year": advice.per_year(price)}
    if _claims_no_saving(advice, decision):
        return
    gain = advice.current_cost_rate - (advice.vouched_cost_rate or advice.cost_rate)
    gain = gain if advice.breaks_limit else max(0.0, gain)  # keeping a limit may well cost more
    advice.saving_share = gain / advice.current_cost_rate if advice.current_cost_rate else 0.0
    advice.saving_per_year = advice.per_year(gain)


def _claims_no_saving(advice: Advice, decision: PartDecision) -> bool:
    analysis = advice.analysis
    if analysis.is_cautioned("contradicted") or steps.has_untyped_plan(advice):
        return True
    if advice.verdict == Verdict.CANNOT_TELL:
        return True
    if advice.longest_seen or _never_wears(analysis):  # only what is vouched for has been priced
        return False
    if advice.drops_interval and steps.is_in_doubt(advice):
        return True
    unproven = advice.drops_interval and not is_known_to_wear(analysis)
    return unproven and _wear_could_justify_current(advice, decision)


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
    if advice.analysis.repaired and not advice.limit:
        return decision.best(worst).interval is not None  # any ageing makes some overhaul pay
    worst = until_replaced(worst, advice.analysis.replaced_share)
    return decision.rate(worst, current) < decision.rate(worst, advice.interval)


def _doubt(advice: Advice, decision: PartDecision) -> None:
    analysis = advice.analysis
    if analysis.supplied:
        return
    lives = all_until_replaced(analysis.plausible, analysis.replaced_share)
    set_certainty(advice, decision.certainty(lives, advice.interval, advice.current_interval))
    if advice.interval:
        advice.cautions += _rival(advice.interval, analysis, decision)


def _rival(interval: float, analysis: Analysis, decision: PartDecision) -> list[Caution]:
    """The ranges take a set family as given. This asks the others that fit about as well."""
    regrets = [0.0]
    for law in analysis.rivals:
        try:
            regrets.append(decision.regret(until_replaced(law, analysis.replaced_share), interval))
        except InvalidInput:  # too extreme to be a rival
            continue
    return caution("rival", max(regrets) > LARGE_REGRET, gap=max(regrets))
