"""How well one component's model fits, for whoever wants to judge it."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from reliability.evidence import checks
from reliability.exports.checks import check_tables
from reliability.pages.component import about, file_name, named
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format


def fit_checks(request: HttpRequest, pk: int) -> HttpResponseBase:
    context = about(pk)
    if asked_format(request):
        tables = check_tables(context["analysis"], named(context))
        return result_file(request, file_name("fit checks", context), *tables)
    context |= checks(context["analysis"], context["unit"])
    return render(request, "reliability/fit_checks.html", context)
