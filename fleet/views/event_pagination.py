"""Paginate a list of events in a way that stays quick on a long log."""

from django.core.paginator import Page
from django.db.models import QuerySet
from django.http import HttpRequest

from fleet.models import Event
from fleet.selectors.event_counts import cached_event_count
from fleet.selectors.log import by_date
from resurs.views.pagination import page_of


def page_of_events(
    request: HttpRequest, events: QuerySet[Event], count: int | None = None
) -> Page[Event]:
    """The ids are found first, so that no related record is fetched for an event that is passed.

    Give `count` where the events are chosen by something that `counted` does not follow.
    """
    if count is None:
        found = cached_event_count(events)
        page = page_of(request, [], found.total)
        events = found.leading(events, page.end_index())
    else:
        page, events = page_of(request, [], count), by_date(events)
    ids = events.values_list("pk", flat=True)[max(page.start_index() - 1, 0) : page.end_index()]
    page.object_list = list(Event.objects.in_full().filter(pk__in=list(ids)))
    return page
