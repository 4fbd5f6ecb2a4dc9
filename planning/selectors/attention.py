"""Count what needs a planner's attention this week, for the overview page."""

from datetime import timedelta
from typing import Any

from django.db.models import Q

from planning.due.selectors import all_items, all_orders, names_of, parts_in_words
from planning.models import DueItem, WorkOrder
from planning.scheduling import jobs
from planning.selectors.order_checks import problem_of
from planning.selectors.reviews import reviews
from resurs.models import Company

WEEK = timedelta(days=7)
MOST_NAMED = 5


def this_week() -> dict[str, Any]:
    """Count the vehicles and the work orders that need attention this week."""
    today, items = Company.current().today(), DueItem.objects.order_by()
    overdue = DueItem.in_state(DueItem.State.OVERDUE, today)

    def vehicles(condition: Q) -> int:
        return items.filter(condition).values("vehicle").distinct().count()

    active = all_orders().filter(state__in=WorkOrder.ACTIVE)
    orders = [each for each in active if not problem_of(each, today)]
    days = [each.scheduled_for for each in orders if each.scheduled_for]
    at_limit = all_items().filter(limit_date__lte=today + WEEK).order_by("limit_date", "vehicle")
    named: dict[Any, list[DueItem]] = {}
    for item in at_limit[:100]:
        named.setdefault(item.vehicle, []).append(item)
    counts = {
        "at_limit": vehicles(Q(limit_date__lte=today + WEEK)),
        "overdue": vehicles(overdue),
        "likely_overdue": vehicles(DueItem.in_state(DueItem.State.LIKELY_OVERDUE, today)),
        "due": vehicles(Q(due_date__range=(today, today + WEEK)) & ~overdue),
        "repairs": sum(bool(each.failure_id) for each in orders),
        "scheduled": sum(today <= day <= today + WEEK for day in days),
        "missed": sum(day < today for day in days),
        "flagged": len(active) - len(orders),
        "unread": vehicles(DueItem.with_old_reading(today)),
        "unplaced": len((jobs.latest().result or {}).get("left_out", ())),
    }
    proposed = reviews()
    return counts | {
        "today": today,
        "until": today + WEEK,
        "limits": [
            (vehicle, parts_in_words(names_of(own)), own[0].limit_date)
            for vehicle, own in list(named.items())[:MOST_NAMED]
        ],
        "reviews": proposed[:MOST_NAMED],
        "is_quiet": not (any(counts.values()) or proposed),
        "has_plan": items.exists(),
    }
