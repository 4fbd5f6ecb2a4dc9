"""The page of suggested codes, its three forms, and the suggestions for the operator's form."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import trigger_client_event

from fleet.models import Event, Vehicle, VehicleType, key_of
from reliability.models import Suggestion, Target, Term
from reliability.numerics.descriptions.classifier import Text
from reliability.numerics.descriptions.features import wording_of
from reliability.suggestions import forms, selectors, services
from reliability.suggestions.freshness import refresh_if_stale
from reliability.views.coding import LAST_CODING, report_coding
from resurs.exports.spreadsheets import Table, asked_format, download
from resurs.models import Role
from resurs.views.pagination import page_of
from resurs.views.permissions import role_required, user_of

PAGE_SIZE = 20  # few, since the answers to one page choose better questions for the next
FORM_RELEARNS_AFTER = timedelta(hours=1)
LEAST_IN_FORM = 0.5  # an operator in a hurry is offered only what is more likely right than wrong


@require_safe
def suggestion_list(request: HttpRequest) -> HttpResponseBase:
    target = _target(request)
    state = refresh_if_stale(target)
    if seen := request.GET.get("seen"):  # the open page asks whether the worker has finished
        response = HttpResponse(status=204)
        return response if seen == state.mark else trigger_client_event(response, "results-changed")
    choices, groups = selectors.Choices(target), selectors.suggestions_for(target)
    labels = choices.all_labels()
    if file_format := asked_format(request):
        return download(_("Suggested codes"), file_format, _table(list(groups), labels))

    questions, sure = groups.filter(sure_since=None), selectors.sure_codes(target, labels)
    terms = Term.objects.defer("events").order_by("-size", "word")
    context: dict[str, Any] = {
        "state": state,
        "summary": state.learning.summary,
        "target": target,
        "targets": Target if selectors.causes_are_in_use() else (),
        "last_coding": request.session.get(LAST_CODING),
        "sure": sure,
        "sure_events": sum(each.events for each in sure),
        "unsure_events": questions.aggregate(all=Sum("size"))["all"] or 0,
        "terms": list(terms) if target == Target.COMPONENT else [],
    }
    context["show"] = show = _section(request, context)
    if code := request.GET.get("code"):
        context["code"] = labels.get(code, code)
        questions = groups.filter(code=code).exclude(sure_since=None).order_by("confidence", "rank")
    if code or show == "questions":
        page = Paginator(questions, PAGE_SIZE).get_page(request.GET.get("page"))
        types = VehicleType.objects.in_bulk()
        context |= {"page": page, "has_types": target == Target.COMPONENT and len(types) > 1}
        context["rows"] = [
            (each, types.get(each.type), labels.get(each.code), choices.labels(each.type).items())
            for each in page
        ]
    return render(request, "reliability/suggestions/page.html", context)


def suggested_events(request: HttpRequest) -> HttpResponse:
    """The events of one group, or those that hold one frequent word."""
    group = Suggestion.objects.filter(key=request.GET.get("group")).first()
    listed = group or Term.objects.filter(word=request.GET.get("word")).first()
    page = page_of(request, listed.events if listed else [])
    events = Event.objects.in_full().filter(pk__in=list(page))
    context: dict[str, Any] = {"page": page, "events": events}
    context["field"] = Target(group.target if group else Target.COMPONENT).field
    return render(request, "reliability/suggestions/events.html", context)


@require_POST
@role_required(Role.PLANNER)
def apply_suggestions(request: HttpRequest) -> HttpResponse:
    """Takes any of the page's three forms. The address says which, and where to go back to."""
    target, user, query = _target(request), user_of(request), request.GET.copy()
    try:
        if query.get("show") == "words":
            coded = services.code_by_terms(forms.term_names(request.POST), user)
            query["show"] = "questions"
        elif query.get("show") == "sure" and not query.get("code"):
            coded = services.accept_sure(target, *forms.accepted_codes(request.POST), user)
            del query["show"]
        else:
            coded = services.answer(target, forms.answers(request.POST), user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        report_coding(request, *coded)
    return redirect(f"{reverse('suggestions')}?{query.urlencode()}")


@role_required(Role.OPERATOR)
def suggest_for_form(request: HttpRequest) -> HttpResponse:
    """The component and the cause for a description that is being typed, by their fields' names."""
    vehicles = Vehicle.objects.filter(key=key_of(request.GET.get("vehicle", "")))
    type_id = vehicles.values_list("type", flat=True).first()
    wording = wording_of(request.GET.get("description", ""))
    found, has_learnt = {}, False
    for target in Target if selectors.causes_are_in_use() else [Target.COMPONENT]:
        state = refresh_if_stale(target, FORM_RELEARNS_AFTER)
        if classifier := selectors.classifier_of(state.learning):
            has_learnt, choices = True, selectors.Choices(target, [type_id]).of(type_id)
            (guess,) = classifier.guess([Text(wording, choices)], are_new=True)
            if guess.confidence >= LEAST_IN_FORM:
                found[target.field] = str(choices[guess.code].pk)
    return JsonResponse(found) if has_learnt else HttpResponse(status=204)


def _target(request: HttpRequest) -> Target:
    return Target.CAUSE if request.GET.get("field") == Target.CAUSE.field else Target.COMPONENT


def _section(request: HttpRequest, context: dict[str, Any]) -> str:
    """The one that was asked for, or else the one with the most useful next step."""
    if (wanted := request.GET.get("show", "")) in ("sure", "questions", "words"):
        return wanted
    if context["terms"] and not context["summary"].get("codes"):
        return "words"
    return "sure" if context["sure"] else "questions"


def _table(groups: list[Suggestion], labels: dict[str, str]) -> Table:
    types = VehicleType.objects.in_bulk()
    rows = (
        [
            *(each.description, types.get(each.type), each.size, labels.get(each.code)),
            *(round(each.confidence, 3) if each.code else None, each.sure_since is not None),
        ]
        for each in groups
    )
    headings = ["description", "type", "events", "suggestion", "confidence", "sure"]
    return Table(_("Suggested codes"), headings, rows)
