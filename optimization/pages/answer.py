"""Advice as a page shows it, whether it comes from the log or from pasted lives."""

from typing import Any

from optimization import sentences
from optimization.charts import cost_chart
from optimization.models import Advice
from optimization.sureness import sureness
from reliability.evidence import main_charts
from resurs.charts import Chart


def answer(advice: Advice, currency: str) -> dict[str, Any]:
    return {
        "advice": advice,
        "headline": sentences.headline(advice),
        "explanation": sentences.explanation(advice),
        "basis": sentences.basis(advice),
        "sureness": sureness(advice, currency),
        "cautions": sentences.cautions(advice),
        "calls_for_change": sentences.calls_for_change(advice),
        "charts": [] if advice.analysis.error else _charts(advice, currency),
    }


def _charts(advice: Advice, currency: str) -> list[Chart]:
    analysis, unit = advice.analysis, sentences.unit_of(advice)
    intervals = advice.interval, advice.current_interval
    charts = main_charts(analysis, unit, max(each or 0 for each in intervals))
    law, decision = analysis.law, advice.decision
    if law and decision and advice.cost_rate is not None:
        likely = advice.certainty["interval"] if advice.certainty else ()
        charts.insert(0, cost_chart(law, decision, *intervals, unit, currency, likely))
    return charts
