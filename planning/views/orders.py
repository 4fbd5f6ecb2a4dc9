"""Work orders: list them, open them, and schedule, print, complete or cancel one."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet.models import Event, Vehicle
from fleet.selectors.history import revisions
from planning.due.selectors import OrderFilters, all_orders, order_in_words
from planning.forms.completion import CompletionForm
from planning.forms.orders import CancelForm, PlanForm
from planning.models import WorkOrder
from planning.selectors.order_checks import problem_of, renewed_since
from planning.services import orders
from planning.services.completion import complete
from planning.views.actions import attempt, keep_typed, whole_numbers
from resurs.exports.results import ResultTable, result_file, unitless_columns
from resurs.exports.spreadsheets import asked_format
from resurs.forms.editing import check_version, version_of
from resurs.models import Company, Role, User
from resurs.views.pagination import next_url, page_of
from resurs.views.permissions import role_required, user_of

COLUMNS = unitless_columns(
    "id", "vehicle", "state", "work", "opened_on", "scheduled_for", "closed_on", "notes"
) | unitless_columns("problem")


def _version(plan: dict[str, Any]) -> str:
    return version_of([plan["scheduled_for"], plan["notes"]])


def order_list(request: HttpRequest) -> HttpResponseBase:
    found, today = OrderFilters(request.GET, all_orders()).qs, Company.current().today()
    if not request.GET.get("state"):
        by_day = F("scheduled_for").asc(nulls_last=True)
        found = found.filter(state__in=WorkOrder.ACTIVE).order_by(by_day, "pk")
    if asked_format(request):
        rows = (
            vars(e)
            | {"vehicle": e.vehicle, "work": order_in_words(e), "problem": problem_of(e, today)}
            for e in found
        )
        return result_file(request, "work orders", ResultTable("work_orders", COLUMNS, rows))
    page = page_of(request, found)
    context = {
        "page": page,
        "rows": [(order, order_in_words(order), problem_of(order, today)) for order in page],
        "states": list(WorkOrder.State),
        "today": today,
    }
    return render(request, "planning/orders.html", context)


@require_POST
@role_required(Role.PLANNER)
def open_for_due(request: HttpRequest) -> HttpResponse:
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
        return [order_for(vehicles[pk]) for pk in sorted(vehicles)]

    def order_for(vehicle: Vehicle) -> WorkOrder:
        try:
            return orders.for_due(vehicle, parts[vehicle.pk], user_of(request))
        except ValidationError as error:
            raise ValidationError([f"{vehicle}: {text}" for text in error.messages]) from error

    if not (opened := attempt(request, act)):
        keep_typed(request, "due")
        return redirect(next_url(request, reverse("due")))
    return redirect(opened[0] if len(opened) == 1 else "work-orders")


@require_POST
@role_required(Role.OPERATOR)
def open_for_failure(request: HttpRequest, pk: int) -> HttpResponse:
    failure = get_object_or_404(Event.objects.in_full(), pk=pk)
    return redirect(
        attempt(request, lambda: orders.for_failure(failure, user_of(request))) or failure
    )


def order_detail(
    request: HttpRequest, pk: int, form: CompletionForm | None = None, plan: PlanForm | None = None
) -> HttpResponse:
    """Show a work order, with any form that was just refused, even if the order is now closed."""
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
        "form": form,
        "plan": plan,
    }
    if order.is_active:
        today = Company.current().today()
        context |= {"problem": problem_of(order, today), "today": today}
        plan = plan or PlanForm(initial=vars(order) | {"seen": _version(vars(order))})
        context |= {"form": form or CompletionForm(order), "plan": plan}
    return render(request, "planning/order.html", context)


@require_POST
@role_required(Role.PLANNER)
def edit_order(request: HttpRequest, pk: int) -> HttpResponse:
    order, typed = get_object_or_404(WorkOrder, pk=pk), request.POST.copy()
    form = PlanForm(typed)
    if form.is_valid():
        given = form.cleaned_data
        try:
            with orders.changing(order):
                typed["seen"] = now = _version(vars(order))  # so that saving once more replaces it
                if now != _version(given):
                    check_version(given["seen"], now)
                if given["scheduled_for"] != order.scheduled_for:
                    orders.schedule(order, given["scheduled_for"], user_of(request))
                orders.annotate(order, given["notes"], user_of(request))
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Saved."))
            return redirect(order)
    return order_detail(request, pk, plan=form)


@role_required(Role.OPERATOR)
def complete_order(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(all_orders(), pk=pk)
    if request.method != "POST" or _was_completed_by(order, user_of(request)):  # a second tap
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
    return order_detail(request, pk, form)


def _was_completed_by(order: WorkOrder, user: User) -> bool:
    return bool(order.history.filter(state=WorkOrder.State.DONE, history_user=user).exists())


@role_required(Role.PLANNER)
def cancel_order(request: HttpRequest, pk: int) -> HttpResponse:
    order = get_object_or_404(WorkOrder, pk=pk)
    form, back = CancelForm(request.POST or None), next_url(request, order.get_absolute_url())
    if form.is_valid():
        reason = form.cleaned_data["reason"]
        if order.cancel_reason == reason or attempt(  # the former is a second tap
            request, lambda: orders.cancel(order, reason, user_of(request))
        ):
            return redirect(back)
    context = {"form": form, "title": order, "back": back, "action": _("Cancel the work order")}
    return render(request, "form_page.html", context)
