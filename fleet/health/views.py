"""The page of the log's health, under Review, with its fixes."""

from collections import Counter
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from fleet.health import fixes
from fleet.health.selectors import named_by, open_doubts
from fleet.health.text import WORDS
from fleet.models import LogDoubt, LogFix
from fleet.services.changes import freshness
from resurs import formats
from resurs.exports.spreadsheets import Table, asked_format, download
from resurs.models import Role
from resurs.views.pagination import next_url, page_of
from resurs.views.permissions import role_required, user_of

Kind = LogDoubt.Kind
MOST_FIXES_SHOWN = 20


def log_health(request: HttpRequest) -> HttpResponseBase:
    fresh, doubts = freshness(), open_doubts()
    if file_format := asked_format(request):
        headings = ["kind", "vehicle_type", "name", "like", "date_from", "date_to", "events"]
        rows = (
            [e.kind, e.type, e.name, ", ".join(e.like), e.first, e.last, e.events] for e in doubts
        )
        return download("log-health", file_format, Table(_("The log's health"), headings, rows))
    counts = Counter(each.kind for each in doubts)
    kinds = [each for each in Kind if counts[each]]
    kind = next((each for each in kinds if each == request.GET.get("kind")), next(iter(kinds), ""))
    # The numbers with the most events are the likeliest to be real, so they are seen first.
    listed = sorted((each for each in doubts if each.kind == kind), key=lambda each: -each.events)
    page = page_of(request, listed)
    context = {
        "freshness": fresh,
        "kinds": [(each, counts[each]) for each in kinds],
        "kind": kind,
        "words": WORDS.get(kind),
        "page": page,
        "rows": [(each, _events_url(each)) for each in page],
        "fixes": LogFix.objects.filter(undone=False).select_related("user")[:MOST_FIXES_SHOWN],
    }
    return render(request, "fleet/health.html", context)


@require_POST
@role_required(Role.PLANNER)
def fix_doubts(request: HttpRequest) -> HttpResponse:
    """A button sends `action` for the ticked doubts, or `all` for every one of their kind."""
    given = request.POST
    doubts = [each for each in open_doubts() if each.kind == given.get("kind")]
    try:
        if "all" not in given:
            doubts = [each for each in doubts if each.key in given.getlist("ticked")]
        elif given.get("total") != str(len(doubts)):
            raise ValidationError(_("The list has changed, so nothing was done. Look it over."))
        if not doubts:
            raise ValidationError(_("Tick the rows that you want to settle."))
        into = {each.key: given.get(f"into-{each.key}", "").strip() for each in doubts}
        action = given.get("all") or given.get("action", "")
        fix, refusals = fixes.apply_fix(doubts, action, user_of(request), into)
        said = ngettext("%s doubt is settled.", "%s doubts are settled.", len(fix.subjects))
        _report(request, said % formats.number(len(fix.subjects)), refusals)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(next_url(request, reverse("log-health")))


@require_POST
@role_required(Role.PLANNER)
def undo_fix(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        refusals = fixes.undo_fix(get_object_or_404(LogFix, pk=pk), user_of(request))
        _report(request, _("The fix is undone."), refusals)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("log-health")


def _report(request: HttpRequest, said: str, refusals: fixes.Refusals) -> None:
    messages.success(request, said)
    for why, count in refusals.most_common(5):
        left = ngettext("%s record was not changed.", "%s records were not changed.", count)
        messages.warning(request, f"{left % formats.number(count)} {why}")


def _events_url(doubt: LogDoubt) -> str:
    filters: dict[str, object] = {"vehicle_type": doubt.type} if doubt.type else {}
    if doubt.name:
        field = named_by(doubt)[0]
        filters["event" if field == "code" else field] = doubt.name
    else:
        filters |= {"date_from": doubt.first, "date_to": doubt.last}
    return f"{reverse('events')}?{urlencode(filters)}"
