"""Read the coming months of a stored forecast, for a component, a vehicle type or the fleet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from django.urls import reverse

from planning.forecasting.measures import MEASURES, Amounts, unpacked
from planning.forecasting.notes import Note, read_notes
from planning.forecasting.periods import Periods
from planning.models import Forecast


class Range(NamedTuple):
    mean: float
    lower: float
    upper: float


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
    def total(self) -> dict[str, Any]:
        last = len(self.periods.months) - 1
        return self._figures("running", last, self.periods.first, self.periods.last)

    @property
    def by_month(self) -> list[dict[str, Any]]:
        months = enumerate(self.periods.months)
        return [self._figures("monthly", at, *month) for at, month in months]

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
    return Outlook("", reverse("forecast"), parts[0].periods, total.summary(), notes, parts), others
