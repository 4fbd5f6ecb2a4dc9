"""Forecast from the log as it stood on an earlier day, and compare that with what happened."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from django.db.models import Max, Min
from django.utils.translation import gettext as _

from fleet.models import Component, Event, Kind, VehicleType
from fleet.models.record import Problems
from fleet.selectors.observation import Observation, TypeLog, read_type
from planning.forecasting.fits import generator
from planning.forecasting.periods import DAY, Periods
from planning.forecasting.projection import PATHS, Line, Projection, project
from planning.models import Task, Trial
from planning.numerics.forecasting.ranges import Paths, constant_rate, ranges, running
from planning.selectors.programme import tasks_of
from reliability.numerics.distributions import Floats, floats
from reliability.selectors.lives import renewals_of

SHORTEST, LONGEST = timedelta(28), timedelta(5 * 365 + 1)
# A planner may have chosen these with the later failures in view.
HINDSIGHT = dict.fromkeys(["distribution", "date_from", "date_to", "fitted_from", "never_wears"])
COUNTED = "failures", "constant_rate", "planned", "actual_failures", "actual_planned"


def problems_with(vehicle_type: VehicleType, fitted: date, compared: date | None) -> Problems:
    events = Event.objects.filter(vehicle__type=vehicle_type, voided=False)
    first, last = events.aggregate(first=Min("date"), last=Max("date")).values()
    if not first or last - first < SHORTEST:
        yield "fitted_until", _("This type's log is too short to test anything on.")
    elif not first <= fitted <= last - SHORTEST:
        text = _("Choose a day from %(first)s to %(last)s, so that the log has a before and after.")
        yield "fitted_until", text % {"first": first, "last": last - SHORTEST}
    elif compared and not fitted + SHORTEST <= compared <= min(last, fitted + LONGEST):
        limits = {"first": fitted + SHORTEST, "last": min(last, fitted + LONGEST)}
        yield "compared_until", _("Choose a day from %(first)s to %(last)s.") % limits


def compare(vehicle_type: VehicleType, fitted: date, compared: date | None) -> dict[str, Any]:
    """Compare a forecast with what happened. The result is empty if the log ends by `fitted`."""
    whole = read_type(vehicle_type)
    last = min(compared or date.max, whole.last_day or date.min, fitted + LONGEST)
    if last <= fitted:
        return {}
    periods, (tasks, changed) = Periods(fitted + DAY, last), programme_on(vehicle_type, fitted)
    projection = project(read_type(vehicle_type, until=fitted), tasks, periods, **HINDSIGHT)
    followed = _followed(projection, whole)
    if names := [name for name, day in changed.items() if day <= last]:
        projection.notes.add("programme_changed", *names)
    use = _use_by_month(projection)
    counts = [_counts(line, projection, followed, use) for line in projection.lines]
    pairs = list(zip(projection.lines, counts, strict=True))
    # Like is set beside like: a component with no forecast is in none of the totals.
    tested = [own for line, own in pairs if line.failures_known]
    spans = [seen.span(periods.first, periods.last) for seen in followed]
    return {
        "date_from": periods.first.isoformat(),
        "date_to": periods.last.isoformat(),
        "vehicles": len(followed),
        "vehicle_ids": [seen.vehicle.pk for seen in followed],
        "use_assumed": float(use.sum()),
        "use_actual": sum(closes - opens for opens, closes in spans),
        "notes": projection.notes.stored(),
        "running": _running({name: sum(e[name] for e in tested) for name in COUNTED if tested}),
        "components": [_component(line, own) for line, own in pairs],
    }


def programme_on(vehicle_type: VehicleType, day: date) -> tuple[list[Task], dict[str, date]]:
    """The tasks as they were, by undoing later decisions, and when each was next changed."""
    changes: dict[int, list[tuple[date, Any]]] = {}
    for decision in vehicle_type.decisions.order_by("date", "id"):
        for change in decision.changes:
            changes.setdefault(change["component_id"], []).append((decision.date, change["before"]))
    begun = Trial.objects.filter(component__type=vehicle_type, started__lte=day)
    trials = {each.component_id: each for each in begun.exclude(ended__lte=day)}
    tasks, changed = [], {}
    for task in tasks_of(vehicle_type):
        component, own = task.component, changes.get(task.component_id, [])
        later = [each for each in own if each[0] > day]
        if not later and task.since and task.since > day:
            later = [(task.since, None)]
        if later:
            changed[component.name], terms = later[0]
            terms = dict(terms or {"every_use": component.current_interval})
            terms["every_use"] = terms["every_use"] and Decimal(str(terms["every_use"]))
            since = max((when for when, _terms in own if when <= day), default=None)
            task = Task(component=component, since=since, **terms)
        task.trial = trials.get(component.pk)
        tasks.append(task)
    return tasks, changed


def _followed(projection: Projection, whole: TypeLog) -> list[Observation]:
    """The vehicles of the forecast, with all that was later logged of them."""
    known = {seen.vehicle.pk for seen in projection.log.observations}
    running_then, last = {run.seen.vehicle.pk for run in projection.runs}, projection.periods.last
    for seen in whole.observations:
        vehicle = seen.vehicle
        if vehicle.pk not in known and seen.first_day <= last:
            projection.notes.add("joined", vehicle.number)
        elif vehicle.pk in running_then and vehicle.retired and vehicle.retired < last:
            projection.notes.add("retired", vehicle.number)
    return [seen for seen in whole.observations if seen.vehicle.pk in running_then]


def _use_by_month(projection: Projection) -> Floats:
    edges = floats(projection.periods.month_edges)
    use = np.zeros(len(edges) - 1)
    for run in projection.runs:
        use += run.daily * np.diff(np.clip(edges, run.begins, max(run.begins, run.ends)))
    return use


def _counts(
    line: Line, projection: Projection, followed: Sequence[Observation], use: Floats
) -> dict[str, Paths]:
    component, periods, earlier = line.fit.component, projection.periods, projection.log
    watched = sum(seen.end - seen.start for seen in earlier.observations)
    failures = sum(n for _day, n in _logged(earlier.observations, component, Kind.FAILURE))
    rng = generator("constant", *line.fit.names)
    found = {
        "failures": periods.by_month(line.failures),
        "planned": periods.by_month(line.planned),
        "constant_rate": constant_rate(failures if watched else 0, watched or 1, use, PATHS, rng),
    }
    for name, kind in ("actual_failures", Kind.FAILURE), ("actual_planned", Kind.PLANNED):
        days = [
            (day - periods.first).days
            for day, parts in _logged(followed, component, kind)
            for _part in range(parts)
            if periods.first <= day <= periods.last
        ]
        found[name] = np.histogram(days, periods.month_edges)[0][np.newaxis]
    return found


def _logged(
    observations: Sequence[Observation], component: Component, kind: Kind
) -> Iterator[tuple[date, int]]:
    """Each event's day and number of parts. Planned work with no position renews them all."""
    for seen in observations:
        for entry in renewals_of(seen, component):
            if entry.kind == kind:
                whole = kind == Kind.PLANNED and not entry.position
                yield entry.date, component.count if whole else 1


def _running(counts: dict[str, Any]) -> dict[str, Any]:
    return {name: ranges(running(paths)) for name, paths in counts.items()}


def _component(line: Line, counts: dict[str, Paths]) -> dict[str, Any]:
    totals = {name: rows[-1] for name, rows in _running(counts).items()}
    for name, known in ("failures", line.failures_known), ("planned", line.planned_known):
        totals[name] = totals[name] if known else None
    component = line.fit.component
    return {
        "id": component.pk,
        "name": component.name,
        "fitted_failures": line.fit.analysis.failures,
        "totals": totals,
    }
