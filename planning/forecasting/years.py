"""Total a forecast by the company's years: what has happened, what is to come, and the backlog."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from planning.forecasting.last_year import OF_FAILURES, LastYear
from planning.forecasting.measures import MEASURES, Amounts
from planning.forecasting.periods import DAY, Periods, month_after
from planning.forecasting.so_far import SoFar
from planning.numerics.forecasting.ranges import ranges


class Range(NamedTuple):
    mean: float
    lower: float
    upper: float


Figures = dict[str, Range | None]  # by measure; None where nothing of it is known


@dataclass(frozen=True)
class Year:
    date_from: date
    date_to: date
    forecast_from: date
    so_far: Figures
    to_come: Figures  # without the backlog
    total: Figures  # of those two
    backlog: Figures
    total_with_backlog: Figures
    incomplete: list[str]  # the measures whose total leaves something out
    so_far_incomplete: list[str]
    to_come_incomplete: list[str]
    events_at_usual_cost: int
    failures_not_logged: float  # likely, between the log's end and `forecast_from`
    at_least: list[str]  # the measures whose total is known to be short

    def incomplete_in(self, part: str) -> list[str]:
        """The measures that leave something out in one of `PARTS`."""
        if part == "backlog":
            return [name for name in self.to_come_incomplete if name != "failures"]
        own = {"so_far": self.so_far_incomplete, "to_come": self.to_come_incomplete}
        return own.get(part, self.incomplete)

    @property
    def name(self) -> str:
        first, last = self.date_from.year, self.date_to.year
        return str(first) if first == last else f"{first}/{last % 100:02}"


PARTS = "so_far", "to_come", "total", "backlog", "total_with_backlog"


def year_start(day: date, month: int) -> date:
    """The first day of the year that holds this day, where years start in that month."""
    return date(day.year - (day.month < month), month, 1)


def total_years(
    amounts: Amounts, periods: Periods, month: int, so_far: SoFar, backlog: Mapping[str, float]
) -> dict[str, Any]:
    """Return what a stored summary holds of each year that the forecast reaches the end of.

    Each future's months are added up before the range is taken. The backlog is cleared on the
    first day of every future, so it is taken out of the first year.
    """
    starts = [year_start(first, month) for first, _last in periods.months]
    years = {}
    for start in dict.fromkeys(starts):
        if month_after(start, 12) - DAY <= periods.last:
            columns = [each == start for each in starts]
            years[start.isoformat()] = {
                name: ranges(
                    paths[:, columns].sum(axis=1, keepdims=True)
                    - backlog.get(name, 0) * (start == starts[0])
                )[0]
                for name, paths in amounts.known.items()
            }
    logged = {k: sorted(v) if isinstance(v, set) else v for k, v in vars(so_far).items()}
    return {"years": years, "so_far": logged, "backlog": dict(backlog)}


def so_far_of(summary: Mapping[str, Any]) -> SoFar:
    stored = summary["so_far"]
    gaps = set(stored["incomplete"]), set(stored["unforecast"])
    return SoFar(
        Counter(stored["amounts"]), *gaps, stored["estimated"], stored.get("unlogged", 0.0)
    )


def last_year_in(summary: Mapping[str, Any]) -> LastYear:
    return LastYear(**summary.get("last_year", {}))


def read_years(summary: Mapping[str, Any], forecast_from: date) -> Iterator[Year]:
    """A forecast that an earlier release stored has none."""
    for start, coming in sorted(summary.get("years", {}).items()):
        first = date.fromisoformat(start)
        has_begun = first <= forecast_from
        logged = so_far_of(summary) if has_begun else SoFar()
        gaps = {*summary["incomplete"], *so_far_of(summary).unforecast}
        is_short = logged.unlogged or last_year_in(summary).is_partly_outside
        short = OF_FAILURES if is_short else set()
        figures: Any = {part: dict.fromkeys(MEASURES) for part in PARTS}
        for name in MEASURES:
            past, waiting = logged.amounts[name], summary["backlog"].get(name, 0) * has_begun
            is_logged = bool(past) or name not in logged.incomplete
            if is_logged:
                figures["so_far"][name] = _plus([0, 0, 0], past)
            if name in coming:
                figures["to_come"][name] = Range(*coming[name])
                figures["backlog"][name] = _plus([0, 0, 0], waiting)
            if name in coming and is_logged:
                figures["total"][name] = _plus(coming[name], past)
                figures["total_with_backlog"][name] = _plus(coming[name], past + waiting)
        yield Year(
            date_from=first,
            date_to=month_after(first, 12) - DAY,
            forecast_from=max(first, forecast_from),
            incomplete=[name for name in MEASURES if name in gaps | logged.incomplete | short],
            to_come_incomplete=[name for name in MEASURES if name in gaps],
            so_far_incomplete=[name for name in MEASURES if name in logged.incomplete],
            events_at_usual_cost=logged.estimated,
            failures_not_logged=round(logged.unlogged, 1),
            at_least=[name for name in MEASURES if name in short],
            **figures,
        )


def _plus(figure: list[float], amount: float) -> Range:
    return Range._make(round(each + amount, 3) for each in figure)
