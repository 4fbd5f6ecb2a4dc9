"""The analysis of lives that a planner pastes, with no log."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedFloat
from fleet.models import Family
from optimization.exports.advice import pasted_tables
from optimization.pages.answer import answer
from optimization.without_log import Terms, advise_on_lives
from reliability.charts.evidence import checks
from reliability.forms.pasted_lives import read_lives
from reliability.numerics.errors import InvalidInput
from reliability.text.errors import error_message
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format

MOST_CHARACTERS = 500_000
PLACEHOLDER = "age\tfailed\n41000\tyes\n52500\tyes\n60000\tno"


class LivesForm(forms.Form):
    lives = forms.CharField(
        label=_("Lives, one on each line"),
        help_text=_(
            "First the age, then whether the part failed (1, yes) or is still running (0, no). "
            "Ages alone are all failures. Further columns are count, entry and last_good."
        ),
        max_length=MOST_CHARACTERS,
        strip=False,
        widget=forms.Textarea({"rows": 9, "placeholder": PLACEHOLDER, "spellcheck": "false"}),
    )
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        choices=[("", _("Detect")), ("point", _("Point: 1,234.5")), ("comma", _("Comma: 1.234,5"))],
        required=False,
    )
    family = forms.ChoiceField(
        label=_("Lifetime model"),
        choices=[("", _("Let Resurs choose")), *Family.choices],
        required=False,
    )
    cost_failure = TypedFloat(label=_("Cost of a failure"), required=False)
    cost_planned = TypedFloat(label=_("Cost of a planned replacement"), required=False)
    current_interval = TypedFloat(label=_("Current interval, if any"), required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            try:
                given["sample"] = read_lives(given["lives"], given["decimal"] or None)
                costs = given["cost_failure"], given["cost_planned"]
                given["terms"] = Terms(*costs, given["current_interval"])
            except ValidationError as error:
                self.add_error("lives", error)
            except InvalidInput as error:
                self.add_error(error.field, error_message(error))
        return given


def fit(request: HttpRequest) -> HttpResponseBase:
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
            context |= answer(advice, "") | checks(advice.analysis, "")
            context |= {"analysis": advice.analysis, "youngest": given["sample"].ages.min()}
    return render(request, "optimization/fit.html", context)
