"""Rates where the odometer is read only at jobs, against simulated fleets of known distance."""

import numpy as np
import pytest
from pytest import approx

from fleet import models
from resurs import jobs
from tests.records import change, day, text_of

DAYS = 1096  # 2020 to 2022


def simulate(depot, count, per_year, share_read=1.0, leavers=0, **dates):
    """Return each vehicle's km a day and its days in service, and the days of all failures."""
    rng, code = np.random.default_rng(3), models.EventCode.objects.get(code="failure")
    paces, lasts, rows = rng.uniform(80, 200, count), np.full(count, DAYS), []
    lasts[:leavers] = 400
    for pace, last in zip(paces, lasts, strict=True):
        bus = depot.vehicle(**{"in_service": None} | dates)
        for at in sorted(rng.integers(0, last, rng.poisson(per_year * last / 365)).tolist()):
            odometer = round(pace * (at + 1000)) if rng.random() < share_read else None
            rows.append(models.Event(vehicle=bus, date=day(at), code=code, odometer=odometer))
    models.Event.objects.bulk_create(rows)
    change(depot.type)
    return paces, lasts, np.array([(each.date - day(0)).days for each in rows])


def rates(api, first, last):
    period = {"date_from": day(first), "date_to": day(last)}
    return api.get("/api/v1/indicators/", period).json()["current"]["by_unit"][0]


@pytest.mark.parametrize(
    "fleet",
    [
        {"per_year": 12},
        {"per_year": 3, "share_read": 0.6},
        {"per_year": 3, "share_read": 0.6, "log_start": day(0)},
        {"per_year": 12, "leavers": 15},
    ],
)
def test_the_use_covers_the_same_days_as_the_failures(depot, api, fleet):
    paces, lasts, failed = simulate(depot, 50, **fleet)
    for first, last in (0, 365), (731, 1095), (1035, 1095):
        use = paces @ np.clip(lasts - first, 0, last - first + 1)
        count = ((first <= failed) & (failed <= last)).sum()
        assert rates(api, first, last)["use_between_failures"] == approx(use / count, rel=0.07)


def test_the_pages_say_how_much_is_estimated_and_judge_no_guess(depot, api, pages):
    paces, _lasts, failed = simulate(depot, 30, 12)
    year = text_of(pages.get("/indicators/"))
    assert "is estimated from each vehicle's recent pace" in year
    assert "within chance of the period before" in year
    month = text_of(pages.get("/indicators/", {"date_from": "2022-12-01"}))
    assert "too much of the use is estimated" in month
    jobs.finish_all()
    figure = api.get("/api/v1/monthly-report/", {"month": "2022-12"}).json()["figures"][1]
    assert figure["value"] == approx(31 * paces.sum() / (failed >= DAYS - 31).sum(), rel=0.07)
    assert figure["change"] is None
    assert "of the use is estimated" in " ".join(figure["notes"])


def test_a_pace_is_carried_on_for_two_years_and_not_past_retirement(depot, api):
    bus, sold = depot.vehicle(), depot.vehicle(retired=day(150))
    for each in bus, sold:
        depot.log(each, 100, "failure", 10_000)
    for days in range(200, 1001, 100):
        depot.log(bus, days, "failure")
    found = rates(api, 0, 1000)
    assert (found["use"], found["use_estimated"]) == approx((83_000 + 15_000, 73_000 + 5000))
    assert found["failures"] == 9  # without those of days 900 and 1,000


def test_no_chart_ranks_causes_where_none_is_logged(depot, pages):
    depot.engines_fail_at(10_000, 20_000)
    page = text_of(pages.get("/indicators/"))
    assert "Failures by component" in page
    assert "Failures by cause" not in page
    assert "1 of 1" not in page
