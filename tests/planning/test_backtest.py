from datetime import date

import pytest
from django.core.management import call_command
from pytest import approx

from fleet.models import Event, VehicleType
from fleet.services.records import save_record
from planning.forecasting.backtest_report import BacktestReport
from planning.forecasting.backtesting import compare, programme_on
from planning.forecasting.jobs import ask_for_demo
from planning.models import Backtest, Decision, Forecast, Task
from reliability.models import Assumptions
from resurs import jobs
from resurs.models import Job
from tests.downloads import workbook
from tests.records import WORN, change, day, text_of

CUT, END = 800, 1200
ASKED = {"vehicle_type": "bus", "fitted_until": str(day(CUT))}


@pytest.fixture
def fleet(depot):
    """Eight engines fail before the cut, and five of their successors after it."""
    depot.vehicles = [event.vehicle for event in depot.engines_fail_at(*WORN)]
    for vehicle in depot.vehicles:
        for days in CUT, END:
            depot.log(vehicle, days, "reading", 100 * days)
    for vehicle, days in zip(depot.vehicles, (CUT + 1, 1000, 1050, 1100, END), strict=False):
        depot.log(vehicle, days, "failure", 100 * days, depot.engine)
    return depot


def trial(depot, until=None):
    kind = VehicleType.objects.get(pk=depot.type.pk)
    return BacktestReport(Backtest(type=kind, result=compare(kind, day(CUT), until)))


def decide(component, days, before, after):
    def terms(every):
        return {"strategy": "3.1", "every_use": every, "every_days": None, "legal": False}

    changes = [{"component_id": component.pk, "before": terms(before), "after": terms(after)}]
    Decision.objects.create(type=component.type, date=day(days), source="typed", changes=changes)
    task = Task.objects.filter(component=component).first() or Task(component=component)
    change(task, every_use=after, since=day(days))


def test_it_sets_the_forecast_beside_what_happened_and_a_constant_rate(fleet):
    found = trial(fleet)
    engine, wheel = found.components
    assert (engine["fitted_failures"], engine["actual_failures"]) == (8, 5)
    assert engine["constant_rate"].mean == approx(8 * (END - CUT) / CUT, rel=0.05)
    assert (engine["outcome"], wheel["outcome"], wheel["failures"]) == ("within", None, None)
    assert found.use_share == approx(1)
    assert trial(fleet, day(1050)).total["actual_failures"] == 3


def test_nothing_after_the_day_reaches_the_forecast(fleet):
    def forecasts():
        rows = trial(fleet).running
        return [(row["failures"], row["planned"], row["constant_rate"]) for row in rows]

    before = forecasts()
    for event in Event.objects.filter(date__gt=day(CUT), code__code="failure"):
        change(event, voided=True, void_reason="test")
    fleet.log(fleet.vehicles[0], 900, "planned", 95_000, fleet.wheel)
    fleet.log(fleet.vehicles[1], END, "reading", 140_000)
    change(Event.objects.get(vehicle=fleet.vehicles[7], date=day(END)), date=day(900), odometer=9e4)
    change(fleet.vehicles[7], retired=day(900))
    fleet.log(fleet.vehicle("new", day(850)), 900, "failure", 5000, fleet.engine)
    decide(fleet.engine, 900, None, 30_000)
    hindsight = {"distribution": {"family": "exponential", "scale": 10}}
    save_record(Assumptions(component=fleet.wheel, **hindsight), None)
    save_record(Assumptions(component=fleet.engine, date_from=day(900)), None)
    assert forecasts() == before
    found = trial(fleet)
    assert [(e["actual_failures"], e["actual_planned"]) for e in found.components] == [
        (0, 0),
        (0, 4),
    ]
    named = {note.code: note.names for note in found.notes}
    assert [named[e] for e in ("joined", "retired", "programme_changed")] == [
        ["new"],
        ["108"],
        ["engine"],
    ]


def test_the_programme_is_the_one_of_that_day(depot):
    change(depot.engine, current_interval=90_000)
    decide(depot.engine, 100, 90_000, 50_000)
    decide(depot.engine, 200, 50_000, 30_000)
    tasks = [programme_on(depot.type, day(days))[0][0] for days in (99, 100, 200)]
    assert [(each.every_use, each.since) for each in tasks] == [
        (90_000, None),
        (50_000, day(100)),
        (30_000, day(200)),
    ]


def test_a_planner_runs_one_and_it_follows_corrections(fleet, pages, pages_as):
    form = {"type": fleet.type.pk, "fitted_until": day(CUT)}
    assert pages_as("operator").post("/backtests/new/", form).status_code == 403
    late = form | {"fitted_until": day(END)}
    assert "Choose a day from" in text_of(pages.post("/backtests/new/", late))
    address = pages.post("/backtests/new/", form).url
    assert pages.post("/backtests/new/", form).url == address
    assert "being worked out" in text_of(pages.get(address))
    jobs.finish_all("backtest")
    assert "The forecast held" in text_of(pages.get(address))
    sheets = workbook(pages.get(f"{address}?export=xlsx"))
    assert [row["actual_failures"] for row in sheets["components"]] == [5, 0]

    for vehicle in fleet.vehicles:
        fleet.log(vehicle, 1150, "failure", 115_000, fleet.engine)
    assert "out of date" in text_of(pages.get("/backtests/"))
    assert "out of date" in text_of(pages.get(address))
    jobs.finish_all("backtest")
    assert "The forecast was too low" in text_of(pages.get(address))
    pages.post(f"{address}delete/")
    assert not Backtest.objects.exists() and not Job.objects.filter(kind="backtest").exists()


def test_over_rest(fleet, api, api_as):
    assert api_as("viewer").post("/api/v1/backtests/", ASKED).status_code == 403
    made = api.post("/api/v1/backtests/", ASKED)
    assert (made.status_code, made.json()["stale"], made.json()["result"]) == (201, True, None)
    jobs.finish_all("backtest")
    (row,) = api.get("/api/v1/backtests/?vehicle_type=Bus").json()["results"]
    assert (row["stale"], row["result"]["total"]["actual_failures"]) == (False, 5)
    address = f"/api/v1/backtests/{row['id']}/"
    assert api.get(address).json() == row
    assert (api.delete(address).status_code, api.get(address).status_code) == (204, 404)


@pytest.mark.parametrize(
    "bad",
    [
        {"vehicle_type": "boat"},
        {"fitted_until": "0001-01-01"},
        {"fitted_until": "9999-12-31"},
        {"compared_until": str(day(CUT))},
        {"compared_until": str(day(END + 1))},
        {"until": "2020-01-01"},
    ],
)
def test_bad_requests_name_the_field(fleet, api, bad):
    response = api.post("/api/v1/backtests/", ASKED | bad)
    assert (response.status_code, list(response.json())) == (400, list(bad))


@pytest.mark.parametrize(("days", "text"), [(420, "No component could"), (END, "nothing after")])
def test_one_with_nothing_to_compare_says_so(fleet, pages, days, text):
    address = Backtest.objects.create(type=fleet.type, fitted_until=day(days)).get_absolute_url()
    pages.get(address)
    jobs.finish_all("backtest")
    assert text in text_of(pages.get(address))
    assert text_of(pages.get("/backtests/"))


def test_the_demo_asks_for_every_forecast_and_one_backtest(fleet):
    ask_for_demo()
    ask_for_demo()
    for kind in "forecast", "backtest":
        jobs.finish_all(kind)
    assert Forecast.objects.get().computed_at and Backtest.objects.get().result


def test_madison_comes_out_as_the_docs_say(db, public_data):
    """John Rust's buses, with every replacement entered as a failure."""
    for sheet in "vehicles", "components", "events":
        call_command("import_sheet", sheet, public_data / "madison" / f"{sheet}.csv")
    kind = VehicleType.objects.get(name="GMC A5308 1975")
    result = compare(kind, date(1981, 12, 31), date(1985, 5, 31))
    total = BacktestReport(Backtest(type=kind, result=result)).total
    assert total["actual_failures"] == 16
    assert total["failures"] == approx((17.6, 11, 24), abs=1)
    assert total["constant_rate"].mean == approx(6.8, rel=0.05)


def test_its_failures_lead_to_those_that_were_counted(fleet, pages):
    newcomer = fleet.vehicle(in_service=day(CUT + 10))
    fleet.log(newcomer, 1000, "failure", 19_000, fleet.engine)
    backtest = Backtest.objects.create(type=fleet.type, fitted_until=day(CUT))
    pages.get(backtest.get_absolute_url())
    jobs.finish_all()
    page = pages.get(backtest.get_absolute_url())
    address = f"/backtests/{backtest.pk}/failures/?component=engine"
    assert f'{address}">5</a>' in page.text
    assert len(pages.get(address).context["rows"]) == 5
