import pytest

from optimization.models import Scenario
from optimization.what_if import STUDIES
from tests.downloads import content_of, csv_lines, csv_rows, workbook
from tests.optimization.test_what_if import PART, typed
from tests.records import WORN, text_of

WEIBULL = {"family": "weibull", "shape": 2.5, "scale": 1000}


def exported(pages, slug, **changes):
    path = f"/what-if/{slug}/"
    return workbook(pages.post(path, typed(pages.get(path)) | changes | {"export": "xlsx"}))


def calculated(api, name, **given):
    return api.post(f"/api/v1/calculators/{name}/", given, format="json").json()


@pytest.mark.parametrize("slug", STUDIES)
def test_each_study_exports_its_answer_with_its_figures(pages_as, slug):
    pages, path = pages_as("viewer"), f"/what-if/{slug}/"
    page = pages.get(path)
    assert page.text.index(">Calculate<") < page.text.index('name="export"')  # Enter calculates
    given = typed(page) | {"opening_note": page.context["opening_note"]}
    book = workbook(pages.post(path, given | {"export": "xlsx"}))
    assert all(book.values())
    assert len(book["inputs"]) >= len(typed(page))
    assert "example figures" in book["notes"][1]["message"]
    lines = csv_lines(content_of(pages.post(path, given | {"export": "csv"})))
    assert [[name] in lines for name in book] == [name != "units" for name in book]


def test_replacement_is_the_calculators_answer_to_the_figures_as_typed(pages, api):
    book = exported(pages, "replacement", scale="1000", cost_failure="7", cost_planned="1")
    rest = calculated(api, "replacement", distribution=WEIBULL, cost_failure=7, cost_planned=1)
    rates = {each["policy"]: each["cost_rate"] for each in book["policies"]}
    assert rates == pytest.approx({name: each["cost_rate"] for name, each in rest.items()})
    assert book["answer"][0]["interval"] == pytest.approx(rest["age"]["interval"])
    inputs = {each["field"]: each["value"] for each in book["inputs"]}
    assert inputs == WEIBULL | {"cost_failure": 7, "cost_planned": 1}


def test_an_interval_that_gains_next_to_nothing_is_no_answer(pages):
    (row,) = exported(pages, "replacement", cost_failure="1400")["answer"]
    assert (row["verdict"], row["interval"], row["saving_share"]) == ("gains_little", "", "")


def test_a_spare_with_no_price_has_no_saving(pages, api):
    book = exported(pages, "fleet-availability", cost_spare="")
    rates = {"failure_rate": 1 / 385, "repair_rate": 1 / 5.7, "fails_while_short": True}
    rest = calculated(api, "fleet-availability", vehicles=40, required=36, target=0.999, **rates)
    (row,) = book["answer"]
    assert row["availability"] == pytest.approx(rest["availability"])
    assert row["next_spare.saving"] == row["next_spare.pays"] == ""
    assert book["options"] == [pytest.approx(each) for each in rest["options"]]


def test_the_budgets_levels_keep_their_order(pages, api):
    given = {"failure_rate": 1 / 83_143.1, "repair_hours": 15, "inspection_hours": [2, 6]}
    rest = calculated(api, "inspection-budget", budget=1, **given)
    none, _half, row, *_more = exported(pages, "inspection-budget")["splits"]
    assert [row["rates.first"], row["rates.second"]] == pytest.approx(rest["rates"])
    assert (row["chosen"], none["share"], none["intervals.first"]) == ("yes", "", "")


def test_a_shared_interval_is_given_for_every_component(pages):
    book = exported(pages, "strategies")
    together = [each["interval"] for each in book["intervals"] if each["id"] == "3.7"]
    assert (len(together), len(set(together))) == (4, 1)
    assert {each["saving_per_year"] for each in book["strategies"]} == {""}  # no yearly use


def test_wrong_figures_give_the_form_back_and_no_file(pages):
    response = pages.post("/what-if/replacement/", {"cost_failure": "5", "export": "csv"})
    assert (response.status_code, "This field is required" in response.text) == (400, True)


def test_exporting_saves_no_scenario_and_saved_ones_export(pages):
    given = typed(pages.get(f"/what-if/replacement/?{PART}")) | {"scenario_name": "-Plan"}
    content_of(pages.post("/what-if/replacement/", given | {"export": "csv"}))
    assert not Scenario.objects.exists()
    pages.post("/what-if/replacement/", given | {"save": ""})
    (row,) = csv_rows(pages.get("/what-if/?export=csv"))
    assert (row["name"], row["study"]) == ("'-Plan", "replacement")
    path = Scenario.objects.get().get_absolute_url()
    (answer,) = csv_rows(pages.get(f"{path}?export=csv&table=answer"))
    assert float(answer["rounded_interval"]) == 490


def test_pasted_lives_export_as_the_calculator_fits_them(pages, api):
    costs = {"cost_failure": 5, "cost_planned": 1}
    given = {"lives": "\n".join(map(str, WORN))} | costs
    assert "Export CSV xlsx" in text_of(pages.post("/what-if/fit/", given))
    book = workbook(pages.post("/what-if/fit/", given | {"export": "xlsx"}))
    rest = calculated(api, "fit", ages=WORN, failed=[True] * len(WORN), **costs)
    (advice,), (checks,) = book["advice"], book["checks"]
    assert advice["recommendation.interval"] == pytest.approx(rest["recommendation"]["interval"])
    assert (advice["grade"], advice["unit"]) == (rest["grade"], "")
    assert checks["distribution.scale"] == pytest.approx(rest["distribution"]["scale"])
    none = workbook(pages.post("/what-if/fit/", {"lives": "900\tno", "export": "xlsx"}))
    assert (none["advice"][0]["verdict"], none["curve"]) == ("no_failures", [])
