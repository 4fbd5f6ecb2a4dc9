"""Build the template context for advice, whether it comes from the log or from pasted lives."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from optimization.advice import changes
from optimization.advice.comparison import vehicle_from
from optimization.charts import cost_chart
from optimization.models import Advice, StrategyRanking, Verdict
from optimization.numerics.decisions import Together
from optimization.numerics.groups import Group
from optimization.numerics.strategies import STRATEGIES
from optimization.text import advice as advice_text
from optimization.text.confidence import confidence_sentences
from optimization.text.missing import next_fact
from reliability.charts.evidence import main_charts
from reliability.charts.lifetimes import rate_chart
from reliability.text.failures import reasons_unused
from reliability.text.findings import cause_in_words, effect_in_words
from resurs.charts import Chart

WITHOUT_LIVES = (
    *(Verdict.UNUSABLE_FAILURES, Verdict.MAY_BE_REPAIRS, Verdict.TOO_FEW_FAILURES),
    *(Verdict.NO_POSITIONS, Verdict.NO_FIT),
)


def advice_context(
    advice: Advice, currency: str, ranking: StrategyRanking | None = None
) -> dict[str, Any]:
    """Build the template context for advice. Pass its type's `ranking` if that is read already."""
    return {
        "advice": advice,
        "headline": advice_text.headline(advice),
        "explanation": advice_text.explanation(advice),
        "basis": advice_text.basis(advice),
        "unused": reasons_unused(advice.analysis),
        "next_fact": next_fact(advice),
        "asks_if_repaired": advice.analysis.may_be_repairs
        or advice.analysis.is_cautioned("fits_repairs"),
        "findings": advice_text.findings(advice),
        "policies_note": advice_text.policies_note(advice),
        "causes": [each | {"words": cause_in_words(each)} for each in advice.analysis.causes],
        "effects": [each | {"words": effect_in_words(each)} for each in advice.analysis.effects],
        "sureness": confidence_sentences(advice, currency),
        "cautions": advice_text.cautions(advice),
        "calls_for_change": changes.calls_for_change(advice),
        "charts": [] if advice.analysis.error else _charts(advice, currency, ranking),
    }


def _charts(advice: Advice, currency: str, ranking: StrategyRanking | None) -> list[Chart]:
    analysis, unit = advice.analysis, advice_text.unit_of(advice)
    intervals = advice.interval, advice.current_interval
    charts = main_charts(analysis, unit, max(each or 0 for each in intervals))
    law, decision = analysis.life, advice.decision
    likely = advice.certainty["interval"] if advice.certainty else ()
    if advice.strategy and (group := _group_of(advice, ranking)):
        limit = min(filter(None, (part.limit for part in group.parts)), default=None)
        seen = group.vouched(None)
        chart = cost_chart(group, Together(limit), *intervals, unit, currency, likely, seen)
        charts.insert(0, replace(chart, title=_("What each interval costs, for the whole group")))
    elif law and decision and advice.cost_rate is not None:
        seen = advice.longest_seen
        charts.insert(0, cost_chart(law, decision, *intervals, unit, currency, likely, seen))
    # The rate needs only dates, so it stands in where the lives cannot say much.
    rate = analysis.details.get("rate")
    if rate and rate["bands"] and advice.verdict in WITHOUT_LIVES:
        charts.insert(0, rate_chart(rate["bands"]))
    return charts


def _group_of(advice: Advice, ranking: StrategyRanking | None) -> Group | None:
    """None if a newer analysis has just replaced the one that this advice came from."""
    type_id = advice.analysis.component.type_id
    ranking = ranking or StrategyRanking.objects.filter(pk=type_id).first()
    if not ranking or advice.pk not in ranking.members:
        return None
    groups = list(vehicle_from(ranking.vehicle).groups(STRATEGIES[advice.strategy]))
    return groups[min(ranking.members.index(advice.pk), len(groups) - 1)][0]
