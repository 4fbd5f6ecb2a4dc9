"""Read the coming months of a stored forecast, for a component, a vehicle type or the fleet."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.urls import reverse

from planning.forecasting.last_year import LastYear
from planning.forecasting.measures import MEASURES, Amounts, unpacked
from planning.forecasting.notes import Note, read_notes
from planning.forecasting.periods import MOST_MONTHS, Periods
from planning.forecasting.so_far import SoFar
from planning.forecasting.years import Range, Year, last_year_in, read_years, so_far_of, total_years
from planning.models import Forecast

__all__ = ["Outlook", "Range", "of_fleet", "of_type", "start_of"]


@dataclass(frozen=True)
class Outlook:
    name: str
    address: str
    periods: Periods
    summary: Mapping[str, Any]
    notes: Sequence[Note]
    parts: Sequence["Outlook"] = field(default=())

    @property
    def incomplete(self) -> list[str]:
        return list(self.summary["incomplete"])

    @property
    def last_year(self) -> LastYear:
        return last_year_in(self.summary)

    @property
    def total(self) -> dict[str, Any]:
        last = len(self.periods.months) - 1
        return self._figures("running", last, self.periods.first, self.periods.last)

    @property
    def by_month(self) -> list[dict[str, Any]]:
        months = enumerate(self.periods.months)
        return [self._figures("monthly", at, *month) for at, month in months]

    @property
    def years(self) -> list[Year]:
        """They do not depend on how many months are asked for."""
        return list(read_years(self.summary, self.periods.first))

    def series(self, kind: str, measure: str) -> list[Range]:
        """`kind` is "monthly" or "running"."""
        return [Range(*row) for row in self.summary[kind][measure][: len(self.periods.months)]]

    def _figures(self, kind: str, at: int, first: date, last: date) -> dict[str, Any]:
        rows = self.summary[kind]
        found = {name: Range(*rows[name][at]) if name in rows else None for name in MEASURES}
        return {"date_from": first, "date_to": last, **found}


def start_of(forecast: Forecast) -> date:
    return date.fromisoformat(forecast.result["date_from"])


def of_type(forecast: Forecast, months: int, with_parts: bool = True) -> Outlook:
    periods, name = Periods.ahead(start_of(forecast), months), forecast.type.name
    notes = forecast.result["notes"]
    parts = [
        Outlook(
            name=each["name"],
            address=reverse("component-forecast", args=[forecast.pk, each["id"]]),
            periods=periods,
            summary=each,
            notes=read_notes(name, notes, each["name"]),
        )
        for each in (forecast.components if with_parts else ())
    ]
    address = forecast.get_absolute_url()
    return Outlook(name, address, periods, forecast.result, read_notes(name, notes), parts)


def of_fleet(forecasts: Sequence[Forecast], months: int) -> tuple[Outlook | None, list[Outlook]]:
    """The sum of the types, and those left out of it because their forecasts start earlier."""
    running = [e for e in forecasts if e.computed_at and not e.result["all_retired"]]
    if not running:
        return None, []
    # A type with nothing logged starts today, and must not push out those that have figures.
    first = max(map(start_of, [e for e in running if e.result["vehicles"]] or running))
    summed = [each for each in running if start_of(each) == first]
    others = [of_type(each, months, with_parts=False) for each in running if each not in summed]
    amounts = [Amounts(unpacked(e.paths), frozenset(e.result["incomplete"])) for e in summed]
    total = Amounts.total(amounts, amounts[0].paths["cost"].shape)
    if others or not all(each.computed_at for each in forecasts):
        total = Amounts(total.paths, frozenset(MEASURES))
    parts = [of_type(each, months, with_parts=False) for each in summed]
    notes = [note for part in parts for note in part.notes]
    summary = total.summary() | _years_of_fleet(total, summed, forecasts)
    summary["last_year"] = vars(sum((each.last_year for each in parts), LastYear()))
    return Outlook("", reverse("forecast"), parts[0].periods, summary, notes, parts), others


def _years_of_fleet(
    total: Amounts, summed: Sequence[Forecast], forecasts: Sequence[Forecast]
) -> dict[str, Any]:
    """There are none until all the types have been computed for the same year."""
    begun = {_first_year(each) for each in summed}
    if len(begun) > 1 or not (start := begun.pop()):
        return {}
    # A type that has been retired has nothing to come, but may have had its share of the year.
    retired = [e for e in forecasts if _first_year(e) == start and e.result["all_retired"]]
    so_far = sum((so_far_of(each.result) for each in (*summed, *retired)), SoFar())
    backlog = Counter[str]()
    for each in summed:
        backlog.update(each.result["backlog"])
    periods = Periods.ahead(start_of(summed[0]), MOST_MONTHS)
    return total_years(total, periods, date.fromisoformat(start).month, so_far, backlog)


def _first_year(forecast: Forecast) -> str | None:
    return min(forecast.result.get("years", ()), default=None)
