"""Give many events a code or a component at once, and undo that."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from fleet.models import CauseCode, Component, Event, EventCode
from fleet.services.records import amend_events
from resurs.models import User

BATCH = 500  # one long transaction would lock operators out of SQLite

# An event's new values, or why it is passed over.
Plan = Callable[[Event], dict[str, Any] | str]
# Is given a batch's events with their new values, in the transaction that changes them.
Listener = Callable[[list[tuple[Event, dict[str, Any]]]], None]


@dataclass
class Outcome:
    at: datetime = field(default_factory=timezone.now)  # of all its history rows
    changed: int = 0
    refused: Counter[str] = field(default_factory=Counter)


def code_events(
    ids: Sequence[int],
    code: EventCode | None,
    component: str,
    user: User,
    listener: Listener | None = None,
) -> Outcome:
    """Fill in what each event lacks. `component` is a key, which each type has its own part for."""
    parts = {part.type_id: part for part in Component.objects.filter(key=component)}

    def plan(event: Event) -> dict[str, Any] | str:
        values: dict[str, Any] = {"code": code} if code and not event.code else {}
        if component and not event.component:
            if event.vehicle.type_id not in parts:
                return _("The type %s has no such component.") % event.vehicle.type
            values["component"] = parts[event.vehicle.type_id]
        return values or _("It is coded already.")

    return amend_in_batches(ids, plan, user, _("Coded in review"), listener)


def undo_coding(at: datetime, user: User) -> Outcome:
    """An event that someone has changed since stays as it is."""
    ids = list(
        Event.history.filter(history_date=at, history_user=user).values_list("id", flat=True)
    )
    codes, parts = EventCode.objects.in_bulk(), Component.objects.in_bulk()
    causes = CauseCode.objects.in_bulk()
    versions: dict[int, list[tuple[Any, ...]]] = {}

    def load(batch: Sequence[int]) -> None:
        rows = Event.history.filter(id__in=batch).order_by("history_id")
        for pk, *version in rows.values_list("id", "history_date", "code", "component", "cause"):
            versions.setdefault(pk, []).append(tuple(version))

    def plan(event: Event) -> dict[str, Any] | str:
        *earlier, last = versions[event.pk]
        if last[0] != at or not earlier:
            return _("It has been changed since.")
        _at, code, part, cause = earlier[-1]
        return {"code": codes.get(code), "component": parts.get(part), "cause": causes.get(cause)}

    return amend_in_batches(ids, plan, user, _("Coding undone"), once_locked=load)


def amend_in_batches(
    ids: Sequence[int],
    plan: Plan,
    user: User,
    reason: str,
    listener: Listener | None = None,
    once_locked: Callable[[Sequence[int]], None] = lambda batch: None,
) -> Outcome:
    outcome = Outcome()
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        with transaction.atomic():
            rows = Event.objects.in_full().prefetch_related("batch")
            events = list(rows.select_for_update(of=["self"]).filter(pk__in=batch, voided=False))
            once_locked(batch)
            planned = [(event, plan(event)) for event in events]
            changes = [(event, values) for event, values in planned if isinstance(values, dict)]
            refusals = amend_events(changes, user, reason, outcome.at)
            if listener:
                listener(changes)
        outcome.changed += len(changes) - len(refusals)
        outcome.refused.update([*refusals, *(why for _e, why in planned if isinstance(why, str))])
    return outcome
