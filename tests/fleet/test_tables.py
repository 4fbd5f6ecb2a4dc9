import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from fleet import models
from fleet.registers import REGISTERS
from resurs.cache import clear_caches
from resurs.views.pagination import PAGE_SIZE
from tests.records import Depot, change, day


def column(page, at=0):
    """The text of one column's cells, from top to bottom."""
    rows = page.text.partition("<tbody>")[2].split("<tr>")[1:]
    cells = (re.findall(r"<t[hd].*?</t[hd]>", row)[at] for row in rows)
    return [html.unescape(strip_tags(cell)) for cell in cells]


def link(page, text):
    return html.unescape(re.search(f'href="([^"]*)">{text}</a>', page.text)[1])


def sorted_by(page):
    return re.findall(r'aria-sort="(\w+)"><a [^>]*>([^<]*)', page.text)


@pytest.fixture
def buses(depot):
    north, east = (change(models.Depot(), name=name) for name in ("North", "east"))
    depot.vehicle("a", in_service=None)
    depot.log(depot.vehicle("B", day(5), depot=north), 100, "reading", 9_000)
    depot.log(depot.vehicle("c", day(9), depot=east), 100, "reading", 10_000)
    depot.log(depot.vehicle("D", day(1), depot=north), 100, "reading", 9_000)


@pytest.mark.parametrize(
    ("sort", "ascending", "descending"),
    [
        ("number", "aBcD", "DcBa"),
        ("depot", "cBDa", "BDca"),
        ("in_service", "DBca", "cBDa"),
        ("current_odometer", "BDca", "cBDa"),
    ],
)
def test_sorting_ignores_case_and_puts_empty_cells_last(pages, buses, sort, ascending, descending):
    assert column(pages.get("/vehicles/", {"sort": sort})) == list(ascending)
    assert column(pages.get("/vehicles/", {"sort": f"-{sort}"})) == list(descending)


def test_free_text_sorts_whatever_its_case_in_any_alphabet(pages, depot):
    for assembly in ("Żuraw", "Brakes", "żaluzja", "axle"):
        depot.component(f"part of {assembly}", assembly=assembly)
    expected = ["axle", "Brakes", "żaluzja", "Żuraw"]
    assert column(pages.get("/components/?sort=assembly"), 3) == [*expected, "–", "–"]
    assert column(pages.get("/components/?sort=-assembly"), 3) == [*expected[::-1], "–", "–"]


def test_amounts_sort_as_numbers_and_zero_is_not_empty(pages, depot):
    depot.component("free", cost_failure=0)
    depot.component("unpriced")
    depot.component("door", cost_failure=90)
    shown = column(pages.get("/components/?sort=cost_failure"), 4)
    assert shown == ["0", "90", "500", "5,000", "–"]


def test_a_choice_sorts_by_the_words_that_are_shown(pages):
    assert column(pages.get(reverse("event-codes"), {"sort": "kind"}), 2) == [
        *("Failure", "Inspection", "Odometer reading", "Odometer replaced"),
        *("Other", "Planned renewal"),
    ]


@pytest.mark.parametrize("register", REGISTERS, ids=lambda register: register.slug)
def test_every_heading_is_a_link_that_sorts_and_then_reverses(pages, buses, register):
    for model in (models.CauseCode, models.EffectCode):
        change(model(), code="X")
    address = reverse(register.slug)
    for name in register.columns:
        heading = str(register.heading(name)).capitalize()
        page = pages.get(address, {"sort": f"-{name}"})
        assert sorted_by(page) == [("descending", heading)]
        page = pages.get(address + link(page, heading))
        assert sorted_by(page) == [("ascending", heading)]
        assert link(page, heading) == f"?sort=-{name}"
        assert len(column(page)) == register.records.count()


@pytest.mark.parametrize("sort", ["", "-", "colour", "--depot", "type.name", "log_start", "a,b"])
def test_an_unknown_column_is_ignored(pages, buses, sort):
    page = pages.get("/vehicles/", {"sort": sort})
    assert column(page) == list("aBcD")
    assert sorted_by(page) == [("ascending", "Number")]


@pytest.mark.parametrize("sort", ["type", "-retired", "-current_odometer"])
def test_ties_keep_their_order_across_pages_at_no_more_queries(pages, depot, sort):
    def first_page():
        clear_caches()
        with CaptureQueriesContext(connection) as queries:
            return pages.get("/vehicles/", {"sort": sort}), len(queries)

    numbers = [str(100 + n) for n in range(PAGE_SIZE + 5)]
    depot.vehicle(numbers[-1])
    first_page()
    few = first_page()[1]
    for number in reversed(numbers[:-1]):
        depot.vehicle(number)
    first, many = first_page()
    second = pages.get("/vehicles/" + link(first, "Next"))
    assert column(first) + column(second) == numbers
    assert many == few
    assert link(second, "Depot") == "?sort=depot"


def test_searching_sorting_and_exporting_go_together(pages, buses):
    found = pages.get("/vehicles/?search=north")
    page = pages.get("/vehicles/" + link(found, "Entered service"))
    assert column(page) == ["D", "B"]
    assert '<input type="hidden" name="sort" value="in_service">' in page.text
    address = html.unescape(re.search(r'href="([^"]*export=csv)"', page.text)[1])
    lines = pages.get(f"/vehicles/{address}").getvalue().decode().splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["B", "D"]


def test_users_text_stays_text(pages):
    Depot("<i>Tram</i>").vehicle("<b>1</b>")
    page = pages.get("/vehicles/", {"sort": '"><u>'})
    assert (column(page), column(page, 1)) == (["<b>1</b>"], ["<i>Tram</i>"])
    assert not re.search("<[biu]>", page.text)


def test_only_a_planner_is_offered_to_change_a_record(pages_as, buses):
    assert "/edit/" in pages_as("planner").get("/vehicles/").text
    assert "/edit/" not in pages_as("operator").get("/vehicles/").text
