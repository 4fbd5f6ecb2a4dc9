"""One component: the answer first, then the evidence."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from fleet.changes import freshness
from fleet.models import Component
from optimization import sentences
from optimization.charts import cost_chart
from optimization.models import Advice
from reliability.charts import cumulative_chart, hazard_chart, survival_chart
from reliability.laws import fit_rows, law_row
from reliability.lives import histories_of, sample_of
from resurs.charts import Chart
from resurs.models import Company


def component(request: HttpRequest, pk: int) -> HttpResponse:
    subject = get_object_or_404(Component.objects.select_related("type"), pk=pk)
    fresh = freshness(subject.type_id)  # asked first, so that an old result is never called fresh
    advice = get_object_or_404(Advice.objects.select_related("analysis__component__type"), pk=pk)
    analysis = advice.analysis
    context = fit_rows(vars(analysis)) | {
        "component": subject,
        "unit": subject.type.get_unit_display(),
        "freshness": fresh,
        "advice": advice,
        "analysis": analysis,
        "headline": sentences.headline(advice),
        "explanation": sentences.explanation(advice),
        "basis": sentences.basis(advice),
        "cautions": sentences.cautions(advice),
        "calls_for_change": sentences.calls_for_change(advice),
        "law": analysis.distribution and law_row(analysis.distribution),
        "what_if": _what_if(advice),
        "charts": [] if analysis.error else _charts(advice),
    }
    return render(request, "optimization/component.html", context)


def _what_if(advice: Advice) -> str:
    """The query that opens the calculator on this part."""
    costs = {"cost_failure": advice.cost_failure, "cost_planned": advice.cost_planned}
    values = (advice.analysis.distribution or {}) | costs
    return urlencode({k: f"{v:.8g}" if isinstance(v, float) else v for k, v in values.items()})


def _charts(advice: Advice) -> list[Chart]:
    analysis, unit = advice.analysis, sentences.unit_of(advice)
    # A curve through two or three failures would look far surer than it is.
    law = analysis.law if analysis.is_telling else None
    reach = 1.1 * max(analysis.oldest, advice.interval or 0, advice.current_interval or 0)
    if law and analysis.supplied:
        reach = max(reach, float(law.positive().quantile(0.95)))
    charts = []
    if law and advice.policies and advice.cost_failure is not None and advice.cost_planned:
        costs = advice.cost_failure, advice.cost_planned
        currency = Company.current().currency
        charts.append(
            cost_chart(law, costs, advice.interval, advice.current_interval, unit, currency)
        )
    if analysis.as_system and analysis.failures:
        charts.append(cumulative_chart(histories_of(analysis.lives), unit))
    sample = None if analysis.as_system or not analysis.failures else sample_of(analysis.lives)
    if law or sample:
        charts.append(survival_chart(sample, law, reach, unit))
    if law:
        charts.append(hazard_chart(law, reach, unit))
    return charts
