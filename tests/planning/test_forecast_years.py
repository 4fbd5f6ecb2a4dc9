"""The forecast's totals for the company's years. Vehicles run 100 km a day from 2020-01-01."""

import io
from datetime import date

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook
from scipy import stats

from fleet.models import Event, EventCode
from planning.forecasting import text
from planning.forecasting.jobs import compute_forecast
from planning.forecasting.outlook import of_fleet
from planning.models import Forecast
from resurs import jobs
from resurs.models import Company
from tests.planning.test_forecast import forecast, part, plan, supply
from tests.records import Depot, change, day, text_of

JULY = 547  # the first of July 2021


def exact(amount):
    return (amount,) * 3


def fleet(depot, count, **engines_life):
    supply(depot.engine, **engines_life)
    supply(depot.wheel)
    vehicles = [depot.vehicle() for _ in range(count)]
    for vehicle in vehicles:
        depot.log(vehicle, 10, "reading", 1000)
        depot.log(vehicle, JULY, "reading", 100 * JULY)
    return vehicles


def test_a_years_range_is_that_of_its_total_and_not_the_sum_of_its_months(depot):
    buses = fleet(depot, 20, family="exponential", scale=10_000)
    depot.log(buses[0], 365, "failure", 36_500, depot.engine)  # on the last day of 2020
    for bus in buses[:3]:
        depot.log(bus, 366, "failure", 36_600, depot.engine, cost=700)
    outlook = forecast(depot, today=JULY)
    this, following, third = outlook.years
    assert [this.name, following.name, third.date_to] == ["2021", "2022", date(2023, 12, 31)]
    assert (this.so_far["failures"], this.so_far["cost"]) == (exact(3), exact(2100))
    for year, days, past in (this, 184, 3), (following, 365, 0):
        count = stats.poisson(20 * days * 100 / 10_000)
        wanted = [past + each for each in (count.mean(), *count.ppf([0.05, 0.95]))]
        assert year.total["failures"] == approx(wanted, abs=1.5)
    added = sum(month["failures"].upper for month in outlook.by_month[:6])
    assert this.to_come["failures"].upper < added - 10


def test_a_credit_lowers_the_years_cost_and_is_no_failure(depot):
    (bus,) = fleet(depot, 1)
    depot.log(bus, 400, "failure", 40_000, depot.engine, cost=700)
    depot.log(bus, 420, "failure", 42_000, depot.engine, cost=-200)
    so_far = forecast(depot, today=JULY).years[0].so_far
    assert (so_far["failures"], so_far["cost"]) == (exact(1), exact(500))


def test_the_backlog_is_apart_from_the_years_own_work(depot):
    change(depot.type, withdrawal_cost_planned=50)
    _late, prompt = fleet(depot, 2)
    plan(depot.engine, every_use=30_000)
    plan(depot.wheel, "3.8", every_use=50_000, since=day(0))
    depot.log(prompt, 400, "planned", 40_000, depot.engine)  # with no cost; next due in December
    depot.log(prompt, 500, "planned", 50_000, depot.wheel, cost=360)
    outlook = forecast(depot, today=JULY)
    year = outlook.years[0]
    found = {name: getattr(year, name) for name in ("so_far", "to_come", "backlog", "total")}
    assert {name: (e["planned"].mean, e["cost"].mean) for name, e in found.items()} == {
        "so_far": (5, 1050 + 410),
        "to_come": (1, 1050),
        "backlog": (5, 1050 + 450),
        "total": (6, 2510),
    }
    assert year.total_with_backlog["cost"] == exact(4010)
    assert year.events_at_usual_cost == 1
    assert part(outlook, "wheel").years[0].backlog["parts"] == exact(4)
    assert outlook.years[1].backlog["planned"] == exact(0)


def test_what_the_log_lacks_of_the_year_is_marked_and_never_zero(depot):
    bus = fleet(depot, 1)[0]
    depot.log(bus, 400, "failure", 40_000)
    year = forecast(depot, today=JULY).years[0]
    assert year.so_far["failures"] == exact(1)
    assert year.so_far["cost"] is year.total["cost"] is None
    assert "failures" in year.incomplete  # more that name no component will come


def test_a_log_that_begins_within_the_year_does_not_pass_for_the_whole_of_it(depot):
    supply(depot.engine)
    supply(depot.wheel)
    bus = depot.vehicle()
    depot.log(bus, 480, "failure", 48_000, depot.engine, cost=10)
    depot.log(bus, JULY, "reading", 100 * JULY)
    this, following, _third = forecast(depot, today=JULY).years
    assert "cost" in this.incomplete
    assert "cost" not in following.incomplete


@pytest.fixture
def two_types(depot, on_day):
    on_day(JULY)
    for each in depot, Depot("Tram"):
        bus = fleet(each, 10, family="exponential", scale=10_000)[0]
        each.log(bus, 400, "failure", 40_000, each.engine, cost=1234)  # in February
        each.log(bus, 500, "failure", 50_000, each.engine, cost=100)


def settled(client, address, **query):
    client.get(address, query)
    jobs.finish_all()
    return client.get(address, query)


def test_the_company_sets_its_year_and_the_fleets_total_follows(two_types, api, pages_as):
    year = settled(api, "/api/v1/forecast/total/").json()["forecast"]["years"][0]
    assert (year["year"], year["so_far"]["cost"]["mean"]) == ("2021", 2668)
    pages_as("admin").post("/company/", {"time_zone": "UTC", "year_starts": 4})
    assert Company.current().year_starts == 4
    assert api.get("/api/v1/forecast/total/").json()["stale"]
    year = settled(api, "/api/v1/forecast/total/").json()["forecast"]["years"][0]
    assert [year[e] for e in ("year", "date_from", "date_to")] == [
        "2021/22",
        "2021-04-01",
        "2022-03-31",
    ]
    assert year["so_far"]["cost"]["mean"] == 200
    count = stats.poisson(20 * 274 * 100 / 10_000)
    wanted = [2 + each for each in (count.mean(), *count.ppf([0.05, 0.95]))]
    assert list(year["total"]["failures"].values()) == approx(wanted, abs=1.5)


def test_the_page_and_its_export_show_the_year(two_types, pages):
    words = text_of(settled(pages, "/forecast/"))
    assert "The year 2021, from 2021-01-01 to 2021-12-31" in words
    assert "Already in the log 4 0 4" in words
    assert "Still to come, from 2021-07-01" in words
    later = text_of(pages.get("/forecast/", {"year": 2022}))
    assert "Total for 2022" in later
    assert "Already in the log" not in later
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(pages.get("/forecast/?export=xlsx").getvalue())
    )
    headings, first, *_rest = book.get_sheet_by_name("years").to_python()
    row = dict(zip(headings, first, strict=True))
    assert (row["year"], row["part"], row["cost.mean"]) == ("2021", "so_far", 2668)


def test_the_headline_says_when_most_failures_are_outside_the_forecast(depot):
    buses = fleet(depot, 2, family="exponential", scale=10_000)
    for at in range(40):
        days = JULY - 5 * at
        depot.log(buses[at % 2], days, "failure", 100 * days, None if at % 4 else depot.engine)
    outlook = forecast(depot, today=JULY)
    assert "cost" in outlook.incomplete
    said = text.headline(outlook, "")
    assert "of the parts that can be forecast" in said
    assert "30 of the last year's 40" in said
    row = Forecast(type=depot.type, computed_at=True, **compute_forecast(depot.type, day(JULY)))
    assert text.headline(of_fleet([row], 12)[0], "") == said
    assert "leaves out" not in text.headline(part(outlook, "engine"), "")
    total = text.year_table(outlook.years[1], "")[0][1][0]
    assert (total.amount[:8], total.range) == ("at least", "")


@pytest.mark.parametrize(("silent", "missed"), [(2, 0), (24, 24)])
def test_a_year_is_only_a_floor_while_its_latest_days_are_not_logged(depot, silent, missed):
    bus = fleet(depot, 1, family="exponential", scale=10_000)[0]
    code = EventCode.objects.get(code="failure")
    Event.objects.bulk_create(
        Event(vehicle=bus, date=day(at), code=code, odometer=100 * at, component=depot.engine)
        for at in range(11, JULY + 1)
    )
    outlook = forecast(depot, today=JULY + 1 + silent)
    this, following, _third = outlook.years
    assert (this.failures_not_logged, following.at_least) == (missed, [])
    total = dict(text.year_table(this, ""))["Total for 2021"][0]
    assert total.amount.startswith("at least") == (not total.range) == bool(missed)
    assert ("about 24" in " ".join(text.year_cautions(outlook, this))) == bool(missed)
