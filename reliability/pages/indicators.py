"""The dashboard of indicators."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.pages.forms import offer_names
from reliability.indicators import charts, table
from reliability.indicators.report import BREAKDOWNS, NAMES, Question, Report
from resurs.charts import Chart
from resurs.models import Company
from resurs.pages.paging import page_of

MEASURES = {
    "failures": _("Failures"),
    "cost": _("Cost"),
    "downtime_hours": _("Hours out of service"),
}


def indicators(request: HttpRequest) -> HttpResponse:
    form = Question(request.GET)
    report = form.answer()
    offer_names(form, {name: model for name, model in NAMES.items() if name != "vehicle"})
    context: dict[str, Any] = {"form": form, "report": report}
    if report and report.current.vehicles:
        now, before = report.current, report.previous
        measure = wanted if (wanted := request.GET.get("measure", "")) in MEASURES else "failures"
        context |= {
            "sections": list(table.sections(now, before, Company.current().currency)),
            "changes": list(table.changes(now, before)),
            "gaps": list(table.gaps(now)),
            "breakdowns": BREAKDOWNS,
            "page": page_of(request, sorted(report.groups, key=lambda e: -e.current.failures)),
            "measures": MEASURES,
            "measure": measure,
            "flows": list(_flows(report)) if now.failures else [],
            "paretos": list(filter(None, _paretos(report, measure))),
        }
    return render(request, "reliability/indicators.html", context)


def _flows(report: Report) -> Iterator[Chart]:
    yield charts.date_flow_chart(report.flow_by_date)
    yield from charts.age_flow_charts(report.flow_by_age)


def _paretos(report: Report, measure: str) -> Iterator[Chart | None]:
    for name, title, shares in (
        ("components", _("Failures by component"), report.components),
        ("causes", _("Failures by cause"), report.causes),
    ):
        yield charts.pareto_chart(name, str(title), shares, measure, str(MEASURES[measure]))
