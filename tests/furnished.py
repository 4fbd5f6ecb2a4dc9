"""An installation with one of everything, under names and notes that the caller words."""

import io
from datetime import timedelta
from types import SimpleNamespace

from django.core.files import File

from fleet import models
from fleet.health.fixes import apply_fix
from fleet.health.selectors import open_doubts
from fleet.importer import services
from fleet.importer.options import Options
from fleet.services import records
from optimization.models import Scenario
from optimization.what_if import STUDIES
from planning.due import calendar
from planning.forecasting.freshness import add_missing_forecasts, refresh_if_stale
from planning.models import Backtest, Forecast
from planning.models import Target as ReportTarget
from planning.scheduling import jobs as scheduling_jobs
from planning.services import decisions, orders
from planning.services.completion import Completion, complete
from planning.trials.services import start_trial
from reliability.models import Assumptions, Target
from reliability.suggestions import freshness as suggestions
from resurs import jobs
from resurs.models import Company, Job
from resurs.services import accounts
from tests.records import WORN, Depot, change, day

TODAY = 900


def furnish(user, worded, monkeypatch):
    """`worded` turns a plain word into a name or a note."""
    monkeypatch.setattr(Company, "today", lambda _company: day(TODAY))
    company = Company.current()
    company.name, company.currency = worded("company"), worded("")[:8]
    company.save()
    accounts.issue_token(user, worded("token"))
    fleet = Depot(
        worded("bus"), required=6, withdrawal_cost_failure=900, withdrawal_cost_planned=300
    )
    change(fleet.type, price=3000, inflation_percent=0)
    engine = change(fleet.engine, name=worded("engine"), assembly=worded("drive"), repair_hours=9)
    wheel = change(fleet.wheel, name=worded("wheel"), assembly=worded("drive"), count=2)
    fleet.component(
        worded("door"), repaired=True
    )  # with no failures, so most of its result is null
    depot = change(models.Depot(name=worded("north")))
    code = change(models.EventCode(code=worded("F"), name=worded("broke"), kind="failure"))
    cause = change(models.CauseCode(code=worded("C"), name=worded("wear")))
    effect = change(
        models.EffectCode(code=worded("E"), name=worded("stop"), service_affecting=True)
    )
    said = {"description": worded("noise"), "notes": worded("note") + "\r\nX-ZQ:1"}
    details = {"code": code, "cause": cause, "effect": effect, "downtime_hours": 8, **said}
    vehicles = [fleet.vehicle(worded(str(at)), depot=depot) for at in range(len(WORN))]
    for vehicle, age in zip(vehicles, WORN, strict=True):
        failure = fleet.log(vehicle, age // 100, None, age, engine, cost=4000, **details)
        fleet.log(vehicle, age // 100 + 9, None, age + 900, wheel, position=1, **details)
        fleet.log(vehicle, TODAY - 5, "reading", 100 * (TODAY - 5))
    for name in ("rust", "rusts", "bolt", "bolts"):
        change(models.CauseCode(code=worded(name)))
    fix, _refused = apply_fix(open_doubts()[:1], "confirm", user)
    first = vehicles[0]
    fleet.log(first, 100, None, **said)  # these wait in review
    fleet.log(first, 200, "reading", 9_000_000, **said)
    fleet.log(first, 300, "failure", 30_000, **said)
    fleet.log(first, 310, "failure", 31_000, wheel, **said)
    voided = records.void_event(fleet.log(first, 50, "other", **said), worded("twice"), user)
    change(Assumptions.of(wheel), depot=depot, cause=cause)
    terms = {engine.pk: {"every_use": 30_000}, wheel.pk: {"every_use": 45_000}}
    jobs.finish_all()
    decision = decisions.adopt(fleet.type, terms, "typed", user, worded("why"))
    trial = start_trial(engine, 36_000, vehicles[-2:], user)
    order, done, dropped = (
        orders.for_due(vehicle, [(engine.pk, 1)], user, worded("job")) for vehicle in vehicles[:3]
    )
    orders.schedule(order, day(TODAY) + timedelta(5), user)
    complete(done, Completion(day(TODAY), 100 * TODAY), user)
    orders.cancel(dropped, worded("sold"), user)
    batch = _upload(user, worded, first)
    study = STUDIES["strategies"]
    inputs = study.from_fleet(study.sources()[0].pk)[0]
    scenario = change(Scenario(name=worded("plan"), study=study.slug, inputs=inputs))
    backtest = Backtest.objects.create(type=fleet.type, fitted_until=day(650))
    add_missing_forecasts()
    for row in (backtest, *Forecast.objects.all()):
        refresh_if_stale(row)
    scheduling_jobs.request_schedule()
    suggestions.refresh_if_stale(Target.COMPONENT)
    jobs.finish_all()
    Job.objects.create(kind="import", subject=987654, requested=1, attempts=9, error=worded("bad"))
    its = SimpleNamespace(
        **{"type": fleet.type, "engine": engine, "wheel": wheel, "depot": depot, "vehicle": first},
        **{"code": code, "cause": cause, "effect": effect, "failure": failure, "voided": voided},
        **{"decision": decision, "order": order, "done": done, "dropped": dropped, "batch": batch},
        **{"scenario": scenario, "backtest": backtest, "feed": calendar.issue(user, depot)},
    )
    # The record whose id goes into the routes that start with each word.
    its.by_section = {
        **dict.fromkeys(["components", "results", "programme"], its.engine),
        **dict.fromkeys(["vehicle-types", "availability", "forecast", "status"], its.type),
        **{"depots": its.depot, "schedule": its.depot, "vehicles": its.vehicle, "users": user},
        **{"event-codes": its.code, "cause-codes": its.cause, "effect-codes": its.effect},
        **{"events": its.failure, "imports": its.batch, "scenarios": its.scenario},
        **{"decisions": its.decision, "work-orders": its.order, "backtests": its.backtest},
        "trials": trial,
        "targets": change(
            ReportTarget(type=fleet.type, depot=depot, figure="availability", value=1)
        ),
        **dict.fromkeys(["review", "log-fixes"], fix),
        "economic-life": its.type,
    }
    return its


def _upload(user, worded, vehicle):
    """A file that is checked, with a good row, a bad one, and a column of its own."""
    rows = [
        ["vehicle", "date", "event", "description", worded("column")],
        [vehicle.number, "2020-03-01", "other", worded("good"), worded("more")],
        [worded("unknown"), worded("date"), worded("code"), worded("bad"), worded("more")],
    ]
    text = "\n".join(",".join('"' + e.replace('"', '""') + '"' for e in row) for row in rows)
    file = File(io.BytesIO(text.encode()), worded("log").replace("/", "") + ".csv")
    batch = services.upload("events", file, Options(), user, False)
    jobs.finish_all()
    return batch
