"""A trial's verdict and its ending, beside limits, calendars, shared visits and changes."""

import numpy as np
from pytest import approx

from planning.models import Task, Trial
from resurs import jobs
from tests.planning import test_trials
from tests.planning.test_trials import NOW, PLAN, ROUTE, STEP, WHEEL
from tests.records import change, day, text_of

fleet, life, trial = test_trials.fleet, test_trials.life, test_trials.trial
state, run_on = test_trials.state, test_trials.run_on


def on_all(fleet, api, interval):
    given = {"interval": interval, "vehicles": [each.number for each in fleet.fleet]}
    assert api.post(ROUTE, WHEEL | given, format="json").status_code == 201
    return Trial.objects.get()


def extend(api):
    return api.post(f"{ROUTE}{Trial.objects.get().pk}/end/", {"ending": "extend"})


def test_a_trial_that_went_too_far_extends_the_advised_interval(fleet, api, on_day):
    trial, rng = on_all(fleet, api, 60_000), np.random.default_rng(2)
    on_day((NOW + 125_000) // 100)

    def life(*_):
        return min(rng.exponential(300_000), rng.uniform(56_000, 66_000))

    for each in fleet.fleet:
        fleet.drive_on(each, fleet.wheel, life, NOW, NOW + 125_000, 60_000)
    advised = fleet.advice(fleet.wheel).rounded_interval
    assert 48_000 < advised < 57_000
    assert "is too long, but" in api.get(f"{ROUTE}{trial.pk}/").json()["summary"]
    extend(api)
    assert Task.objects.get().every_use == advised


def test_failures_near_its_end_are_failures(state, run_on):
    rng = np.random.default_rng(2)
    run_on(lambda *_: rng.uniform(45_700, 47_500), STEP)
    found = state()["progress"]
    assert (found["reached"], found["failed"]) == (0, 12)


def test_a_part_that_shares_its_visits_is_not_extended_alone(fleet, typed, api, on_day, life):
    for part in fleet.engine, fleet.wheel:
        typed(part, strategy="3.7", every_use=PLAN)
    trial = on_all(fleet, api, STEP)
    on_day((NOW + STEP + 100) // 100)
    for each in fleet.fleet:
        fleet.drive_on(each, fleet.wheel, life, NOW, NOW + STEP + 100, STEP)
    jobs.finish_all()
    assert api.get(f"{ROUTE}{trial.pk}/").json()["progress"]["verdict"] == "regroup"
    assert "cannot be lengthened alone" in extend(api).text
    assert set(Task.objects.values_list("strategy", "every_use")) == {("3.7", PLAN)}


def test_fixed_marks_are_forecast_as_the_due_list_has_them_and_are_kept(
    fleet, typed, api, due, on_day
):
    typed(fleet.wheel, every_use=PLAN, strategy="3.4")
    on_all(fleet, api, STEP)
    on_day(1500)
    for each in fleet.fleet:
        fleet.log(each, 1500, "reading", 150_000)
    api.get("/api/v1/forecast/")
    jobs.finish_all()
    assert set(due(fleet.fleet[0], "due_date")) == {str(day((NOW + STEP) // 100))}
    total = api.get("/api/v1/forecast/").json()["results"][0]["forecast"]["total"]
    assert total["planned"]["mean"] == approx(32, abs=3)
    extend(api)
    assert Task.objects.values_list("strategy", "every_use").get() == ("3.4", STEP)


def test_no_step_is_advised_past_a_legal_limit(fleet, typed, pages):
    typed(fleet.wheel, every_use=PLAN, legal=True)
    assert fleet.advice(fleet.wheel).recommendation["interval"] == PLAN
    assert "48,000" not in text_of(pages.get("/"))
    assert "every 40,000 km" in text_of(pages.get(f"/what-if/replacement/?from={fleet.wheel.pk}"))


def test_limits_that_are_set_later_bind_its_verdict(fleet, state, run_on, api):
    run_on(lambda *_: 1e9, STEP + 100)
    change(fleet.wheel, longest_interval=45_000)
    assert state()["progress"]["extend_to"] == 45_000
    change(fleet.wheel, least_reliability_percent=92)
    limit = fleet.advice(fleet.wheel).limit
    extend(api)
    assert PLAN < Task.objects.get().every_use <= limit < 45_000


def test_both_of_a_tasks_intervals_are_lengthened(fleet, typed, api):
    typed(fleet.wheel, every_use=100_000, every_days=400)
    assert fleet.advice(fleet.wheel).rounded_interval == STEP
    assert api.post(ROUTE, WHEEL, format="json").status_code == 201
    extend(api)
    assert Task.objects.values_list("every_use", "every_days").get() == (120_000, 480)


def test_editing_the_interval_ends_it(fleet, state, due):
    change(fleet.wheel, current_interval=60_000)
    assert {km for each in fleet.fleet for km in due(each, "due_odometer")} == {NOW + 60_000}
    assert state()["ending"] == "replaced"


def test_it_lapses_with_its_vehicles(fleet, trial, state, on_day):
    on_day(1300)
    for each in fleet.fleet:
        if each.pk in trial.vehicle_ids:
            change(each, retired=day(1250))
    assert state()["ending"] == "lapsed"
