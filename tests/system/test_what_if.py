from playwright.sync_api import expect


def test_enter_in_a_scenarios_name_saves_it_and_elsewhere_calculates(embedded, visit):
    embedded.serve("--no-worker")
    page = visit(embedded, "planner", embedded.resurs("adduser", "planner", "--role", "planner"))
    page.goto("/what-if/replacement/")
    page.get_by_label("Scale").fill("200 000")
    page.get_by_label("Scale").press("Enter")
    expect(page.get_by_role("heading", name="Replace it every 99,000.")).to_be_visible()
    page.get_by_label("Name of the scenario").fill("Twice the life")
    page.get_by_label("Name of the scenario").press("Enter")
    expect(page.get_by_text("Saved the scenario Twice the life.")).to_be_visible()
