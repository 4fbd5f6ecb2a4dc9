"""List, search, add and correct the records of any register, and show their history."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fleet.exports import table_of
from fleet.forms.records import RegisterForm
from fleet.models import Vehicle
from fleet.registers import Register
from fleet.selectors.history import revisions
from fleet.services import records
from fleet.tables import RecordTable
from resurs.exports.spreadsheets import asked_format, download
from resurs.models import Role
from resurs.views.pagination import next_url
from resurs.views.permissions import role_required, user_of


def record_list(request: HttpRequest, register: Register) -> HttpResponseBase:
    found = register.filters(request.GET, register.records.all()).qs
    if wanted := asked_format(request):
        return download(register.slug, wanted, table_of(register.slug, found))
    table = RecordTable(register, found, request)
    context = {
        "register": register,
        "table": table,
        "page": table.page,
        "add": reverse(f"new-{register.slug}"),
        "is_empty": not table.page and not register.records.exists(),
    }
    return render(request, "fleet/records.html", context)


@role_required(Role.PLANNER)
def edit_record(request: HttpRequest, register: Register, pk: int | None = None) -> HttpResponse:
    record = get_object_or_404(register.records.all(), pk=pk) if pk is not None else None
    form_class: Any = forms.modelform_factory(
        register.records.model, RegisterForm, list(register.fields)
    )
    form = form_class(request.POST if request.method == "POST" else None, instance=record)
    title = _("Change %s") % record if record else register.add_label
    own_page = getattr(record, "get_absolute_url", None)
    back = next_url(request, own_page() if own_page else reverse(register.slug))
    if form.saved_by(request):
        messages.success(request, _("Saved %s.") % form.instance)
        return redirect(back)
    return render(request, "form_page.html", {"form": form, "title": title, "back": back})


@require_POST
@role_required(Role.PLANNER)
def remove_vehicle(request: HttpRequest, pk: int) -> HttpResponse:
    vehicle = get_object_or_404(Vehicle, pk=pk)
    try:
        records.remove_vehicle(vehicle, user_of(request))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(vehicle)
    messages.success(request, _("Removed %s.") % vehicle)
    return redirect("vehicles")


def record_history(request: HttpRequest, register: Register, pk: int) -> HttpResponse:
    record = get_object_or_404(register.records.all(), pk=pk)
    context = {"record": record, "revisions": revisions(record), "back": reverse(register.slug)}
    return render(request, "fleet/history.html", context)
