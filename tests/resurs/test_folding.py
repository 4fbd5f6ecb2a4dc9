"""Search and grouping ignore case in any alphabet, on both databases."""

import pytest

from resurs import jobs
from tests.records import text_of

LONG = "ż" * 60_000


def found(api, route, words):
    return api.get(f"/api/v1/{route}/", {"search": words}).json()["count"]


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        ("Łożysko pęknięte", "łożysko PĘKNIĘTE"),
        ("Подшипник", "ПОДШИП"),
        ("Stoßdämpfer", "STOSSDÄMPFER"),
        ("STOSSDAEMPFER", "stoß"),
        ("ΦΩΣΦΟΡΟΣ", "φως"),
        ("Z\u0307arówka", "żarówka"),
        ("50% A_b\\", "0% a_B\\"),
    ],
)
def test_a_search_finds_a_word_in_another_case(api, depot, written, typed):
    vehicle = depot.vehicle()
    depot.log(vehicle, 1, "other", description=written)
    depot.log(vehicle, 2, "other", description="Door", notes=written)
    depot.log(vehicle, 3, "other", description="500 axb\\")
    depot.component("part", assembly=written)
    assert (found(api, "events", typed), found(api, "components", typed)) == (2, 1)


def test_a_very_long_word_is_searched_like_any_other(api, pages, depot):
    depot.log(depot.vehicle(), 1, None, description="Door")
    jobs.finish_all()
    for route in ("events", "vehicles", "components", "depots", "event-codes"):
        assert found(api, route, LONG) == 0
    for page in ("/events/", "/vehicles/", "/review/"):
        assert pages.get(page, {"search": LONG, "reason": "uncoded"}).status_code == 200
    assert pages.get("/events/new/", {"vehicle": LONG}).status_code == 200
    assert pages.post("/events/new/", {"vehicle": LONG}).status_code == 200


def test_review_groups_and_codes_descriptions_that_differ_only_in_case(pages, depot):
    vehicle = depot.vehicle()
    texts = ["Łożysko", "łożysko", "ŁOŻYSKO", "Lozysko"]
    events = [depot.log(vehicle, day, None, description=text) for day, text in enumerate(texts)]
    jobs.finish_all()
    groups = pages.get("/review/?reason=uncoded").context["groups"]
    assert [group["size"] for _first, group in groups] == [3, 1]
    code = depot.log(vehicle, 9, "other", description="Door").code_id
    ticked = {"ticked": events[0].pk, "code": code, "upto": events[-1].pk}
    answer = pages.post("/review/code/?reason=uncoded", ticked, follow=True)
    assert "Coded 3 events" in text_of(answer)
