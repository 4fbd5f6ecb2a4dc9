import gc
import weakref
from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import transaction
from django.db.models import F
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


def test_a_large_job_leaves_nothing_in_memory(handler, monkeypatch):
    results = weakref.WeakSet()

    def compute():
        result = Handler()
        result.meanwhile = result.store  # a cycle, as between an analysis and its advice
        results.add(result)
        gc.collect()  # it has outlived collections, as the results of a long job do

    handler.meanwhile = compute
    monkeypatch.setattr(jobs, "LARGE_JOB_SECONDS", 0)
    jobs.request("test", [1])
    jobs.finish_all()
    assert not results


def test_a_write_that_is_rolled_back_asks_for_nothing(handler):
    with transaction.atomic():
        jobs.request("test", [1])
        transaction.set_rollback(True)
    assert jobs.sweep() == []


def test_a_write_during_a_run_brings_another(handler):
    jobs.request("test", [1])
    handler.meanwhile = lambda: handler.runs == 1 and jobs.request("test", [1])
    jobs.finish_all()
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


def held_by(worker):
    Job.objects.update(claim=uuid4(), worker=worker, attempts=F("attempts") + 1)


def test_a_job_that_keeps_failing_gets_one_attempt_for_each_change(handler):
    handler.meanwhile = lambda: 1 / 0
    for _change in range(3):
        jobs.request("test", [1])
        jobs.finish_all()
    assert handler.runs == 3 + 1 + 1


def test_a_job_that_outlives_three_workers_is_given_up(handler):
    jobs.request("test", [1])
    for _worker in range(3):
        assert jobs.sweep()
        held_by("far away")
        Job.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=5))
    assert jobs.sweep() == []
    assert Job.objects.given_up().get().error == jobs.WORKER_LOST


def test_stopping_a_worker_costs_its_job_no_attempt(handler):
    jobs.request("test", [1])
    for _restart in range(5):
        held_by("ours")
        jobs.release("another", crashed=False)
        assert jobs.sweep() == []
        jobs.release("ours", crashed=False)
    assert Job.objects.waiting().get().attempts == 0


def test_a_subject_that_never_rests_starves_no_other(handler):
    jobs.request("test", [1, 2])
    Job.objects.update(waiting_since=timezone.now() - timedelta(minutes=1))
    handler.meanwhile = lambda: jobs.request("test", [1, 2])
    jobs.run(jobs.sweep()[0].pk)
    assert (handler.runs, [job.subject for job in jobs.sweep()]) == (1, [2, 1])


def test_a_reason_that_no_database_can_hold_is_still_kept(handler, monkeypatch):
    monkeypatch.setattr(jobs.logger, "disabled", True)  # nor can pytest's workers pass it on

    def fail():
        raise ValueError("a\0b\ud800")

    handler.meanwhile = fail
    jobs.request("test", [1])
    jobs.finish_all()
    assert Job.objects.get().error == "ValueError: ab?"
