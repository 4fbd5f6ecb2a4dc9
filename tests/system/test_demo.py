import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.system.installation import Installation

SPLIT_WORDS = r"""() => {
  const broken = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    for (const word of node.data.matchAll(/\p{L}{2,}/gu)) {
      const range = new Range();
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const lines = new Set([...range.getClientRects()].map((box) => box.top));
      if (lines.size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("demo")) as installation:
        installation.serve("--demo")
        installation.password = re.search(r"Password: (\S+)", installation.greeting)[1]
        yield installation


def scroll_to_route(page, text):
    """The REST reference draws only the routes that are in view."""
    expect(page.get_by_text("/availability/").first).to_be_visible()
    route = page.get_by_text(text).first
    for _screen in range(100):
        if not route.count():
            page.mouse.wheel(0, 500)
            page.wait_for_timeout(100)
    expect(route).to_be_visible()


def test_every_page_of_the_demo_draws_at_phone_width_and_real_data_stays_apart(demo, visit):
    page = visit(demo, "admin", demo.password, width=360)
    waiting, kinds = ["/"], {"/"}
    while waiting:
        path = waiting.pop()
        assert page.goto(path).status == 200, path
        if path == "/api/v1/docs/":
            scroll_to_route(page, "/results/")
            continue
        expect(page.get_by_role("note")).to_contain_text("simulated")
        expect(page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        assert page.evaluate(SPLIT_WORDS) == [], path
        for link in page.evaluate(
            "[...document.links].filter(a => !a.hasAttribute('download')).map(a => a.pathname)"
        ):
            if (kind := re.sub(r"\d+", "N", link)) not in kinds:
                kinds.add(kind)
                waiting.append(link)
    assert len(kinds) > 40
    assert "no components" in demo.resurs("analyze")


def test_a_planner_goes_from_the_demos_overview_to_a_saved_scenario(demo, visit):
    page = visit(demo, "planner", demo.password)
    types = page.locator("section", has_text="The best strategy for each vehicle type")
    types.get_by_role("link").first.click()
    verdict = page.get_by_role("heading", level=1).inner_text()
    page.get_by_role("link", name="Try other figures").click()
    expect(page.locator("#answer h2").first).to_have_text(verdict)
    before = page.locator("#answer .chosen").inner_text()

    page.get_by_label("Cost of taking a failed vehicle out of service").fill("50000")
    page.get_by_label("Name of the scenario").fill("Dear breakdowns")
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Main", exact=True).get_by_role("link", name="What if").click()
    page.get_by_role("link", name="Dear breakdowns").click()
    expect(page.get_by_label("Cost of taking a failed vehicle out of service")).to_have_value(
        "50000"
    )
    expect(page.locator("#chart-strategies .point").first).to_be_attached()
    assert page.locator("#answer .chosen").inner_text() != before


def test_an_adopted_cycle_leads_to_a_scheduled_visit_and_into_the_log(demo, visit):
    page = visit(demo, "planner", demo.password)
    page.get_by_role("link", name="City bus 12 m").first.click()
    page.get_by_role("button", name="Adopt this cycle").click()
    expect(page.get_by_role("status")).to_contain_text("Adopted")
    page.get_by_role("link", name="See what is due").click()
    expect(page.locator("#stale")).to_have_count(0)

    pads = page.locator("tbody tr", has_text="brake pads")
    first = pads.filter(has=page.get_by_role("button", name="Order")).first
    expect(first).to_contain_text(re.compile("Overdue|Due soon"))
    number, key = (
        first.get_by_role("link").first.inner_text(),
        first.get_by_role("button").get_attribute("value"),
    )
    due, read = (
        int(re.sub(r"\D", "", first.locator("td").nth(at).inner_text().split("km")[0]))
        for at in (1, 2)
    )

    page.goto("/schedule/")
    page.get_by_role("button", name="Solve again").click()
    expect(page.get_by_text("Solve it again.")).to_have_count(0)
    expect(page.get_by_role("heading", level=1)).to_contain_text("visits are placed")
    demo.token = demo.resurs("token", "planner", "--demo")
    visits = demo.api("schedule/")["result"]["visits"]
    planned = next(e for e in visits if e["vehicle"] == number and "brake pads" in e["work"])
    day = date.fromisoformat(planned["date"])
    page.goto(f"/schedule/?depot={planned['depot']}&week={day - timedelta(day.weekday())}")
    card = page.locator(".visit", has=page.get_by_role("link", name=number, exact=True))
    card = card.filter(has_text=re.compile("brake pads", re.IGNORECASE)).first
    card.get_by_text("Pin or move").click()
    card.get_by_role("button", name="Pin and solve again").click()
    expect(card).to_contain_text("pinned")

    card.get_by_role("link", name="Work order").last.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Scheduled")
    order = page.get_by_role("heading", level=1).inner_text().split()[2]
    page.get_by_label("Odometer", exact=True).fill(str(read + 50))
    page.get_by_label("Hours out of service").fill("7,5")
    page.get_by_role("button", name="Complete and log").click()
    expect(page.get_by_role("status")).to_have_text("Done. It is in the log.")

    page.goto(f"/due/?vehicle={number}")
    row = page.locator("tbody tr", has=page.locator(f"button[value='{key}']"))
    later = int(re.sub(r"\D", "", row.locator("td").nth(1).inner_text()))
    assert later > due
    expect(row).not_to_contain_text(re.compile("Overdue|Due soon"))
    page.goto("/programme/")
    words = page.get_by_role("row", name=re.compile("^Brake pads")).inner_text()
    interval = int(re.search(r"every ([\d,]+)\skm", words)[1].replace(",", ""))
    assert later % interval == 0  # a fixed mark, and the first that this work does not count for
    assert 0.25 * interval < later - (read + 50) <= 1.5 * interval
    page.goto(f"/events/?vehicle={number}")
    expect(page.get_by_role("row", name=f"Work order {order}").first).to_contain_text(
        f"{read + 50:,} km"
    )
