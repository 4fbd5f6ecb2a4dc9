"""Simulate the failures and planned renewals of parts from their present ages.

Time is in days from the start of the forecast. A unit is what is renewed as one: a position on a
vehicle, or under a joint strategy the vehicle's whole group. A path is one future of all the units.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from planning.numerics.forecasting.distributions import DistributionBatch, Indices
from reliability.numerics.distributions import Floats

Counts = NDArray[np.int32]

MOST_ROWS = 50_000  # units times paths in memory at once
MOST_EVENTS = 1_500  # of one unit on one path
# So many paths may be cut off at that number. They lie beyond the range's upper end either way.
TOLERATED_SHARE = 0.025


class TooFrequent(ValueError):
    """Parts fail or fall due about daily, which is too often to simulate."""


@dataclass(frozen=True, eq=False)
class Member:
    """One component's parts in a unit."""

    laws: DistributionBatch | None  # None where failures are not forecast
    ages: Floats  # by unit, position, and equally likely value
    oldest: float = np.inf  # the greatest age that the fit has seen


@dataclass(frozen=True, eq=False)
class Units:
    pace: Floats  # use in a day
    begins: Floats
    ends: Floats
    # By unit, the times of planned work, ending in infinity. By age, only the first is given.
    planned: Floats
    every: Floats | None = None  # by age: the days from any renewal to the next planned one
    # By path and vehicle, its use over `pace`. Each vehicle has as many units, one after another.
    factors: Floats | None = None
    by_use: NDArray[np.bool_] | None = None  # its planned work comes sooner with more use
    overdue: NDArray[np.bool_] | None = None  # its first planned work was due before the start

    def speeds(self, path: Indices, unit: Indices) -> tuple[Floats, Floats]:
        """How many times as fast as usual its use goes, and its planned work comes."""
        if self.factors is None or self.by_use is None or not len(unit):
            return np.ones(len(unit)), np.ones(len(unit))
        factors = self.factors[path, unit // (len(self.pace) // self.factors.shape[1])]
        return factors, np.where(self.by_use[unit], factors, 1.0)

    def planned_at(self, unit: Indices, done: Indices, haste: Floats) -> Floats:
        times = self.planned[unit, done]
        if self.factors is None:
            return times
        return self.begins[unit] + (times - self.begins[unit]) / haste


@dataclass(frozen=True, eq=False)
class Outcome:
    failures: Counts  # by member, path and period
    visits: Counts  # planned ones, by path and period
    beyond: Counts  # by member: its failures, on all paths, at ages that the fit has not seen


def simulate(
    members: Sequence[Member],
    units: Units,
    edges: Indices,
    paths: int,
    rng: np.random.Generator,
    repaired: float = 0.0,
) -> Outcome:
    """Count events between `edges`, which are whole days from 0.

    A failure renews the whole unit, unless it is a lone part, which is `repaired` with that
    chance. A repair leaves the part as old as it was, and due when it was.
    """
    shape = paths, len(edges) - 1
    outcome = Outcome(
        failures=np.zeros((len(members), *shape), np.int32),
        visits=np.zeros(shape, np.int32),
        beyond=np.zeros(len(members), np.int32),
    )
    period_of = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    step, cut_off = max(1, MOST_ROWS // max(1, len(units.pace))), 0
    with np.errstate(all="ignore"):
        for first in range(0, paths, step):
            batch = np.arange(first, min(first + step, paths))
            cut_off += _follow(members, units, period_of, batch, rng, repaired, outcome)
            if cut_off > TOLERATED_SHARE * paths:
                raise TooFrequent
    return outcome


def _follow(
    members: Sequence[Member],
    units: Units,
    period_of: Indices,
    batch: Indices,
    rng: np.random.Generator,
    repaired: float,
    outcome: Outcome,
) -> int:
    """Take each unit on each path to its next event, until none is left. Returns paths cut off."""
    size, (paths, periods) = len(units.pace), outcome.visits.shape
    path, unit = np.repeat(batch, size), np.tile(np.arange(size), len(batch))
    ends = np.minimum(units.ends, len(period_of))
    oldest, one = np.array([each.oldest for each in members]), np.int32(1)
    now, done, (pace, haste) = units.begins[unit], np.zeros_like(unit), units.speeds(path, unit)
    pace, due = pace * units.pace[unit], units.planned_at(unit, done, haste)
    left, age, who = _first_failure(members, path, unit, rng)
    for _ in range(MOST_EVENTS):
        fails = np.where(pace > 0, now + left / pace, np.inf)
        now = np.minimum(fails, due)
        live = np.flatnonzero(now < ends[unit])
        if not len(live):
            return 0
        path, unit, done, who = path[live], unit[live], done[live], who[live]
        now, due, age, pace, haste = now[live], due[live], age[live], pace[live], haste[live]
        failed = now < due
        cell = path * periods + period_of[now.astype(np.intp)]
        culprit = who[failed]
        np.add.at(outcome.failures.reshape(-1), culprit * paths * periods + cell[failed], one)
        np.add.at(outcome.visits.reshape(-1), cell[~failed], one)
        np.add.at(outcome.beyond, culprit[age[failed] > oldest[culprit]], one)

        stays = failed & (rng.random(len(failed)) < repaired if 0 < repaired < 1 else repaired > 0)
        if units.every is None:
            done = done + ~failed
            due = units.planned_at(unit, done, haste)
        else:
            due = np.where(stays, due, now + units.every[unit] / haste)
        kept = np.where(stays, age, 0.0) if repaired else None
        left, age, who = _next_failure(members, path, kept, rng)
    return len(np.unique(path))


class _Race:
    """The first of several parts to fail: the use until then, its age then, and its member."""

    def __init__(self, size: int) -> None:
        self.left, self.age = np.full(size, np.inf), np.zeros(size)
        self.who = np.zeros(size, np.intp)

    def enter(self, member: int, age: Floats | None, at_failure: Floats) -> None:
        left = at_failure if age is None else at_failure - age
        sooner = left < self.left
        np.copyto(self.left, left, where=sooner)
        np.copyto(self.age, at_failure, where=sooner)
        np.copyto(self.who, member, where=sooner)


def _first_failure(
    members: Sequence[Member], path: Indices, unit: Indices, rng: np.random.Generator
) -> tuple[Floats, Floats, Indices]:
    race = _Race(len(path))
    for number, member in enumerate(members):
        if member.laws is None:
            continue
        _units, positions, values = member.ages.shape
        for position in range(positions):
            age = member.ages[unit, position, rng.integers(values, size=len(unit))]
            extra = rng.standard_exponential(len(path))
            race.enter(number, age, member.laws.next_failure(age, extra, path))
    return race.left, race.age, race.who


def _next_failure(
    members: Sequence[Member], path: Indices, age: Floats | None, rng: np.random.Generator
) -> tuple[Floats, Floats, Indices]:
    """Draw the next failure after a renewal. n new parts fail as one with n times the hazard."""
    race = _Race(len(path))
    for number, member in enumerate(members):
        if member.laws:
            extra = rng.standard_exponential(len(path)) / member.ages.shape[1]
            race.enter(number, age, member.laws.next_failure(age, extra, path))
    return race.left, race.age, race.who
