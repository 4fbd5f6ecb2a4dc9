"""A planner who opens pages in the installation that the environment names, when told to.

Each line of input is a JSON list: the name of one of `Visitor`'s methods, and its arguments. Each
line of output is the answer. It adds a planner to the installation, and can add events and plans.
"""

import json
import sys
import time
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from importlib import import_module
from itertools import cycle
from random import Random
from typing import Any
from urllib.parse import quote

import_module("resurs.wsgi")  # starts the process as a web server's is started

from django.conf import settings  # noqa: E402
from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402

from fleet.models import Component, Depot, Event, Kind, Vehicle, VehicleType  # noqa: E402
from fleet.services.records import save_record  # noqa: E402
from planning.due.selectors import all_items  # noqa: E402
from planning.forecasting.freshness import add_missing_forecasts, refresh_all_stale  # noqa: E402
from planning.models import Decision, Forecast, Schedule, Workshop  # noqa: E402
from planning.scheduling import jobs as scheduling_jobs  # noqa: E402
from planning.services import decisions, orders  # noqa: E402
from resurs import jobs  # noqa: E402
from resurs.cache import clear_caches  # noqa: E402
from resurs.models import Company, Role, User  # noqa: E402

PLANNER = "page-speed"
VEHICLES_TO_A_BAY, VEHICLES_TO_AN_ORDER = 12, 4


class Visitor:
    def __init__(self) -> None:
        settings.RESURS_RATES["api"] = 10**9  # counted as ever, but never refused
        self.user = User.objects.get_or_create(username=PLANNER, defaults={"role": Role.PLANNER})[0]
        self.client = Client(headers={"host": "localhost"})
        self.client.force_login(self.user, "django.contrib.auth.backends.ModelBackend")
        self.client.get("/account/", secure=True)  # loads the shared templates
        vehicles = list(Vehicle.objects.filter(retired=None))
        self.vehicles = cycle(Random(1).sample(vehicles, len(vehicles)))

    def prepare(self) -> None:
        """What a fleet in use has: a year-old decision, work orders, forecasts and a schedule."""
        part = Component.objects.earliest("pk")
        then = Company.current().today() - timedelta(365)
        terms = {part.pk: {"every_use": Decimal(100_000)}}
        decisions.adopt(part.type, terms, Decision.Source.TYPED, self.user, day=then)
        jobs.finish_all()
        for depot in Depot.objects.exclude(
            pk__in=Workshop.objects.exclude(depot=None).values("depot")
        ):
            bays = max(1, depot.vehicles.count() // VEHICLES_TO_A_BAY)
            save_record(Workshop(depot=depot, bays=bays, labour_hours=Decimal(16 * bays)), None)
        for item in all_items()[: Vehicle.objects.count() // VEHICLES_TO_AN_ORDER]:
            orders.for_due(item.vehicle, [(item.component_id, item.position)], self.user)
        add_missing_forecasts()
        refresh_all_stale(list(Forecast.objects.all()))
        scheduling_jobs.request_schedule(Schedule(seconds=10))
        jobs.finish_all()

    def names(self) -> dict[str, object]:
        """What stands in the routes' braces, as far as the installation has such a record."""
        models: dict[str, Any] = {"type": VehicleType, "component": Component, "event": Event}
        models |= {"depot": Depot, "vehicle": Vehicle, "decision": Decision}
        records = {name: model.objects.order_by("pk").first() for name, model in models.items()}
        values: dict[str, object] = {name: each.pk for name, each in records.items() if each}
        for name, kind in (("depot_name", "depot"), ("number", "vehicle")):
            if records[kind]:
                values[name] = quote(str(records[kind]))
        return values

    def forget(self) -> None:
        clear_caches()

    def log(self) -> None:
        """Another vehicle's latest failure happens again, at its latest odometer."""
        vehicle = next(self.vehicles)
        events = Event.objects.filter(vehicle=vehicle, voided=False)
        if like := events.filter(code__kind=Kind.FAILURE).first():
            last = events[0]
            event = Event(vehicle=vehicle, date=last.date, odometer=last.odometer)
            for name in ("code", "component", "position", "downtime_hours", "cost"):
                setattr(event, name, getattr(like, name))
            save_record(event, self.user)

    def open(self, address: str) -> tuple[float, int]:
        """The seconds, and the queries."""
        queries: list[str] = []

        def counted(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
            queries.append(sql)
            return execute(sql, *rest)

        start = time.perf_counter()
        with connection.execute_wrapper(counted):
            response = self.client.get(address, secure=True)
        if response.status_code != 200:
            raise SystemExit(f"{address} answered {response.status_code}.")
        return time.perf_counter() - start, len(queries)


if __name__ == "__main__":
    visitor = Visitor()
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        print(json.dumps(getattr(visitor, method)(*arguments)), flush=True)
