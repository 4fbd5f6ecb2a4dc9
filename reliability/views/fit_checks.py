"""The page that shows how well one component's model fits its lives."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from reliability.charts.evidence import checks
from reliability.exports.checks import check_tables
from reliability.views.component import component_context, export_names, file_name
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format


def fit_checks(request: HttpRequest, pk: int) -> HttpResponseBase:
    context = component_context(pk)
    if asked_format(request):
        tables = check_tables(context["analysis"], export_names(context))
        return result_file(request, file_name("fit checks", context), *tables)
    context |= checks(context["analysis"], context["unit"])
    return render(request, "reliability/fit_checks.html", context)
