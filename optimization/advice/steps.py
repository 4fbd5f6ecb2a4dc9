"""Lengthen an interval only in steps, where the log has seen no parts of that age.

A plan that works hides the wear that it prevents. So advice goes at most one step past the age
that enough parts have reached, and no saving counts on what lies beyond that age.
"""

import math
from dataclasses import replace

from optimization.models import Advice, Verdict
from optimization.numerics.decisions import Overhaul, PartDecision
from reliability.numerics.age_exploration import is_past, step_past
from reliability.numerics.distributions import Distribution
from reliability.text.cautions import caution

REACHED_ITS_PLAN = 0.9  # of today's interval; until parts come so far, there is no next step
ROUNDING = 0.03
FEW_SURVIVORS = 0.02  # a plan that so few parts live to see hides nothing that matters


def find_reach(advice: Advice, law: Distribution) -> None:
    """Set `longest_seen` and `longest_step`, where a plan hides the older parts."""
    analysis, logged = advice.analysis, advice.analysis.details.get("plan_in_log")
    plan, reached = advice.current_interval or logged, analysis.reached
    seen, repaired = max(reached, advice.current_interval or 0), analysis.repaired
    if not plan or analysis.details.get("never_wears"):
        return
    if analysis.supplied and reached < REACHED_ITS_PLAN * plan:  # the maker's word is all there is
        return
    if not repaired and law.positive().survival(seen) < FEW_SURVIVORS:
        return
    advice.longest_seen = seen
    advice.cautions += caution("untyped_plan", has_untyped_plan(advice), age=logged)
    # Where a failure is the cheaper, no life at all could make a renewal pay.
    ratio = (advice.cost_failure or 0) / analysis.replaced_share / (advice.cost_planned or 1)
    if repaired or ratio > 1:
        tried = reached >= REACHED_ITS_PLAN * seen
        advice.longest_step = step_past(reached, ratio) if tried else seen
    if advice.current_interval and is_in_doubt(advice):
        advice.longest_step = advice.current_interval


def is_in_doubt(advice: Advice) -> bool:
    """Whether the lives contradict the model, which then cannot justify a longer interval."""
    return advice.analysis.is_discredited or advice.analysis.is_cautioned("pinned")


def has_untyped_plan(advice: Advice) -> bool:
    """Running to failure is then neither today's practice, nor one that the log can price."""
    return bool(advice.longest_seen and not advice.current_interval)


def held_back(advice: Advice, decision: PartDecision) -> PartDecision:
    """Return the decision again, with the longest step as a further limit on its interval."""
    longest = min(filter(None, (decision.limit, advice.longest_step)), default=None)
    return replace(decision, limit=longest)


def hold_to_one_step(
    advice: Advice, law: Distribution, decision: PartDecision, may_shorten: bool
) -> None:
    """Shorten the best interval, once chosen, to at most one step past the ages seen."""
    longest = advice.longest_step
    if longest and (advice.interval or math.inf) > longest:
        allowed = held_back(advice, decision)
        interval = (may_shorten and allowed.best(law).interval) or longest
        advice.verdict = Verdict.OVERHAUL if isinstance(decision, Overhaul) else Verdict.REPLACE
        advice.interval, advice.near_best = interval, None
        if interval < longest:
            advice.rounded_interval = allowed.rounded(law, interval)
        elif is_past(advice.longest_seen, interval):
            advice.rounded_interval = rounded_step(interval)
        else:  # too few parts have reached even today's interval, or the model is in doubt
            advice.verdict = Verdict.CANNOT_TELL
            advice.interval = advice.rounded_interval = advice.current_interval
    advice.step = is_past(advice.longest_seen, advice.interval)


def rounded_step(interval: float) -> float:
    """Round a step down to two digits, or to three where two would lose much of it."""
    unit = 10.0 ** (math.floor(math.log10(interval)) - 1)
    unit /= 10 if interval % unit > ROUNDING * interval else 1
    return float(f"{math.floor(round(interval / unit, 6)) * unit:.3g}")


def vouched_rate(
    law: Distribution, decision: PartDecision, interval: float | None, seen: float | None
) -> float | None:
    """What an interval costs without counting on ages past `seen`. None where it counts on none."""
    if is_past(seen, interval):
        return decision.rate(law, seen)
    if seen and interval is None:  # as if every part failed just past that age
        return decision.cost_failure / float(law.positive().mean_use(seen))
    return None
