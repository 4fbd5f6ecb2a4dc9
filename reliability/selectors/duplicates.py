"""Find events that seem to be logged twice. A second entry would make a false, very short life."""

from collections import deque
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from django.db.models import BigIntegerField, Exists, Max, Min, OuterRef
from django.db.models.functions import Coalesce

from fleet.models import Component, Event, Kind
from fleet.selectors.log import Entry
from fleet.selectors.observation import RENEWING, Observation, TypeLog
from fleet.selectors.repairs import is_repair
from fleet.selectors.similarity import Traits, compare, plain_words
from reliability.selectors.lives import renewals_of

# The driver reports a failure, and the workshop enters it again some days later.
WINDOW = timedelta(days=3)
STANDING = 0.01  # of a day's greatest use: a vehicle that has run less has not left the depot
# Two entries that differ in one of these are two events.
TELLING = ("time", "cost", "labour_hours", "delay_minutes", "reference", "description")
MOST_COMPARED, BATCH = 20, 5000

Twins = Iterator[tuple[int, int]]  # the later event's id, and the earlier one's


def duplicates_of(observation: Observation, component: Component) -> Twins:
    return duplicates_among([observation], component)


def duplicates_among(observations: Iterable[Observation], component: Component) -> Twins:
    """Find the entries for one part that have the same occasion, and nothing to tell them apart."""
    pairs = [pair for each in observations for pair in _on_one_occasion(each, component)]
    ids, details = sorted({pk for pair in pairs for pk in pair}), {}
    for start in range(0, len(ids), BATCH):
        rows = Event.objects.filter(pk__in=ids[start : start + BATCH]).order_by()
        for pk, *values, words in rows.values_list("id", *TELLING):
            details[pk] = [*values, plain_words(words)]
    found = {}
    for later, earlier in pairs:
        both = zip(details.get(later, ()), details.get(earlier, ()), strict=False)
        if all(ours == theirs or {ours, theirs} & {None, ""} for ours, theirs in both):
            found[later] = earlier
    return iter(found.items())


def _on_one_occasion(observation: Observation, component: Component) -> Twins:
    """On one day, or before the vehicle had run again. Anything later is a repeat repair."""
    entries = renewals_of(observation, component)
    if all(later.date - earlier.date > WINDOW for earlier, later in pairwise(entries)):
        return
    kind, recent = observation.vehicle.type, dict[tuple[Any, ...], deque[Entry]]()

    def has_stood(one: Entry, other: Entry) -> bool:
        was_repaired = is_repair(other.kind, other.repaired, component.repaired)
        if not (kind.has_meter and one.odometer and other.odometer) or was_repaired:
            return False
        is_near = abs(one.odometer - other.odometer) <= STANDING * kind.most_daily_use
        return is_near and one.date - other.date <= WINDOW

    for entry in entries:
        if component.count > 1 and entry.position is None and entry.kind == Kind.FAILURE:
            continue  # a set may lose two parts at once
        key = entry.kind, entry.position if component.count > 1 else None
        earlier = recent.setdefault(key, deque(maxlen=MOST_COMPARED))
        if not entry.not_duplicate:
            alike = (e for e in earlier if e.date == entry.date or has_stood(entry, e))
            for each in alike:
                if {each.repaired, entry.repaired} != {
                    True,
                    False,
                }:  # else it was replaced after all
                    yield entry.id, each.id
        earlier.append(entry)


def duplicates_without_component(log: TypeLog) -> Twins:
    """Find duplicates among events that name no component. All their other values must agree."""
    vehicles = [each.vehicle.pk for each in log.as_logged if _has_two_on_a_day(each)]
    events = Event.objects.filter(vehicle__in=vehicles, voided=False, component=None)
    events = events.filter(code=None) | events.filter(code__kind__in=RENEWING)
    same = "vehicle", "date", "code", "cause", "effect", "odometer", "notes", *TELLING
    first: dict[tuple[Any, ...], int] = {}
    for pk, is_distinct, *key in events.order_by("id").values_list("id", "not_duplicate", *same):
        if (earlier := first.setdefault(tuple(key), pk)) != pk and not is_distinct:
            yield pk, earlier


def twins_across_imports(log: TypeLog) -> Twins:
    """An imported event that resembles an earlier one from another file, or from a form.

    Two readings do no harm.
    """
    if not (overlap := _days_of_two_sources(log)):
        return
    vehicles = [each.vehicle.pk for each in log.as_logged if _has_a_busy_day(each)]
    events = Event.objects.filter(voided=False).exclude(code__kind=Kind.READING)
    source = Coalesce("batch", 0, output_field=BigIntegerField())
    same_day = events.filter(vehicle=OuterRef("vehicle"), date=OuterRef("date"))
    others = same_day.alias(source=source).exclude(source=OuterRef("source"))
    rows = events.filter(vehicle__in=vehicles, date__range=overlap).annotate(source=source)
    names = "id", "vehicle", "batch", "not_duplicate", *Traits._fields
    by_day: dict[tuple[Any, ...], list[tuple[int, int | None, Traits]]] = {}
    for pk, vehicle, batch, is_distinct, *values in (
        rows.filter(Exists(others)).order_by("id").values_list(*names)
    ):
        traits = Traits(*values)
        earlier = by_day.setdefault((vehicle, traits.date), [])
        alike = (e for e, its, other in earlier if its != batch and compare(traits, other).is_close)
        if batch and not is_distinct and (twin := next(alike, None)):
            yield pk, twin
        earlier.append((pk, batch, traits))


def _days_of_two_sources(log: TypeLog) -> tuple[date, date] | None:
    """Before and after these days, all events came from one import, or all from forms."""
    sources = Event.objects.filter(vehicle__type=log.type).order_by().values("batch")
    spans = list(sources.annotate(first=Min("date"), last=Max("date")).values_list("first", "last"))
    firsts, lasts = (sorted(span[end] for span in spans) for end in (0, 1))
    return (firsts[1], lasts[-2]) if len(spans) > 1 else None


def _has_a_busy_day(observation: Observation) -> bool:
    days = [entry.date for entry in observation.entries if entry.kind != Kind.READING]
    return len(set(days)) < len(days)


def _has_two_on_a_day(observation: Observation) -> bool:
    kinds, entries = {None, *RENEWING}, observation.by_component.get(None, ())
    days = [entry.date for entry in entries if entry.kind in kinds]
    return len(set(days)) < len(days)
