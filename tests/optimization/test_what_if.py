import json
from pathlib import Path

import pytest

from optimization.models import Scenario
from optimization.text import advice as advice_text
from optimization.what_if import STUDIES
from tests.records import WORN, change, text_of

# One saved scenario of each study, with words from its answer. Every release must open these.
STORED = json.loads((Path(__file__).parents[1] / "stored" / "scenarios.json").read_text())
PART = "family=weibull&shape=2.5&scale=1000&cost_failure=5&cost_planned=1"


def typed(page):
    """What the browser would send, if nothing on the page were changed."""
    sheet = page.context["sheet"]
    forms = [sheet.form, *(form for each in sheet.row_sets.values() for form in each.forms)]
    return {
        name: value for form in forms for name, value in form.data.items() if value is not False
    }


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (f"replacement/?{PART}", "Replace it every 490."),
        (f"replacement/?{PART}&longest_interval=300", "300"),
        ("replacement/?family=gamma&shape=0&scale=1&cost_failure=5&cost_planned=1", "cannot be 0"),
        ("replacement/?family=exponential&scale=1&cost_failure=5&cost_planned=1", "does not pay"),
        ("replacement/?family=exponential&scale=1&cost_failure=5&cost_planned=0", "above zero"),
        (f"replacement/?{PART}&shape=2,5&scale=100 000", "Replace it every 49,000."),
        (f"replacement/?{PART}&scale=1,500", "Type 1500 or 1.5"),
        ("fleet-availability/", "Enough vehicles are fit 95."),
        ("fleet-availability/?vehicles=2", "This field is required"),
    ],
)
def test_a_page_answers_or_says_what_is_wrong(pages_as, query, expected):
    assert expected in text_of(pages_as("viewer").get(f"/what-if/{query}"))


def test_a_page_opens_on_the_fleets_own_result(depot, pages):
    depot.engines_fail_at(*WORN)
    advice = depot.advice()
    page = text_of(pages.get(f"/what-if/replacement/?from={depot.engine.pk}"))
    assert f"Replace it every {advice.rounded_interval:,.0f} km." in page


def test_the_components_page_and_the_vehicles_give_the_same_advice(depot, pages):
    change(depot.type, withdrawal_cost_failure=2000, withdrawal_cost_planned=1500)
    for at, age in enumerate(WORN * 2):
        depot.log(depot.vehicle(), age // 100, "failure", age + at, depot.wheel, position=1)
    advice = depot.advice(depot.wheel)
    headline = " ".join(advice_text.headline(advice).split())
    assert advice.strategy
    assert "as a set of 4" in headline
    for record in (depot.wheel, depot.type):
        assert headline in text_of(pages.get(record.get_absolute_url()))


@pytest.mark.parametrize("slug", STUDIES)
def test_a_saved_scenario_gives_the_answer_that_was_seen(pages, slug):
    path = f"/what-if/{slug}/"
    page = pages.get(path)
    saved = pages.post(
        path, typed(page) | {"save": "", "scenario_name": "<b>Plan</b>"}, follow=True
    )

    def answer(response):
        return response.text.split('id="answer"')[1].split("<form")[0]

    assert saved.redirect_chain == [(Scenario.objects.get().get_absolute_url(), 302)]
    assert answer(saved) == answer(page)
    assert "<b>Plan" not in saved.text


@pytest.mark.parametrize("slug", STORED)
def test_a_stored_scenario_still_opens(pages, slug):
    stored = Scenario.objects.create(name="Old", study=slug, inputs=STORED[slug]["inputs"])
    assert STORED[slug]["says"] in text_of(pages.get(stored.get_absolute_url()))


def test_a_name_that_is_taken_loses_neither_scenario(pages, pages_as):
    path = "/what-if/replacement/"
    given = typed(pages.get(path)) | {"save": "", "scenario_name": "Plan"}
    pages.post(path, given)
    again = pages.post(path, given | {"cost_failure": "7777", "scenario_name": "plan"})
    assert "exists already" in text_of(again)
    assert 'value="7777"' in again.text
    assert Scenario.objects.get().inputs["cost_failure"] == "5000"
    assert pages_as("operator").post(path, given | {"scenario_name": "Mine"}).status_code == 403
