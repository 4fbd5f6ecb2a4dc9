"""Say what a result leaves out because of the log's health. Every page uses these sentences."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.utils.translation import ngettext

from fleet.health.dates import whole_months
from fleet.models import LogDoubt
from resurs import formats

Kind = LogDoubt.Kind


@dataclass(frozen=True)
class NotCounted:
    doubtful_vehicles: int = 0
    stray_events: int = 0
    empty_months: int = 0

    @classmethod
    def of(cls, doubts: Iterable[LogDoubt]) -> "NotCounted":
        """A month that is empty for several types counts once."""
        vehicles, strays, months = 0, 0, set[int]()
        for each in doubts:
            vehicles += each.kind == Kind.VEHICLE and not each.settled
            strays += each.events if each.kind == Kind.DATE else 0
            if each.kind == Kind.MONTHS and each.first and each.last:
                months.update(whole_months(each.first, each.last))
        return cls(vehicles, strays, len(months))

    def counts(self) -> dict[str, int]:
        """Those that are not zero, by the codes that `sentence` takes."""
        return {code: count for code, count in vars(self).items() if count}

    def sentences(self) -> Iterator[str]:
        return (sentence(code, count) for code, count in self.counts().items())


CODES = tuple(vars(NotCounted()))


def sentence(code: str, count: int) -> str:
    texts = {
        "doubtful_vehicles": ngettext(
            "%s vehicle number looks mistyped, or from another fleet. Its events count as logged, "
            "but it is in no fleet size, rate or ranking.",
            "%s vehicle numbers look mistyped, or from another fleet. Their events count as "
            "logged, but they are in no fleet size, rate or ranking.",
            count,
        ),
        "stray_events": ngettext(
            "%s event is dated far from the rest of the log, and is left out of the time observed.",
            "%s events are dated far from the rest of the log, and are left out of the time "
            "observed.",
            count,
        ),
        "empty_months": ngettext(
            "%s month has no entries. It counts as not logged, and not as free of failures.",
            "%s months have no entries. They count as not logged, and not as free of failures.",
            count,
        ),
    }
    return texts[code] % formats.number(count)
