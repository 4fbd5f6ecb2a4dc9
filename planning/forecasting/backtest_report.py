"""Read a stored backtest, and set what was forecast beside what happened."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from planning.forecasting.notes import Note, read_notes
from planning.forecasting.outlook import Range
from planning.forecasting.periods import Periods
from planning.models import Backtest


def compared(totals: Mapping[str, Any]) -> dict[str, Any]:
    """`outcome` says where the actual failures lie against the forecast's range."""
    found: dict[str, Any] = {
        name: totals[name] and Range(*totals[name])
        for name in ("failures", "constant_rate", "planned")
    }
    found |= {name: round(totals[name][0]) for name in ("actual_failures", "actual_planned")}
    return found | {"outcome": outcome(found["failures"], found["actual_failures"])}


def outcome(forecast: Range | None, actual: int) -> str | None:
    if forecast is None:
        return None
    return "below" if actual < forecast.lower else "above" if actual > forecast.upper else "within"


@dataclass(frozen=True)
class BacktestReport:
    backtest: Backtest

    @classmethod
    def of(cls, backtest: Backtest) -> "BacktestReport | None":
        return cls(backtest) if backtest.result else None

    @property
    def result(self) -> Any:
        return self.backtest.result

    @cached_property
    def periods(self) -> Periods:
        return Periods(*(date.fromisoformat(self.result[e]) for e in ("date_from", "date_to")))

    @property
    def notes(self) -> list[Note]:
        return read_notes(self.backtest.type.name, self.result["notes"])

    @cached_property
    def running(self) -> list[dict[str, Any]]:
        """From the start to each month's end, over the components whose failures are forecast."""
        series = self.result["running"]
        return [
            {"date_to": last, **compared({name: rows[at] for name, rows in series.items()})}
            for at, (_first, last) in enumerate(self.periods.months if series else ())
        ]

    @property
    def total(self) -> dict[str, Any] | None:
        return self.running[-1] if self.running else None

    @cached_property
    def components(self) -> list[dict[str, Any]]:
        return [
            {"component": e["name"], "fitted_failures": e["fitted_failures"]}
            | compared(e["totals"])
            for e in self.result["components"]
        ]

    @property
    def tested(self) -> list[dict[str, Any]]:
        return [each for each in self.components if each["failures"]]

    def miss(self, forecast: str) -> float:
        """Failures by which the components' forecasts were off, so that no errors cancel."""
        return float(sum(abs(e[forecast].mean - e["actual_failures"]) for e in self.tested))

    @property
    def use_share(self) -> float | None:
        """What the vehicles ran, over what was assumed."""
        assumed = self.result["use_assumed"]
        return self.result["use_actual"] / assumed if assumed else None
