import pytest
from django.core.exceptions import ValidationError

from reliability.forms.pasted_lives import read_lives
from tests.records import WORN, text_of

PASTED = {
    "from a sheet": "1200.5\t1\r\n3400\t0\r\n",
    "with a header": "Mileage\tFailed\n1200.5\tyes\n3400\tno\n\n",
    "headed by its unit": "Kilomiles\tEvent\tCount\n1200.5\tFailed\t1\n3400\tCensored\t1",
    "columns swapped": "censored;age\n0;1 200,5\n1;3 400",
    "thousands": "1,200.5\tF\n3,400\tS",
    "commas": "1200.5,1\n3400,0",
    "commas and words": "age, status\n1200.5, failed\n3400, running",
    "typed": "1200,5 failed\n3400 running",
}


@pytest.mark.parametrize("how", PASTED)
def test_lives_as_people_paste_them_are_the_same_lives(how):
    sample = read_lives(PASTED[how])
    assert (sample.ages.tolist(), sample.failed.tolist()) == ([1200.5, 3400], [True, False])


@pytest.mark.parametrize(
    "text", ["0.001\n12.5\n300", "0,001\n12,5\n300", "0.001 12.5 300", "0.001, 12.5, 300"]
)
def test_ages_alone_are_all_failures_and_keep_their_digits(text):
    sample = read_lives(text)
    assert (sample.ages.tolist(), sample.failures) == ([0.001, 12.5, 300], 3)


def test_counts_entries_and_inspections_are_read():
    sample = read_lives("50\t1\t3\t10\t40\n60\t0\t\t\t")
    columns = sample.counts, sample.entries, sample.last_good
    assert [column.tolist() for column in columns] == [[3, 1], [10, 0], [40, 60]]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("10\t1\n\n-4\t1", "Line 3: -4 must be a number above zero"),
        ("10\t1\n20\tmaybe", "Line 2: “maybe” is neither"),
        ("10\t1\n20", "Line 2: “” is neither"),
        ("10\t1\n\t0", "Line 2: The age is missing"),
        ("1,234\n5,678", "Line 1: .* two ways"),
        ("bus\tage\tfailed\n7\t10\t1", "Line 1: Name each column"),
        ("age\tfailed", "no lives"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line(text, reason):
    with pytest.raises(ValidationError, match=reason):
        read_lives(text)


def test_pasted_lives_get_the_same_analysis_as_the_log(depot, pages, pages_as):
    depot.engines_fail_at(*WORN)
    logged = depot.advice()
    given = {"lives": "\n".join(map(str, WORN)), "cost_failure": 5000, "cost_planned": 1000}
    page = pages_as("viewer").post("/what-if/fit/", given)
    pasted = page.context["advice"]
    assert (pasted.interval, pasted.grade) == (logged.interval, logged.grade)
    assert pasted.certainty["interval"] == logged.certainty["interval"]
    assert f"Replace the part every {logged.rounded_interval:,.0f}." in text_of(page)
    names = ["histogram", "quantiles", "weibull", "all-survival", "all-failure_probability"]
    for each in (page, pages.get(f"{depot.engine.get_absolute_url()}fit/")):
        assert [c.name for c in each.context["fit_charts"]] == [*names, "all-density", "all-hazard"]


@pytest.mark.parametrize(
    ("lives", "expected"),
    [
        ("100\t0\n200\t0", "mean life is above 100"),
        ("100\n" * 5, "No finite estimate"),
        ("100\t1\n50\t0\n200\t0\n300\t0", "Not enough data"),
        ("10\t1\t1\t0\t1\n100\t1\t1\t0\t10\n1000\t1\t1\t0\t100", "shape 0.65306"),
        ("7", "too few to tell"),
        ("x\ny", "Line 2"),
    ],
)
def test_the_page_says_what_it_cannot_tell(pages, lives, expected):
    assert expected in text_of(pages.post("/what-if/fit/", {"lives": lives}))
