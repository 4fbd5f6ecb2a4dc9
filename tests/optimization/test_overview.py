"""The overview tells the truth about any log, and says when it cannot tell."""

import random
from datetime import date, timedelta

import pytest

from reliability.indicators import packed_logs
from resurs import jobs
from tests.records import START, WORN, Depot, change, text_of
from tests.reliability.test_vehicle_ranking import LIKE, at_random, log_failures


def overview(pages):
    jobs.finish_all()
    return text_of(pages.get("/"))


def steady(vehicles, every, first, last):
    return {f"{first}-{n}": range(first + n % every, last, every) for n in range(vehicles)}


def test_only_vehicles_and_dates_give_findings_and_the_next_step(depot, pages):
    depot.type.components.all().delete()
    log_failures(depot, at_random(LIKE), in_service=None)
    words = overview(pages)
    assert "96 failures are logged, in a fleet of 12 vehicles." in words
    assert "No vehicle in the fleet is shown to fail more than chance explains." in words
    assert "the log cannot tell whether any interval should change" in words
    assert "The next step: An interval needs to know which component failed." in words
    assert "Four steps" not in words and "dearest" not in words


def test_events_that_are_not_coded_yet_lead_to_review(depot, pages):
    depot.type.components.all().delete()
    depot.log(depot.vehicle(), 5, None, description="Door stuck")
    words = overview(pages)
    assert "1 event needs a look." in words and "Four steps" not in words


def test_a_part_month_is_neither_drawn_nor_taken_for_a_fall(depot, pages):
    log_failures(depot, steady(10, 10, 20, 372))  # from 21 January to 6 January
    assert "any change is within chance" in overview(pages)
    bars = pages.get("/").context["trend_chart"].data["data"][0]
    assert (bars["x"][0], bars["x"][-1]) == ("2020-02-01", "2020-12-01")
    assert bars["y"][:3] == [29, 31, 30]


def test_a_real_rise_is_given_for_each_vehicle(depot, pages):
    days = {str(n): [*range(n, 365, 10), *range(365 + n % 5, 730, 5)] for n in range(10)}
    log_failures(depot, days)
    words = overview(pages)
    assert "730 failures in the log's last 365 days, and 365 in the 365 days before." in words
    assert "For each vehicle in service, failures are up 100%. See" in words


def test_a_fleet_that_doubles_is_no_rise(depot, pages):
    log_failures(depot, steady(10, 10, 0, 730) | steady(10, 10, 365, 730), in_service=None)
    assert "For each vehicle in service, any change is within chance." in overview(pages)


def test_a_type_whose_log_stops_is_no_fall(depot, pages):
    log_failures(depot, steady(10, 30, 0, 730))
    log_failures(Depot("Tram"), steady(10, 5, 1, 450))
    assert "For each vehicle in service, any change is within chance." in overview(pages)


def test_the_top_components_lead_to_their_failures(depot, pages):
    bus = depot.vehicle()
    for at, part in enumerate([depot.wheel] * 3 + [depot.engine] + [None] * 4):
        depot.log(bus, 40 * at, "failure", None, part, cost=-50 if at == 2 else 100)
    assert "Wheel 2 29% 150 Engine 1 14% 100 Not given 4 57% 400" in overview(pages)  # one credit
    assert "/events/?kind=failure&amp;component=wheel" in pages.get("/").text


def test_cannot_tell_is_never_listed_as_leave_it(depot, pages):
    change(depot.engine, current_interval=30_000)
    depot.drive(depot.engine, lambda position, km: 90_000, 6, 200_000, plan=30_000)
    depot.engines_fail_at(1_000, 4_000, 9_000)
    words = overview(pages)
    assert "Cannot tell yet: 2 components" in words
    assert "No change" not in words and "cannot tell whether any interval should change" in words


def test_keeping_an_interval_on_weak_evidence_is_called_a_guess(depot, pages):
    change(depot.engine, current_interval=30_000)
    depot.engines_fail_at(1_000, 4_000, 9_000, 15_000, 26_000, 29_000)
    words = overview(pages)
    assert "only the best guess so far" in words and "cannot tell yet for 1 more" in words
    assert "have left the fleet" not in words  # one failure each is too little to say so


def test_advice_leads_where_there_is_some(depot, pages):
    depot.engines_fail_at(*WORN)
    assert "the analysis has not finished" in text_of(pages.get("/"))
    words = overview(pages)
    assert words.index("would save about") < words.index("Failures and vehicles")
    assert "The worst vehicles" not in words


def test_a_large_log_is_not_read_while_its_analysis_is_on_the_way(depot, pages, monkeypatch):
    monkeypatch.setattr(packed_logs, "MOST_AT_ONCE", 50)
    bus = log_failures(depot, at_random(LIKE))["like 0"]
    assert "when the analysis has finished" in text_of(pages.get("/"))
    assert "Beside the others" not in text_of(pages.get(bus.get_absolute_url()))
    assert "96 failures are logged" in overview(pages)
    depot.log(bus, 700, "failure")  # one vehicle's log is little to read
    assert "97 failures are logged" in text_of(pages.get("/"))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(12))
def test_odd_little_logs_give_pages_whose_counts_add_up(depot, pages, api, seed):
    rng, failures = random.Random(seed), 0
    change(depot.type, unit=rng.choice(["km", "days"]))
    span, costs = rng.choice([1, 20, 100, 1000]), rng.choice([[None], [0], [-5], [9, -9, 0]])
    depot.vehicle("on order", in_service=date.today() + timedelta(30))
    for _ in range(rng.choice([1, 2, 6])):
        retired = rng.choice([None, START + timedelta(span)])
        bus, pace = depot.vehicle(None, rng.choice([START, None]), retired=retired), rng.random()
        for at in sorted(rng.randrange(span) for _ in range(rng.choice([0, 1, 1, 9]))):
            km = 100 * at * (pace > 0.2) if depot.type.has_meter and pace < 0.8 else None
            event = depot.log(bus, at, "failure", km, cost=rng.choice(costs))
            failures += (event.cost or 0) >= 0  # a credit is no failure
    words = overview(pages)
    assert (f"{failures} failure" in words) == bool(failures) and "nan" not in words.split()
    found = api.get("/api/v1/vehicle-ranking/").json()["results"]
    assert sum(each["failures"] for each in found) == failures
    for address in ("/vehicle-ranking/?order=cost", "/repeats/", bus.get_absolute_url()):
        assert pages.get(address).status_code == 200
    for dates in ("date_from=2026-01-01", "date_to=2020-01-01", "date_to=2001-01-01"):
        assert api.get(f"/api/v1/vehicle-ranking/?{dates}").status_code == 200


def test_failures_with_no_component_keep_the_answer_open(depot, pages):
    depot.wheel.delete()
    depot.engines_fail_at(*WORN)
    change(depot.engine, current_interval=depot.advice().rounded_interval)
    assert "No change of interval is advised." in overview(pages)
    depot.log(depot.vehicle(), 100, "failure", 10_000)
    words = overview(pages)
    assert "No change of interval is advised" not in words
    assert "cannot tell yet for the failures that name none" in words
    report = text_of(pages.get(f"/vehicle-types/{depot.type.pk}/report/"))
    assert "cannot tell yet for the failures that name none" in report
