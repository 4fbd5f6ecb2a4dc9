"""Celery's view of jobs. Tasks take ids; the job's row says what there is to do."""

from celery.signals import worker_ready

from resurs import jobs
from resurs.celery import app


@app.task(name="resurs.run_job")
def run_job(job_id: int) -> None:
    jobs.run(job_id)


@app.task(name="resurs.sweep")
def sweep() -> None:
    jobs.wake(jobs.sweep())


@worker_ready.connect
def catch_up(**_: object) -> None:
    """Work that piled up while no worker ran need not wait for the scheduler."""
    sweep.delay()
