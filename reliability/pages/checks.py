"""How well one component's model fits, for whoever wants to judge it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from reliability.evidence import checks
from reliability.pages.component import about


def fit_checks(request: HttpRequest, pk: int) -> HttpResponse:
    context = about(pk)
    context |= checks(context["analysis"], context["unit"])
    return render(request, "reliability/fit_checks.html", context)
