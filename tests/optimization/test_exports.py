from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from fleet.models import Vehicle
from optimization.models import StrategyRanking
from optimization.text import advice
from reliability.models import Analysis
from resurs import jobs
from resurs.models import Company
from tests.downloads import content_of, csv_lines, csv_rows, workbook
from tests.records import RANDOM, WORN, Depot, change, text_of


def exact(value):
    return pytest.approx(value, rel=1e-15)


def exported(pages, path):
    return workbook(pages.get(f"{path}{'&' if '?' in path else '?'}export=xlsx"))


@pytest.fixture
def worn(depot):
    Company.objects.update_or_create(
        pk=1, defaults={"currency": "EUR", "time_zone": "Pacific/Auckland"}
    )
    depot.engines_fail_at(*WORN, downtime_hours=5)
    jobs.finish_all()
    return depot


@pytest.mark.parametrize(
    ("ages", "repaired"), [((), False), ((500,), False), (RANDOM, False), (WORN, True), ((), True)]
)
def test_every_page_exports_before_and_after_the_analysis(depot, pages_as, ages, repaired):
    change(depot.engine, repaired=repaired)
    depot.engines_fail_at(*ages)
    pages, part = pages_as("viewer"), depot.engine.get_absolute_url()
    paths = ["/", "/availability/", f"/availability/{depot.type.pk}/", "/indicators/", "/what-if/"]
    paths += [depot.type.get_absolute_url(), part]
    paths += [f"{part}{tab}/" for tab in ("fit", "lives", "results")]
    for _state in ("stale", "fresh"):
        for path in paths:
            assert exported(pages, path), path
            lines = csv_lines(content_of(pages.get(f"{path}?export=csv")))
            assert not {"nan", "inf", "None"} & {cell for line in lines for cell in line}, path
            assert not any(cell.startswith(("{", "[")) for line in lines for cell in line), path
        jobs.finish_all()


def test_advice_is_what_rest_gives_to_the_last_digit(worn, pages, api):
    rest = api.get("/api/v1/results/?component=engine").json()["results"][0]
    engine, wheel = csv_rows(pages.get("/?export=csv"))
    assert float(engine["recommendation.interval"]) == rest["recommendation"]["interval"]
    assert float(engine["certainty.interval.upper"]) == rest["certainty"]["interval"][1]
    assert float(engine["distribution.shape"]) == rest["distribution"]["shape"]
    assert float(engine["saving_per_year"]) == rest["saving_per_year"]
    assert (engine["grade"], engine["summary"]) == (rest["grade"], rest["summary"])
    assert (engine["unit"], engine["currency"], engine["stale"]) == ("km", "EUR", "no")
    assert (wheel["verdict"], wheel["failures"]) == ("no_failures", "0")
    assert wheel["saving_per_year"] == wheel["recommendation.interval"] == wheel["grade"] == ""


def test_a_workbook_has_numbers_local_dates_and_units(worn, pages):
    advice, book = worn.advice(), exported(pages, worn.engine.get_absolute_url())
    (row,) = book["advice"]
    assert row["cost_rate"] == exact(advice.cost_rate)
    assert row["observed_until"] == date(2021, 12, 31)
    local = advice.analysis.computed_at.astimezone(ZoneInfo("Pacific/Auckland"))
    assert row["computed_at"] == local.replace(tzinfo=None, microsecond=0)
    block = next(each for each in book["policies"] if each["policy"] == "block")
    assert block["cost_rate"] == exact(advice.policies["block"]["cost_rate"])
    units = {(each["table"], each["column"]): each["unit"] for each in book["units"]}
    assert units["advice", "saving_per_year"] == "EUR a year"
    assert units["policies", "cost_rate"] == "EUR/km, for one part"


def test_advice_carries_its_cautions_and_its_own_types_staleness(worn, pages):
    other = Depot("Coach", unit="mi")
    worn.log(Vehicle.objects.first(), 5, "failure")
    (caution,) = advice.cautions(worn.advice())
    change(worn.engine, cost_failure=9000)
    for path in ("/", worn.engine.get_absolute_url(), worn.type.get_absolute_url()):
        row = exported(pages, path)["advice"][0]
        assert (row["stale"], row["cautions"]) == ("yes", caution["message"])
        assert row["grade"]
    book = exported(pages, "/")
    assert {e["stale"] for e in book["advice"] if e["vehicle_type"] == other.type.name} == {"no"}
    assert "(the row's unit)" in {each["unit"] for each in book["units"]}


def test_what_was_never_counted_is_empty(depot, pages):
    depot.engines_fail_at(*WORN[:2])
    row = csv_rows(pages.get("/?export=csv"))[0]
    assert (row["verdict"], row["failures"], row["censored"]) == ("pending", "", "")
    (row,) = csv_rows(pages.get("/availability/?export=csv"))
    assert (row["reason"], row["vehicles"], row["failures"]) == ("pending", "", "")
    jobs.finish_all()
    row = csv_rows(pages.get("/?export=csv"))[0]
    assert (row["failures"], row["distribution.shape"], row["mean_life"]) == ("2", "", "")
    checks = exported(pages, f"{depot.engine.get_absolute_url()}fit/")
    assert checks["checks"][0]["enough_failures"] == "no"
    assert {each["used"] for each in checks["fits"]} == {"no"}


def test_an_interval_that_is_not_advice_says_so(depot, pages):
    depot.engines_fail_at(*RANDOM)
    jobs.finish_all()
    book = exported(pages, depot.engine.get_absolute_url())
    assert book["advice"][0]["recommendation.interval"] == ""
    assert "not advice" in book["policies"][0]["note"]


def test_a_name_like_a_formula_stays_text(depot, pages):
    change(depot.engine, name="=1+1")
    assert csv_rows(pages.get("/?export=csv"))[0]["component"] == "'=1+1"
    assert exported(pages, "/")["advice"][0]["component"] == "=1+1"


def test_fit_checks_hold_the_fits_the_bounds_and_the_whole_curve(worn, pages):
    analysis, book = (
        worn.advice().analysis,
        exported(pages, f"{worn.engine.get_absolute_url()}fit/"),
    )
    assert [e["distribution.family"] for e in book["fits"] if e["used"] == "yes"] == ["weibull"]
    assert [e["aicc"] for e in book["fits"]] == exact([e["aicc"] for e in analysis.fits])
    (checks,) = book["checks"]
    assert checks["bounds.shape.lower"] == exact(analysis.details["bounds"]["shape"][0])
    assert checks["kolmogorov.p_value"] == exact(analysis.details["kolmogorov"]["p_value"])
    assert (len(book["curve"]), book["curve"][-1]["age"]) == (40, exact(1.1 * max(WORN)))


def test_lives_follow_the_filter_and_not_the_paging(worn, pages, monkeypatch):
    monkeypatch.setattr("resurs.views.pagination.PAGE_SIZE", 3)
    worn.log(worn.vehicle("007"), 50, "reading", 5000)
    jobs.finish_all()
    path = f"{worn.engine.get_absolute_url()}lives/"
    assert 'href="?show=failure&amp;export=csv"' in pages.get(f"{path}?show=failure&page=2").text
    failed = csv_rows(pages.get(f"{path}?show=failure&page=2&export=csv"))
    assert [(float(e["age"]), e["failed"]) for e in failed] == [(age, "yes") for age in WORN]
    book = exported(pages, path)
    first = book["lives"][0]
    assert (first["vehicle"], first["age"], first["failed"]) == ("007", 5000, "no")
    assert [each["reason"] for each in book["left_out"]] == ["zero_length"] * len(WORN)
    assert list(exported(pages, f"{path}?show=left_out")) == ["left_out"]
    assert len(csv_rows(pages.get(f"{path}?export=csv&table=lives"))) == 9
    assert pages.get(f"{path}?export=csv&table=none").status_code == 404


def test_a_repaired_parts_failures_are_listed_by_age(worn, pages):
    change(worn.engine, repaired=True)
    jobs.finish_all()
    book = exported(pages, f"{worn.engine.get_absolute_url()}lives/")
    assert [each["age"] for each in book["repairs"]] == list(WORN)
    assert "failed" not in book["lives"][0]


def test_lives_outlast_a_vehicle_that_was_removed(depot, pages):
    depot.engines_fail_at(41_000)
    analysis = depot.advice().analysis
    for row in (*analysis.life_rows, *analysis.left_out_rows):
        row[0] = 999_999
    Analysis.objects.bulk_update([analysis], ["life_rows", "left_out_rows"])
    path = f"{depot.engine.get_absolute_url()}lives/"
    for query in ("", "?show=left_out"):
        assert "Since removed" in text_of(pages.get(path + query))
    (life,) = exported(pages, path)["lives"]
    assert (life["vehicle"], life["age"]) == ("", 41_000)


def test_only_the_newest_of_the_earlier_results_stands(worn, pages):
    before = worn.advice().interval
    change(worn.engine, cost_failure=9000)
    after = worn.advice().interval
    rows = exported(pages, f"{worn.engine.get_absolute_url()}results/")["earlier_results"]
    found = [(e["stale"], e["cost_failure"], e["recommendation.interval"]) for e in rows[:2]]
    assert found == [("no", 9000, exact(after)), ("yes", 5000, exact(before))]
    assert isinstance(rows[0]["computed_at"], datetime)


def test_a_types_strategies_and_cycle(worn, pages):
    ranking, book = StrategyRanking.objects.get(), exported(pages, worn.type.get_absolute_url())
    best = book["strategies"][0]
    assert (best["id"], best["best"]) == (ranking.best["id"], "yes")
    assert best["cost_rate"] == exact(ranking.best["cost_rate"])
    assert best["saving_per_year"] == pytest.approx(worn.advice().saving_per_year)
    (interval,) = (each["interval"] for each in book["intervals"] if each["best"] == "yes")
    # Two searches of one table of hazards, whose interpolation is good to five digits.
    assert interval == pytest.approx(worn.advice().interval, rel=1e-5)
    assert book["cycle"][1]["base_interval"] == exact(ranking.cycle["base_interval"])
    assert book["multipliers"][0]["interval"] == ranking.cycle["rounded"]["base_interval"]
    assert [each["excluded"] for each in book["advice"]] == ["", "no_advice"]


def test_availability_has_every_field_of_rest(worn, pages, api):
    (rest,) = api.get("/api/v1/availability/").json()["results"]
    book = exported(pages, f"/availability/{worn.type.pk}/")
    (row,) = book["availability"]
    assert {name.split(".")[0] for name in row} == set(rest) - {"by_year"}
    assert row["fleet_availability"] == exact(rest["fleet_availability"])
    assert row["repair_rate"] == 1 / 5
    years = {f"{e['year']:.0f}": e["vehicle_availability"] for e in book["by_year"]}
    assert years == exact(rest["by_year"])


def test_indicators_follow_their_filters(worn, pages, api):
    query = "?vehicle_type=bus&date_from=2020-01-01&date_to=2021-06-30&by=vehicle"
    rest = api.get(f"/api/v1/indicators/{query}").json()
    book = exported(pages, f"/indicators/{query}")
    now, before = book["indicators"]
    assert (now["filter_vehicle_type"], now["date_to"]) == ("Bus", date(2021, 6, 30))
    assert (now["failures"], now["mttr_hours"], now["cost"]) == (3, 5, "")
    assert (before["vehicles"], before["failures"], before["cost"]) == (0, "", "")
    assert book["by_unit"][0]["use"] == exact(rest["current"]["by_unit"][0]["use"])
    assert len(book["groups"]) == 2 * len(WORN)
    assert "3 failures or renewals give no cost." in [e["message"] for e in book["cautions"]]
    for name in ("flow_by_date", "flow_by_age", "components", "causes"):
        assert [e["failures"] for e in book[name]] == [e["failures"] for e in rest[name]]
    assert pages.get("/indicators/?vehicle_type=none&export=csv").status_code == 400


def test_the_demos_files_say_that_they_are_simulated(depot, pages, settings):
    settings.DEMO = True
    response = pages.get("/?export=csv")
    assert "simulated-advice.csv" in response["Content-Disposition"]
    assert len(csv_rows(response)) == 2
