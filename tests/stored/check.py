"""What every release's stored database holds, checked in the installation that has opened it."""

from datetime import date
from decimal import Decimal

import django

# These open nothing but the stored databases.
PASSWORD, TOKEN, CALENDAR = "stored-password", "resurs_" + "5" * 48, "c" * 48


def records():
    from fleet import models
    from fleet.importer.files import storage
    from optimization.models import Scenario
    from reliability.models import Assumptions
    from resurs.models import Company, Role, User

    company = Company.current()
    assert (company.name, company.time_zone) == ("Tramwaje Łódzkie", "Europe/Warsaw")
    assert all(User.objects.get(username=role).role == role for role in Role.values)
    assert User.objects.get(username="admin").check_password(PASSWORD)
    assert models.VehicleType.objects.get(name="Bus").required == 7
    assert models.Vehicle.objects.get(number="101").depot.name == "North"
    assert models.EventCode.objects.get(code="A1").kind == "failure"
    assert models.EventCode.objects.filter(code="failure").count() == 1

    engine = models.Component.objects.get(name="engine")
    versions = [(each.cost_failure, str(each.history_user)) for each in engine.history.all()]
    assert versions == [(Decimal("5000.10"), "planner"), (5000, "None")]
    failure = models.Event.objects.get(vehicle__number="101", code__code="failure")
    assert (failure.date, failure.odometer) == (date(2021, 2, 14), 41_000)
    assert failure.cost == Decimal("123456789012.34")
    assert failure.notes == "Two\nlines,\ta tab and a \\"
    assert (failure.cause.name, failure.effect.service_affecting) == ("Wear", True)
    assert [each.cost for each in failure.history.all()] == [failure.cost, None]
    assert models.Event.objects.get(voided=True).void_reason == "Wrong bus"

    imported = models.Event.objects.get(code__code="inspection")
    assert (imported.cost, imported.description) == (Decimal("12.50"), "Żółć, “quoted”")
    assert b"no such vehicle" in b"".join(storage.pieces(imported.batch, storage.Role.SET_ASIDE))
    assert "vehicle" in models.Mapping.objects.get().options["columns"].values()
    assert Assumptions.objects.get().distribution["scale"] == 90_000
    assert Scenario.objects.get(name="Gearbox").inputs["shape"] == "2.5"


def plans():
    from planning.models import Backtest, Decision, Schedule, Task, WorkOrder, Workshop

    task, decision = Task.objects.get(), Decision.objects.get()
    assert (task.component.name, task.every_use, task.every_days) == ("engine", 40_000, 730)
    assert (decision.note, decision.user.username) == ("A round figure.", "planner")
    assert decision.component_ids == [task.component_id]
    workshop = Workshop.objects.get(depot__name="North")
    assert (workshop.bays, workshop.is_open(date(2020, 12, 25))) == (3, False)
    done, cancelled, scheduled = WorkOrder.objects.order_by("pk")
    line = done.lines.get()
    assert (done.state, done.notes, line.position, line.event.cost) == ("done", "Flat spot", 2, 99)
    assert (cancelled.cancel_reason, cancelled.failure.odometer) == ("Not needed", 47_000)
    assert (scheduled.scheduled_for - scheduled.opened_on).days == 3
    assert Schedule.current().weeks == 2
    assert Backtest.objects.get().fitted_until == date(2021, 9, 30)


def answers():
    """Stored results are shown before a worker has replaced them, so they must be readable too."""
    from django.apps import apps
    from django.test import Client

    from resurs.models import User

    client = Client(headers={"Host": "localhost"})
    assert b"BEGIN:VCALENDAR" in client.get(f"/calendar/{CALENDAR}.ics").content
    bearer = {"Authorization": f"Bearer {TOKEN}"}
    (result,) = client.get("/api/v1/results/?component=engine", headers=bearer).json()["results"]
    assert (result["failures"], result["recommendation"]["policy"]) == (8, "age")

    planner = User.objects.get(username="planner")
    client.force_login(planner, "django.contrib.auth.backends.ModelBackend")
    shown = [model for model in apps.get_models() if hasattr(model, "get_absolute_url")]
    pages = [each.get_absolute_url() for model in shown for each in model._base_manager.all()[:1]]
    for page in ["/", "/due/", "/schedule/", "/programme/", *pages]:
        assert client.get(page).status_code == 200, page


def new_records():
    from fleet.models import Depot
    from fleet.services.records import save_record
    from resurs import jobs
    from resurs.models import Job

    assert [each.name for each in save_record(Depot(name="New"), None).history.all()] == ["New"]
    jobs.finish_all()
    assert not Job.objects.behind().exists()


if __name__ == "__main__":
    django.setup()
    records()
    plans()
    answers()
    new_records()
