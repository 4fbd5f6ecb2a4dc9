import pytest

from fleet import models
from fleet.services.changes import stale_types
from fleet.services.records import save_record
from optimization.text import advice as advice_text
from tests.records import WORN, Depot, change, day, text_of


@pytest.fixture
def settle(depot, api):
    route = f"/api/v1/components/{depot.engine.pk}/settings/"
    return lambda **values: api.patch(route, values)


def lives(depot):
    return [(life.entry, life.age, life.ending) for life in depot.advice().analysis.lives]


def test_a_period_truncates_the_life_before_it_and_censors_the_one_after(depot, settle):
    bus = depot.vehicle()
    for days in (100, 300, 450, 800):
        depot.log(bus, days, "failure", 100 * days, depot.engine)
    settle(date_from=day(201), date_to=day(500))
    assert lives(depot) == [
        (10_000, 20_000, "failure"),
        (0, 15_000, "failure"),
        (0, 5_000, "period_end"),
    ]
    settle(date_from=day(300), date_to=day(450))  # both days count
    assert lives(depot) == [(19_900, 20_000, "failure"), (0, 15_000, "failure")]


def test_other_causes_censor(depot, settle):
    wear, crash = (save_record(models.CauseCode(code=code), None) for code in ("WEAR", "CRASH"))
    for age, cause in [(10_000, wear), (20_000, crash), (30_000, None)]:
        depot.engines_fail_at(age, cause=cause)
    settle(cause="wear")
    assert [ending for *_ages, ending in lives(depot)] == ["failure", "other_cause", "other_cause"]
    assert {"one_cause", "no_cause"} <= {e["code"] for e in advice_text.cautions(depot.advice())}


def test_a_depots_result_rests_on_its_vehicles_and_their_use(depot, settle, pages):
    north = save_record(models.Depot(name="North"), None)
    for event in depot.engines_fail_at(*WORN)[:5]:
        change(event.vehicle, depot=north)
    settle(depot="North")
    advice = depot.advice()
    assert (advice.analysis.failures, round(advice.yearly_use)) == (5, 5 * 36_500)
    assert "vehicles of North only" in text_of(pages.get(depot.engine.get_absolute_url()))


def test_pooled_types_lend_their_lives_and_their_changes_refresh_the_result(depot, settle):
    coach = Depot("Coach")
    depot.engines_fail_at(*WORN[:3])
    coach.engines_fail_at(*WORN[3:7])
    assert settle(pooled_types=["coach"]).json()["pooled_types"] == ["Coach"]
    advice = depot.advice()
    assert (advice.analysis.failures, round(advice.yearly_use)) == (7, 3 * 36_500)
    assert coach.advice().analysis.failures == 4

    coach.engines_fail_at(WORN[7])
    assert depot.type.pk in stale_types()
    assert depot.advice().analysis.failures == 8
    change(coach.engine, name="motor")
    assert "could not be pooled" in str(advice_text.cautions(depot.advice()))


@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("pooled_types", {"pooled_types": ["Miles"]}),
        ("pooled_types", {"pooled_types": ["Bus"]}),
        ("pooled_types", {"pooled_types": ["Nothing"]}),
        ("date_to", {"date_from": "2021-01-01", "date_to": "2020-01-01"}),
        ("depot", {"depot": "Nowhere"}),
        ("distribution", {"distribution": {"family": "weibull"}}),
    ],
)
def test_a_scope_that_makes_no_sense_is_refused(settle, field, values):
    Depot("Miles", unit="mi")
    answer = settle(**values)
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_the_settings_page_pins_a_family_and_pools_or_changes_nothing(depot, pages):
    Depot("Coach").engines_fail_at(*WORN)
    coach = models.VehicleType.objects.get(name="Coach")
    route = f"/components/{depot.engine.pk}/settings/"
    values = {"part-family": "normal", "pooled_types": [coach.pk]}
    maker = {"part-repaired": "on", "family": "normal", "mean": 5, "sd": 1}
    assert "takes a Weibull" in text_of(pages.post(route, values | maker))
    assert models.Component.objects.get(pk=depot.engine.pk).family == ""
    pages.post(route, values)
    assert depot.advice().analysis.distribution["family"] == "normal"
    assert "Pooled with: Coach" in text_of(pages.get(route))


def test_earlier_results_stay_with_what_they_were_computed_from(depot, settle, api, pages):
    def history():
        depot.advice()
        return api.get(f"/api/v1/results/{depot.engine.pk}/history/").json()["results"]

    bus = depot.engines_fail_at(*WORN[:6])[0].vehicle
    (first,) = history()
    depot.engines_fail_at(*WORN[6:])
    history()
    settle(date_from=day(5))
    latest, second, oldest = history()
    assert oldest == first
    assert [each["basis"]["events"] for each in (latest, second, oldest)] == [8, 8, 6]
    assert (latest["basis"]["scope"]["date_from"], second["basis"]["scope"]["date_from"]) == (
        "2020-01-06",
        None,
    )
    assert second["recommendation"]["interval"] != first["recommendation"]["interval"]
    assert pages.get(f"/components/{depot.engine.pk}/results/").context["chart"]

    depot.log(bus, 500, "reading", 50_000)
    assert len(history()) == 4
    depot.log(bus, 510, "reading", 51_000)
    assert len(history()) == 4


def test_a_failure_counts_in_the_period_of_its_date_where_its_odometer_disagrees(depot, settle):
    bus = depot.vehicle()
    for days in (100, 200, 300):
        depot.log(bus, days, "reading", 100 * days)
    depot.log(bus, 190, "failure", 21_000, depot.engine)
    settle(date_to=day(199))
    assert lives(depot) == [(0, 21_000, "failure")]
    settle(date_from=day(200), date_to=None)
    assert lives(depot) == [(0, 9_000, "running")]
