"""No page or list makes more queries for holding more."""

import re
from collections import Counter

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet import models
from fleet.services import records
from optimization.models import Scenario
from planning.due import calendar
from planning.forecasting.freshness import add_missing_forecasts, refresh_if_stale
from planning.models import Backtest, Forecast
from planning.models import Target as ReportTarget
from planning.scheduling import jobs as scheduling_jobs
from planning.services import decisions, orders
from planning.services.completion import Completion, complete
from reliability.models import Target
from reliability.suggestions import freshness as suggestions
from resurs import jobs
from resurs.cache import clear_caches
from resurs.models import Role, User
from resurs.services import accounts
from tests.furnished import TODAY, furnish
from tests.records import WORN, Depot, change, day
from tests.routes import TABLE

NO_LISTS = ("/api/v1/*", "/api/v1/schema/", "/api/v1/docs/", "/healthz", "/login/")


def addresses(its):
    for route, methods in TABLE.items():
        if "GET" not in methods or route in NO_LISTS or route.startswith("/what-if/"):
            continue
        section = route.removeprefix("/api/v1").split("/")[1]
        if "<>" not in route:
            yield route
        elif route.count("<>") == 1 and section in its.by_section and "blank" not in route:
            yield route.replace("<>", str(its.by_section[section].pk))
    yield from ("/what-if/", f"/calendar/{its.feed}.ics")
    yield from (f"/indicators/?by={by}" for by in ("depot", "component", "vehicle"))
    yield from (f"/review/?reason={why}" for why in ("unconfirmed", "uncoded", "no_position"))


def counts(client, its):
    """With empty caches, so that each request does all its work."""
    found = {}
    for address in addresses(its):
        clear_caches()
        with CaptureQueriesContext(connection) as queries:
            status = client.get(address).status_code
        assert status < 500, address
        found[address] = Counter(re.sub(r"\d+|\(.*\)", "", each["sql"]) for each in queries)
        connection.queries_log.clear()
    return found


def add_fleet(fleet, name, user):
    """More of every record that a list shows."""
    depot = change(models.Depot(name=name))
    codes = {
        "code": change(models.EventCode(code=name, kind="failure")),
        "cause": change(models.CauseCode(code=name)),
        "effect": change(models.EffectCode(code=name)),
    }
    part = fleet.component(name, cost_failure=5000, cost_planned=1000)
    vehicles = [fleet.vehicle(f"{name} {age}", depot=depot) for age in WORN[:6]]
    for vehicle, age in zip(vehicles, WORN, strict=False):
        failure = fleet.log(vehicle, age // 100, None, age, part, downtime_hours=8, **codes)
        fleet.log(vehicle, TODAY - 5, "reading", 100 * (TODAY - 5))
    fleet.log(vehicles[0], 100, None, description=name)
    fleet.log(vehicles[0], 200, "reading", 9_000_000)
    fleet.log(vehicles[0], 310, "failure", 31_000, fleet.wheel)
    records.void_event(fleet.log(vehicles[0], 50, "other"), name, user)
    decisions.adopt(fleet.type, {part.pk: {"every_use": 30_000}}, "typed", user)
    _open, planned, done = (orders.for_due(each, [(part.pk, 1)], user) for each in vehicles[:3])
    orders.schedule(planned, day(TODAY + 2), user)
    complete(done, Completion(day(TODAY), 100 * TODAY), user)
    orders.for_failure(failure, user)
    refresh_if_stale(Backtest.objects.create(type=fleet.type, fitted_until=day(640 + len(name))))
    change(ReportTarget(type=fleet.type, depot=depot, figure="availability", value=1))
    calendar.issue(user, depot)
    accounts.issue_token(user, name)


@pytest.mark.slow
def test_query_counts_do_not_grow_with_the_data(account, pages_as, monkeypatch):
    admin, client = account("admin"), pages_as("admin")
    its = furnish(admin, lambda word: word, monkeypatch)
    first = Depot.__new__(Depot)
    first.type, first.wheel = its.type, its.wheel

    def grow(*fleets):
        for name, fleet in fleets:
            add_fleet(fleet, name, admin)
            User.objects.create(username=name, role=Role.VIEWER)
            change(Scenario(name=name, study=its.scenario.study, inputs=its.scenario.inputs))
            models.Import.objects.create(kind="events", file_name=name, user=admin)
            change(its.vehicle, depot=models.Depot.objects.get(name=name))
        jobs.finish_all("analysis")  # first, since types that borrow are analysed twice
        add_missing_forecasts()
        for row in Forecast.objects.all():
            refresh_if_stale(row)
        scheduling_jobs.request_schedule()
        for target in Target:
            suggestions.refresh_if_stale(target)
        jobs.finish_all()

    grow(("east", first))  # so that no list is empty, which saves queries
    few = counts(client, its)
    grow(("south", first), ("tramway", Depot("Tram")), ("trolleys", Depot("Trolleybus")))
    many = counts(client, its)
    assert len(few) > 100
    grown = [
        f"{each}: {(many[each] - few[each]).most_common(1)}"
        for each in few
        if many[each].total() > few[each].total()
    ]
    assert not grown, "\n".join(grown)
