"""The page of the monthly report, and the page on which a planner sets its targets."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from fleet.forms.base import offer_names
from optimization.views.overview import advice_row
from optimization.views.report import footer_of
from planning.forecasting.periods import month_after
from planning.reporting import text
from planning.reporting.charts import trend_chart
from planning.reporting.exports import report_data, report_tables
from planning.reporting.figures import Figure, Name
from planning.reporting.forms import NAMES, ReportForm, TargetsForm
from planning.reporting.report import MonthlyReport, monthly_report
from reliability.text.summary import comparison_notes, worst_sentences
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company, Role
from resurs.views.permissions import role_required, user_of

MOST_SAVINGS = 6  # so that they share a sheet with the worst vehicles


def report_page(request: HttpRequest) -> HttpResponseBase:
    form, company = ReportForm(request.GET.dict()), Company.current()
    offer_names(form, NAMES)
    if not form.is_valid():
        status = 400 if asked_format(request) else 200  # a script must not keep it as its file
        return render(request, "reporting/choose.html", {"form": form}, status=status)
    report, currency = monthly_report(form.scope, form.cleaned_data["month"]), company.currency
    month = report.month
    if asked_format(request):
        name = f"monthly report {month.name} {report.scope}"
        return result_file(request, name, *report_tables(report_data(report, currency)))
    form.data = {**form.data, "month": month.name}
    title = _("Monthly report: %s") % text.month_name(month.period.first)
    year, rankings = report.measured.ranked_over, report.measured.rankings
    context = {
        "form": form,
        "report": report,
        "title": title,
        "freshness": report.freshness,
        "footer": footer_of(company, f"{title} {report.scope}".strip(), report.freshness.stale),
        "summary": text.summary(report, currency),
        "rows": [_row(each, report, currency) for each in report.figures],
        "omissions": [text.omission(each) for each in report.omissions],
        "charts": [trend_chart(each, currency) for each in report.figures],
        "ranking": _address("vehicle-ranking", report, *year),
        "standing": [*worst_sentences(rankings), *comparison_notes(rankings)],
        "has_costs": any(each.cost for each in report.measured.worst),
        "savings": text.savings(report, currency),
        "changes": [advice_row(each) for each in report.savings[:MOST_SAVINGS]],
        "earlier": month_after(month.period.first, -1),
        "later": month_after(month.period.first),
        "has_targets": any(each.target is not None for each in report.figures),
        "has_jobs": any(each.name == Name.ON_TIME for each in report.figures),
    }
    return render(request, "reporting/report.html", context)


def _row(figure: Figure, report: MonthlyReport, currency: str) -> dict[str, Any]:
    values = {"value": figure.value, "target": figure.target, "usual": figure.usual}
    values["year_ago"] = figure.trend[0].value if figure.trend[0].is_whole else None
    address = _address("indicators", report, *report.month.period)
    if figure.name == Name.REPEATS:
        address = _address("repeats", report, *report.month.period)
    elif figure.name == Name.ON_TIME:
        address = _address("events", report, *report.month.period) + "&kind=planned"
    return {name: text.amount(figure, value, currency) for name, value in values.items()} | {
        "figure": figure,
        "label": text.label(figure.name, figure.unit),
        "address": address,
        "notes": " ".join(text.notes(figure, report)),
        "qualifier": text.qualifier(figure),
    }


def _address(route: str, report: MonthlyReport, first: object, last: object) -> str:
    query = {**report.scope.query, "date_from": first, "date_to": last}
    return f"{reverse(route)}?{urlencode(query)}"


@role_required(Role.PLANNER)
def edit_targets(request: HttpRequest) -> HttpResponse:
    asked = ReportForm(request.GET)
    if not asked.is_valid():
        raise BadRequest(asked.errors.as_text())
    back = f"{reverse('monthly-report')}?{request.GET.urlencode()}"
    form = TargetsForm(asked.scope, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            form.save(user_of(request))
        except ValidationError as error:
            form.add_error(None, error.messages)
        else:
            messages.success(request, _("Saved."))
            return redirect(back)
    title = _("Targets for %s") % (str(asked.scope) or _("the whole company"))
    context = {"form": form, "title": title, "back": back, "is_narrow": any(asked.scope)}
    return render(request, "reporting/targets.html", context)
