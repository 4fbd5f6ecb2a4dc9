"""Make this release's database, backup and interface, which every later release must keep to.

Run `python -m tests.stored.make` just before a release. Add what is new to `fill`, and change none
of what is there: `tests.stored.check` expects it of every release's files.
"""

import gzip
import os
import sqlite3
import sys
import tempfile
import tomllib
from contextlib import closing
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import django

from tests import services
from tests.stored.check import CALENDAR, PASSWORD, TOKEN

HERE = Path(__file__).parent
MAY_BE_EMPTY = {"resurs.KeptAnswer"}  # its rows expire

LOG = """Wóz;date;event;odometer;component;cost;description
101;2020-02-01;reading;3100;;;
102;2020-02-01;inspection;3100;;12,50;Żółć, “quoted”
999;2020-02-01;reading;1;;;no such vehicle
"""


def fill(folder):
    from fleet import models
    from fleet.importer import services as importer_services
    from fleet.importer.options import Options
    from fleet.services import records as record_services
    from optimization.models import Scenario
    from planning.due import calendar
    from planning.forecasting import freshness
    from planning.models import Backtest, Decision, Feed, Forecast, Schedule, Workshop
    from planning.scheduling import jobs as scheduling_jobs
    from planning.services import completion, decisions, orders
    from reliability.models import Assumptions
    from resurs import jobs
    from resurs.models import ApiToken, Company, Role, User
    from resurs.services import accounts
    from tests import records

    Company(pk=1, name="Tramwaje Łódzkie", currency="PLN", time_zone="Europe/Warsaw").save()
    for role in Role.values:
        accounts.reset_password(User(username=role, role=role), PASSWORD)
    planner, today = User.objects.get(username="planner"), Company.current().today()

    def save(record, **values):
        vars(record).update(values)
        return record_services.save_record(record, planner)

    north = save(models.Depot(name="North"))
    wear = save(models.CauseCode(code="W", name="Wear"))
    towed = save(models.EffectCode(code="T", name="Towed", service_affecting=True))
    save(models.EventCode(code="A1", name="Breakdown", kind="failure"))
    save(models.Depot(name="Mistake")).delete()  # its id must never be given out again

    fleet = records.Depot(required=7, crews=2)
    failures = fleet.engines_fail_at(*records.WORN, cause=wear, effect=towed, downtime_hours=6)
    first, second, third = (each.vehicle for each in failures[:3])
    save(first, depot_id=north.pk)
    save(fleet.engine, cost_failure=Decimal("5000.10"))
    save(failures[0], cost=Decimal("123456789012.34"), notes="Two\nlines,\ta tab and a \\")
    record_services.void_event(fleet.log(second, 10, "reading", 1000), "Wrong bus", planner)
    fleet.log(third, 20, "reading", 2_000_000)  # a slipped digit, which waits for review
    weibull = {"family": "weibull", "shape": 3.0, "scale": 90_000.0}
    save(Assumptions(component=fleet.wheel, distribution=weibull))
    inputs = {"family": "weibull", "shape": "2.5", "scale": "100000"}
    inputs |= {"cost_failure": "5000", "cost_planned": "1000"}
    save(Scenario(name="Gearbox", study="replacement", inputs=inputs))

    (folder / "log.csv").write_text(LOG, encoding="utf-8")
    options = Options(columns={"Wóz": "vehicle"}, set_aside=True)
    importer_services.import_file("events", folder / "log.csv", options)
    jobs.finish_all()

    terms = {fleet.engine.pk: {"every_use": Decimal(40_000), "every_days": 730}}
    decisions.adopt(fleet.type, terms, Decision.Source.TYPED, planner, "A round figure.")
    save(Workshop(depot=north, bays=3, closed_on=["2020-12-25"]))
    jobs.finish_all()
    done = orders.for_due(first, [(fleet.wheel.pk, 2)], planner, "Flat spot")
    work = completion.Completion(today, Decimal(45_000), True, costs={fleet.wheel.pk: Decimal(99)})
    completion.complete(done, work, planner)
    orders.cancel(orders.for_failure(failures[1], planner), "Not needed", planner)
    waiting = orders.for_due(third, [(fleet.wheel.pk, 1)], planner)
    orders.schedule(waiting, today + timedelta(3), planner)
    jobs.finish_all()

    scheduling_jobs.request_schedule(Schedule(weeks=2, seconds=1))
    freshness.add_missing_forecasts()
    freshness.refresh_if_stale(Forecast.objects.get())
    freshness.refresh_if_stale(
        Backtest.objects.create(type=fleet.type, fitted_until=date(2021, 9, 30))
    )
    jobs.finish_all()

    accounts.issue_token(planner)
    ApiToken.objects.update(digest=accounts.digest_of(TOKEN), hint=TOKEN[-4:], expires_at=None)
    calendar.issue(planner, north)
    Feed.objects.update(digest=accounts.digest_of(CALENDAR), hint=CALENDAR[-4:])


def main():
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]
    name = f"release-{project['version']}"
    environment = services.without_installation()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.clear()
        os.environ.update(environment, RESURS_DATA_DIR=folder, RESURS_LOG_LEVEL="warning")
        os.environ["DJANGO_SETTINGS_MODULE"] = "resurs.settings"
        django.setup()
        from django.apps import apps
        from django.core.management import call_command

        from resurs.backup.schema import is_kept
        from resurs.models import Job
        from tests.stored import interface

        call_command("migrate", verbosity=0)
        fill(Path(folder))
        empty = {each._meta.label for each in apps.get_models() if not each._base_manager.exists()}
        if missing := sorted(filter(is_kept, empty - MAY_BE_EMPTY)):
            sys.exit(f"Add a record of each of these to `fill`: {', '.join(missing)}")
        if failed := list(Job.objects.behind().values_list("kind", "error")):
            sys.exit(f"Some jobs failed: {failed}")

        call_command("backup", HERE / f"{name}.backup")
        compact = Path(folder) / "compact"
        with closing(sqlite3.connect(Path(folder) / "resurs.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(compact)])
        (HERE / f"{name}.sqlite3.gz").write_bytes(gzip.compress(compact.read_bytes(), mtime=0))
        interface.write(HERE / f"{name}.interface.json.gz")


if __name__ == "__main__":
    main()
