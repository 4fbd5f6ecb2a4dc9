"""Work orders: list them, open them, and schedule, print, complete or cancel one."""

from collections import defaultdict
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet.history import revisions
from fleet.models import Event, Vehicle
from planning import orders
from planning.completing import complete
from planning.listing import OrderFilters, all_orders, order_in_words
from planning.models import WorkOrder
from planning.order_checks import obstacle, renewed_since
from planning.pages.acting import attempt, whole_numbers
from planning.pages.completion_form import CompletionForm
from resurs.models import Company, Role
from resurs.pages.access import requires, user_of
from resurs.pages.editing import refuse_unseen, version_of
from resurs.pages.forms import DateInput
from resurs.pages.paging import page_of, way_back
from resurs.result_files import Result, plain, result_file
from resurs.spreadsheets import asked_format

COLUMNS = plain(
    "id", "vehicle", "state", "work", "opened_on", "scheduled_for", "closed_on", "notes"
)


class PlanForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    scheduled_for = forms.DateField(label=_("Day"), required=False, widget=DateInput())
    notes = forms.CharField(
        label=_("Notes for the workshop"),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
    )


class CancelForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=200, help_text=_("Its parts stay due."))


def _version(plan: dict[str, Any]) -> str:
    return version_of([plan["scheduled_for"], plan["notes"]])


def listing(request: HttpRequest) -> HttpResponseBase:
    found = OrderFilters(request.GET, all_orders()).qs
    if not request.GET.get("state"):
        found = found.filter(state__in=WorkOrder.ACTIVE).order_by("scheduled_for", "pk")
    if asked_format(request):
        rows = (vars(e) | {"vehicle": e.vehicle, "work": order_in_words(e)} for e in found)
        return result_file(request, "work orders", Result("work_orders", COLUMNS, rows))
    page = page_of(request, found)
    context = {
        "page": page,
        "rows": [(order, order_in_words(order)) for order in page],
        "states": list(WorkOrder.State),
        "today": Company.current().today(),
    }
    return render(request, "planning/orders.html", context)


@require_POST
@requires(Role.PLANNER)
def for_due(request: HttpRequest) -> HttpResponse:
    """One order for each vehicle. A row's own button counts for that row alone."""
    parts = defaultdict(list)
    for key in request.POST.getlist("only") or request.POST.getlist("item"):
        vehicle, component, position = whole_numbers(key, 3)
        parts[vehicle].append((component, position))
    vehicles = Vehicle.objects.select_related("type").in_bulk(parts)

    @transaction.atomic
    def act() -> list[WorkOrder]:
        if not vehicles:
            raise ValidationError(_("Tick the parts that are to be renewed."))
        return [
            orders.for_due(vehicles[pk], parts[pk], user_of(request)) for pk in sorted(vehicles)
        ]

    if not (opened := attempt(request, act)):
        return redirect("due")
    return redirect(opened[0] if len(opened) == 1 else "work-orders")


@require_POST
@requires(Role.OPERATOR)
def for_failure(request: HttpRequest, pk: int) -> HttpResponse:
    failure = get_object_or_404(Event.objects.in_full(), pk=pk)
    return redirect(
        attempt(request, lambda: orders.for_failure(failure, user_of(request))) or failure
    )


def detail(request: HttpRequest, pk: int, form: CompletionForm | None = None) -> HttpResponse:
    order = get_object_or_404(all_orders(), pk=pk)
    items = {item.key: item for item in orders.items_on(order)} if order.is_active else {}
    context: dict[str, Any] = {
        "order": order,
        "words": order_in_words(order),
        "lines": [
            (line, items.get(line.key), line.pk in done)
            for done in [renewed_since(order)]
            for line in order.lines.all()
        ],
        "revisions": revisions(order),
    }
    if order.is_active:
        context |= {"obstacle": obstacle(order), "today": Company.current().today()}
        plan = PlanForm(initial=vars(order) | {"seen": _version(vars(order))})
        context |= {"form": form or CompletionForm(order), "plan": plan}
    return render(request, "planning/order.html", context)


@require_POST
@requires(Role.PLANNER)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    order, form = get_object_or_404(WorkOrder, pk=pk), PlanForm(request.POST)

    @transaction.atomic
    def act() -> WorkOrder:
        if not form.is_valid():
            raise ValidationError(
                [error for errors in form.errors.as_data().values() for error in errors]
            )
        with orders.changing(order):
            if (now := _version(vars(order))) != _version(form.cleaned_data):
                refuse_unseen(form.cleaned_data["seen"], now)
        if form.cleaned_data["scheduled_for"] != order.scheduled_for:
            orders.schedule(order, form.cleaned_data["scheduled_for"], user_of(request))
        return orders.annotate(order, form.cleaned_data["notes"], user_of(request))

    if attempt(request, act):
        messages.success(request, _("Saved."))
    return redirect(order)


@requires(Role.OPERATOR)
def finish(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(all_orders(), pk=pk)
    if request.method != "POST" or not order.is_active:  # a second tap finds it done
        return redirect(order)
    form = CompletionForm(order, request.POST)
    if form.is_valid():
        try:
            complete(order, form.completion(), user_of(request))
        except ValidationError as error:
            form.refuse(error)
        else:
            messages.success(request, _("Done. It is in the log."))
            return redirect(order)
    return detail(request, pk, form)


@requires(Role.PLANNER)
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(WorkOrder, pk=pk)
    form, back = CancelForm(request.POST or None), way_back(request, order.get_absolute_url())
    if form.is_valid():
        attempt(
            request, lambda: orders.cancel(order, form.cleaned_data["reason"], user_of(request))
        )
        return redirect(back)
    context = {"form": form, "title": order, "back": back, "action": _("Cancel the work order")}
    return render(request, "form_page.html", context)
