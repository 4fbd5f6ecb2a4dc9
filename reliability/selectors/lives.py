"""Rebuild the lives of parts from the log. docs/lives.md states these rules for planners.

A life belongs to one position of one component on one vehicle. It runs from entry into service,
or from the position's last renewal, to a failure, a planned renewal, or the end of observation.
A failure that is repaired ends no life. The life lists it, and goes on.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import zip_longest
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Kind
from fleet.selectors.log import Entry
from fleet.selectors.observation import Observation
from fleet.selectors.repairs import is_repair
from reliability.numerics.repairable import History
from reliability.numerics.sample import Sample

# Looking up a member of an enumeration is slow enough to show in a loop over a whole log.
FAILURE, PLANNED = Kind.FAILURE.value, Kind.PLANNED.value
# Failures with no position are "common" past both of these.
FEW_UNPLACED, TOLERABLE_UNPLACED_SHARE = 2, 0.2
# Repairs are the rule where so few of the failures, and of the lives, end in a replacement.
RARE_AMONG_FAILURES, RARE_AMONG_LIVES = 0.2, 0.1
FEWEST_FAILURES = 5  # for the log to speak for itself
INSTANT = 1e-9  # of an age: how long a part is taken to have run between two failures at that age


class Ending(models.TextChoices):
    FAILURE = "failure", _("Failed")
    PLANNED = "planned", _("Renewed as planned")
    RETIRED = "retired", _("Vehicle retired")
    RUNNING = "running", _("Still running")
    OTHER_CAUSE = "other_cause", _("Failed from another cause")
    PERIOD_END = "period_end", _("Running when the period ended")
    UNLOGGED = "unlogged", _("Running when the log broke off")

    @classmethod
    def unfinished(cls) -> tuple["Ending", ...]:
        return cls.RUNNING, cls.PERIOD_END


FAILED, RENEWED, OTHER_CAUSE = Ending.FAILURE.value, Ending.PLANNED.value, Ending.OTHER_CAUSE.value
RETIRED, RUNNING = Ending.RETIRED.value, Ending.RUNNING.value


class Omission(models.TextChoices):
    UNKNOWN_AGE = "unknown_age", _("The part's age is unknown: it was fitted before the log began")
    ZERO_LENGTH = "zero_length", _("The part had no logged use since it was fitted")
    NO_POSITION = "no_position", _("The failure names no position")
    NO_SUCH_POSITION = "no_such_position", _("The component has no such position")
    NO_ODOMETER = "no_odometer", _("The event has no odometer, and no readings to estimate one")
    BEFORE_LOG = "before_log", _("The life ended before the log starts")


class Unused(models.TextChoices):
    """Why a logged failure is not used, where it is not for an `Omission`."""

    OTHER_CAUSE = "other_cause", _("The analysis is of another cause")
    OUT_OF_SCOPE = "out_of_scope", _("The analysis is of another period, depot or date of fitting")
    DOUBTED = "doubted", _("Its date or its vehicle's number is in doubt, under Review")


class Life(NamedTuple):
    vehicle: int
    position: int | None  # None for a whole set of parts
    began: int | None  # the event; None for an original part
    ended: int | None
    entry: float  # the age at which watching began
    age: float
    ending: str
    estimated: bool  # one of its ends has an estimated odometer
    fitted_at: float  # on the vehicle's own scale of use
    repairs: Sequence[float] = ()  # ages of failures that did not end it
    repair_events: Sequence[int] = ()


class LeftOut(NamedTuple):
    vehicle: int
    position: int | None
    event: int | None
    reason: str


@dataclass
class Lives:
    lives: list[Life] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    repaired: bool = False  # failures are repairs, unless they or their codes say otherwise
    whole_set: bool = False  # too few failures name a position to tell the parts apart
    cause: int | None = None  # the only one that counts

    @property
    def as_system(self) -> bool:
        """Failures are repairs as a rule, and end next to no life."""
        return self.whole_set or is_mostly_repaired(self.lives, self.repaired)


def failure_counts(lives: Sequence[Life]) -> tuple[int, int]:
    """Return how many of these lives' failures were repaired, and how many ended a life."""
    return sum(len(life.repairs) for life in lives), sum(life.ending == FAILED for life in lives)


def is_mostly_repaired(lives: Sequence[Life], setting: bool) -> bool:
    """Whether replacements are too rare to count on. With few failures, the `setting` decides."""
    repaired, replaced = failure_counts(lives)
    if repaired + replaced < FEWEST_FAILURES:
        return setting
    rare = min(RARE_AMONG_FAILURES * (repaired + replaced), RARE_AMONG_LIVES * len(lives))
    return replaced <= rare


def split_at_repairs(lives: Sequence[Life]) -> Sequence[Life]:
    """Make each repair a failure, followed by a life that is watched from that age on."""
    if not any(life.repairs for life in lives):
        return lives
    spells = []
    for life in lives:
        entry, bare = life.entry, life._replace(repairs=(), repair_events=())
        ends = [(age, pk, FAILED) for age, pk in zip_longest(life.repairs, life.repair_events)]
        for age, event, ending in (*ends, (life.age, life.ended, life.ending)):
            if age > entry or ending == FAILED:
                start = min(entry, age * (1 - INSTANT))
                spells.append(bare._replace(ended=event, entry=start, age=age, ending=ending))
            entry = age
    return spells


def sample_of(lives: Sequence[Life]) -> Sample:
    lives = split_at_repairs(lives)
    return Sample.of(
        ages=[life.age for life in lives],
        failed=[life.ending == FAILED for life in lives],
        entries=[life.entry for life in lives],
    )


def histories_of(lives: Iterable[Life]) -> list[History]:
    """A failure that ended a life is the last of its history."""
    return [History(e.entry, e.age, (*e.repairs, *[e.age] * (e.ending == FAILED))) for e in lives]


def renewals_of(observation: Observation, component: Component) -> list[Entry]:
    return observation.renewals.get(component.pk, [])


def events_by_id(observations: Iterable[Observation], component: Component) -> dict[int, Entry]:
    """Return the events that begin or end the component's lives, by their ids."""
    return {entry.id: entry for each in observations for entry in renewals_of(each, component)}


def fitting_days(
    lives: Iterable[Life], observations: Sequence[Observation], component: Component
) -> list[date | None]:
    """An original part was fitted when its vehicle entered service, if that day is known."""
    events = events_by_id(observations, component)
    new = {each.vehicle.pk: each.vehicle.in_service for each in observations}
    return [events[life.began].date if life.began else new[life.vehicle] for life in lives]


def build_lives(
    observations: Sequence[Observation], component: Component, repaired: bool, cause: int | None
) -> Lives:
    count = component.count
    renewals = [
        [e for e in renewals_of(each, component) if e.kind == FAILURE or not e.repaired]
        for each in observations
    ]
    failures = [e for entries in renewals for e in entries if e.kind == FAILURE]
    unplaced = sum(e.position is None for e in failures) if component.count > 1 else 0
    whole_set = unplaced > max(FEW_UNPLACED, TOLERABLE_UNPLACED_SHARE * len(failures))
    found = Lives(repaired=repaired, whole_set=whole_set, cause=cause)

    for observation, entries in zip(observations, renewals, strict=True):
        if whole_set:  # only renewing the whole set makes it new
            whole = [e for e in entries if e.kind == FAILURE or e.position is None]
            _Position(found, observation, None).follow(whole)
            continue
        for position in range(1, component.count + 1):
            own = [e for e in entries if renews(e, position, count)]
            _Position(found, observation, position).follow(own)
        found.left_out += [
            LeftOut(observation.vehicle.pk, e.position, e.id, reason)
            for e in entries
            if (reason := _why_unplaced(e, count))
        ]
    return found


def _why_unplaced(entry: Entry, count: int) -> Omission | None:
    """None for an event that renews some position."""
    if renews(entry, min(entry.position or 1, count), count):
        return None
    return Omission.NO_SUCH_POSITION if entry.position else Omission.NO_POSITION


def renews(entry: Entry, position: int, count: int) -> bool:
    if entry.position is None:
        return count == 1 or entry.kind == PLANNED
    return entry.position == position


class _Position:
    """Follows one position through its renewals, adding to `found`."""

    def __init__(self, found: Lives, observation: Observation, position: int | None) -> None:
        self.found, self.observation, self.position = found, observation, position
        self.vehicle: int = observation.vehicle.pk
        self.logged_from_new = observation.start == observation.new_at
        # A set whose parts are only ever swapped one by one is as old as its vehicle.
        as_vehicle = found.whole_set and not found.repaired
        known = self.logged_from_new or observation.vehicle.original_parts or as_vehicle
        self.fitted_at = observation.new_at if known else None
        self.fitted_by: int | None = None
        self.repairs: list[tuple[float, int]] = []

    def follow(self, entries: Sequence[Entry]) -> None:
        observation, cause = self.observation, self.found.cause
        placed = []
        for entry in entries:
            use = observation.places[entry.id].use
            if use is None:
                self._lose_track(entry)
            else:
                order = use, entry.kind != FAILURE, self._makes_new(entry), entry.date, entry.id
                placed.append((*order, entry))

        # An event may lie at a start that was inferred from it, but is not before the log.
        has_stated_start = not (self.logged_from_new or observation.start_is_inferred)
        # At one odometer, repairs come first, then other failures, and then planned work.
        for use, planned, makes_new, _day, event, entry in sorted(placed):
            counts = cause is None or cause == entry.cause
            before_log = use <= observation.start and has_stated_start
            if before_log:
                self._leave_out(event, Omission.BEFORE_LOG)
            if not makes_new:
                self.repairs += [(use, event)] if counts and not before_log else []
                continue
            if not before_log:
                self._close(use, event, RENEWED if planned else FAILED if counts else OTHER_CAUSE)
            self.fitted_at, self.fitted_by = use, event

        end = max(observation.end, self.repairs[-1][0]) if self.repairs else observation.end
        self._close(end, None, RETIRED if observation.retired else RUNNING)

    def _makes_new(self, entry: Entry) -> bool:
        if self.found.whole_set:  # one new part does not make a new set
            return entry.kind == PLANNED
        return not is_repair(entry.kind, entry.repaired, self.found.repaired)

    def _lose_track(self, entry: Entry) -> None:
        """A renewal at an unknown use.

        Past the last reading it is simply beyond observation. Before the first, it leaves the
        part that it fitted with no known age.
        """
        self._leave_out(entry.id, Omission.NO_ODOMETER)
        last_read = self.observation.odometer and self.observation.odometer.last_read
        if self._makes_new(entry) and last_read and entry.date <= last_read:
            self.fitted_at = None

    def _close(self, use: float, event: int | None, ending: str) -> None:
        repairs, self.repairs = self.repairs, []
        fitted_at, began, observation = self.fitted_at, self.fitted_by, self.observation
        if fitted_at is None:
            for each in (*(repair for _at, repair in repairs), event):
                self._leave_out(each, Omission.UNKNOWN_AGE)
            return
        watched_from, ages, events = max(fitted_at, observation.start), [], []
        for at, repair in repairs:
            if at <= watched_from:
                self._leave_out(repair, Omission.ZERO_LENGTH)
            else:
                ages.append(at - fitted_at)
                events.append(repair)
        # Odometers have two decimals, so anything shorter is the noise of adding meters up.
        if use - watched_from < 1e-3:
            self._leave_out(event or began, Omission.ZERO_LENGTH)
            return
        estimated = began in observation.estimated or event in observation.estimated
        span = began, event, watched_from - fitted_at, use - fitted_at
        life = Life(self.vehicle, self.position, *span, ending, estimated, fitted_at, ages, events)
        self.found.lives.append(life)

    def _leave_out(self, event: int | None, reason: Omission) -> None:
        self.found.left_out.append(LeftOut(self.vehicle, self.position, event, reason.value))
