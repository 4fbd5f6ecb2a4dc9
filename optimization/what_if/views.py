"""The views that all what-if studies share: fill in the figures, calculate, and save a scenario."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fleet.models import key_of
from fleet.services.records import save_record
from optimization.exports.what_if import scenarios_table, study_tables
from optimization.models import Scenario
from optimization.what_if import STUDIES
from optimization.what_if.inputs import Sheet, read_inputs
from optimization.what_if.study import Inputs, Study
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.forms.editing import check_version, version_of
from resurs.models import Role
from resurs.views.pagination import page_of
from resurs.views.permissions import role_required, user_of

NOTE = "opening_note"  # among a scenario's inputs: where they came from, and what to beware of


def what_if(request: HttpRequest, study: Study) -> HttpResponseBase:
    sources, wanted = study.sources(), request.GET.get("from")
    context: dict[str, Any] = {"sources": sources}
    if request.POST or set(request.GET) & set(study.form().fields):
        data = request.POST or request.GET
        context["source"] = data.get("source", "")
        return _show(request, study, read_inputs(study, data), context)
    chosen = next((each for each in sources if wanted in (None, str(each.pk))), None)
    if chosen is None:
        note = _("These are example figures.")
        if wanted != "example":
            note = _("The fleet has no results to fill this in from, so these are example figures.")
        return _show(request, study, study.example, context | {"note": note, "source": "example"})
    inputs, note = study.from_fleet(chosen.pk)
    return _show(request, study, inputs, context | {"note": note, "source": str(chosen.pk)})


def scenario_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    saved = get_object_or_404(Scenario, pk=pk)
    if saved.study not in STUDIES:
        raise Http404
    study = STUDIES[saved.study]
    inputs = read_inputs(study, request.POST) if request.POST else saved.inputs
    return _show(request, study, inputs, {"scenario": saved, "note": saved.inputs.get(NOTE)})


def scenario_list(request: HttpRequest) -> HttpResponseBase:
    if asked_format(request):
        return result_file(request, "scenarios", scenarios_table(Scenario.objects.all()))
    page = page_of(request, Scenario.objects.all())
    rows = [(each, STUDIES.get(each.study)) for each in page]
    return render(
        request, "what_if/scenarios.html", {"page": page, "rows": rows, "studies": STUDIES.values()}
    )


@require_POST
@role_required(Role.PLANNER)
def delete_scenario(request: HttpRequest, pk: int) -> HttpResponse:
    saved = get_object_or_404(Scenario, pk=pk)
    saved.delete()
    messages.success(request, _("Deleted the scenario %s.") % saved)
    return redirect("scenarios")


def _show(
    request: HttpRequest, study: Study, inputs: Inputs, context: dict[str, Any]
) -> HttpResponseBase:
    opened = context.get("scenario")
    sheet = Sheet(study, inputs, settled=bool(opened and not request.POST))
    answer = sheet.answer()
    name = request.POST.get("scenario_name", opened.name if opened else "")
    opening_note = context.get("note") or request.POST.get("opening_note", "")
    noted = {NOTE: opening_note.replace("\0", "")} if opening_note else {}
    if answer is not None and asked_format(request):
        tables = study_tables(sheet, answer, opening_note)
        return result_file(request, f"what-if {study.slug} {name}", *tables)
    context["seen"] = request.POST.get("seen") or version_of(opened and opened.saved_at)
    if answer is not None and "save" in request.POST:
        try:
            return redirect(_save(request, study, inputs | noted, name, opened))
        except ValidationError as error:
            context["name_error"] = " ".join(error.messages)
            if opened and opened.key == key_of(name):  # warned once, the user may overwrite it
                context["seen"] = version_of(opened.stored("saved_at"))
    context |= {
        "study": study,
        "sheet": sheet,
        "answered": answer is not None,
        "scenario_name": name,
        "opening_note": opening_note,
        "is_as_opened": not (opened or request.POST),
    }
    status = 400 if asked_format(request) else 200
    return render(request, f"what_if/{study.slug}.html", context | (answer or {}), status=status)


@transaction.atomic
def _save(
    request: HttpRequest, study: Study, inputs: Inputs, name: str, opened: Scenario | None
) -> Scenario:
    """Replace the opened scenario if its name is kept. Under another name, save a new one."""
    if not user_of(request).is_planner:
        raise PermissionDenied
    record = opened if opened and opened.key == key_of(name) else Scenario(study=study.slug)
    if record.pk:
        stored = get_object_or_404(Scenario.objects.select_for_update(), pk=record.pk)
        if stored.inputs != inputs:
            check_version(request.POST.get("seen", ""), version_of(stored.saved_at))
    record.name, record.inputs = name.replace("\0", ""), inputs
    save_record(record, user_of(request))
    messages.success(request, _("Saved the scenario %s.") % record)
    return record
