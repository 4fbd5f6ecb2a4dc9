"""One component: the answer first, then the evidence, and how the answer has moved."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from optimization.charts import drift_chart
from optimization.models import PastResult
from optimization.pages.answer import answer
from reliability.laws import law_row
from reliability.pages.component import about
from reliability.scope import in_words
from resurs.models import Company
from resurs.pages.paging import page_of

MOST_CHARTED = 300


def component(request: HttpRequest, pk: int) -> HttpResponse:
    context = about(pk)
    analysis = context["analysis"]
    context |= answer(analysis.advice, Company.current().currency) | {
        "law": analysis.distribution and law_row(analysis.distribution),
    }
    return render(request, "optimization/component.html", context)


def earlier_results(request: HttpRequest, pk: int) -> HttpResponse:
    context, results = about(pk), PastResult.objects.filter(component=pk)
    page, charted = page_of(request, results), list(results.exclude(interval=None)[:MOST_CHARTED])
    context |= {
        "page": page,
        "rows": [(result, in_words(result.basis.get("scope", {}))) for result in page],
        "chart": drift_chart(charted[::-1], context["unit"]) if len(charted) > 1 else None,
    }
    return render(request, "optimization/earlier_results.html", context)
