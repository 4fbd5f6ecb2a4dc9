"""A part with few failures borrows from the part of that name on other types."""

import numpy as np
import pytest
from pytest import approx

from fleet.models import VehicleType
from fleet.services.records import void_event
from planning.forecasting.backtesting import compare
from resurs.models import Job
from tests.records import WORN, Depot, change, day, text_of


def lender(name="Tram", scale=60_000, **values):
    other, rng = Depot(name, **values), np.random.default_rng(1)
    other.fleet = other.drive(other.engine, lambda *_: scale * rng.weibull(5), 9, 4 * scale)
    return other


@pytest.fixture
def borrower(depot):
    depot.engines_fail_at(*WORN[2:5])
    return depot


def test_it_gets_advice_and_its_page_says_from_where(borrower, pages, api):
    assert borrower.advice().status == "not_enough_data"
    theirs = lender().advice()
    assert borrower.advice().interval == approx(theirs.interval, rel=0.15)
    page = text_of(pages.get(borrower.engine.get_absolute_url()))
    assert f"borrows from the same part on Tram ({theirs.analysis.failures} failures)" in page
    found = api.get("/api/v1/results/?vehicle_type=Bus&component=engine").json()["results"][0]
    assert (found["failures"], found["borrowed_from"][0]["vehicle_type"]) == (3, "Tram")
    assert not Job.objects.behind().exists()


@pytest.mark.parametrize("unlike", [{"scale": 2_000}, {"unit": "mi"}])
def test_nothing_is_borrowed_from_a_part_that_is_not_like_it(borrower, unlike):
    lender(**unlike)
    assert borrower.advice().status == "not_enough_data"


def test_a_set_family_borrows_nothing(borrower):
    lender()
    change(borrower.engine, family="weibull")
    assert (borrower.advice().status, borrower.advice().analysis.borrowed_from) == (
        "not_enough_data",
        [],
    )


def test_it_follows_the_lenders_log(borrower, account):
    other = lender()
    before = borrower.advice().analysis.borrowed_from[0]["failures"]
    failure = other.fleet[0].events.filter(code__kind="failure").latest("date")
    void_event(failure, "entered by mistake", account("planner"))
    assert borrower.advice().analysis.borrowed_from[0]["failures"] == before - 1
    change(other.engine, name="motor")
    assert borrower.advice().status == "not_enough_data"


def test_a_backtest_borrows_nothing_that_was_logged_later(borrower):
    other = lender()
    for vehicle in borrower.type.vehicles.all():
        borrower.log(vehicle, 1200, "reading", 120_000)

    def forecast():
        borrower.advice()
        return compare(VehicleType.objects.get(pk=borrower.type.pk), day(1100), None)

    before = forecast()
    other.log(other.fleet[0], 2400, "failure", 240_000, other.engine)
    assert forecast() == before
    other.log(other.fleet[0], 30, "failure", 3_000, other.engine)
    assert forecast() != before
