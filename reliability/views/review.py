"""The review page, which lists the events that a planner should check, most harmful first."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.health.selectors import open_doubts
from fleet.models import Event
from fleet.odometer.selectors import readings_of
from fleet.odometer.validation import Neighbours
from fleet.services.changes import freshness
from fleet.views.event_pagination import page_of_events
from reliability.forms.coding import Narrowing
from reliability.models import Finding
from reliability.selectors.review import events_with, open_counts, open_findings
from reliability.views import coding, duplicates, left_out
from resurs.exports.spreadsheets import Table, asked_format, download

Reason = Finding.Reason
LEFT_OUT = "left_out"
ABOUT_ODOMETERS = (Reason.UNCONFIRMED, Reason.CONTRADICTORY)
HEADINGS = [
    *("event_id", "reason", "vehicle", "type", "date", "event", "component", "position"),
    *("odometer", "description", "like_event_id"),
    *("date_before", "odometer_before", "date_after", "odometer_after"),
]

CONSEQUENCES = {
    Reason.UNCONFIRMED: _(
        "These values are far from the vehicle's last one. An estimate stands in for each, "
        "until you correct or confirm it."
    ),
    Reason.DUPLICATE: _(
        "These closely follow a like event on the same vehicle. Both count until you keep only "
        "one, and a life of a few days can hide a part's wear."
    ),
    Reason.MISFIT: _(
        "These name a position or a component that their vehicle does not have, and so end no "
        "life. Or they are dated outside its time in service. Correct the event, the vehicle or "
        "the component."
    ),
    Reason.UNCODED: _("These count in no result until they have an event code."),
    Reason.NO_COMPONENT: _("These end no part's life until they name a component."),
    Reason.NO_POSITION: _("These failures end no life, so their part looks better than it is."),
    Reason.CONTRADICTORY: _(
        "These do not lie between the readings on either side of their date. "
        "They are used as they stand. Confirming one takes it off this list."
    ),
}


def review_list(request: HttpRequest) -> HttpResponseBase:
    fresh, omitted = freshness(), left_out.counts().total()
    counts = open_counts()
    wanted, file_format = request.GET.get("reason"), asked_format(request)
    reason = next((each for each in Reason if each == wanted), next(iter(counts), None))
    context: dict[str, Any] = {
        "freshness": fresh,
        "reasons": list(counts.items()),
        "left_out": omitted,
        "doubts": len(open_doubts()),
        "last_coding": request.session.get(coding.LAST_CODING),
    }
    if wanted == LEFT_OUT and omitted:
        if file_format:
            return download(str(_("Lives left out")), file_format, left_out.table())
        context |= {"reason": LEFT_OUT, "list": "reliability/review_left_out.html"}
        context |= left_out.left_out_context(request)
    elif file_format:
        rows = _file_rows(request, reason) if reason else iter(())
        return download(str(_("Review")), file_format, Table(str(_("Review")), HEADINGS, rows))
    elif reason in counts:
        context |= {"reason": reason, "consequence": CONSEQUENCES[reason]}
        if reason in coding.CODABLE:
            context["list"] = "reliability/review_coding.html"
            context |= coding.coding_context(request, reason, events_with(reason))
        elif reason == Reason.DUPLICATE:
            context["list"] = "reliability/review_duplicates.html"
            context |= duplicates.listing(request)
        else:
            context["list"] = "reliability/review_events.html"
            context |= _listing(request, reason)
    return render(request, "reliability/review.html", context)


def _listing(request: HttpRequest, reason: Finding.Reason) -> dict[str, Any]:
    listed = events_with(reason)
    page = page_of_events(request, listed, listed.count())
    events = list(page)
    around = _neighbours(events, reason)
    return {
        "can_confirm": reason in ABOUT_ODOMETERS,
        "page": page,
        "rows": [(event, around.get(event.pk)) for event in events],
    }


def _neighbours(events: list[Event], reason: Finding.Reason) -> dict[int, Neighbours]:
    readings = readings_of(e.vehicle for e in events) if reason in ABOUT_ODOMETERS else {}
    return {e.pk: readings[e.vehicle_id].around(e.date) for e in events if e.vehicle_id in readings}


def _file_rows(request: HttpRequest, reason: Finding.Reason) -> Iterator[list[Any]]:
    events: QuerySet[Event] = events_with(reason).order_by("vehicle__key", "date", "id")
    if reason in coding.CODABLE:
        events = Narrowing(request.GET).narrow(events)
    twins = dict(open_findings(reason).exclude(twin=None).values_list("event", "twin"))
    for _vehicle, of_vehicle in groupby(events.iterator(), lambda event: event.vehicle_id):
        its_events = list(of_vehicle)
        around = _neighbours(its_events, reason)
        for e in its_events:
            marks = [mark[:2] if mark else (None, None) for mark in around.get(e.pk, (None, None))]
            yield [
                *(e.pk, reason.label, e.vehicle, e.vehicle.type, e.date, e.code, e.component),
                *(e.position, e.odometer, e.description, twins.get(e.pk), *marks[0], *marks[1]),
            ]
