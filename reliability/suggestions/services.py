"""Code events as a planner has decided: by sure suggestions, by answers, or by frequent words."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from fleet.models import Component, Event, key_of
from fleet.services.coding import BATCH, Listener, Outcome, amend_in_batches
from fleet.services.records import save_record
from reliability.models import BulkCoding, Suggestion, Target, Term
from reliability.numerics.descriptions.features import wording_of, words_of
from reliability.suggestions.selectors import Choices, uncoded_events
from resurs.models import User

MOST_AT_ONCE = 10_000


class Coded(NamedTuple):
    outcome: Outcome
    left_over: int  # events beyond the limit for one time


def accept_sure(target: Target, codes: Collection[str], seen_at: datetime, user: User) -> Coded:
    """Accept the suggestions of these codes that were already sure when the page was made."""
    sure = Suggestion.objects.filter(target=target, code__in=codes, sure_since__lte=seen_at)
    reason = _("Sure suggestion, accepted in bulk")
    listener = partial(note_bulk_coding, BulkCoding.Way.SUGGESTION)
    return _code_groups(target, {e: e.code for e in sure.order_by("rank")}, user, reason, listener)


def answer(target: Target, codes: Mapping[str, str], user: User) -> Coded:
    """Give each group, named by its key, the code that a person has chosen for it."""
    groups = Suggestion.objects.filter(target=target, key__in=codes).order_by("rank")
    reason = _("Suggestion confirmed or corrected in review")
    coded = _code_groups(target, {group: codes[group.key] for group in groups}, user, reason)
    if gone := len(codes) - len(groups):
        coded.outcome.refused[_("Its description is no longer on the list.")] += gone
    return coded


def code_by_terms(names: Mapping[str, str], user: User) -> Coded:
    """Give the events that hold each term the component that is named for it.

    A type that lacks the component gets it. An event whose words name two components stays uncoded.
    Raises ValidationError for a name that no component can have, and then changes nothing.
    """
    terms = list(Term.objects.filter(word__in=names))
    name_of = {form: names[term.word] for term in terms for form in term.forms}

    def keys_in(description: str) -> set[str]:
        return {key_of(name_of[word]) for word in words_of(description) if word in name_of}

    ids = sorted({pk for term in terms for pk in term.events}, reverse=True)
    needed: set[tuple[int, str]] = set()
    for start in range(0, min(len(ids), MOST_AT_ONCE), BATCH):
        events = uncoded_events(Target.COMPONENT).filter(pk__in=ids[start : start + BATCH])
        for type_id, description in events.values_list("vehicle__type", "description"):
            if len(keys := keys_in(description)) == 1:
                needed.add((type_id, keys.pop()))
    choices = _with_components(needed, names.values(), user)

    def plan(event: Event) -> dict[str, Any] | str:
        keys = keys_in(event.description)
        if len(keys) > 1:
            return _("Its description names more than one of these components.")
        return _plan(event, keys.pop() if keys else None, choices)

    reason = _("Coded in bulk, by a word in its description")
    listener = partial(note_bulk_coding, BulkCoding.Way.WORD)
    outcome = amend_in_batches(ids[:MOST_AT_ONCE], plan, user, reason, listener)
    Term.objects.filter(word__in=names).delete()
    return Coded(outcome, len(ids) - MOST_AT_ONCE)


def note_bulk_coding(way: str, changes: list[tuple[Event, dict[str, Any]]]) -> None:
    """Remember that nobody read these events' descriptions. It is a `Listener`, given `way`."""
    notes = [
        BulkCoding(event=event.pk, target=target, code=values[target.field].pk, way=way)
        for event, values in changes
        for target in Target
        if target.field in values
    ]
    BulkCoding.objects.bulk_create(
        notes,
        update_conflicts=True,
        unique_fields=["event", "target"],
        update_fields=["code", "way"],
    )


def _code_groups(
    target: Target,
    codes: Mapping[Suggestion, str],
    user: User,
    reason: str,
    listener: Listener | None = None,
) -> Coded:
    group_of = {pk: group for group in codes for pk in group.events}
    ids, choices = list(group_of), Choices(target)

    def plan(event: Event) -> dict[str, Any] | str:
        group = group_of[event.pk]
        is_as_shown = wording_of(event.description) == wording_of(group.description)
        return _plan(event, codes[group] if is_as_shown else None, choices)

    outcome = amend_in_batches(ids[:MOST_AT_ONCE], plan, user, reason, listener)
    # They leave the page at once, without waiting for the worker.
    done = {group_of[pk].key for pk in ids} - {group_of[pk].key for pk in ids[MOST_AT_ONCE:]}
    Suggestion.objects.filter(key__in=done if outcome.changed else ()).delete()
    return Coded(outcome, len(ids) - MOST_AT_ONCE)


def _plan(event: Event, key: str | None, choices: Choices) -> dict[str, Any] | str:
    """With no `key`, the event's description is no longer the one that the planner saw."""
    field = choices.target.field
    if getattr(event, field):
        return _("It is coded already.")
    if key is None:
        return _("It has been changed since.")
    if code := choices.of(event.vehicle.type_id).get(key):
        return {field: code}
    if choices.target == Target.CAUSE:
        return _("That cause code is no longer offered.")
    return _("The type %s has no such component.") % event.vehicle.type


@transaction.atomic
def _with_components(needed: set[tuple[int, str]], names: Iterable[str], user: User) -> Choices:
    """Add the components that are `needed`, each a type and a key, where they do not exist."""
    spelling, before = {key_of(name): name for name in names}, Choices(Target.COMPONENT)
    for type_id, key in sorted(needed):
        if key not in before.of(type_id):
            save_record(Component(type_id=type_id, name=spelling[key]), user)
    return Choices(Target.COMPONENT)
