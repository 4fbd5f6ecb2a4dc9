"""The administrator's status page, and the log."""

import logging
import shutil
from datetime import timedelta
from uuid import uuid4

import pytest
from django.utils import timezone

from resurs import jobs, logs
from resurs.models import Job, Worker
from tests import services
from tests.records import text_of

SECRET = "0a" * 24


def worker(name, *queues, silent=0, **values):
    seen, started = timezone.now() - timedelta(seconds=silent), timezone.now() - timedelta(1)
    Worker.objects.create(name=name, queues=queues, started_at=started, seen_at=seen, **values)


@pytest.fixture
def status(pages_as):
    client = pages_as("admin")
    return lambda: text_of(client.get("/system/"))


def test_it_says_which_queue_has_no_living_worker(status):
    assert "No worker is running" in status()
    worker("one", "analysis")
    worker("two", "general", silent=600)
    assert "No worker serves the queue “general”" in status() and "two Silent" in status()
    worker("three", "general")
    assert "All is working" in status()


def test_it_follows_a_job_through_the_queue(status, depot):
    assert "Analysis: Bus Waiting" in status()
    Job.objects.update(claim=uuid4(), worker="one", heartbeat_at=timezone.now())
    assert "Analysis: Bus Running" in status()
    jobs.release("one", crashed=False)
    jobs.finish_all()
    assert "Running: 0. Waiting: 0." in status() and "Seconds Analysis: Bus" in status()


def test_an_administrator_retries_a_failed_job(status, depot, pages_as):
    Job.objects.update(attempts=3, error="Error: <b> at postgresql://me:hunter2@db/")
    assert "1 job has failed" in status() and "<b> at postgresql://[hidden]@db/" in status()
    retry = f"/system/jobs/{Job.objects.get().pk}/retry/"
    assert pages_as("planner").get("/system/").status_code == 403
    assert pages_as("planner").post(retry).status_code == 403
    assert "in the queue again" in text_of(pages_as("admin").post(retry, follow=True))
    assert "already" in text_of(pages_as("admin").post(retry, follow=True))
    assert Job.objects.waiting().count() == 1


@pytest.mark.skipif(not shutil.which("redis-server"), reason="Redis is not installed")
def test_it_notices_a_missing_scheduler_and_a_stopped_redis(status, settings):
    worker("one", "analysis", "general")
    with services.redis() as (settings.REDIS_URL, _process):
        assert "The scheduler has not been heard from" in status()
        Worker.objects.update(swept_at=timezone.now())
        assert "All is working" in status()
    assert "Redis does not answer" in status()


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.INFO, "resurs")
    caplog.handler.setFormatter(logs.Formatter())
    return lambda: caplog.text


def test_the_log_names_jobs_and_refusals_but_no_values(log, api, depot):
    jobs.finish_all()
    api.post("/api/v1/depots/?private=1", {"name": "private" * 100})
    assert f" s: analysis {depot.type.pk} 'Bus'" in log()
    assert "Refused with 400: POST '/api/v1/depots/' by planner, over ['name']" in log()
    assert "private" not in log()


@pytest.mark.parametrize("path", ["/calendar/{}.ics", "/calendar/{:.30}", "/api/v1/resurs_{}/"])
def test_the_log_hides_a_secret_address(log, pages, path):
    assert pages.get(path.format(SECRET)).status_code == 404
    assert "[hidden]" in log() and SECRET[:20] not in log()


def test_the_log_hides_secrets_in_tracebacks_too(log, settings):
    assert settings.LOGGING["formatters"]["plain"]["class"] == "resurs.logs.Formatter"
    error = OSError("redis://:hunter" + f"2@cache/0 /calendar/{SECRET}.ics")
    logging.getLogger("django.request").error("Internal Server Error", exc_info=error)
    assert "OSError: redis://[hidden]@cache/0 /calendar/[hidden]" in log()
