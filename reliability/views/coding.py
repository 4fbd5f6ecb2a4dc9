"""Code events in the review list: like ones are grouped, and many are coded at once."""

from datetime import datetime
from functools import partial
from typing import Any

from django.contrib import messages
from django.db.models import Count, Max, Min, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from fleet.models import Event
from fleet.services import coding
from reliability.forms.coding import LIKENESS, CodingForm, Narrowing, _like
from reliability.models import BulkCoding, Finding
from reliability.selectors.review import events_with
from reliability.suggestions.services import note_bulk_coding
from resurs import formats
from resurs.models import Role
from resurs.views.pagination import PAGE_SIZE, next_url, page_of
from resurs.views.permissions import role_required, user_of

CODABLE = (Finding.Reason.UNCODED, Finding.Reason.NO_COMPONENT)
MOST_AT_ONCE = 10_000
LAST_CODING = "last_coding"  # in the session
REFUSED_CODING = "refused_coding"  # likewise, until the list has shown it again


def coding_context(request: HttpRequest, reason: str, events: QuerySet[Event]) -> dict[str, Any]:
    """The largest groups come first."""
    narrowing = Narrowing(request.GET)
    events = narrowing.narrow(events)
    groups = (
        events.values(*["id"] * narrowing.is_one_group, **LIKENESS)
        .annotate(size=Count("id"), first=Min("id"), since=Min("date"), until=Max("date"))
        .order_by("-size", "-until", "-first")
    )
    page = page_of(request, groups)
    firsts = Event.objects.in_full().in_bulk([group["first"] for group in page])
    form, refused = CodingForm(None, reason, events), request.session.pop(REFUSED_CODING, {})
    form.initial.update(refused)
    return {
        "narrowing": narrowing,
        "coding": form,
        "refused": refused,
        "total": events.count(),
        "page": page,
        "has_descriptions": any(event.description for event in firsts.values()),
        "groups": [(firsts[group["first"]], group) for group in page],
    }


@require_POST
@role_required(Role.PLANNER)
def apply_coding(request: HttpRequest) -> HttpResponse:
    """The address holds the list's filters, so that "all" means what the page showed."""
    reason = next((each for each in CODABLE if each == request.GET.get("reason")), CODABLE[0])
    narrowing = Narrowing(request.GET)
    events = narrowing.narrow(events_with(reason))
    form = CodingForm(request.POST, reason, events)
    ticked = [int(pk) for pk in request.POST.getlist("ticked") if pk.isdecimal() and len(pk) < 19]
    if not form.is_valid():
        messages.error(request, " ".join(str(e) for each in form.errors.values() for e in each))
        return _back_as_it_was(request, ticked)
    if "all" not in request.POST:
        if not ticked:
            messages.error(request, _("Tick the events that you want to code."))
            return _back_as_it_was(request, ticked)
        events = events.filter(pk__in=ticked) if narrowing.is_one_group else _like(events, ticked)

    given = form.cleaned_data
    ids = list(events.filter(pk__lte=given["upto"]).order_by("id").values_list("id", flat=True))
    code, user = given.get("code"), user_of(request)
    by_word = "all" in request.POST and not narrowing.is_one_group
    listener = partial(note_bulk_coding, BulkCoding.Way.WORD) if by_word else None
    outcome = coding.code_events(ids[:MOST_AT_ONCE], code, given["component"], user, listener)
    report_coding(request, outcome, len(ids) - MOST_AT_ONCE)
    return _back(request) if outcome.changed else _back_as_it_was(request, ticked)


def report_coding(request: HttpRequest, outcome: coding.Outcome, left_over: int) -> None:
    """Say what was coded, and offer to undo it. `left_over` events were beyond the limit."""
    _report(request, ngettext("Coded %s event.", "Coded %s events.", outcome.changed), outcome)
    if left_over > 0:
        more = _("That is the most at one time. Do it again for the other %s.")
        messages.warning(request, more % formats.number(left_over))
    if outcome.changed:
        request.session[LAST_CODING] = {"at": outcome.at.isoformat(), "count": outcome.changed}


@require_POST
@role_required(Role.PLANNER)
def undo_coding_view(request: HttpRequest) -> HttpResponse:
    """The page names the coding that it offered, since another tab may have made a later one."""
    last = request.session.get(LAST_CODING)
    if last and last["at"] == request.POST.get("at"):
        outcome = coding.undo_coding(datetime.fromisoformat(last["at"]), user_of(request))
        del request.session[LAST_CODING]
        said = ngettext("%s event is as it was.", "%s events are as they were.", outcome.changed)
        _report(request, said, outcome)
    else:
        messages.error(request, _("Only your latest coding can be undone, and only once."))
    return _back(request)


def _report(request: HttpRequest, said: str, outcome: coding.Outcome) -> None:
    messages.success(request, said % formats.number(outcome.changed))
    for why, count in outcome.refused.most_common(5):
        left = ngettext("%s event was not changed.", "%s events were not changed.", count)
        messages.warning(request, f"{left % formats.number(count)} {why}")


def _back_as_it_was(request: HttpRequest, ticked: list[int]) -> HttpResponse:
    chosen = {name: request.POST.get(name, "")[:200] for name in ("code", "component")}
    request.session[REFUSED_CODING] = chosen | {"ticked": ticked[:PAGE_SIZE]}
    return redirect(f"{reverse('review')}?{request.GET.urlencode()}")


def _back(request: HttpRequest) -> HttpResponse:
    query = request.GET.copy()
    query.pop("like", None)  # its example may be coded now, and so be like other events
    return redirect(next_url(request, f"{reverse('review')}?{query.urlencode()}"))
