"""Follow one part through its renewals, and find which were on time. Days are ordinal numbers.

Use is on the vehicle's own scale. A clock that does not apply is infinite.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from planning.numerics.milestones import next_milestone

TOLERANCE = 0.1  # of the interval: work is on time until it is so far past its due point
MOST_MISSED = 200  # in a row. It bounds the work that a mistyped interval causes.


class Moment(NamedTuple):
    use: float
    day: float


NEVER = Moment(math.inf, math.inf)


class Rule(NamedTuple):
    """A task's terms, from the moment at which they came into force."""

    since: Moment
    every: Moment  # the interval of use, and that of days
    origin: Moment | None  # what its fixed services count from; None if it goes by the part's age
    legal: bool  # it is a limit, which has no tolerance
    group: Hashable  # parts that share it make one job


class Work(NamedTuple):
    at: Moment
    planned: bool
    measured: bool  # the log tells its use


@dataclass
class Jobs:
    """Of one vehicle. Each job is a group of parts and a day, so a set of wheels is one job."""

    done: set[tuple[Hashable, int]] = field(default_factory=set)  # with a part that was in time
    done_late: set[tuple[Hashable, int]] = field(default_factory=set)
    missed: set[tuple[Hashable, int]] = field(default_factory=set)  # on the day that time ran out
    overdue: set[tuple[Hashable, int, float]] = field(default_factory=set)  # from, and cleared on

    @property
    def on_time(self) -> set[tuple[Hashable, int]]:
        return self.done - self.done_late


class Follower:
    """Adds one part's jobs to `jobs`.

    `day_of` gives the day on which a use was passed. Unless `age_known`, the part was fitted at
    `fitted` or at some time before, so its first renewal can be shown to be late but not on time.
    """

    def __init__(
        self, jobs: Jobs, day_of: Callable[[float], float], fitted: Moment, age_known: bool
    ) -> None:
        self.jobs, self.day_of, self.fitted, self.age_known = jobs, day_of, fitted, age_known
        self.rule = Rule(fitted, NEVER, None, False, None)
        self.services = self.due = NEVER  # the next fixed ones, and when the part is due
        self.missed, self.late_from = 0, 0
        self.past: list[Work] = []

    def follow(self, rules: Sequence[Rule], work: Sequence[Work], end: Moment) -> None:
        """A rule holds from the start of its day, and so comes before that day's work."""
        waiting = list(reversed(rules))
        for each in work:
            while waiting and waiting[-1].since.day <= each.at.day:
                self._adopt(waiting.pop())
            self._renew(each)
        while waiting:
            self._adopt(waiting.pop())
        self._run_until(end)

    def _run_until(self, now: Moment) -> None:
        """Count a missed job when time runs out, and one more for each further interval."""
        rule, due = self.rule, self.due
        while self.missed < MOST_MISSED and (now.use > due.use or now.day > due.day):
            intervals = self.missed + (0.0 if rule.legal else TOLERANCE)
            use, day = (
                at + intervals * every if at < math.inf else at
                for at, every in zip(due, rule.every, strict=True)
            )
            if now.use <= use + 1e-6 and now.day <= day + 1e-6:
                return
            ran_out = min(day + 1e-6, self.day_of(use) if now.use > use else math.inf, now.day)
            ran_out = int(max(ran_out, self.fitted.day, rule.since.day))
            self.jobs.missed.add((rule.group, ran_out))
            self.late_from = self.late_from if self.missed else ran_out
            self.missed += 1

    def clear(self, day: float) -> None:
        """The part is overdue no longer from that day, which is infinite if it still is."""
        if self.missed:
            self.jobs.overdue.add((self.rule.group, self.late_from, day))
        self.missed = 0

    def _renew(self, work: Work) -> None:
        self._run_until(work.at)
        rule, services = self.rule, self.services
        if rule.origin:
            self.services = Moment._make(
                next_milestone(due, every, due - every / 2, [(at, work.planned)])
                if due < math.inf
                else due
                for due, every, at in zip(services, rule.every, work.at, strict=True)
            )
        if work.planned and rule.every != NEVER:
            job = rule.group, int(work.at.day)
            counts = self.services != services if rule.origin and not rule.legal else self.age_known
            if self.missed:
                self.jobs.done_late.add(job)
            elif counts and (work.measured or rule.every.use == math.inf):
                self.jobs.done.add(job)
        self.clear(work.at.day)
        self.past.append(work)
        self.fitted, self.age_known = work.at, True
        self.due = self._next_due(by_age=rule.legal)

    def _adopt(self, rule: Rule) -> None:
        old, now = self.rule, rule.since
        self._run_until(now)
        # As on the due list, a part that was due or nearly so need not wait for a fixed service.
        clocks = zip(now, self.due, old.every, strict=True)
        owed = any(at >= due - TOLERANCE * every for at, due, every in clocks if due < math.inf)
        was_late = bool(self.missed)
        self.clear(now.day)
        if not rule.origin:
            self.services = NEVER
        elif not (old.origin and old.every == rule.every):
            # A service that falls on the rule's first day is included.
            clocks = zip(rule.origin, rule.every, (now.use, now.day - 1), strict=True)
            self.services = Moment._make(self._first_service(*e) for e in enumerate(clocks))
        self.rule = rule
        due = self._next_due(by_age=rule.legal or owed)
        if was_late and (due.use < now.use or due.day < now.day):
            self.missed, self.late_from = 1, int(now.day)
        # Work that a new rule makes overdue at once has its tolerance from that day.
        self.due = Moment(max(due.use, now.use), max(due.day, now.day))

    def _first_service(self, clock: int, terms: tuple[float, float, float]) -> float:
        origin, every, since = terms
        work = [(each.at[clock], each.planned) for each in self.past]
        return (
            next_milestone(origin, every, max(since, origin), work) if every < math.inf else every
        )

    def _next_due(self, by_age: bool) -> Moment:
        if self.rule.origin and not by_age:
            return self.services
        use, day = self.fitted.use + self.rule.every.use, self.fitted.day + self.rule.every.day
        return Moment(min(use, self.services.use), min(day, self.services.day))
