"""From an empty installation, each of two public logs reaches a true first page in 15 actions."""

import re

import pytest
from playwright.sync_api import expect

from tests.system.test_first_import import Planner

MOST_ACTIONS = 15
UNTRUE = (
    "Four steps",
    "No failures yet",
    "fleet of 1,249",
    "down >99%",
    "no reason to change",
    "No change",
    "Leave as it is",
)


@pytest.fixture
def planner(embedded, visit):
    embedded.serve()
    return Planner(visit(embedded, "admin", re.search(r"Password: (\S+)", embedded.greeting)[1]))


def first_page(planner):
    """Finish the import, and return the overview's words once the analysis is done."""
    planner.field("All the rest are").select_option(label="New code: Other")
    planner.apply("Ready to add")
    planner.field("Set the bad rows aside").check()
    planner.click("Import")
    planner.reads("Imported")
    planner.click("Overview", "link")
    planner.reads("failures are logged")
    expect(planner.page.locator("#stale")).to_have_count(0, timeout=300_000)
    expect(planner.page.locator("#chart-trend .bars .point").first).to_be_visible()
    assert planner.actions <= MOST_ACTIONS
    return words_at(planner.page)


def words_at(page, address=None):
    if address:
        page.goto(address)
    words = " ".join(page.locator("main").text_content().split())
    assert not [each for each in UNTRUE if each in words], words
    return words


def number(pattern, words):
    return int(re.search(pattern, words)[1].replace(",", ""))


def test_toronto_as_it_is(planner, embedded, public_data):
    planner.upload(public_data / "logs" / "ttc-streetcar-delay-data-2019.xlsx")
    words = first_page(planner)
    assert "4,956 failures are logged" in words and "Check the log's health" in words
    assert 300 <= number(r"in a fleet of ([\d,]+) vehicles", words) <= 330  # 318 are streetcars
    assert "An interval needs to know which component failed" in words
    words_at(planner.page, "/indicators/")

    embedded.token = embedded.resurs("token", "admin")
    ranking = embedded.api("vehicle-ranking/?page_size=1000")["results"]
    assert ranking[0]["vehicle"] == "4145"  # 43 failures before it left in October
    assert sum(each["fails_more"] for each in ranking) <= 3
    assert len(embedded.api("indicators/")["outliers"]) <= 3


def test_excavators_as_they_are(planner, embedded, public_data):
    planner.upload(public_data / "logs" / "excavators-cleaned.csv")
    planner.field("PM01").select_option(label="New code: Failure, repaired")
    planner.field("PM02").select_option(label="New code: Failure, replaced")
    words = first_page(planner)
    assert "5,363 failures are logged, in a fleet of 5 vehicles" in words  # and 6 credits
    assert "1 event is dated far from the rest" in words and "– 2011-" in words
    assert number(r"had ([\d,]+) failures in the log's last 365 days", words) > 400
    assert (
        "The worst in service seems to be D" in words
        and "2 vehicles have long been silent" in words
    )
    assert "no sign of poor repairs" in words  # each fails about weekly
    assert "Hydraulic System" in planner.page.locator("#systems tbody tr").first.text_content()

    ((bucket,),) = embedded.rows("SELECT id FROM fleet_component WHERE name = 'Bucket'")
    assert not re.search(r"half by [\d.]+ days", words_at(planner.page, f"/components/{bucket}/"))
    words_at(planner.page, "/indicators/")
    pairs = embedded.rows(
        "SELECT lower(a.description), lower(b.description) FROM reliability_finding "
        "JOIN fleet_event a ON a.id = event_id JOIN fleet_event b ON b.id = twin_id"
    )
    # Left and right brakes on one day are two jobs. Only rows that say the same may be one.
    assert pairs and all(one == other for one, other in pairs)
