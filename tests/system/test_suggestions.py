"""A planner codes a Polish log from nothing, and an operator is then offered its components."""

from playwright.sync_api import expect

from tests.descriptions import descriptions


def test_from_frequent_words_to_suggestions_in_the_form(embedded, visit):
    embedded.serve()
    password = embedded.resurs("adduser", "planner", "--role", "planner")
    embedded.token = embedded.resurs("token", "planner")
    embedded.api("vehicles/", {"vehicle": "101", "type": "Tramwaj", "unit": "days"})

    def log(pairs, coded=False):
        for said, part in pairs:
            event = {"vehicle": "101", "date": "2024-03-01", "event": "failure"}
            embedded.api(
                "events/", event | {"description": said, "component": part if coded else None}
            )

    parts = ["silnik", "hamulec"]
    log(descriptions(10, "pl", parts, forms=slice(1)))
    page = visit(embedded, "planner", password, width=360)
    page.goto("/review/")
    page.get_by_role("link", name="Suggested codes").click()
    for part in parts:
        page.get_by_role("checkbox", name=part).check()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_role("button", name="Add the components").click()
    expect(page.get_by_text("Coded 10 events.")).to_be_visible()

    log(descriptions(80, "pl", parts, seed=1), coded=True)
    log([("hałas silnika, lewy, ponownie", None)])
    page.goto("/review/suggestions/")
    page.get_by_role("button", name="Accept the ticked suggestions").click()
    expect(page.get_by_text("Coded 1 event.")).to_be_visible()

    page.goto("/events/new/")
    page.get_by_label("Vehicle number").fill("101")
    page.get_by_label("Description", exact=True).press_sequentially("awaria hamulcow")
    offer = page.get_by_role("button", name="Component: Hamulec")
    expect(offer).to_have_attribute("aria-pressed", "false")
    assert page.locator("#id_component").input_value() == ""
    offer.click()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Logged.")).to_be_visible()
    assert embedded.api("events/?search=hamulcow")["results"][0]["component"] == "Hamulec"
