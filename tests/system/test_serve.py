import re
import signal
import subprocess

import pytest
from playwright.sync_api import expect

from tests.services import wait_for
from tests.system.installation import DIRECT


def living():
    """The ids of living processes, each with its parent's."""
    table = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True)
    rows = [line.split() for line in table.splitlines()]
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_the_server(embedded, ending):
    embedded.serve()
    assert DIRECT.open(f"{embedded.address}/healthz").status == 200
    server = embedded.server
    workers = wait_for(
        lambda: {pid for pid, parent in living().items() if parent == server.pid}, "the worker"
    )
    server.send_signal(ending)
    assert server.wait(60) == (-ending if ending == signal.SIGKILL else 0)
    assert wait_for(lambda: not workers & set(living()), "the worker's end")


def test_every_page_of_the_demo_draws_at_phone_width_and_real_data_stays_apart(embedded, visit):
    embedded.serve("--demo")
    password = re.search(r"Password: (\S+)", embedded.greeting)[1]
    page = visit(embedded, "admin", password, width=360)
    waiting, kinds = ["/"], {"/"}
    while waiting:
        path = waiting.pop()
        assert page.goto(path).status == 200, path
        if path == "/api/v1/docs/":
            expect(page.get_by_text("/results/").first).to_be_visible()
            continue
        expect(page.get_by_role("note")).to_contain_text("simulated")
        expect(page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
        for link in page.evaluate("[...document.links].map(a => a.pathname)"):
            if (kind := re.sub(r"\d+", "N", link)) not in kinds:
                kinds.add(kind)
                waiting.append(link)
    assert len(kinds) > 40
    assert "no components" in embedded.resurs("analyze")


def test_a_planner_goes_from_the_demos_overview_to_a_saved_scenario(embedded, visit):
    embedded.serve("--demo")
    page = visit(embedded, "planner", re.search(r"Password: (\S+)", embedded.greeting)[1])
    types = page.locator("section", has_text="The best strategy for each vehicle type")
    types.get_by_role("link").first.click()
    verdict = page.get_by_role("heading", level=1).inner_text()
    page.get_by_role("link", name="Try other figures").click()
    expect(page.locator("#answer h2").first).to_have_text(verdict)
    before = page.locator("#answer .chosen").inner_text()

    page.get_by_label("Cost of withdrawing a failed vehicle").fill("50000")
    page.get_by_label("Name of the scenario").fill("Dear breakdowns")
    page.get_by_role("button", name="Save").click()
    page.get_by_label("Main").get_by_role("link", name="What if").click()
    page.get_by_role("link", name="Dear breakdowns").click()
    expect(page.get_by_label("Cost of withdrawing a failed vehicle")).to_have_value("50000")
    expect(page.locator("#chart-strategies .point").first).to_be_attached()
    assert page.locator("#answer .chosen").inner_text() != before
