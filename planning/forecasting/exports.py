"""Export forecasts, stock and backtests as tables, with the field names of REST as columns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from planning.forecasting.backtest_report import BacktestReport
from planning.forecasting.measures import MEASURES
from planning.forecasting.notes import Note
from planning.forecasting.outlook import Outlook, Range
from planning.forecasting.years import PARTS, Year
from resurs.exports.results import (
    HOURS,
    MONEY,
    SHARE,
    USE,
    ResultTable,
    columns_in,
    unitless_columns,
)

UNITS = {"labour_hours": HOURS, "cost": MONEY}


def _ranges(*names: str) -> dict[str, Any]:
    ends = "mean", "lower", "upper"
    return {f"{name}.{end}": UNITS.get(name, "") for name in names for end in ends}


def _named(row: Mapping[str, Any]) -> dict[str, Any]:
    return {name: e._asdict() if isinstance(e, Range) else e for name, e in row.items()}


def forecast_tables(
    lines: Sequence[tuple[str, str, Outlook]], notes: Iterable[Note], stale: bool
) -> list[ResultTable]:
    """Tabulate a forecast. Each line names its type and component, which are empty in a total."""
    columns = unitless_columns(
        "vehicle_type", "component", "stale", "incomplete", "date_from", "date_to"
    )
    totals, months, years = [], [], []
    for vehicle_type, component, outlook in lines:
        names = {"vehicle_type": vehicle_type, "component": component, "stale": stale}
        names["incomplete"] = ", ".join(outlook.incomplete)
        totals.append(names | _named(outlook.total))
        months += [names | _named(month) for month in outlook.by_month]
        years += [names | row for year in outlook.years for row in _year_rows(year)]
    figures = _ranges(*MEASURES)
    return [
        ResultTable("by_month", columns | figures, months),
        ResultTable("total", columns | figures, totals),
        ResultTable("years", columns | unitless_columns("year", "part") | figures, years),
        _notes(notes),
    ]


def _year_rows(year: Year) -> Iterator[dict[str, Any]]:
    about = {"year": year.name, "date_from": year.date_from, "date_to": year.date_to}
    for part in PARTS:
        incomplete = ", ".join(year.incomplete_in(part))
        yield about | {"part": part, "incomplete": incomplete} | _named(getattr(year, part))


def stock_tables(
    rows: Iterable[Any], notes: Iterable[Note], asked: Mapping[str, Any]
) -> list[ResultTable]:
    columns = {
        **unitless_columns("vehicle_type", "component", "stale", "date_from", "lead_weeks"),
        "service_level": SHARE,
        **unitless_columns("expected_use", "stock", "peak_stock", "peak_from"),
        **unitless_columns("planned_stock", "planned_peak_stock"),
    }
    return [ResultTable("stock", columns, [{**asked, **row} for row in rows]), _notes(notes)]


def backtest_tables(trial: BacktestReport, stale: bool) -> list[ResultTable]:
    backtest, result = trial.backtest, trial.result
    common = {
        "vehicle_type": backtest.type.name,
        "unit": backtest.type.unit,
        "stale": stale,
        "fitted_until": backtest.fitted_until,
    }
    figures = {
        **unitless_columns("date_to", "actual_failures", "outcome"),
        **_ranges("failures", "constant_rate"),
        "actual_planned": "",
        **_ranges("planned"),
    }
    uses = columns_in(USE, "use_assumed", "use_actual")
    shared = {name: result[name] for name in ("date_to", *uses)}
    components = [shared | _named(each) for each in trial.components]
    columns = unitless_columns("component", "fitted_failures") | figures | uses
    return [
        ResultTable("components", columns, components, common),
        ResultTable("running", figures, [_named(row) for row in trial.running], common),
        _notes(trial.notes),
    ]


def _notes(notes: Iterable[Note]) -> ResultTable:
    rows = [{**vars(e), "text": e.text, "names": ", ".join(e.names)} for e in notes]
    return ResultTable("notes", unitless_columns("vehicle_type", "code", "text", "names"), rows)
