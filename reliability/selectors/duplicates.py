"""Find events that seem to be logged twice. A second entry would make a false, very short life."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from django.db.models import BigIntegerField, Exists, Max, Min, OuterRef
from django.db.models.functions import Coalesce

from fleet.models import Component, Event, Kind
from fleet.selectors.log import Entry
from fleet.selectors.observation import RENEWING, Observation, TypeLog
from fleet.selectors.similarity import Traits, compare
from reliability.selectors.lives import renewals_of

# The driver reports a failure, and the workshop enters it again some days later.
WINDOW = timedelta(days=3)

Twins = Iterator[tuple[int, int]]  # the later event's id, and the earlier one's


def duplicates_of(observation: Observation, component: Component) -> Twins:
    """A repaired part may well fail again the next day, and a set may lose two parts at once."""
    entries = renewals_of(observation, component)
    window = timedelta(0) if component.repaired else WINDOW
    if all(later.date - earlier.date > window for earlier, later in pairwise(entries)):
        return
    latest: dict[tuple[Any, ...], Entry] = {}
    for entry in entries:
        if component.count > 1 and entry.position is None and entry.kind == Kind.FAILURE:
            continue
        key = entry.kind, entry.position if component.count > 1 else None
        earlier, latest[key] = latest.get(key), entry
        if earlier and entry.date - earlier.date <= window and not entry.not_duplicate:
            yield entry.id, earlier.id


def duplicates_without_component(log: TypeLog) -> Twins:
    """Find duplicates among events that name no component. All their other values must agree."""
    vehicles = [each.vehicle.pk for each in log.observations if _has_two_on_a_day(each)]
    events = Event.objects.filter(vehicle__in=vehicles, voided=False, component=None)
    events = events.filter(code=None) | events.filter(code__kind__in=RENEWING)
    same = "vehicle", "date", "time", "code", "odometer", "cost", "description", "notes"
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
    vehicles = [each.vehicle.pk for each in log.observations if _has_a_busy_day(each)]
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
