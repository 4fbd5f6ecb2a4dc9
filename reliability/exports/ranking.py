"""Export the ranking of vehicles, and the list of repeats."""

from collections.abc import Iterable, Iterator, Sequence

from django.utils.translation import gettext_lazy as _

from fleet.models import Event
from reliability.api.ranking import StandingSerializer
from reliability.forms.selection import Selection
from reliability.indicators.ranking import Standing
from reliability.indicators.repeats import Repeat
from resurs.exports.results import MONEY, ResultTable, Row, columns_in, unitless_columns

AT_ONCE = 400  # repeats, whose events are read in one query
REPEATS = {
    **unitless_columns("vehicle", "component", "position", "date", "description"),
    **{"cost": MONEY, "days_after": _("days")},
    **unitless_columns("earlier_date", "earlier_description", "event_id", "earlier_event_id"),
}


def ranking_table(standings: Iterable[Standing], form: Selection) -> ResultTable:
    columns = unitless_columns(*StandingSerializer().fields)
    columns |= columns_in(MONEY, "cost", "expected_cost")
    return ResultTable("vehicles", columns, standings, _filters(form))


def repeats_table(repeats: Sequence[Repeat], form: Selection) -> ResultTable:
    rows = (
        {
            **{"vehicle": event.vehicle.number, "position": event.position, "date": event.date},
            **{"component": event.component and event.component.name, "cost": event.cost},
            **{"description": event.description, "days_after": days, "event_id": event.pk},
            **{"earlier_date": earlier.date, "earlier_event_id": earlier.pk},
            "earlier_description": earlier.description,
        }
        for event, earlier, days in with_events(repeats)
    )
    return ResultTable("repeats", REPEATS, rows, _filters(form))


def with_events(repeats: Sequence[Repeat]) -> Iterator[tuple[Event, Event, int]]:
    """Give each repeat's two events, and the days between them. An import may just be undone."""
    for start in range(0, len(repeats), AT_ONCE):
        some = repeats[start : start + AT_ONCE]
        events = Event.objects.select_related("vehicle", "component").order_by()
        found = {e.pk: e for e in events.filter(pk__in=[pk for e in some for pk in e[:2]])}
        for each in some:
            if each.event in found and each.earlier in found:
                yield found[each.event], found[each.earlier], each.days


def _filters(form: Selection) -> Row:
    """Each row names them, so that a depot's figures are not taken for the fleet's."""
    return {f"filter_{name}": str(value) for name, value in form.cleaned_data.items() if value}
