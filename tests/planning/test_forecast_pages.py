"""The forecast's pages, routes and files, and how it follows changes."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest
from pytest import approx
from scipy import stats

from fleet.models import VehicleType
from fleet.services.records import save_record
from planning.forecasting import jobs as work
from planning.models import Forecast
from reliability.models import Assumptions
from resurs import jobs
from resurs.models import Company, Job
from tests.downloads import csv_rows, workbook
from tests.records import START, Depot, change, text_of

TODAY = START + timedelta(366)
PAGES = "/forecast/", "/forecast/stock/", "/backtests/"


def stocked(name, last_day=366):
    """Ten vehicles whose engines fail once in ten days between them. Wheels have no model."""
    depot = Depot(name)
    law = {"family": "exponential", "scale": 10_000}
    change(depot.engine, family="exponential")  # or the log's lack of failures would outweigh it
    save_record(Assumptions(component=depot.engine, distribution=law), None)
    depot.vehicles = [depot.vehicle() for _ in range(10)]
    for vehicle in depot.vehicles:
        depot.log(vehicle, last_day, "reading", 100 * last_day)
    return depot


@pytest.fixture
def bus(db, monkeypatch):
    monkeypatch.setattr(Company, "today", lambda _self: TODAY)
    return stocked("Bus")


def fresh(client, address):
    client.get(address)
    jobs.finish_all("forecast")
    return client.get(address)


def asked():
    return sum(Job.objects.filter(kind="forecast").values_list("requested", flat=True))


def test_it_is_computed_only_when_a_stale_one_is_asked_for(bus, api, monkeypatch):
    def row():
        return api.get("/api/v1/forecast/").json()["results"][0]

    assert asked() == 0
    assert (row()["stale"], row()["forecast"], asked()) == (True, None, 1)
    jobs.finish_all("forecast")
    assert (row()["stale"], asked()) == (False, 1)
    bus.log(bus.vehicles[0], 366, "inspection")
    assert asked() == 1
    assert (row()["stale"], bool(row()["forecast"]), asked()) == (True, True, 2)
    jobs.finish_all("forecast")
    monkeypatch.setattr(Company, "today", lambda _self: TODAY + timedelta(1))
    assert row()["stale"]


def test_a_change_during_the_job_leaves_it_stale(bus, api):
    store = work.run_forecast_job(bus.type.pk)
    change(bus.engine, cost_failure=1)
    store()
    assert api.get("/api/v1/forecast/").json()["results"][0]["stale"]


def test_a_failed_job_is_shown_and_tried_again_only_after_a_change(bus, pages, monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(work, "compute_forecast", lambda *_: 1 / 0)
        assert "ZeroDivisionError" in text_of(fresh(pages, "/forecast/"))
    assert asked() == 1
    change(bus.engine, cost_failure=1)
    assert "Expect about" in text_of(fresh(pages, "/forecast/"))


def test_a_page_says_that_it_waits_and_then_renews_itself(bus, pages):
    waiting = pages.get("/forecast/")
    assert "being worked out" in text_of(waiting)
    assert pages.get("/forecast/?export=csv").status_code == 503
    poll = f"/forecast/?seen={waiting.context['state'].mark}"
    assert "HX-Trigger" not in pages.get(poll).headers
    jobs.finish_all("forecast")
    assert "results-changed" in pages.get(poll).headers["HX-Trigger"]


def test_pages_answer_first_and_name_what_is_left_out(bus, pages_as):
    viewer, own = pages_as("viewer"), f"/forecast/{bus.type.pk}/"
    for address in "/forecast/", own, f"{own}?months=12&measure=labour_hours":
        text = text_of(fresh(viewer, address))
        assert "failures by 2021-12-31, of the parts that can be forecast" in text
        assert "under 5 to go by: wheel" in text
    engine = text_of(viewer.get(f"{own}{bus.engine.pk}/?months=36"))
    assert re.search("Expect about (109|110) failures by 2023-12-31.", engine)  # of 109.5
    assert "wheel" not in engine
    assert "Failures cannot be forecast yet" in text_of(viewer.get(f"{own}{bus.wheel.pk}/"))
    assert viewer.get(f"{own}?months=37").status_code == 400
    assert viewer.get(f"{own}999/").status_code == viewer.get("/forecast/999/").status_code == 404


def test_empty_installations_and_types_say_what_is_missing(db, pages):
    for address in PAGES:
        assert text_of(pages.get(address))
    kind = save_record(VehicleType(name="Tram"), None)
    assert "has no components" in text_of(fresh(pages, "/forecast/"))
    store = work.run_forecast_job(kind.pk)
    kind.delete()
    store()
    assert not Forecast.objects.exists()


def test_the_fleets_range_comes_from_summed_paths_of_types_that_start_together(bus, api, pages):
    stocked("Tram"), stocked("Old", last_day=100)
    answer = fresh(api, "/api/v1/forecast/total/").json()
    failures = answer["forecast"]["total"]["failures"]
    assert list(failures.values()) == approx([73, *stats.poisson(73).ppf([0.05, 0.95])], abs=1.5)
    assert answer["left_out"] == ["Old"]
    assert "Old : its forecast starts on another day" in text_of(pages.get("/forecast/"))


def test_rest_and_the_files_give_the_same_figures(bus, api, pages):
    (row,) = fresh(api, "/api/v1/forecast/?vehicle_type=bus&months=24").json()["results"]
    engine, wheel = row["forecast"]["components"]
    assert (len(engine["by_month"]), wheel["total"]["failures"]) == (24, None)
    assert engine["total"]["cost"]["upper"] == 5000 * engine["total"]["failures"]["upper"]
    sheets = workbook(pages.get("/forecast/?months=24&export=xlsx"))
    totals = {(e["vehicle_type"], e["component"]): e for e in sheets["total"]}
    assert list(totals) == [("", ""), ("Bus", ""), ("Bus", "engine"), ("Bus", "wheel")]
    assert totals["Bus", "engine"]["cost.mean"] == engine["total"]["cost"]["mean"]
    assert totals["Bus", "wheel"]["failures.mean"] == ""
    assert "too_few" in [each["code"] for each in sheets["notes"]]
    months = csv_rows(
        pages.get(f"/forecast/{bus.type.pk}/{bus.engine.pk}/?export=csv&table=by_month")
    )
    assert [e["date_from"] for e in months[:2]] == ["2021-01-01", "2021-02-01"]


def test_stock_at_any_lead_time_and_level_needs_no_new_job(bus, api, pages):
    fresh(api, "/api/v1/forecast/stock/")
    for weeks, level in (4, 0.9), (20, 0.97), (52, 0.5):
        query = f"lead_weeks={weeks}&service_level={level}&component=Engine"
        (row,) = api.get(f"/api/v1/forecast/stock/?{query}").json()["results"]
        (engine,) = row["components"]
        assert engine["stock"] == approx(stats.poisson(0.7 * weeks).ppf(level), abs=1)
    assert asked() == 1
    assert "wheel not known" in text_of(pages.get("/forecast/stock/"))
    rows = csv_rows(
        pages.get("/forecast/stock/?lead_weeks=4&service_percent=90&export=csv&table=stock")
    )
    assert [(e["stock"], e["service_level"]) for e in rows] == [("5", "0.9"), ("", "0.9")]
    assert "less than or equal to 99" in text_of(pages.get("/forecast/stock/?service_percent=100"))


def test_a_remembered_stock_follows_a_new_forecast(bus, api):
    def stock():
        query = "lead_weeks=52&service_level=0.5&component=Engine"
        (row,) = fresh(api, f"/api/v1/forecast/stock/?{query}").json()["results"]
        return row["components"][0]["stock"]

    assert stock() == stock() == approx(stats.poisson(36.4).median(), abs=1)
    law = {"family": "exponential", "scale": 5000}
    change(Assumptions.objects.get(component=bus.engine), distribution=law)
    assert stock() == approx(stats.poisson(72.8).median(), abs=1)


@pytest.mark.parametrize(
    "query",
    [
        "?months=11",
        "?month=12",
        "total/?months=many",
        "stock/?lead_weeks=53",
        "stock/?service_level=95",
        "stock/?service_level=nan",
    ],
)
def test_bad_questions_name_the_field(db, api, query):
    response = api.get(f"/api/v1/forecast/{query}")
    field = query.split("?")[1].split("=")[0]
    assert (response.status_code, list(response.json())) == (400, [field])


def test_rounded_rows_add_up_to_their_total(bus, pages):
    for name, scale in ("pump", 777), ("horn", 3_333), ("lamp", 400_000), ("belt", 1e9):
        part = bus.component(name, cost_failure=1234, cost_planned=99, family="exponential")
        law = {"family": "exponential", "scale": scale}
        save_record(Assumptions(component=part, distribution=law), None)
    change(bus.wheel, current_interval=7_000)
    stocked("Tram")

    def amount(cell):
        return Decimal(cell.amount.replace(",", "")) if cell.amount[0].isdigit() else 0

    for address in "/forecast/", f"/forecast/{bus.type.pk}/", f"/forecast/{bus.type.pk}/?months=36":
        shown = fresh(pages, address).context
        for rows in shown["parts"], shown["by_month"]:
            columns = zip(*(map(amount, cells) for _row, cells in rows), strict=True)
            assert list(map(sum, columns)) == list(map(amount, shown["total"]))
        for part, cells in shown["parts"]:
            total = shown["outlook"].total["cost"].mean
            assert float(amount(cells[-1])) == approx(
                (part.total["cost"] or [0])[0], abs=0.011 * total
            )


def test_stock_covers_the_planned_renewals_where_failures_are_not_known(bus, api, pages):
    change(bus.wheel, current_interval=37_000)
    found = fresh(api, "/api/v1/forecast/stock/?component=wheel").json()["results"][0]
    assert (found["components"][0]["stock"], found["components"][0]["planned_stock"]) == (None, 40)
    assert "at least 40 for planned renewals" in text_of(pages.get("/forecast/stock/"))
