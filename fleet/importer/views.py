from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from fleet.exports import BLANKS, blank
from fleet.importer import services
from fleet.importer.columns.definitions import LAYOUTS
from fleet.importer.files import limits, storage
from fleet.importer.forms.mapping import MappingForm
from fleet.importer.forms.upload import UploadForm
from fleet.importer.options import Options
from fleet.models import Import, VehicleType
from resurs.exports.spreadsheets import Table, asked_format, download
from resurs.models import Role
from resurs.views.pagination import page_of
from resurs.views.permissions import role_required, user_of

MOST_PROBLEMS_SHOWN = 20
COUNTS = ("added", "updated", "unchanged", "bad_rows")


def import_list(request: HttpRequest, form: UploadForm | None = None) -> HttpResponseBase:
    imports = Import.objects.select_related("user").defer("changes")
    if wanted := asked_format(request):
        headings = ["id", "started_at", "user", "kind", "file_name", "state", *COUNTS]
        rows = (
            [e.pk, e.started_at, e.user, e.kind, e.file_name, e.state, *map(e.report.get, COUNTS)]
            for e in imports.iterator(100)
        )
        return download("imports", wanted, Table("imports", headings, rows))
    page = page_of(request, imports)
    context = {
        "form": form or UploadForm(initial={"kind": request.GET.get("kind")}),
        "page": page,
        "rows": [(each, LAYOUTS[each.kind].title) for each in page],
        "blanks": BLANKS,
        "most_megabytes": limits.MOST_BYTES // limits.MEGABYTE,
    }
    return render(request, "imports/list.html", context)


@role_required(Role.PLANNER)
def add_import(request: HttpRequest) -> Any:
    if request.method != "POST":
        return redirect("imports")
    form = UploadForm(request.POST, request.FILES)
    if form.is_valid():
        given = form.cleaned_data
        try:
            options, user = _first_options(given["kind"]), user_of(request)
            return redirect(
                services.upload(given["kind"], given["file"], options, user, legend=given["legend"])
            )
        except ValidationError as error:
            form.add_error("file", error.messages)
    return import_list(request, form)


def blank_sheet(request: HttpRequest, name: str) -> HttpResponseBase:
    if name not in BLANKS:
        raise Http404
    return download(name, asked_format(request) or "xlsx", blank(name))


def import_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _show(request, get_object_or_404(Import, pk=pk))


@role_required(Role.PLANNER)
def edit_import(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import, pk=pk)
    if request.method != "POST":
        return redirect(batch)
    if "retry" in request.POST:
        options, commit = Options(**batch.options), batch.state == Import.State.IMPORTING
        return _act(request, batch, lambda: services.resume(batch, options, commit))
    if batch.is_busy or not batch.is_open:  # a second tap on Import
        return redirect(batch)
    form = MappingForm(batch, request.POST, request.FILES)
    if request.POST.get("seen") != form.version:
        messages.warning(request, _("This import was checked again meanwhile. Look it over."))
        return redirect(batch)
    if not form.is_valid():
        return _show(request, batch, form)
    commit = "import" in request.POST and form.is_as_checked
    if "import" in request.POST and not commit:
        messages.warning(request, _("You changed a choice, so nothing is imported yet."))
    legend = form.cleaned_data.get("legend")
    return _act(request, batch, lambda: services.resume(batch, form.options(), commit, legend))


def set_aside(request: HttpRequest, pk: int) -> HttpResponseBase:
    if not (response := storage.set_aside_rows(get_object_or_404(Import, pk=pk))):
        raise Http404
    return response


@require_POST
@role_required(Role.PLANNER)
def undo_import(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import, pk=pk)
    return _act(request, batch, lambda: services.undo(batch, user_of(request)))


@require_POST
@role_required(Role.PLANNER)
def discard_import(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import, pk=pk)
    return _act(request, batch, lambda: services.discard(batch), then="imports")


def _first_options(kind: str) -> Options:
    """In an empty installation, the log's vehicles can only be new. The page shows this choice."""
    if kind != "events" or VehicleType.objects.exists():
        return Options(guess=True)
    return Options(guess=True, create=["vehicle"], vehicle_type=str(_("Fleet")))


def _act(
    request: HttpRequest, batch: Import, action: Callable[[], None], then: str = ""
) -> HttpResponse:
    try:
        action()
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(batch)
    return redirect(then or batch)


def _show(request: HttpRequest, batch: Import, form: MappingForm | None = None) -> HttpResponse:
    layout, report = LAYOUTS[batch.kind], batch.report
    shown = [name for name in layout.columns if any(name in e for e in report.get("preview", ()))]
    later = Import.objects.filter(pk__gt=batch.pk, kind=batch.kind, committed=True)
    context = {
        "batch": batch,
        "report": report,
        "kind": layout.title,
        "error": services.job_error(batch),
        "form": form or (MappingForm(batch) if batch.is_open and not batch.is_busy else None),
        "problems": report.get("problems", [])[:MOST_PROBLEMS_SHOWN],
        "created": [(layout.label(name), n) for name, n in report.get("created", {}).items()],
        "headings": [layout.label(name) for name in shown],
        "preview": [[row.get(name) for name in shown] for row in report.get("preview", ())],
        "types": VehicleType.objects.all(),
        "overlapping": later.filter(report__unchanged__gt=0).exists(),
    }
    return render(request, "imports/import.html", context)
