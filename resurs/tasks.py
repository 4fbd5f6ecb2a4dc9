"""The Celery tasks that run jobs. They take ids, and the job's row says what there is to do."""

from contextlib import ExitStack
from datetime import timedelta
from typing import Any

from celery import Task
from celery.signals import worker_ready, worker_shutdown
from django.conf import settings
from django.db.models.functions import Now

from resurs import jobs
from resurs.celery import app
from resurs.jobs import dispatch
from resurs.jobs.heartbeat import heartbeat, ignoring_database_errors
from resurs.models import Job, Worker

FORGOTTEN_AFTER = timedelta(days=1)

_while_working = ExitStack()


@app.task(name="resurs.run_job", bind=True)
def run_job(task: "Task[..., None]", job_id: int) -> None:
    ran = jobs.run(job_id, task.request.hostname or "", settings.RESURS_JOB_TIME_LIMIT)
    # One that is behind again goes to the back of the queue, so a busy type starves no other.
    if ran and settings.REDIS_URL:
        dispatch.wake(Job.objects.waiting().filter(pk=job_id))


@app.task(name="resurs.sweep", bind=True)
def sweep(task: "Task[..., None]") -> None:
    dispatch.wake(jobs.sweep())
    Worker.objects.filter(name=task.request.hostname).update(swept_at=Now())


@worker_ready.connect
def sign_on(sender: Any, **_: object) -> None:
    name, queues = sender.hostname, sorted(app.amqp.queues.consume_from or app.amqp.queues)

    def show_life() -> None:
        if not Worker.objects.filter(name=name).update(seen_at=Now(), queues=queues):
            Worker.objects.create(name=name, queues=queues, started_at=Now(), seen_at=Now())

    def sign_off() -> None:
        with ignoring_database_errors("Could not sign off"):
            Worker.objects.filter(name=name).delete()

    with ignoring_database_errors("Could not sign on"):
        Worker.objects.filter(seen_at__lt=Now() - FORGOTTEN_AFTER).delete()
        Worker.objects.filter(name=name).delete()
        if settings.REDIS_URL:  # work that piled up meanwhile need not wait for the scheduler
            dispatch.wake(jobs.sweep())
    _while_working.callback(sign_off)
    _while_working.enter_context(heartbeat(show_life, at_once=True))


@worker_shutdown.connect
def end_work(**_: object) -> None:
    _while_working.close()
