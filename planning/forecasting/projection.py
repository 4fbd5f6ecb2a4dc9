"""Simulate one vehicle type's components under its programme."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from fleet.health.left_out import NotCounted
from fleet.models import Kind, VehicleType
from fleet.odometer.usage import YEAR
from fleet.selectors.observation import TypeLog, read_type
from optimization.numerics.strategies import Sharing
from planning.forecasting.fits import Fit, fit_of, generator
from planning.forecasting.notes import Notes
from planning.forecasting.periods import Periods
from planning.forecasting.plans import Plans, groups_of
from planning.forecasting.usage import Run, runs_of, yearly_uses
from planning.models import Task
from planning.models.programme import NESTED
from planning.numerics.forecasting.drift import measure_drift
from planning.numerics.forecasting.milestones import shared_visits
from planning.numerics.forecasting.ranges import Paths
from planning.numerics.forecasting.simulation import Member, TooFrequent, Units, simulate
from reliability.numerics.distributions import Floats

PATHS = 1000
MOSTLY_GUESSED = 0.25  # the share of failures, at ages never seen, that brings a note
LOPSIDED = 1.5  # and so does a mean of so many times the median


@dataclass(frozen=True, eq=False)
class Line:
    """One component's counts, by path and by stretch of `Periods.edges`."""

    fit: Fit
    failures: Paths
    planned: Paths  # parts, with those that another's failure has renewed
    visits: Paths  # its share of the planned withdrawals
    failures_known: bool
    planned_known: bool
    units: Units | None = None
    repairs: Paths | int = 0  # the failures that take no spare part


@dataclass(frozen=True)
class Projection:
    log: TypeLog
    periods: Periods
    runs: list[Run]
    lines: list[Line]
    notes: Notes


def project(
    log: TypeLog, tasks: Sequence[Task], periods: Periods, **settings: object
) -> Projection:
    """Simulate a type's future. `settings` overrule those of each component's analysis."""
    others, notes = cache(partial(read_type, until=log.until)), Notes()

    def read(vehicle_type: VehicleType) -> TypeLog:
        return log if vehicle_type == log.type else others(vehicle_type)

    runs = runs_of(log, periods, notes)
    fits = [fit_of(task, read, notes, **settings) for task in tasks]
    plans = Plans(fits, runs, notes, _use_factors(log, runs))
    lines: dict[Fit, Line] = {}
    for group in groups_of(fits):
        try:
            found = list(_lines(group, plans, periods, notes))
        except TooFrequent:
            nothing = np.zeros((PATHS, len(periods.edges) - 1), np.int32)
            found = [Line(fit, nothing, nothing, nothing, False, False) for fit in group]
            notes.add("too_frequent", *(fit.component.name for fit in group))
        if notes.has("no_pace"):  # no vehicle of the type has one, or it would have been lent
            found = [replace(line, failures_known=False, planned_known=False) for line in found]
        lines |= {line.fit: line for line in found}
    ordered = _share_visits([lines[fit] for fit in fits], len(runs), periods)
    _note_unassigned(log, notes)
    return Projection(log, periods, runs, ordered, notes)


def backlog_of(projection: Projection) -> list[Line]:
    """Each component's overdue work, as one path. Every future does it on its first day."""
    periods = projection.periods
    first_day, lines = np.eye(1, len(periods.edges) - 1), []
    group_size = {fit: len(e) for e in groups_of([e.fit for e in projection.lines]) for fit in e}
    for line in projection.lines:
        task, units, visits = line.fit.task, line.units, 0 * first_day
        if units and units.overdue is not None:
            visits = units.overdue.sum() * first_day
            units = replace(units, planned=np.where(units.overdue, 0, np.inf)[:, None])
        parts = visits * (task.component.count if task.way.is_joint else 1)
        visits = visits / group_size[line.fit]
        line = replace(line, failures=0 * parts, repairs=0)
        lines.append(replace(line, planned=parts, visits=visits, units=units))
    return _share_visits(lines, len(projection.runs), periods)


def _use_factors(log: TypeLog, runs: Sequence[Run]) -> Floats | None:
    """All components share them, so that a busy future is busy for each."""
    drift = measure_drift(yearly_uses(log))
    return drift.factors(PATHS, len(runs), generator("use", log.type.name)) if drift else None


def _lines(group: Sequence[Fit], plans: Plans, periods: Periods, notes: Notes) -> Iterator[Line]:
    joint, units, members = group[0].task.way.is_joint, plans.units(group), []
    for fit in group:
        ages = fit.ages(plans.runs, notes)
        oldest = np.inf if fit.supplied else fit.analysis.oldest_known
        by_unit = ages if joint else ages.reshape(-1, 1, ages.shape[2])
        members.append(Member(fit.laws(PATHS), by_unit, oldest))
    # Under a joint strategy, the programme is to renew the group at any failure.
    rng, repaired = generator("lives", *group[0].names), 0.0 if joint else group[0].repair_chance
    outcome = simulate(members, units, periods.edges, PATHS, rng, repaired)
    renewals = outcome.visits + outcome.failures.sum(axis=0, dtype=np.int32)
    visits = (outcome.visits / len(group)).astype(np.float32)
    complete = not joint or all(fit.law for fit in group)
    for fit, failures, beyond in zip(group, outcome.failures, outcome.beyond, strict=True):
        if beyond > MOSTLY_GUESSED * max(failures.sum(), PATHS):
            notes.add("beyond_data", fit.component.name)
        totals = failures.sum(axis=1)
        if totals.mean() > LOPSIDED * (np.median(totals) + 1):
            notes.add("lopsided", fit.component.name)
        planned = renewals * fit.component.count - failures if joint else outcome.visits
        share = 0.0 if joint else fit.analysis.repaired_share
        repairs = rng.binomial(failures, share).astype(np.int32) if share else 0
        yield Line(fit, failures, planned, visits, fit.law is not None, complete, units, repairs)


def _share_visits(lines: Sequence[Line], vehicles: int, periods: Periods) -> list[Line]:
    """Parts that share a fixed service are simulated apart, but withdraw their vehicle once."""
    sharing: dict[object, dict[Line, Units]] = {}
    for line in lines:
        task = line.fit.task
        if line.units and task.way.sharing != Sharing.PART and not task.way.is_joint:
            key = NESTED if task.shares_vehicle else task.component_id
            sharing.setdefault(key, {})[line] = line.units
    shares: dict[Line, Paths] = {}
    for members in sharing.values():
        found = shared_visits(list(members.values()), vehicles, periods.edges)
        shares |= dict(zip(members, found, strict=True))
    return [
        replace(e, visits=np.broadcast_to(shares[e], e.visits.shape)) if e in shares else e
        for e in lines
    ]


def _note_unassigned(log: TypeLog, notes: Notes) -> None:
    count = sum(
        entry.kind is None or (entry.kind == Kind.FAILURE and entry.component is None)
        for seen in log.observations
        for entry in seen.entries
        if log.last_day and log.last_day - entry.date < YEAR
    )
    if count:
        notes.add("unassigned", str(count))
    for code, number in NotCounted.of(log.health.doubts).counts().items():
        notes.add(code, str(number))
    if late := log.as_watched.late_vehicles:
        notes.add("late_log", str(late))
