"""The page on which a planner sets an analysis's scope and assumptions."""

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet.models import Component
from fleet.selectors.history import revisions
from fleet.services.records import save_record
from reliability.forms.settings import AssumptionsForm, NatureForm
from reliability.models import Assumptions
from resurs.models import Role
from resurs.views.permissions import role_required, user_of

OFFERED = "fitted_from", "depot"


@role_required(Role.PLANNER)
def edit_settings(request: HttpRequest, pk: int) -> HttpResponse:
    component = get_object_or_404(Component.objects.select_related("type"), pk=pk)
    record, data = Assumptions.of(component), request.POST if request.method == "POST" else None
    history = revisions(record) if record.pk else []
    nature, form = NatureForm(data, instance=component), AssumptionsForm(data, instance=record)
    if data is None:  # a finding links here with the setting that fits it
        form.initial.update({name: request.GET[name] for name in OFFERED if name in request.GET})
    if nature.is_valid():
        with transaction.atomic():
            if nature.saved_by(request) and form.saved_by(request):
                messages.success(request, _("Saved."))
                return redirect(component)
            transaction.set_rollback(True)
    context = {
        "nature": nature,
        "form": form,
        "title": _("Analysis of %(part)s, %(type)s") % {"part": component, "type": component.type},
        "back": component.get_absolute_url(),
        "revisions": history,
    }
    return render(request, "reliability/assumptions.html", context)


@require_POST
@role_required(Role.PLANNER)
def say_if_repaired(request: HttpRequest, pk: int) -> HttpResponse:
    """Answer, in one step, the question whether a component's failures are repairs."""
    component = get_object_or_404(Component.objects.select_related("type"), pk=pk)
    record: Component | Assumptions
    match request.POST.get("outcome"):
        case "repaired":
            record, component.repaired = component, True
        case "replaced":
            record = Assumptions.of(component)
            record.always_replaced = True
        case _:
            raise BadRequest
    try:
        save_record(record, user_of(request))
        messages.success(request, _("Saved. You can change it under Analysis settings."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(component)
