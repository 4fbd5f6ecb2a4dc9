"""Build the calendar feed of due and scheduled work, which is served at a secret address."""

import secrets
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby

import icalendar
from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.models import Depot
from planning.due.dates import first_of
from planning.due.selectors import all_items, all_orders, names_of, order_in_words, parts_in_words
from planning.models import DueItem, Feed, WorkOrder
from planning.selectors.order_checks import lines_to_do, problem_of
from resurs.models import Company, User
from resurs.services.accounts import digest_of

AHEAD = timedelta(days=180)


def issue(user: User, depot: Depot | None) -> str:
    secret = secrets.token_hex(24)
    Feed.objects.create(user=user, depot=depot, digest=digest_of(secret), hint=secret[-4:])
    return secret


def feed_at(secret: str) -> Feed | None:
    return Feed.objects.filter(digest=digest_of(secret), user__is_active=True).first()


def calendar(feed: Feed) -> bytes:
    found, company = icalendar.Calendar(), Company.current()
    name = " ".join(
        filter(None, ["Resurs", str(feed.depot or ""), _("(simulated)") * settings.DEMO])
    )
    found.add("prodid", "-//Resurs//EN")
    found.add("version", "2.0")
    found.add("x-wr-calname", icalendar.vText(name))  # icalendar escapes only what it knows is text
    scope, today = {"vehicle__depot": feed.depot} if feed.depot else {}, company.today()
    scheduled = all_orders().filter(state=WorkOrder.State.SCHEDULED, **scope)
    orders = [order for order in scheduled if not problem_of(order, today)]
    for uid, day, summary, description in (*_orders(orders), *_due(scope, orders, today)):
        event = icalendar.Event()
        event.add("uid", f"{uid}-{feed.digest[:8]}@resurs")
        event.add("dtstamp", timezone.now())
        event.add("dtstart", day)
        if day < date.max:  # with no end, it lasts one day too
            event.add("dtend", day + timedelta(1))
        event.add("transp", "TRANSPARENT")  # it does not make the subscriber busy
        event.add("summary", summary)
        event.add("description", description)
        found.add_component(event)
    if not found.subcomponents:  # RFC 5545 wants one, and some programs refuse a feed without
        found.add_component(icalendar.Timezone.from_tzid("UTC"))
    return bytes(found.to_ical())


Entries = Iterator[tuple[str, date, str, str]]


def _orders(orders: Sequence[WorkOrder]) -> Entries:
    for order in orders:
        words = order_in_words(order)
        if order.scheduled_for:
            yield f"order-{order.pk}", order.scheduled_for, f"{order.vehicle}: {words}", str(order)


def _due(scope: dict[str, Depot], orders: Sequence[WorkOrder], today: date) -> Entries:
    """What is overdue stays on today, where it is seen, also once its work order's day is past."""
    fixed = {line.key: order.scheduled_for for order in orders for line in lines_to_do(order)}
    soon = Q(due_date__lte=today + AHEAD) | Q(limit_date__lte=today + AHEAD)
    items = all_items().filter(soon, **scope).order_by("vehicle", "visit", "due_date")
    waiting = (item for item in items if not _is_in_hand(item, fixed.get(item.key), today))
    for (vehicle, visit), group in groupby(waiting, key=lambda e: (e.vehicle, e.visit)):
        own = list(group)
        words = parts_in_words(names_of(own))
        first, state = own[0], own[0].state_on(today)
        label = _("Due") if state in (DueItem.State.SOON, DueItem.State.LATER) else state.label
        by_calendar = first.calendar_date == first.due_date
        how = _("Due on %s.") if by_calendar else _("Due about %s, at its recent pace.")
        uid = f"due-{vehicle.pk}-{visit.replace(' ', '-')}"
        limit, text = first_of(*(e.limit_date for e in own)), how % first.due_date
        if limit:
            text += " " + _("It may not run past %s.") % limit
        day = max(first_of(first.due_date, limit) or today, today)
        if not vehicle.retired or day < vehicle.retired:
            yield uid, day, f"{label}, {vehicle}: {words}", text


def _is_in_hand(item: DueItem, scheduled_for: date | None, today: date) -> bool:
    return bool(scheduled_for and today <= scheduled_for <= max(item.limit_date or date.max, today))
