"""The review page's list of lives that no analysis could use, with one row for each fix."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Event, Vehicle
from reliability.models import Analysis
from reliability.selectors.lives import LeftOut, Omission
from resurs.exports.spreadsheets import Table
from resurs.views.pagination import page_of

ADVICE = {
    Omission.UNKNOWN_AGE: _(
        "If a vehicle still had its original parts when its log began, say so in its record. "
        "If you do not know, leave it: a guessed age would mislead."
    ),
    Omission.ZERO_LENGTH: _(
        "Mostly the renewal is the vehicle's latest odometer, and the next reading brings the "
        "new part in. Where two renewals share an odometer, correct or void one."
    ),
    Omission.NO_POSITION: _("Give each failure the position of the part that failed."),
    Omission.NO_SUCH_POSITION: _(
        "Correct the event's position, or raise the component's number per vehicle."
    ),
    Omission.NO_ODOMETER: _(
        "Give the event its odometer, or log readings from before and after it."
    ),
    Omission.BEFORE_LOG: _(
        "The event's odometer is not above the one at which the vehicle's log starts. "
        "If either is wrong, correct it."
    ),
}


@dataclass
class Row:
    vehicle: int
    event: int | None
    parts: dict[Component, list[int | None]] = field(default_factory=dict)  # with their positions


def counts() -> Counter[str]:
    found: Counter[str] = Counter()
    for reasons in Analysis.objects.values_list("left_out", flat=True):
        found.update(reasons)
    return found


def left_out_context(request: HttpRequest) -> dict[str, Any]:
    found = counts()
    reasons = [(each, found[each]) for each in Omission if found[each]]
    why = next((e for e, _count in reasons if e == request.GET.get("why")), reasons[0][0])
    rows: dict[tuple[int, int | None], Row] = {}
    for component, omitted in _omitted():
        if omitted.reason == why:
            key = omitted.vehicle, None if why == Omission.UNKNOWN_AGE else omitted.event
            row = rows.setdefault(key, Row(*key))
            row.parts.setdefault(component, []).append(omitted.position)
    page = page_of(request, sorted(rows.values(), key=lambda row: (row.vehicle, row.event or 0)))
    vehicles = Vehicle.objects.select_related("type").in_bulk({row.vehicle for row in page})
    events = Event.objects.in_full().in_bulk({row.event for row in page})
    return {
        "omissions": reasons,
        "why": why,
        "consequence": ADVICE[why],
        "page": page,
        "rows": [
            (vehicles[row.vehicle], events.get(row.event), _parts(row))
            for row in page
            if row.vehicle in vehicles  # an import may have been undone since the analysis
        ],
    }


def table() -> Table:
    numbers = dict(Vehicle.objects.values_list("pk", "number"))
    rows = (
        [numbers.get(each.vehicle), part.type, part, each.position, each.event, _label(each)]
        for part, each in _omitted()
    )
    headings = ["vehicle", "type", "component", "position", "event_id", "reason"]
    return Table(str(_("Lives left out")), headings, rows)


def _label(omitted: LeftOut) -> str:
    return str(Omission(omitted.reason).label)


def _omitted() -> Iterator[tuple[Component, LeftOut]]:
    components = Component.objects.select_related("type").in_bulk()
    analyses = Analysis.objects.only("left_out_rows").order_by("component__key", "pk")
    for analysis in analyses.iterator(chunk_size=20):
        if component := components.get(analysis.pk):
            yield from ((component, each) for each in analysis.omitted)


def _parts(row: Row) -> Sequence[tuple[Component, str]]:
    return [
        (part, ", ".join(map(str, sorted(set(filter(None, positions))))) * (part.count > 1))
        for part, positions in row.parts.items()
    ]
