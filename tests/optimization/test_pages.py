import pytest

from fleet.services.changes import freshness
from optimization.what_if import STUDIES
from resurs import jobs
from tests.records import RANDOM, WORN, Depot, change, text_of

MARKUP = "<img src=x>"


def result_pages(depot):
    part = depot.engine.get_absolute_url()
    return [
        *("/", "/availability/", f"/availability/{depot.type.pk}/", "/review/"),
        *(part, f"{part}lives/", f"{part}lives/?show=left_out", f"{part}settings/"),
        *(f"{part}fit/", f"{part}results/", "/indicators/", "/indicators/?by=component"),
        depot.type.get_absolute_url(),
        *(f"/what-if/{slug}/" for slug in STUDIES),
    ]


def test_an_empty_installation_guides_the_first_steps(pages):
    assert "Four steps to your first interval" in text_of(pages.get("/"))
    assert "There are no vehicles yet" in text_of(pages.get("/events/new/"))


def test_the_overview_ranks_by_the_saving_in_a_year(depot, pages):
    dear = Depot("Coach")
    change(dear.engine, cost_failure=50_000)
    for each in (depot, dear):
        each.engines_fail_at(*WORN)
    jobs.finish_all()
    context = pages.get("/").context
    assert [row["component"] for row in context["changes"]] == [dear.engine, depot.engine]
    assert {row["brief"] for row in context["waiting"]} == {"No failures yet"}


def test_a_components_page_opens_with_the_answer(depot, pages):
    depot.engines_fail_at(*WORN)
    advice = depot.advice()
    page = pages.get(depot.engine.get_absolute_url())
    assert f"Replace the engine every {advice.rounded_interval:,.0f} km." in text_of(page)
    assert [chart.name for chart in page.context["charts"]][:3] == ["cost", "survival", "hazard"]


@pytest.mark.parametrize("ages", [(), (500,), WORN[:3], WORN, RANDOM, (9_000,) * 6])
def test_every_result_page_opens_before_and_after_the_analysis(depot, pages, ages):
    depot.engines_fail_at(*ages, downtime_hours=5)
    for _state in ("stale", "fresh"):
        for path in result_pages(depot):
            page = text_of(pages.get(path))
            assert not {"nan", "inf", "None."} & set(page.split()), path
        jobs.finish_all()


def test_a_page_says_that_it_is_stale_and_is_told_when_the_job_ends(depot, pages):
    assert "out of date" in text_of(pages.get("/"))
    poll = f"/status/?seen={freshness().state}"
    assert "HX-Trigger" not in pages.get(poll).headers
    jobs.finish_all()
    assert "results-changed" in pages.get(poll).headers["HX-Trigger"]
    assert "out of date" not in text_of(pages.get("/"))


def test_the_lives_page_leads_to_the_events(depot, pages):
    (failure,) = depot.engines_fail_at(41_000)
    jobs.finish_all()
    page = pages.get(f"{depot.engine.get_absolute_url()}lives/?show=failure")
    assert "41,000 km Failed" in text_of(page)
    assert failure.get_absolute_url() in page.text


def test_a_confirmed_odometer_leaves_the_review_list(depot, pages):
    slipped = depot.log(depot.vehicle(), 10, "reading", 900_000)
    jobs.finish_all()
    assert "900,000 km" in text_of(pages.get("/review/"))
    assert pages.post(f"/events/{slipped.pk}/confirm/?next=/review/").url == "/review/"
    jobs.finish_all()
    assert "Nothing needs a look" in text_of(pages.get("/review/"))


def test_peoples_text_stays_text_in_pages_and_charts(db, pages):
    marked = [Depot(f"{MARKUP} {number}") for number in (1, 2)]
    for each in marked:
        change(each.engine, name=MARKUP)
        each.engines_fail_at(*WORN, description=MARKUP, downtime_hours=4)
    jobs.finish_all()
    for path in [*result_pages(marked[0]), "/events/", "/components/", "/events/new/"]:
        assert MARKUP not in pages.get(path).text, path
    labels = pages.get("/").context["chart"].data["layout"]["yaxis"]["ticktext"]
    assert "&lt;img src=x&gt;" in labels[0]
