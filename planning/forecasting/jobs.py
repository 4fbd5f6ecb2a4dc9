"""The background jobs that compute a vehicle type's forecast or a backtest."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db.models import Count, Max, Min
from django.utils import timezone

from fleet.models import Event, Kind, VehicleType
from fleet.selectors.observation import read_type
from planning.forecasting import backtesting, freshness
from planning.forecasting.last_year import OF_FAILURES, last_year_of
from planning.forecasting.measures import Amounts, amounts_of, packed, parts_used
from planning.forecasting.periods import DAY, MOST_MONTHS, Periods
from planning.forecasting.projection import PATHS, backlog_of, project
from planning.forecasting.so_far import SoFar, logged_since
from planning.forecasting.years import total_years, year_start
from planning.models import Backtest, Forecast
from planning.selectors.programme import labour_hours, tasks_of
from resurs.jobs import Store
from resurs.models import Company

# A log that is silent for so long brings a note, and for so long is taken to have ended.
QUIET, ENDED = timedelta(31), timedelta(92)
DEMO_TEST = timedelta(2 * 365)


def run_forecast_job(type_id: int) -> Store:
    inputs = freshness.inputs_of(freshness.FORECAST, type_id)  # first, so that no change is missed
    types = VehicleType.objects.filter(pk=type_id)
    vehicle_type = types.first()
    values = compute_forecast(vehicle_type, Company.current().today()) if vehicle_type else {}

    def store() -> None:
        if types.exists():  # undoing an import may have removed it
            stamp = {"inputs": inputs, "computed_at": timezone.now()}
            Forecast.objects.update_or_create(type_id=type_id, defaults=values | stamp)

    return store


def compute_forecast(vehicle_type: VehicleType, today: date) -> dict[str, Any]:
    """Compute a vehicle type's forecast, and return the fields of its `Forecast` row."""
    log, tasks = read_type(vehicle_type), tasks_of(vehicle_type)
    last = log.last_day or today
    periods = Periods.ahead(last + DAY if today - last > ENDED else today, MOST_MONTHS)
    projection = project(log, tasks, periods)
    if today - last > QUIET and log.in_fleet:
        projection.notes.add("quiet" if periods.first == today else "log_ended", str(last))
    if not tasks:
        projection.notes.add("no_components")
    hours = {str(kind): labour_hours(tasks, kind) for kind in (Kind.FAILURE, Kind.PLANNED)}
    components, demand, backlog = [], {}, Counter[str]()
    month = Company.current().year_starts
    logged = logged_since(year_start(periods.first, month), projection, hours)

    def amounts() -> Iterator[Amounts]:
        for line, overdue in zip(projection.lines, backlog_of(projection), strict=True):
            own, component = amounts_of(line, projection, hours), line.fit.component
            waiting = amounts_of(overdue, projection, hours).paths
            its_backlog: Any = {name: float(paths.sum()) for name, paths in waiting.items()}
            backlog.update(its_backlog)
            years = total_years(own, periods, month, logged[component.pk], its_backlog)
            components.append({"id": component.pk, "name": component.name} | own.summary() | years)
            weekly = periods.by_week(parts_used(line))
            demand[str(component.pk)] = weekly.astype(np.min_scalar_type(weekly.max()))
            yield own

    total = Amounts.total(amounts(), (PATHS, len(periods.months)))
    if not tasks:
        total = Amounts(total.paths, frozenset(total.paths))
    last_year = last_year_of(projection)
    if last_year.is_partly_outside:
        total = Amounts(total.paths, total.incomplete | OF_FAILURES)
    result = {
        "date_from": periods.first.isoformat(),
        "vehicles": len(projection.runs),
        "all_retired": bool(log.observations) and not log.in_fleet,
        "notes": projection.notes.stored(),
        "last_year": vars(last_year),
        **total.summary(),
        **total_years(total, periods, month, sum(logged.values(), SoFar()), backlog),
    }
    return {
        "result": result,
        "components": components,
        "paths": packed(total.paths),
        "demand": packed(demand),
    }


def run_backtest_job(backtest_id: int) -> Store:
    rows = Backtest.objects.filter(pk=backtest_id)
    if not (row := rows.first()):
        return lambda: None
    inputs = freshness.inputs_of(freshness.BACKTEST, row.type_id)
    result = backtesting.compare(row.type, row.fitted_until, row.compared_until)

    def store() -> None:
        rows.update(result=result, inputs=inputs, computed_at=timezone.now())

    return store


def ask_for_demo() -> None:
    """A forecast of every type, and a backtest of the one with most failures, if there is none."""
    freshness.add_missing_forecasts()
    failures = Event.objects.filter(voided=False, code__kind=Kind.FAILURE).order_by()
    types = failures.values("vehicle__type").annotate(
        count=Count("pk"), first=Min("date"), last=Max("date")
    )
    if (most := types.order_by("-count").first()) and not Backtest.objects.exists():
        until = most["last"] - min(DEMO_TEST, (most["last"] - most["first"]) / 2)
        month_end = until.replace(day=1) - DAY
        Backtest.objects.create(type_id=most["vehicle__type"], fitted_until=month_end)
    freshness.refresh_all_stale(list(Forecast.objects.all()))
    freshness.refresh_all_stale(list(Backtest.objects.all()))
