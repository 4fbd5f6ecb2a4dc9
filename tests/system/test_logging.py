"""An operator with a phone and a poor connection, and a planner who tidies up afterwards."""

from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode
from urllib.request import Request

import pytest
from playwright.sync_api import expect

from tests.system.installation import DIRECT

NEW = "/events/new/"
PARTS = ("door drive", "engine", "gearbox", "heater", "łożysko", "wiper")


def set_up(site, *arguments):
    site.serve(*arguments)
    site.passwords = {
        role: site.resurs("adduser", role, "--role", role) for role in ("operator", "planner")
    }
    site.token = site.resurs("token", "planner")
    for number in ("101", "102"):
        site.api("vehicles/", {"vehicle": number, "type": "Bus", "unit": "km"})
    for name, count in {"wheel": 4, **dict.fromkeys(PARTS, 1)}.items():
        site.api("components/", {"type": "Bus", "component": name, "count": count})
    reading = {"vehicle": "101", "date": "2024-03-01", "event": "reading", "odometer": 123_000}
    site.api("events/", reading)
    return site


@pytest.fixture
def site(embedded):
    return set_up(embedded)


def logged(site, kind="failure"):
    return site.api(f"events/?kind={kind}")["results"]


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def save(page):
    page.get_by_role("button", name="Save").click()


def log_in(page, site, role):
    page.get_by_label("User name").fill(role)
    page.get_by_label("Password").fill(site.passwords[role])
    page.get_by_role("button", name="Log in").click()
    page.wait_for_url(lambda url: "/login/" not in url)


def test_an_operator_logs_and_completes_a_failure_at_360_px(site, visit):
    page = visit(site, "operator", site.passwords["operator"], width=360)
    page.get_by_label("Vehicle number").press_sequentially("10")
    page.get_by_role("button", name="101 · Bus").click()
    expect(page.get_by_text("Last known: 123,000 km on 2024-03-01.")).to_be_visible()
    for typed, part in [("loz", "łożysko"), ("WHE", "wheel")]:
        page.get_by_role("searchbox").nth(1).fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator("#id_component option:checked")).to_have_text(part)
    page.get_by_label("Position").fill("3")
    page.get_by_label("Date").fill("2024-03-04")
    page.get_by_label("Odometer", exact=True).fill("122 456")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("It runs backwards")
    assert fits(page)
    page.get_by_label("Odometer", exact=True).fill("123 456")
    page.get_by_role("button", name="Save").dblclick()
    expect(page.get_by_role("status")).to_have_text("Logged.")

    page.get_by_role("button", name="Menu").click()
    page.get_by_role("button", name="Events").click()
    page.get_by_role("link", name="Failures to complete").click()
    page.get_by_role("link", name="Complete", exact=True).click()
    expect(page.get_by_label("Hours out of service")).to_be_focused()
    page.keyboard.type("12,5")
    page.get_by_label("Cost", exact=True).fill("1.234,50")
    page.keyboard.press("Enter")
    expect(page.get_by_text("No failure here lacks anything.")).to_be_visible()
    (event,) = logged(site)
    names = "vehicle", "component", "position", "odometer", "downtime_hours", "cost"
    assert [event[name] for name in names] == ["101", "wheel", 3, 123_456, 12.5, 1234.5]

    page.goto("/events/readings/")
    page.get_by_label("101").fill("124 000")
    page.keyboard.press("Enter")
    page.keyboard.type("80 000")
    page.reload()
    assert fits(page)
    save(page)
    expect(page.get_by_role("status")).to_have_text("Logged 2 readings.")
    expect(page.get_by_label("102")).to_be_empty()

    plain = page.context.browser.new_context(
        base_url=site.address, java_script_enabled=False, storage_state=page.context.storage_state()
    ).new_page()
    plain.goto(NEW)
    plain.get_by_label("Vehicle number").fill("102")
    plain.get_by_role("button", name="Find the vehicle").click()
    plain.get_by_label("Component").select_option(label="engine")
    save(plain)
    expect(plain.get_by_role("status")).to_have_text("Logged.")
    assert logged(site)[0]["component"] == "engine"


def test_what_was_typed_outlasts_the_connection_the_server_and_the_session(site, visit):
    # A tab of its own, in which a request that fails is expected.
    page = visit(site, "operator", site.passwords["operator"], width=360).context.new_page()
    page.goto(NEW)
    page.get_by_label("Vehicle number").fill("101")
    page.get_by_label("Component").select_option(label="wheel")
    page.get_by_label("Position").fill("2")
    page.get_by_label("Description", exact=True).fill("flat <b>tyre</b>")

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    for mishap, said, events in [
        (lambda route: route.abort(), "did not answer", 0),
        (lambda route: route.fulfill(status=500), "had an error", 0),
        (lose_the_answer, "did not answer", 1),
    ]:
        page.route(f"**{NEW}", mishap, times=1)
        save(page)
        expect(page.get_by_role("alert")).to_contain_text(said)
        assert len(logged(site)) == events

    page.context.clear_cookies(name="resurs_session")
    save(page)
    page.get_by_role("link", name="Log in and go on").click()
    log_in(page, site, "planner")
    expect(page.get_by_label("Description", exact=True)).to_be_empty()
    page.context.clear_cookies()
    page.goto(f"{NEW}?vehicle=2")
    log_in(page, site, "operator")
    expect(page.get_by_label("Vehicle number")).to_have_value("102")
    page.get_by_role("link", name="Log an event: 101").click()
    expect(page.get_by_label("Description", exact=True)).to_have_value("flat <b>tyre</b>")
    expect(page.get_by_label("Position")).to_have_value("2")
    save(page)
    expect(page.get_by_role("status").last).to_contain_text("logged already")
    assert [(event["component"], event["position"]) for event in logged(site)] == [("wheel", 2)]
    page.goto(NEW)
    expect(page.get_by_label("Description", exact=True)).to_be_empty()
    assert page.evaluate("localStorage.length") == 0


def test_a_planners_ticks_outlast_new_results(site, visit):
    report = {"vehicle": "101", "date": "2024-03-01", "description": "Engine smokes"}
    for number in ("101", "102"):
        site.api("events/", report | {"vehicle": number, "odometer": 123_000})
    page = visit(site, "planner", site.passwords["planner"], width=1000)
    page.get_by_role("link", name="Review", exact=True).click()
    page.get_by_label("Engine smokes").check()
    assert fits(page)
    with page.expect_response(lambda answer: "hx-trigger" in answer.headers):
        site.api("events/", report | {"description": "horn"})
    page.wait_for_timeout(500)  # time enough for a swap that must not come
    page.get_by_label("Event code").select_option(label="Failure")
    page.get_by_role("combobox", name="Component").select_option(label="engine")
    page.get_by_role("button", name="Code the ticked events").click()
    expect(page.get_by_text("Coded 2 events.")).to_be_visible()
    assert [event["component"] for event in logged(site)] == ["engine", "engine"]


@pytest.mark.parametrize("mode", ["embedded", "scaled_out"])
def test_eight_sendings_at_once_log_once(request, mode, visit):
    site = set_up(request.getfixturevalue(mode), "--no-worker")
    page = visit(site, "operator", site.passwords["operator"])
    cookies = "; ".join(f"{each['name']}={each['value']}" for each in page.context.cookies())
    headers = {"Cookie": cookies, "Accept": "application/json"}

    def send(form):
        with DIRECT.open(Request(*form, headers), timeout=60) as answer:
            return answer.read()

    for address, box, kind, count in [
        (f"{NEW}?vehicle=1", "#id_odometer", "failure", 1),
        ("/events/readings/", "[name='2-odometer']", "reading", 2),
    ]:
        page.goto(address)
        page.locator(box).fill("124000")
        typed = page.evaluate("Object.fromEntries(new FormData(document.forms.entry))")
        with ThreadPoolExecutor(8) as pool:
            (answer,) = set(pool.map(send, [(page.url, urlencode(typed).encode())] * 8))
        assert b'{"saved"' in answer
        assert len(logged(site, kind)) == count


def test_a_draft_keeps_what_a_colleague_has_saved_meanwhile(site, visit):
    site.api("cause-codes/", {"code": "wear"})
    failure = {"date": "2024-03-01", "event": "failure", "component": "engine"}
    operator = visit(site, "operator", site.passwords["operator"], width=360)
    planner = visit(site, "planner", site.passwords["planner"])

    def both_complete(vehicle, **operators):
        pk = site.api("events/", failure | {"vehicle": vehicle})["id"]
        for page in (operator, planner):
            page.goto(f"/events/{pk}/edit/?complete")
        operator.get_by_label("Hours out of service").fill("3")
        for label, text in operators.items():
            operator.get_by_label(label, exact=True).fill(text)
        planner.get_by_label("Cost", exact=True).fill("500")
        planner.get_by_label("Cause").select_option(index=1)
        planner.get_by_label("Notes").fill("under warranty")
        save(planner)
        expect(planner.get_by_role("status")).to_have_text("Saved.")
        save(operator)
        expect(operator.get_by_role("alert")).to_contain_text("Someone else changed this")
        operator.reload()
        expect(operator.get_by_text("This was typed earlier")).to_be_visible()

    def saved():
        save(operator)
        expect(operator.get_by_role("status")).to_have_text("Saved.")
        return [logged(site)[0][name] for name in ("downtime_hours", "cost", "cause", "notes")]

    both_complete("101")
    expect(operator.get_by_text("Someone else has saved")).to_be_hidden()
    assert saved() == [3, 500, "wear", "under warranty"]

    both_complete("102", Cost="450")
    expect(operator.get_by_role("alert").get_by_role("listitem")).to_have_text(["Cost: 500"])
    assert fits(operator)
    assert saved() == [3, 450, "wear", "under warranty"]


def test_a_demoted_operator_is_told_so_and_keeps_the_entry(site, visit):
    def give_role(role):
        change = f"User.objects.filter(username='operator').update(role={role!r})"
        site.resurs("shell", "--command", change)

    page = visit(site, "operator", site.passwords["operator"], width=360).context.new_page()
    page.goto(NEW)  # in a tab of its own, since the refusal is an error in the console
    page.get_by_label("Vehicle number").fill("101")
    page.get_by_label("Description", exact=True).fill("Door sticks")
    give_role("viewer")
    save(page)
    expect(page.get_by_role("alert")).to_contain_text("Your role does not allow this")
    assert fits(page)
    give_role("operator")
    save(page)
    expect(page.get_by_role("link", name="Complete it")).to_be_visible()
    assert site.api("events/?search=sticks")["count"] == 1
