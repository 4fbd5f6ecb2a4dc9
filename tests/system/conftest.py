import itertools
import shutil

import psycopg
import pytest
from playwright.sync_api import expect, sync_playwright

from tests import services
from tests.system.installation import Installation

QUIET = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]


@pytest.fixture
def embedded(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


@pytest.fixture(scope="session")
def new_database():
    """Makes an empty PostgreSQL database, and returns its URL."""
    if not (services.postgres_folder() and shutil.which("redis-server")):
        pytest.skip("the servers of PostgreSQL and Redis are not both installed")
    names = (f"resurs{number}" for number in itertools.count())

    def create():
        with psycopg.connect(f"{server}postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {(name := next(names))}")
        return f"{server}{name}"

    with services.postgres() as server:
        yield create


@pytest.fixture
def scaled_out(tmp_path, new_database):
    with (
        services.redis() as (redis, redis_process),
        Installation(tmp_path, DATABASE_URL=new_database(), REDIS_URL=redis) as found,
    ):
        found.redis = redis_process
        yield found


@pytest.fixture
def visit():
    """Logs in, in a window of its own. Console errors and outside requests fail the test."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed")
    faults = []
    expect.set_options(timeout=60_000)

    def log_in(installation, name, password, width=1280):
        def guard(route):
            if route.request.url.startswith(f"{installation.address}/"):
                route.continue_()
            else:
                faults.append(f"a request to {route.request.url}")
                route.abort()

        size = {"width": width, "height": 800}
        page = browser.new_context(base_url=installation.address, viewport=size).new_page()
        page.route("**", guard)
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto("/")
        page.get_by_label("User name").fill(name)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Log in").click()
        page.wait_for_url(lambda url: "/login/" not in url)
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield log_in
        browser.close()
    assert faults == []
