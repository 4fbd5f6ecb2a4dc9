import re

import pytest

from fleet.models import Vehicle
from optimization.text import advice as advice_text
from optimization.text.confidence import confidence_sentences
from resurs import jobs
from resurs.models import Company
from tests.records import RANDOM, WORN, Depot, change, text_of


def report(pages, depot):
    return pages.get(f"/vehicle-types/{depot.type.pk}/report/")


def footer(page):
    escapes = re.search(r'content: "((?:\\[0-9a-f]{6})+)"', page.text)[1]
    return "".join(chr(int(each, 16)) for each in escapes.split("\\")[1:])


def test_it_says_what_the_components_page_says_and_only_of_its_type(depot, pages_as):
    Company.objects.update_or_create(pk=1, defaults={"name": "Town Lines", "currency": "EUR"})
    Depot("Coach").component("pantograph")
    depot.engines_fail_at(*WORN, downtime_hours=5)
    depot.log(Vehicle.objects.first(), 5, "failure", downtime_hours=5)
    depot.log(Vehicle.objects.first(), 1, "reading", 90, voided=True, void_reason="A slip")
    advice, pages = depot.advice(), pages_as("viewer")
    text = text_of(report(pages, depot))
    said = [
        advice_text.headline(advice),
        advice_text.basis(advice),
        *confidence_sentences(advice, "EUR"),
    ]
    said += [advice_text.cautions(advice)[0]["message"], advice.get_grade_display()]
    said += [f"Town Lines · {Company.current().today()}", "Changing 1 interval would save about"]
    said += ["2020-01-06 – 2021-12-31 Vehicles 8 Events 9 Failures 9", "The cheapest plan: Replace"]
    said += ["The best service cycle has a visit every", "The required 8 of 8 vehicles are fit"]
    assert [each for each in said if " ".join(each.split()) not in text] == []
    assert not any(each in text for each in ("pantograph", "simulated", "out of date"))
    assert "/report/" in pages.get(depot.type.get_absolute_url()).text


def test_each_chart_has_its_own_name(depot, pages):
    depot.engines_fail_at(*WORN)
    depot.log(depot.vehicle(), 90, "failure", 9000, depot.wheel, position=1)
    jobs.finish_all()
    names = re.findall(r'id="chart-([^"]+)"', report(pages, depot).text)
    assert {f"survival-{depot.engine.pk}", f"survival-{depot.wheel.pk}"} <= set(names)
    assert len(names) == len(set(names))


def test_cautions_take_the_room_of_the_third_chart(depot, pages):
    def charts():
        jobs.finish_all()
        return [
            each.name.split("-")[0]
            for each in report(pages, depot).context["chapters"][0]["charts"]
        ]

    depot.engines_fail_at(*WORN)
    assert charts() == ["cost", "survival", "hazard"]
    depot.log(Vehicle.objects.first(), 5, "failure")
    depot.log(depot.vehicle(), 10, "reading", 900_000)
    assert charts() == ["cost", "survival"]


def test_every_sheet_says_that_it_is_simulated_or_stale(depot, pages, settings):
    settings.DEMO = True
    change(depot.type, name='"</style><img src=x>')
    page = report(pages, depot)
    today = Company.current().today()
    assert footer(page) == f"{depot.type.name} · {today} · simulated · out of date"
    assert "<img src=x>" not in page.text


@pytest.mark.parametrize("ages", [(), (500,), RANDOM])
def test_it_opens_before_and_after_the_analysis(depot, pages, ages):
    depot.engines_fail_at(*ages)
    assert "Analysed not yet" in text_of(report(pages, depot))
    jobs.finish_all()
    text = text_of(report(pages, depot))
    assert "There are no strategies to compare yet." in text
    assert not {"nan", "inf", "None"} & set(text.split())
    assert pages.get("/vehicle-types/999999/report/").status_code == 404
