"""The dashboard of indicators."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.forms.base import offer_names
from reliability.exports.indicators import indicator_tables
from reliability.indicators import charts, tables
from reliability.indicators.report import BREAKDOWNS, NAMES, Question, Report
from resurs.charts import Chart
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company
from resurs.views.pagination import page_of

MEASURES = {
    "failures": _("Failures"),
    "cost": _("Cost"),
    "downtime_hours": _("Hours out of service"),
}


def indicators(request: HttpRequest) -> HttpResponseBase:
    form = Question(request.GET)
    report = form.answer()
    if report and asked_format(request):
        name = f"indicators {report.current.date_from} {report.current.date_to}"
        return result_file(request, name, *indicator_tables(report, form))
    offer_names(form, {name: model for name, model in NAMES.items() if name != "vehicle"})
    context: dict[str, Any] = {"form": form, "report": report}
    context["gaps"] = list(tables.cautions(report)) if report else []
    if report and report.current.vehicles:
        now, before = report.current, report.previous
        currency, in_doubt = Company.current().currency, report.failures_in_doubt
        measure = wanted if (wanted := request.GET.get("measure", "")) in MEASURES else "failures"
        context |= {
            "sections": list(tables.sections(now, before, currency, bool(in_doubt))),
            "undoubted": now.failures - in_doubt,
            "changes": list(tables.changes(now, before)),
            "breakdowns": BREAKDOWNS,
            "page": page_of(request, sorted(report.groups, key=lambda e: -e.current.failures)),
            "measures": MEASURES,
            "measure": measure,
            "flows": list(_flows(report)) if now.failures else [],
            "paretos": list(filter(None, _paretos(report, measure))),
        }
    status = 400 if asked_format(request) else 200  # a script must not keep this page as its file
    return render(request, "reliability/indicators.html", context, status=status)


def _flows(report: Report) -> Iterator[Chart]:
    yield charts.date_flow_chart(report.flow_by_date)
    yield from charts.age_flow_charts(report.flow_by_age)


def _paretos(report: Report, measure: str) -> Iterator[Chart | None]:
    for name, title, shares in (
        ("components", _("Failures by component"), report.components),
        ("causes", _("Failures by cause"), report.causes),
    ):
        yield charts.pareto_chart(name, str(title), shares, measure, str(MEASURES[measure]))
