"""One page of a list of events, however long the log is."""

from django.core.paginator import Page
from django.db.models import QuerySet
from django.http import HttpRequest

from fleet.counting import count_events
from fleet.log import by_date
from fleet.models import Event
from resurs.pages.paging import page_of


def page_of_events(
    request: HttpRequest, events: QuerySet[Event], count: int | None = None
) -> Page[Event]:
    """The ids are found first, so that no related record is fetched for an event that is passed.

    Give `count` where the events are chosen by something that `count_events` does not follow.
    """
    ids = by_date(events).values_list("pk", flat=True)
    page = page_of(request, ids, count_events(events) if count is None else count)
    page.object_list = list(Event.objects.in_full().filter(pk__in=list(page.object_list)))
    return page
