"""Tell whether a forecast or backtest is up to date, and have a stale one computed on demand.

So an event costs no forecast unless somebody looks, and the analysis never waits behind many.
"""

import zlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from django.db import transaction

from fleet.models import VehicleType
from fleet.services.changes import versions_of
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
    return _inputs(kind, [type_id])[type_id]


def _inputs(kind: str, type_ids: Collection[int]) -> dict[int, str]:
    """A result rests on its type's version, and a forecast also on today and the year's start."""
    versions = versions_of(type_ids)
    company = Company.current()
    day = f" {company.today()} {company.year_starts}" if kind == FORECAST else ""
    return {pk: f"{versions[pk]}{day}" for pk in type_ids}


def add_missing_forecasts() -> None:
    missing = VehicleType.objects.filter(forecast=None).values_list("pk", flat=True)
    Forecast.objects.bulk_create([Forecast(type_id=pk) for pk in missing], ignore_conflicts=True)


def refresh_if_stale(row: Forecast | Backtest, ask: bool = True) -> State:
    """Request the job if the result is stale. A failed job is retried only after another change."""
    return refresh_all_stale([row], ask)[0]


def refresh_all_stale(rows: Sequence[Forecast | Backtest], ask: bool = True) -> list[State]:
    """Do what `refresh_if_stale` does, for many rows of one kind."""
    if not rows:
        return []
    kind = FORECAST if isinstance(rows[0], Forecast) else BACKTEST
    inputs = _inputs(kind, {row.type_id for row in rows})
    found = Job.objects.filter(kind=kind, subject__in=[row.pk for row in rows])
    its_job = {job.subject: job for job in found}
    return [_follow(row, kind, inputs[row.type_id], its_job.get(row.pk), ask) for row in rows]


def _follow(row: Forecast | Backtest, kind: str, inputs: str, job: Job | None, ask: bool) -> State:
    error = ""
    if stale := row.inputs != inputs:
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
def remove_backtest(backtest: Backtest) -> None:
    Job.objects.filter(kind=BACKTEST, subject=backtest.pk).delete()
    backtest.delete()


def combine_states(states: Iterable[State]) -> State:
    found = list(states)
    return State(
        ready=all(each.ready for each in found),
        stale=any(each.stale for each in found),
        error=" ".join(dict.fromkeys(each.error for each in found if each.error)),
        mark=str(zlib.crc32(" ".join(each.mark for each in found).encode())),
    )
