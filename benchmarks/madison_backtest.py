"""Madison Metro's buses, fitted to the end of 1981 and forecast to May 1985.

    .venv/bin/python -m benchmarks.madison_backtest [FOLDER]

The data are John Rust's (Econometrica 55(5), 1987), as clean sheets. The source does not say why an
engine was replaced, so every replacement counts as a failure. It gives months, so the days are
placeholders. The 1972 buses are taken to have had their original engines.
"""

import argparse
import io
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import call_command

from benchmarks.installation import empty_installation
from benchmarks.timing import print_table

FITTED_UNTIL, COMPARED_UNTIL = date(1981, 12, 31), date(1985, 5, 31)
FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data" / "madison"
HEADINGS = "Type", "Buses", "Fitted", "Actual", "Forecast", "Constant rate", "Miles run ÷ assumed"


def shown(figure: Any, actual: int) -> str:
    if figure is None:
        return "none"
    held = "held" if figure.lower <= actual <= figure.upper else "missed"
    return f"{figure.mean:.1f} ({figure.lower:.0f}–{figure.upper:.0f}), {held}"


def report() -> None:
    from fleet.models import Kind, VehicleType
    from planning.forecasting.backtest_report import BacktestReport
    from planning.forecasting.backtesting import compare
    from planning.models import Backtest

    types = VehicleType.objects.filter(
        vehicles__events__code__kind=Kind.FAILURE, vehicles__events__date__lte=FITTED_UNTIL
    )
    rows, remarks = [], []
    for kind in types.distinct():
        trial = BacktestReport(
            Backtest(type=kind, result=compare(kind, FITTED_UNTIL, COMPARED_UNTIL))
        )
        (engine,) = trial.components
        actual = engine["actual_failures"]
        cells = [
            *(kind, trial.result["vehicles"], engine["fitted_failures"], actual),
            *(shown(engine[name], actual) for name in ("failures", "constant_rate")),
            f"{trial.use_share:.2f}",
        ]
        rows.append(cells)
        remarks += [f"{kind}, to {trial.periods.last}: {note.text}" for note in trial.notes]
    print_table(HEADINGS, rows)
    print(*remarks, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=FOLDER)
    sheets = parser.parse_args().folder
    if not (sheets / "events.csv").is_file():
        parser.error(f"{sheets} has no events.csv")
    with empty_installation():
        for kind in "vehicles", "components", "events":
            call_command("import_sheet", kind, sheets / f"{kind}.csv", stdout=io.StringIO())
        report()


if __name__ == "__main__":
    main()
