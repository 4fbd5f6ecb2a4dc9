import os
from pathlib import Path

import pytest
from django.db import connection
from django.test import Client
from rest_framework.test import APIClient

from resurs.cache import clear_caches
from resurs.models import User
from resurs.services import accounts
from tests import records

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db"} & set(item.fixturenames):
            item.add_marker("database")
        if item.path.parent.name == "system":
            item.add_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("RESURS_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def public_data():
    if not SHARED.is_dir():
        pytest.skip("the public data is not in ../shared/data")
    return SHARED


@pytest.fixture
def account(db):
    return lambda role: User.objects.get_or_create(username=role, role=role)[0]


@pytest.fixture
def api_as(account):
    def connect(role):
        token = accounts.issue_token(account(role))
        return APIClient(headers={"Authorization": f"Bearer {token}"})

    return connect


@pytest.fixture
def api(api_as):
    return api_as("planner")


@pytest.fixture
def pages_as(account):
    def log_in(role):
        client = Client()
        client.force_login(account(role), "django.contrib.auth.backends.ModelBackend")
        return client

    return log_in


@pytest.fixture
def pages(pages_as):
    return pages_as("planner")


@pytest.fixture
def depot(db):
    """One type of bus, with an engine and four wheels, and nothing logged."""
    return records.Depot()


@pytest.fixture(autouse=True)
def caches(monkeypatch):
    """Caches work as in production, where they stand aside only within a transaction of ours."""

    class Production:
        @property
        def in_atomic_block(self):
            return any(not block._from_testcase for block in connection.atomic_blocks)

    monkeypatch.setattr("resurs.cache.connection", Production())
    yield
    clear_caches()
