"""A cost in parts, credits, service delay and the order number, wherever an event is saved."""

from decimal import Decimal

import pytest

from fleet.importer.errors import Refused
from fleet.models import Event
from fleet.selectors.observation import read_type
from optimization.advice.costs import costs_of
from tests.records import text_of
from tests.sheets import load, logged

EVENT = {"vehicle": "101", "date": "2020-06-03", "event": "failure"}
COSTS = "cost", "cost_parts", "cost_labour", "cost_outside"


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


def sheet(headings, *rows):
    lines = (f"101,2020-06-{at:02},failure,{row}\n" for at, row in enumerate(rows, 1))
    return f"vehicle,date,event,{headings}\n{''.join(lines)}"


@pytest.mark.parametrize(
    ("given", "total"),
    [
        ((None, 10, 20, 5), 35),
        ((None, None, 20, None), 20),
        ((None, -30, 20, None), -10),
        ((35, 10, 20, 5), 35),
        ((35.01, 10, 20, 5), Decimal("35.01")),
        ((50, 10, 20, None), 50),
        ((-50, None, None, None), -50),
        ((50, 10, 20, 5), 50),
        ((34, 10, 20, 5), None),
        ((25, 10, 20, None), None),
        ((-25, 10, None, None), -25),
        ((-25, -30, None, None), None),
        ((None, 900_000_000_000, 900_000_000_000, None), None),
    ],
)
def test_rest_its_batches_and_imports_hold_one_rule_for_a_total(api, given, total):
    values = EVENT | dict(zip(COSTS, given, strict=True))
    answers = api.post("/api/v1/events/", values), api.post("/api/v1/events/batch/", [values])
    content = sheet(",".join(COSTS), ",".join("" if e is None else str(e) for e in given))
    if total is None:
        assert [each.status_code for each in answers] == [400, 400]
        assert list(answers[0].json()) == ["cost"]
        with pytest.raises(Refused, match="row 2, column cost"):
            load(content)
    else:
        load(content)
    assert logged("cost") == ([] if total is None else [total] * 3)


def test_a_total_that_was_the_sum_follows_a_corrected_part(api, pages):
    pk = api.post("/api/v1/events/", EVENT | {"cost_parts": 10, "cost_labour": 20}).json()["id"]
    assert api.patch(f"/api/v1/events/{pk}/", {"cost_labour": 5}).json()["cost"] == 15
    typed = {"vehicle": "101", "date": "2020-06-03", "code": Event.objects.get().code_id}
    typed |= {"cost": "15", "cost_parts": "10", "cost_labour": "7,5", "repaired": "true"}
    pages.post(f"/events/{pk}/edit/", typed | {"reference": "WO-7", "delay_minutes": "12"})
    assert logged("cost", "repaired", "delay_minutes") == [(Decimal("17.5"), True, 12)]
    page = text_of(pages.get(f"/events/{pk}/"))
    assert "Order number WO-7" in page
    assert "Cost of labour 7.5" in page
    assert api.patch(f"/api/v1/events/{pk}/", {"cost": 12}).status_code == 400


def test_the_form_for_a_new_event_has_none_of_the_further_fields(pages):
    assert "cost_parts" not in pages.get("/events/new/").text


def test_an_export_of_the_further_columns_imports_unchanged(api, pages):
    extras = {"cost_parts": -4, "delay_minutes": 9.5, "repaired": False, "reference": "007"}
    api.post("/api/v1/events/", EVENT | extras)
    export = pages.get("/events/?export=csv").getvalue()
    assert load(export).unchanged == 1
    load(export.replace(b"2020-06-03", b"2020-07-03").replace(b"007", b"008"))
    assert logged(*extras)[1] == (-4, 9.5, False, "008")


@pytest.mark.parametrize(
    "headings",
    [
        "Parts cost,Labor cost,Contractor cost,Total cost",
        "PARTS_COST,LABOR_COST,COMML_COST,TOTAL_COST",
        "Parts $,Labor $,Sublet $,WO total cost",
        "Parts,Labour,Outside,Total",
        "Material amount,Labour charges,Vendor total,Tyre cost",
    ],
)
def test_the_parts_of_a_cost_are_guessed_from_their_headings(headings):
    load(sheet(headings, f"10,20,5,{1 if 'Tyre' in headings else 35}"), guess=True)
    assert logged(*COSTS, "labour_hours", "component") == [(35, 10, 20, 5, None, None)]


def test_a_delay_is_no_downtime_and_an_odd_one_loses_no_event(api):
    load(sheet("How long delayed", "20 mins", "1 hour", "16-30 Min", "-3"), guess=True)
    assert logged("delay_minutes", "downtime_hours", "notes") == [
        (20, None, ""),
        (60, None, ""),
        (None, None, "How long delayed: 16-30 Min"),
        (None, None, "How long delayed: -3"),
    ]
    with pytest.raises(Refused, match="cannot be negative"):
        load(sheet("delay_minutes", "-3"))


def test_headings_that_are_merely_like_the_further_columns_are_passed_over():
    load(sheet("Repaired by,Reference price list,Delay reason,Repaired", "Ann,7,ice,2020-07-01"))
    assert logged("repaired", "reference", "notes") == [(None, "", "Repaired: 2020-07-01")]


def test_a_credit_lowers_sums_but_not_the_price_of_a_job(depot, bus, api, pages):
    pump = depot.component("pump")
    for at, cost in enumerate([100, 300, -500], 1):
        depot.log(bus, at, "failure", 1000 * at, pump, cost=cost)
    failure, _planned = costs_of(read_type(bus.type), pump)
    assert (failure.amount - float(bus.type.withdrawal_cost_failure), failure.events) == (200, 2)
    found = api.get("/api/v1/indicators/?date_from=2000-01-01").json()
    assert [each["cost"] for each in found["components"]] == [-100]
    assert "pump" in text_of(pages.get("/indicators/?date_from=2000-01-01&measure=cost"))


@pytest.mark.parametrize("code", ["failure", "planned"])
def test_a_credit_is_no_failure_and_no_renewal(depot, bus, api, code):
    pump = depot.component("pump")
    for day, cost in enumerate([100, None, 0, -30], 1):
        given = {"date": f"2020-06-0{day}", "event": code, "component": "pump", "cost": cost}
        assert api.post("/api/v1/events/", EVENT | given).status_code == 201
    (seen,) = read_type(bus.type).as_logged
    assert [each.cost for each in seen.renewals[pump.pk]] == [100, None, 0]
    assert [each.kind for each in Event.objects.order_by("id")] == [code] * 3 + ["other"]
    for kind, costs in (code, [0, None, 100]), ("other", [-30]):
        assert [
            e["cost"] for e in api.get(f"/api/v1/events/?kind={kind}").json()["results"]
        ] == costs
    found = api.get("/api/v1/indicators/?date_from=2000-01-01").json()["components"]
    assert [(e["failures"], e["cost"]) for e in found] == [(3, 70)] * (code == "failure")


def test_a_credit_is_read_as_accounts_write_it():
    load(sheet("cost", "-5.50", "($5.50)", "5.50-", "$5.50 CR", "5.-"))
    assert logged("cost") == [-5.5] * 4 + [5]
