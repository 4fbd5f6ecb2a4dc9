"""The pages of one component's advice, its evidence and its earlier results."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from optimization.charts import drift_chart
from optimization.exports.advice import advice_table, earlier_table, policies_table
from optimization.models import PastResult
from optimization.text import history
from optimization.views.advice_context import advice_context
from reliability.selectors.scope import in_words
from reliability.text.distributions import distribution_row
from reliability.views.component import component_context, export_names, file_name
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company
from resurs.views.pagination import page_of

MOST_CHARTED = 300


def component_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    context = component_context(pk)
    analysis = context["analysis"]
    if asked_format(request):
        stale = {analysis.component.type_id} if context["freshness"].stale else set()
        advice = advice_table([analysis.advice], stale)
        policies = policies_table(analysis.advice, export_names(context))
        return result_file(request, file_name("advice", context), advice, policies)
    law = None if analysis.may_be_repairs else analysis.distribution
    context |= advice_context(analysis.advice, Company.current().currency) | {
        "law": law and distribution_row(law),
    }
    return render(request, "optimization/component.html", context)


def earlier_results(request: HttpRequest, pk: int) -> HttpResponseBase:
    context, results = component_context(pk), PastResult.objects.filter(component=pk)
    if asked_format(request):
        table = earlier_table(results, context["analysis"], export_names(context))
        return result_file(request, file_name("earlier results", context), table)
    page, charted = page_of(request, results), list(results.exclude(interval=None)[:MOST_CHARTED])
    shown, unit = list(page), context["unit"]
    earlier = [*shown[1:], results.filter(pk__lt=shown[-1].pk).first()] if shown else []
    context |= {
        "page": page,
        "rows": [
            {
                "result": result,
                "advised": history.advised(result, unit),
                "changes": list(history.changes(before, result, unit)) if before else [],
                "scope": in_words(result.basis.get("scope", {})),
            }
            for result, before in zip(shown, earlier, strict=True)
        ],
        "chart": drift_chart(charted[::-1], context["unit"]) if len(charted) > 1 else None,
    }
    return render(request, "optimization/earlier_results.html", context)
