"""The page that analyses lives which a planner pastes in, without using the log."""

from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from optimization.advice.from_lives import advise_on_lives
from optimization.exports.advice import pasted_tables
from optimization.forms.fit import LivesForm
from optimization.views.advice_context import advice_context
from reliability.charts.evidence import checks
from reliability.numerics.errors import InvalidInput
from reliability.text.errors import error_message
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format


def fit_lives(request: HttpRequest) -> HttpResponseBase:
    form = LivesForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {"form": form, "unit": ""}
    if form.is_valid():
        given = form.cleaned_data
        try:
            advice = advise_on_lives(given["sample"], given["terms"], given["family"] or None)
        except InvalidInput as error:
            form.add_error("lives", error_message(error))
        else:
            if asked_format(request):
                return result_file(request, "fit", *pasted_tables(advice))
            context |= advice_context(advice, "") | checks(advice.analysis, "")
            context |= {"analysis": advice.analysis, "youngest": given["sample"].ages.min()}
    return render(request, "optimization/fit.html", context)
