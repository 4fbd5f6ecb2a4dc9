"""What if the part had another life, or other costs?"""

from dataclasses import asdict
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from optimization.advice import verdict_on
from optimization.charts import cost_chart
from optimization.numerics.decisions import Replacement
from optimization.numerics.replacement import compare_policies
from reliability.inputs import explain
from reliability.numerics.distributions import from_dict
from reliability.numerics.errors import InvalidInput
from reliability.pages.distribution_form import distribution_fields, read_distribution

EXAMPLE = {
    "family": "weibull",
    "shape": 2.5,
    "scale": 100_000,
    "cost_failure": 5000,
    "cost_planned": 1000,
}


class PartForm(forms.Form):
    cost_failure = forms.FloatField(label=_("Cost of a failure"))
    cost_planned = forms.FloatField(label=_("Cost of a planned replacement"))

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields = distribution_fields() | self.fields

    def clean(self) -> dict[str, Any]:
        return self.cleaned_data | {"distribution": read_distribution(self)}


def replacement_what_if(request: HttpRequest) -> HttpResponse:
    form = PartForm(request.GET or EXAMPLE)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        law = from_dict(form.cleaned_data["distribution"])
        costs = form.cleaned_data["cost_failure"], form.cleaned_data["cost_planned"]
        try:
            policies = compare_policies(law, *costs)
        except InvalidInput as error:
            form.add_error(error.field, explain(error))
        else:
            best, decision = policies.age.interval, Replacement(*costs)
            context |= {
                "policies": asdict(policies),
                "verdict": verdict_on(decision, law),
                "saving": policies.saving,
                "interval": best and decision.rounded(law, best),
                "chart": cost_chart(law, decision, best, None),
            }
    return render(request, "optimization/replacement_what_if.html", context)
