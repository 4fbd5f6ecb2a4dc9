"""Whether a forecast or a backtest is up to date. One that is not is computed when asked for.

So an event costs no forecast unless somebody looks, and the analysis never waits behind many.
"""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass

from django.db import transaction

from fleet.changes import ANALYSIS
from fleet.models import VehicleType
from planning.models import Backtest, Forecast
from resurs import jobs
from resurs.models import Company, Job

FORECAST, BACKTEST = "forecast", "backtest"


@dataclass(frozen=True)
class State:
    ready: bool  # there is a result, if only an old one
    stale: bool
    error: str  # of a job that was given up
    mark: str  # differs whenever a page would


def inputs_of(kind: str, type_id: int) -> str:
    """Every change to a type's records asks for its analysis, so those requests count them."""
    analysis = Job.objects.filter(kind=ANALYSIS, subject=type_id)
    changes = analysis.values_list("requested", flat=True).first() or 0
    return f"{changes} {Company.current().today()}" if kind == FORECAST else str(changes)


def add_missing_forecasts() -> None:
    missing = VehicleType.objects.filter(forecast=None).values_list("pk", flat=True)
    Forecast.objects.bulk_create([Forecast(type_id=pk) for pk in missing], ignore_conflicts=True)


def follow(row: Forecast | Backtest, ask: bool = True) -> State:
    """Ask for it if it is stale. A job that failed is tried again only after another change."""
    kind = FORECAST if isinstance(row, Forecast) else BACKTEST
    inputs, error = inputs_of(kind, row.type_id), ""
    if stale := row.inputs != inputs:
        job = Job.objects.filter(kind=kind, subject=row.pk).first()
        if job and job.failed and row.asked_for == inputs:
            error = job.error
        elif ask and (not job or job.failed or not job.is_behind):
            with transaction.atomic():
                # The job may have finished since the row was read.
                rows = type(row).objects.filter(pk=row.pk).exclude(inputs=inputs)
                jobs.request(kind, [row.pk] if rows.update(asked_for=inputs) else [])
    ready = row.computed_at is not None
    return State(ready, stale, error, f"{row.pk} {row.computed_at} {stale} {bool(error)}")


@transaction.atomic
def forget(backtest: Backtest) -> None:
    Job.objects.filter(kind=BACKTEST, subject=backtest.pk).delete()
    backtest.delete()


def together(states: Iterable[State]) -> State:
    found = list(states)
    return State(
        ready=all(each.ready for each in found),
        stale=any(each.stale for each in found),
        error=" ".join(dict.fromkeys(each.error for each in found if each.error)),
        mark=str(zlib.crc32(" ".join(each.mark for each in found).encode())),
    )
