"""From a log to the economic life, the vehicles past it and the purchases, on pages and in REST."""

import csv
import io
from datetime import date, timedelta

import pytest
from pytest import approx

from fleet.models import Event, EventCode, Vehicle
from fleet.services.changes import mark_changed
from optimization.models import Retirement
from resurs import jobs
from resurs.models import Company
from tests.optimization.examples import calculated
from tests.optimization.test_economic_life import COSTS, RESALE
from tests.records import Depot, change, text_of

LAST_DAY = date(2023, 12, 31)
WORKED = {"price": 300_000, "depreciation_percent": 20, "inflation_percent": 0}


@pytest.fixture(autouse=True)
def today(monkeypatch):
    monkeypatch.setattr(Company, "today", lambda _company: date(2024, 3, 1))


def log(vehicle, day, kind="other", **values):
    """In bulk, as an import writes."""
    code = EventCode.objects.get(code=kind)
    Event.objects.bulk_create([Event(vehicle=vehicle, date=day, code=code, **values)])


def bought_in(depot, year, count=3, logged=range(1900, 2024), **values):
    """Vehicles that run 50,000 km a year and pay COSTS, half in spring and half in autumn."""
    fleet = [depot.vehicle(in_service=date(year, 1, 1), **values) for _ in range(count)]
    code, reading = EventCode.objects.get(code="other"), EventCode.objects.get(code="reading")
    events = []
    for vehicle in fleet:
        for age, cost in enumerate(COSTS[: 2024 - year]):
            if year + age in logged:
                events += [
                    Event(
                        vehicle=vehicle, date=date(year + age, month, 1), code=code, cost=cost / 2
                    )
                    for month in (4, 10)
                ]
                day, odometer = date(year + age, 12, 31), 50_000 * (age + 1)
                events.append(Event(vehicle=vehicle, date=day, code=reading, odometer=odometer))
    Event.objects.bulk_create(events)
    return fleet


def analysed(depot, **figures):
    change(depot.type, **figures)
    mark_changed([depot.type.pk])
    jobs.finish_all()
    result = Retirement.objects.get(pk=depot.type.pk)
    assert not result.error
    return result


def codes(result):
    return {each["code"]: each["count"] for each in result.cautions}


def rest(api):
    return api.get("/api/v1/economic-life/?vehicle_type=bus").json()["results"][0]


@pytest.mark.parametrize(("rate", "age", "cost"), [(None, 12, 47_782.01), (4, 15, 53_271.45)])
def test_a_log_of_the_worked_costs_gives_the_worked_life(depot, api, pages, rate, age, cost):
    bought_in(depot, 2004)
    result = analysed(depot, **WORKED, discount_rate_percent=rate)
    found = rest(api)
    assert (found["best_age"], found["best_age_range"]) == (age, [age, age])
    assert (found["annual_cost"], found["stale"]) == (approx(cost, abs=0.005), False)
    assert [row["cost"] for row in found["by_age"]] == approx(COSTS)
    assert [row["cost"] for row in found["by_use"]] == approx(COSTS)
    answer = f"Replace a vehicle after about {age} years."
    assert answer in text_of(pages.get(result.get_absolute_url()))
    assert answer in text_of(pages.get("/economic-life/"))
    what_if = text_of(pages.get(f"/what-if/economic-life/?from={result.pk}"))
    assert f"Replace the vehicle after {age} years." in what_if


def test_the_vehicles_past_it_and_the_purchases(depot, api, pages):
    old, middle = bought_in(depot, 2008), bought_in(depot, 2015, 2)
    bought_in(depot, 2010, 1, range(2020), retired=date(2019, 12, 31))
    change(middle[1], price=150_000)
    result = analysed(depot, **WORKED)
    own = min(range(1, 17), key=lambda n: (150_000 * (1 - 0.8**n) + sum(COSTS[:n])) / n)
    found = rest(api)
    vehicles = {e["vehicle"]: e for e in found["vehicles"]}
    assert {number: (e["best_age"], e["past"]) for number, e in vehicles.items()} == {
        **{each.number: (12, True) for each in old},
        middle[0].number: (12, False),
        middle[1].number: (own, True),
    }
    assert vehicles[middle[0].number]["next_year_cost"] == approx(COSTS[9] + RESALE[8] - RESALE[9])
    assert vehicles[old[0].number]["next_year_cost"] is None
    expected = dict.fromkeys(range(2024 + own, 2035, own), (1, 150_000))
    expected |= {None: (4, 1_050_000), 2027: (1, 300_000)}
    assert {
        e["year"]: (e["vehicles"], e["cost"]) for e in found["purchases"] if e["cost"]
    } == expected
    assert [e["year"] for e in found["purchases"]] == [None, *range(2024, 2035)]
    assert "4 vehicles are past it." in text_of(pages.get(result.get_absolute_url()))
    file = pages.get(result.get_absolute_url(), {"export": "csv", "table": "purchases"})
    rows = list(csv.DictReader(io.StringIO(file.getvalue().decode("utf-8-sig"))))
    assert (rows[0]["vehicles"], float(rows[0]["cost"])) == ("4", 1_050_000)


def test_a_young_fleet_has_no_economic_life_and_no_purchases(depot, api, pages):
    bought_in(depot, 2016)
    bought_in(depot, 2004, 1)
    page = text_of(pages.get(analysed(depot, **WORKED).get_absolute_url()))
    found = rest(api)
    assert (found["best_age"], found["best_age_range"][1], found["purchases"]) == (None, None, [])
    assert not any(each["past"] for each in found["vehicles"])
    assert "The economic life is not reached in the 8 years of age that the log shows." in page
    assert "Purchases" not in page


def test_with_no_price_the_curve_is_shown_and_the_price_asked_for(depot, pages):
    bought_in(depot, 2016)
    result = analysed(depot)
    assert (result.obstacle, result.yearly_costs) == ("no_price", approx(COSTS[:8]))
    page = text_of(pages.get(result.get_absolute_url()))
    assert "The price of a new vehicle is missing." in page
    assert "Running cost by age" in page
    assert "put in your own: the price" in text_of(pages.get("/what-if/economic-life/"))


def test_a_type_with_no_costs_says_so(depot, pages):
    assert Retirement.objects.get().obstacle == "pending"
    depot.engines_fail_at(40_000, 50_000, 60_000)
    result = analysed(depot)
    assert (result.obstacle, result.by_age) == ("no_costs", [])
    assert "Log or import the cost of repairs" in text_of(pages.get(result.get_absolute_url()))


def test_years_before_the_log_began_are_not_free(depot):
    """Nobody has said when the log starts."""
    for year in (2004, 2010, 2016):
        bought_in(depot, year, logged=range(2016, 2024))
    result = analysed(depot, **WORKED)
    assert result.observed_from == date(2016, 4, 1)
    assert result.yearly_costs == approx(COSTS, rel=0.35)
    assert result.yearly_costs[13:] == approx(COSTS[13:], rel=0.15)
    assert result.life["best_age"] in (11, 12)


def test_years_after_a_vehicle_fell_silent_are_not_free(depot):
    bought_in(depot, 2004)
    bought_in(depot, 2004, 2, logged=range(2012))
    depot.vehicle(in_service=date(2004, 1, 1))
    result = analysed(depot, **WORKED)
    assert (result.yearly_costs, codes(result)) == (approx(COSTS), {"silent": 3})


def test_lost_months_and_a_lone_late_entry_do_not_lower_the_costs(depot):
    fleet = [depot.vehicle(in_service=date(2015, 1, 1)) for _ in range(4)]
    days = (date(2015, 1, 1) + timedelta(number) for number in range(0, 6 * 365, 5))
    kept = [day for day in days if not date(2017, 9, 1) <= day < date(2018, 5, 1)]
    code = EventCode.objects.get(code="other")
    Event.objects.bulk_create(
        Event(vehicle=each, date=day, code=code, cost=100, odometer=100 * (day - kept[0]).days)
        for each in fleet
        for day in kept
    )
    log(fleet[0], date(2021, 11, 1), cost=100)
    result = analysed(depot, inflation_percent=0)
    assert (result.yearly_costs, codes(result)) == (approx([7300] * 6, rel=0.03), {"gaps": 2})
    by_use = [row["cost"] / (row["end"] - row["start"]) for row in result.by_use if row["known"]]
    assert by_use == approx([0.2] * len(by_use), rel=0.06)


def test_vehicles_with_no_date_count_only_by_use(depot, pages):
    fleet = bought_in(depot, 2014, 4)
    change(fleet[0], in_service=None)
    result = analysed(depot, **WORKED)
    assert (result.by_age[0]["vehicles"], result.by_use[0]["vehicles"]) == (3, 4)
    assert codes(result) == {"undated": 1}
    Vehicle.objects.update(in_service=None)
    result = analysed(depot)
    assert (result.obstacle, result.by_age) == ("no_ages", [])
    assert result.by_use[-1]["cumulative_cost"] == approx(sum(COSTS[:10]))
    assert "Running cost by use" in text_of(pages.get(result.get_absolute_url()))


def test_withdrawals_downtime_credits_and_missing_costs_are_counted(depot):
    door, day = depot.component("door"), date(2022, 6, 1)
    first, second, _third = bought_in(depot, 2021)
    log(first, day, "failure", component=door, cost=700, downtime_hours=30)
    log(first, day, "failure", component=depot.engine, downtime_hours=4)  # the planner's 5,000
    log(first, day + timedelta(1), "failure", component=door, downtime_hours=10)  # the usual 700
    log(second, day, "planned", component=depot.wheel)  # four at 100
    log(second, day, cost=-250)
    log(second, day, cost=9999, voided=True)
    work = 700 + 5000 + 700 + 400 - 250
    result = analysed(depot, inflation_percent=0)
    assert result.yearly_costs == approx([COSTS[0], COSTS[1] + work / 3, COSTS[2]])
    assert codes(result) == {"estimated_costs": 3, "free_downtime": 1}
    prices = {"withdrawal_cost_failure": 90, "withdrawal_cost_planned": 20, "downtime_cost": 10}
    result = analysed(depot, **prices)
    assert result.yearly_costs[1] == approx(COSTS[1] + (work + 2 * 90 + 20 + 34 * 10) / 3)


def test_a_repair_with_no_cost_is_not_priced_as_a_replacement(depot):
    vehicle = bought_in(depot, 2021)[0]
    log(vehicle, date(2022, 6, 1), "failure", component=depot.engine, repaired=True, cost=300)
    log(vehicle, date(2023, 6, 1), "failure", component=depot.engine, repaired=True)
    assert analysed(depot, inflation_percent=0).yearly_costs[2] == approx(COSTS[2] + 300 / 3)


def test_the_planners_figures_price_a_log_with_no_costs_from_its_start(depot):
    fleet = bought_in(depot, 2019)
    Event.objects.exclude(cost=None).delete()
    log(fleet[0], date(2022, 6, 1), "failure", component=depot.engine)
    assert analysed(depot, **WORKED).yearly_costs == approx([0, 0, 0, 5000 / 3, 0])


def test_costs_under_one_made_up_date_are_not_put_at_a_wrong_use(depot):
    for vehicle in [depot.vehicle(in_service=None) for _ in range(3)]:
        for odometer in (10_000, 30_000, 60_000):
            log(vehicle, LAST_DAY, odometer=odometer, cost=100)
    result = analysed(depot)
    assert (result.by_use, codes(result)) == ([], {"doubtful_use": 3})
    Event.objects.update(odometer_confirmed=True)
    totals = {row["end"]: row["cumulative_cost"] for row in analysed(depot).by_use}
    assert [totals[use] for use in (5000, 10_000, 30_000, 60_000)] == approx([0, 100, 200, 300])


def test_a_few_costs_do_not_stand_for_many_events(depot):
    vehicle = depot.vehicle()
    for number in range(9):
        depot.log(vehicle, 100 * number, "failure", cost=500 if number % 8 == 0 else None)
    assert analysed(depot, **WORKED).obstacle == "few_costs"


def test_a_stated_rise_in_prices_brings_old_costs_up_to_date(depot):
    bought_in(depot, 2014)
    assert "unknown_rise" in codes(analysed(depot))
    result = analysed(depot, inflation_percent=10)
    expected = [cost * 1.1 ** (9.5 - age) for age, cost in enumerate(COSTS[:10])]
    assert (result.yearly_costs, codes(result)) == (approx(expected, rel=0.002), {})


def test_old_vehicles_that_are_used_less_bring_a_caution(depot):
    bought_in(depot, 2015)
    for event in Event.objects.filter(odometer__gt=300_000):
        change(event, odometer=300_000 + (event.odometer - 300_000) / 2)
    (caution,) = analysed(depot, inflation_percent=0).cautions
    assert (caution["code"], caution["share"]) == ("less_used", approx(0.5, abs=0.01))


def test_the_figures_are_folded_away_until_used_and_checked_everywhere(api, pages):
    depot = Depot()
    vehicle, form = depot.vehicle(), f"/vehicle-types/{depot.type.pk}/edit/"
    assert '<details class="row-form mb-3">' in pages.get(form).text
    route = f"/api/v1/vehicle-types/{depot.type.pk}/"
    assert api.patch(route, {"price": 900, "discount_rate_percent": 4}).status_code == 200
    assert '<details class="row-form mb-3" open>' in pages.get(form).text
    assert "rice of a new vehicle" in text_of(pages.get(f"/vehicle-types/{depot.type.pk}/history/"))
    for bad in ({"price": 0}, {"resale_value": 901}, {"depreciation_percent": 101}):
        assert list(api.patch(route, bad).json()) == list(bad)
    assert api.patch(f"/api/v1/vehicles/{vehicle.pk}/", {"price": 750}).json()["price"] == 750
    sheet = pages.get("/vehicles/?export=csv").getvalue().decode("utf-8-sig")
    assert float(next(csv.DictReader(io.StringIO(sheet)))["price"]) == 750


def test_the_calculators(api):
    given = {"price": 300_000, "yearly_costs": COSTS, "resale_values": RESALE}
    assert calculated(api, "economic-life", given)["best_age"] == 12
    found = calculated(api, "economic-life", given, discount_rate=0.04)
    assert (found["best_age"], found["annual_cost"]) == (15, approx(53_271.45, abs=0.005))
    vehicles = [{"end": 20, "ages": [5, 15], "costs": [cost, 7]} for cost in (1, 2, 3)]
    steps = calculated(api, "cost-curve", {"vehicles": vehicles, "step": 10})["steps"]
    assert [(e["end"], e["cost"], e["cumulative_cost"]) for e in steps] == [(10, 2, 2), (20, 7, 9)]
    for bad in ({"ages": [25, 1]}, {"costs": [1]}, {"entry": 30, "ages": [], "costs": []}):
        answer = api.post("/api/v1/calculators/cost-curve/", {"vehicles": [vehicles[0] | bad]})
        assert (answer.status_code, list(answer.json())) == (400, ["vehicles"])


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"price": "90 000", "yearly_costs": "8 000\r\n11000,5"}, "has not been reached by year 2"),
        ({"yearly_costs": "10\t500\t900", "resale_values": "50;40;30"}, "after 1 year."),
        ({"yearly_costs": "10\n\n30"}, "Year 2: This field is required."),
        ({"yearly_costs": "10\n1,234"}, "Year 2: “1,234” can be read in two ways."),
        ({"yearly_costs": "1\n2", "resale_values": "5"}, "There are 1 values for 2 years."),
    ],
)
def test_the_what_if_page_reads_a_pasted_column(pages, typed, words):
    assert words in text_of(pages.post("/what-if/economic-life/", {"price": "100"} | typed))


def test_machine_h_pasted_as_it_is_gives_a_cost_curve(pages, public_data):
    given = {"log": (public_data / "logs" / "MachineH.txt").read_text(), "unit": "h"}
    page = text_of(pages.post("/what-if/cost-curve/", given))
    assert "By a use of 8,500 h, a vehicle has cost about" in page
    assert "from 23 vehicles" in page
    file = (
        pages.post("/what-if/cost-curve/", given | {"export": "csv"}).getvalue().decode("utf-8-sig")
    )
    rows = (row for row in csv.DictReader(io.StringIO(given["log"]), delimiter="\t"))
    mean = sum(float(row["Cost"]) for row in rows if float(row["Hours"]) <= 2000) / 23
    assert float(list(csv.DictReader(io.StringIO(file)))[3]["cumulative_cost"]) == approx(mean)


@pytest.mark.parametrize(
    ("pasted", "words"),
    [
        ("bus;km;cost\nA;10;1,5\nB;10;1,5\na;0;0\nC;10;1,5", "has cost about 1.5"),
        ('A,10,"1,200.50"\nB,10,1200.5\nC,10,1200.5', "has cost about 1,200"),
        ("A 10 5\nB 10 5", "needs at least three vehicles"),
        ("A 0 5\nB 0 5\nC 0 5", "needs at least three vehicles"),
        ("vehicle,hours,cost", "There are no costs here."),
        ("A,10,5\n\nB,ten,5", "Line 3: “ten” is not a number"),
        ("A,10,5\nB,10", "Line 2: It needs a vehicle, a use and a cost."),
        ("bus,Repair cost,km\nA,10,5", "its use second and the cost third"),
        ("A,-10,5", "Line 1: The use must not be negative"),
    ],
)
def test_a_pasted_log_is_read_or_refused_by_its_line(pages, pasted, words):
    assert words in text_of(pages.post("/what-if/cost-curve/", {"log": pasted}))
