"""The review page's list of events that may be logged twice, each beside its likely duplicate."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fleet.importer.checks.duplicates import DETAILS, IDENTITY
from fleet.importer.columns.definitions import EVENTS
from fleet.models import Event
from fleet.services.coding import amend_in_batches
from fleet.views.event_pagination import page_of_events
from reliability.models import Finding
from reliability.selectors.review import events_with, open_findings
from resurs.models import Role
from resurs.views.pagination import next_url
from resurs.views.permissions import role_required, user_of

FIELDS = [name.removesuffix("_id") for name in (*IDENTITY, *DETAILS) if name != "vehicle_id"]


class Pair(NamedTuple):
    earlier: Event
    later: Event
    values: list[tuple[str, Any, Any]]  # a field's label, and each event's value


def listing(request: HttpRequest) -> dict[str, Any]:
    listed = events_with(Finding.Reason.DUPLICATE)
    page = page_of_events(request, listed, listed.count())
    return {"page": page, "pairs": _pairs(list(page))}


@require_POST
@role_required(Role.PLANNER)
def confirm_all_distinct(request: HttpRequest) -> HttpResponse:
    """Say "both are real" of every pair that the page showed."""
    shown = [int(pk) for pk in request.POST.getlist("event") if pk.isdecimal() and len(pk) < 19]
    listed = events_with(Finding.Reason.DUPLICATE).filter(pk__in=shown)
    ids, reason = list(listed.values_list("pk", flat=True)), _("Confirmed as no duplicate")
    done = amend_in_batches(ids, lambda _event: {"not_duplicate": True}, user_of(request), reason)
    messages.success(request, _("Pairs confirmed as two real events: %d.") % done.changed)
    for why in done.refused:
        messages.error(request, why)
    return redirect(next_url(request, reverse("review")))


def _pairs(events: Sequence[Event]) -> list[Pair]:
    found = open_findings(Finding.Reason.DUPLICATE).filter(event__in=events)
    twin_ids = dict(found.values_list("event", "twin"))
    twins = Event.objects.in_full().in_bulk(list(twin_ids.values()))
    pairs = ((twins.get(twin_ids.get(event.pk)), event) for event in events)
    return [Pair(twin, event, list(_values(twin, event))) for twin, event in pairs if twin]


def _values(earlier: Event, later: Event) -> Iterator[tuple[str, Any, Any]]:
    for name in FIELDS:
        one, other = getattr(earlier, name), getattr(later, name)
        if not {one, other} <= {None, ""}:
            yield EVENTS.label(EVENTS.column_of(name)), one, other
