from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import transaction
from django.utils import timezone

from resurs import jobs
from resurs.models import Job


class Handler:
    def __init__(self):
        self.runs, self.stored, self.meanwhile = 0, 0, lambda: None

    def __call__(self, subject):
        self.runs += 1
        self.meanwhile()
        return self.store

    def store(self):
        self.stored += 1


@pytest.fixture
def handler(db, monkeypatch, settings):
    found = Handler()
    settings.RESURS_JOBS = {"test": "the.handler"}
    monkeypatch.setattr(jobs, "import_string", {"the.handler": found}.get)
    return found


def test_many_writes_are_served_by_one_run(handler):
    for _write in range(5):
        jobs.request("test", [1])
    jobs.finish_all()
    assert (handler.runs, Job.objects.get().is_behind) == (1, False)


def test_a_write_that_is_rolled_back_asks_for_nothing(handler):
    with transaction.atomic():
        jobs.request("test", [1])
        transaction.set_rollback(True)
    assert jobs.sweep() == []


def test_a_write_during_a_run_brings_another(handler):
    jobs.request("test", [1])
    handler.meanwhile = lambda: handler.runs == 1 and jobs.request("test", [1])
    jobs.run(Job.objects.get().pk)
    assert (handler.runs, Job.objects.get().is_behind) == (2, False)


def test_a_job_that_a_living_worker_holds_is_left_alone(handler):
    jobs.request("test", [1])
    Job.objects.update(claim=uuid4(), heartbeat_at=timezone.now())
    jobs.run(Job.objects.get().pk)
    assert (jobs.sweep(), handler.runs) == ([], 0)


def test_the_sweep_requeues_the_job_of_a_dead_worker(handler):
    jobs.request("test", [1])
    Job.objects.update(claim=uuid4(), heartbeat_at=timezone.now() - timedelta(minutes=5))
    jobs.finish_all()
    assert handler.stored == 1


def test_a_worker_given_up_for_dead_stores_nothing(handler):
    jobs.request("test", [1])
    handler.meanwhile = lambda: Job.objects.update(claim=uuid4())
    jobs.run(Job.objects.get().pk)
    assert (handler.runs, handler.stored) == (1, 0)


def test_a_failing_job_is_given_up_with_its_reason_until_the_next_change(handler):
    jobs.request("test", [1])
    handler.meanwhile = lambda: 1 / 0
    jobs.finish_all()
    job = Job.objects.get()
    assert (handler.runs, job.failed, job.error) == (3, True, "ZeroDivisionError: division by zero")
    handler.meanwhile = lambda: None
    jobs.request("test", [1])
    jobs.finish_all()
    assert handler.stored == 1
