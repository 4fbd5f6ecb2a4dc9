"""A step is tried on some of the vehicles. All run 100 km a day, with a plan of 40,000 km."""

import numpy as np
import pytest

from planning.models import Task, Trial
from resurs import jobs
from tests.records import Depot, change, day, text_of

PLAN, STEP, NOW = 40_000, 48_000, 120_000
ROUTE = "/api/v1/trials/"
WHEEL = {"vehicle_type": "Bus", "component": "wheel"}


@pytest.fixture
def life():
    rng = np.random.default_rng(1)
    return lambda *_: rng.exponential(300_000)


@pytest.fixture
def fleet(depot, on_day, life):
    """All wheels are new today."""
    change(depot.wheel, current_interval=PLAN)
    depot.fleet = depot.drive(depot.wheel, life, 8, NOW - 100, PLAN)
    for vehicle in depot.fleet:
        depot.log(vehicle, NOW // 100, "planned", NOW, depot.wheel)
    on_day(NOW // 100)
    assert depot.advice(depot.wheel).step
    return depot


@pytest.fixture
def trial(fleet, api):
    answer = api.post(ROUTE, WHEEL, format="json")
    assert answer.status_code == 201, answer.json()
    return Trial.objects.get()


@pytest.fixture
def state(api, trial):
    def now():
        jobs.finish_all()
        return api.get(f"{ROUTE}{trial.pk}/").json()

    return now


@pytest.fixture
def run_on(fleet, trial, on_day):
    def drive(life, distance):
        on_day((NOW + distance) // 100)
        for each in fleet.fleet:
            plan = STEP if each.pk in trial.vehicle_ids else PLAN
            fleet.drive_on(each, fleet.wheel, life, NOW, NOW + distance, plan)

    return drive


def test_the_page_offers_the_step_as_a_trial_and_the_due_list_follows_it(fleet, pages, due):
    address = f"/programme/{fleet.wheel.pk}/trial/"
    assert address in pages.get(fleet.wheel.get_absolute_url()).text
    assert pages.get(address).context["form"].initial["interval"] == STEP
    tried, usual = fleet.fleet[:2]
    page = pages.post(address, {"interval": "48 000", "vehicles": [tried.pk]}, follow=True)
    assert "A trial of 48,000 km is running on 1 vehicle." in text_of(page)
    assert set(due(tried, "due_odometer")) == {NOW + STEP}
    assert set(due(usual, "due_odometer")) == {NOW + PLAN}
    assert "See how far it has got." in text_of(pages.get(fleet.wheel.get_absolute_url()))


def test_the_due_list_marks_the_rows_that_are_on_trial_while_it_runs(fleet, trial, api, pages, due):
    change(fleet.engine, current_interval=500_000)
    tried = next(each for each in fleet.fleet if each.pk in trial.vehicle_ids)
    usual = next(each for each in fleet.fleet if each.pk not in trial.vehicle_ids)
    marks = due(tried, "trial", "trial_interval", "usual_interval")
    assert marks == [(None, None, None), *[(trial.pk, STEP, PLAN)] * 4]
    assert set(due(usual, "trial")) == {None}
    page = text_of(pages.get("/due/", {"vehicle": tried.number}))
    assert page.count("every 48,000 km instead of 40,000 km") == 4
    sheet = pages.get("/due/", {"vehicle": tried.number, "export": "csv"}).getvalue().decode()
    assert sheet.count(f",{trial.pk},48000.0,40000.0") == 4
    api.post(f"{ROUTE}{trial.pk}/end/", {"ending": "go_back"})
    assert set(due(tried, "trial")) == {None}


def test_it_says_how_far_it_has_got_and_when_it_can_be_judged(state, run_on, trial, pages):
    found = state()
    assert (len(found["vehicles"]), found["progress"]["verdict"]) == (3, None)
    assert found["progress"]["judged_on"] == str(day((NOW + STEP) // 100))
    run_on(lambda *_: 1e9, 44_000)
    assert (state()["progress"]["running"], state()["progress"]["reached"]) == (12, 0)
    assert "It can be judged when 10 have lasted" in text_of(pages.get(trial.get_absolute_url()))


def test_a_trial_that_works_leads_to_a_further_step(fleet, state, run_on, life, trial, api, due):
    run_on(life, 2 * STEP + 100)
    assert state()["progress"]["verdict"] == "step_again"
    further = api.post(f"{ROUTE}{trial.pk}/end/", {"ending": "step_again"}).json()
    assert (further["usual_interval"], further["interval"]) == (STEP, 57_000)
    assert Task.objects.get(component=fleet.wheel).every_use == STEP
    assert (state()["ending"], further["ended"]) == ("step_again", None)


def test_wear_just_past_the_plan_ends_in_going_back(fleet, state, run_on, trial, pages, due):
    rng = np.random.default_rng(2)
    run_on(lambda *_: rng.uniform(41_000, 45_000), STEP)
    assert state()["progress"]["verdict"] == "go_back"
    assert not fleet.advice(fleet.wheel).step
    page = pages.post(f"/trials/{trial.pk}/end/", {"ending": "go_back"}, follow=True)
    assert "ended on" in text_of(page)
    tried = next(each for each in fleet.fleet if each.pk in trial.vehicle_ids)
    assert max(due(tried, "due_odometer")) < NOW + 45_000 + PLAN


def test_another_decision_ends_it(fleet, trial, typed, due):
    typed(fleet.wheel, every_use=30_000)
    trial.refresh_from_db()
    assert trial.ending == "replaced"
    assert {km for each in fleet.fleet for km in due(each, "due_odometer")} == {NOW + 30_000}


def test_a_limit_that_is_set_later_holds_on_its_vehicles_too(fleet, trial, due):
    change(fleet.wheel, longest_interval=42_000)
    assert max(km for each in fleet.fleet for km in due(each, "due_odometer")) == NOW + 42_000


def test_what_cannot_be_tried_is_refused_with_its_reason(fleet, api, api_as):
    def refusal(**given):
        answer = api.post(ROUTE, WHEEL | given, format="json")
        assert answer.status_code == 400
        return str(answer.json())

    tram = Depot("Tram").vehicle()
    change(fleet.wheel, longest_interval=50_000)
    assert "longer interval than today" in refusal(interval=PLAN)
    assert "longest interval allowed" in refusal(interval=60_000)
    assert "vehicles of the type Bus" in refusal(vehicles=[tram.number])
    assert "Enter today" in refusal(component="engine", interval=STEP)
    assert api_as("operator").post(ROUTE, WHEEL).status_code == 403
    first = api.post(ROUTE, WHEEL, format="json").json()
    assert "running already" in refusal()
    ending = f"{ROUTE}{first['id']}/end/"
    assert api.post(ending, {"ending": "step_again"}).status_code == 400
    assert Trial.objects.get().ended is None
    assert not Task.objects.filter(every_use=STEP).exists()
    assert [api.post(ending, {"ending": "extend"}).status_code for _ in range(2)] == [200, 400]
