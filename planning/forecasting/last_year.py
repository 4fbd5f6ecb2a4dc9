"""Count the failures of the log's last year, to tell how much a forecast leaves out."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

from fleet.models import Kind
from fleet.odometer.usage import YEAR
from planning.forecasting.measures import MEASURES
from planning.forecasting.projection import Projection

REAL_SHARE = 0.05  # of the failures
# Chance leaves days empty that should have had so many failures only one time in twenty.
TELLING_SILENCE = 3.0
OF_FAILURES = frozenset(MEASURES) - {"planned"}  # the measures that a missing failure lowers


@dataclass(frozen=True)
class LastYear:
    failures: int = 0
    outside: int = 0  # of those: they name no component, or one that is not forecast

    def __add__(self, other: "LastYear") -> "LastYear":
        return LastYear(self.failures + other.failures, self.outside + other.outside)

    @property
    def is_partly_outside(self) -> bool:
        return self.outside > REAL_SHARE * self.failures


def last_year_of(projection: Projection) -> LastYear:
    counts = _failures(projection)
    inside = sum(counts[line.fit.component.pk] for line in projection.lines if line.failures_known)
    return LastYear(counts.total(), counts.total() - inside)


def not_logged_yet(projection: Projection, since: date) -> dict[int | None, float]:
    """The likely failures between the log's end and the forecast's start, by component.

    There are none where so short a silence may be chance. Days before `since` do not count.
    """
    log, counts = projection.log, _failures(projection)
    if not (log.first_day and log.last_day and log.in_fleet):
        return {}
    logged = min((log.last_day - log.first_day).days + 1, YEAR.days)
    silent = (projection.periods.first - log.last_day).days - 1
    if counts.total() * silent / logged < TELLING_SILENCE:
        return {}
    days = min(silent, (projection.periods.first - since).days)
    return {part: count * days / logged for part, count in counts.items()}


def _failures(projection: Projection) -> Counter[int | None]:
    log = projection.log
    return Counter(
        entry.component
        for seen in log.observations
        for entry in seen.entries
        if entry.kind == Kind.FAILURE and log.last_day and log.last_day - entry.date < YEAR
    )
