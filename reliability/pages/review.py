"""The events that a planner should look at, the most harmful kind first."""

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fleet.changes import freshness
from fleet.mileage import places_of
from fleet.models import Event
from reliability.models import Finding
from resurs.pages.paging import page_of

Reason = Finding.Reason

CONSEQUENCES = {
    Reason.UNCONFIRMED: _(
        "These values are far from the vehicle's last one. An estimate stands in for each, "
        "until you correct or confirm it."
    ),
    Reason.DUPLICATE: _(
        "These closely follow a like event on the same vehicle. Both count until you void one, "
        "and a life of a few days can hide a part's wear."
    ),
    Reason.UNCODED: _("These count in no result until they have an event code."),
    Reason.NO_COMPONENT: _("These end no part's life until they name a component."),
    Reason.NO_POSITION: _("These failures end no life, so their part looks better than it is."),
    Reason.CONTRADICTORY: _(
        "These do not lie between the readings on either side of their date. "
        "They are used as they stand. Confirming one takes it off this list."
    ),
}


def review(request: HttpRequest) -> HttpResponse:
    fresh = freshness()
    counts = dict(Finding.objects.values_list("reason").annotate(Count("pk")))
    reasons = [reason for reason in Reason if reason in counts]
    wanted = request.GET.get("reason")
    reason = Reason(wanted) if wanted in reasons else next(iter(reasons), None)
    page = page_of(request, Event.objects.in_full().filter(findings__reason=reason or ""))
    places = places_of(page)
    found = Finding.objects.filter(event__in=list(page), reason=reason or "").select_related("twin")
    twins = {each.event_id: each.twin for each in found}
    context = {
        "freshness": fresh,
        "reasons": [(each, counts[each]) for each in reasons],
        "reason": reason,
        "consequence": reason and CONSEQUENCES[reason],
        "can_confirm": reason in (Reason.UNCONFIRMED, Reason.CONTRADICTORY),
        "page": page,
        "rows": [(event, places.get(event.pk), twins.get(event.pk)) for event in page],
    }
    return render(request, "reliability/review.html", context)
