"""Madison Metro's buses (John Rust, 1987), through real commands, servers and workers.

Every replacement is entered as a failure, the costs are illustrative, and the 1972 buses are taken
to have their original engines.
"""

import signal

import pytest
from playwright.sync_api import expect
from pytest import approx

# Failures, censored; shape, scale; age and its cost; block and its cost; running to failure.
TABLE = {
    "GMC T8H203": (27, 48, 4.6320, 264_271, 183_915, 0.056377, 169_301, 0.061367, 0.082791),
    "GMC A5308 1975": (33, 37, 4.4724, 302_633, 210_063, 0.049911, 193_105, 0.054438, 0.072444),
    "GMC A5308 1972": (27, 18, 4.2417, 221_785, 153_459, 0.069552, 140_810, 0.076089, 0.099155),
}
FAILURE = {
    "vehicle": "5297",
    "date": "1985-06-03",
    "odometer": 312400,
    "event": "failure",
    "component": "engine",
}


def start_worker(installation):
    installation.start("celery", "-A", "resurs", "worker", "--concurrency=1")


@pytest.fixture(params=["embedded", "scaled_out"])
def madison(request, public_data):
    installation = request.getfixturevalue(request.param)
    installation.import_madison(public_data)
    if request.param == "scaled_out":
        start_worker(installation)
        installation.serve("--no-worker")
    else:
        installation.serve()
    return installation


def row_of(result):
    policies = result["policies"]
    return (
        *(result["failures"], result["censored"]),
        *(result["distribution"][name] for name in ("shape", "scale")),
        *(policies[name][part] for name in ("age", "block") for part in ("interval", "cost_rate")),
        policies["run_to_failure"]["cost_rate"],
    )


def test_rest_gives_the_table_and_a_real_worker_follows_a_new_failure(madison):
    results = madison.fresh_results()
    for name, row in TABLE.items():
        assert row_of(results[name]) == approx(row, rel=2e-5)
    grumman = results["Grumman 870"]
    assert (grumman["status"], grumman["failures"], grumman["censored"]) == (
        "not_enough_data",
        0,
        15,
    )
    assert "GMC A5308 1975, engine: Replace the engine every 210,000 mi." in madison.resurs(
        "analyze"
    )

    events = madison.api("events/?kind=failure&page_size=1000")["results"]
    statuses = [event["odometer_status"] for event in events]
    assert (statuses.count("contradictory"), statuses.count("accepted")) == (102, 22)

    madison.api("events/", FAILURE)
    assert madison.fresh_results()["GMC A5308 1975"]["failures"] == 34


def test_a_planner_sees_an_operators_failure_change_the_interval(madison, visit):
    madison.fresh_results()
    planner = visit(madison, "planner", madison.passwords["planner"])
    expect(planner.get_by_role("row", name="Engine Grumman 870")).to_contain_text("No failures yet")
    for name in ("GMC T8H203", "GMC A5308 1972", "GMC A5308 1975"):
        planner.goto("/")
        planner.get_by_role("row", name=name).get_by_role("link", name="Engine").click()
        _failures, _censored, shape, scale, age, age_rate, block, block_rate, rate = TABLE[name]
        for text in (f"shape {shape:.4f}, scale {scale:,}", f"{age:,} mi", f"{block:,} mi"):
            expect(planner.locator("main")).to_contain_text(text)
        for value in (age_rate, block_rate, rate):
            expect(planner.locator(".policies")).to_contain_text(f"{value:.6f}")
    expect(planner.get_by_role("heading", level=1)).to_have_text(
        "Replace the engine every 210,000 mi."
    )
    expect(planner.locator("#failures")).to_have_text("33")

    operator = visit(madison, "operator", madison.passwords["operator"], width=360)
    operator.get_by_label("Vehicle number").fill("5297")
    operator.get_by_label("Component").select_option(label="engine")
    expect(operator.get_by_text("Last known:")).to_be_visible()
    operator.get_by_label("Odometer", exact=True).fill("312 400")
    operator.get_by_label("Date").fill("1985-06-03")
    operator.get_by_role("button", name="Save").click()
    expect(operator.get_by_role("status")).to_have_text("Logged.")

    # The planner's page has been open all along, and nobody has started a job.
    expect(planner.locator("#failures")).to_have_text("34")
    interval = madison.fresh_results()["GMC A5308 1975"]["recommendation"]["interval"]
    assert abs(interval - 210_063) > 100
    expect(planner.locator(".policies")).to_contain_text(f"{interval:,.0f} mi")
    for chart in ("cost", "survival", "hazard"):
        expect(planner.locator(f"#chart-{chart} .scatterlayer .js-line").first).to_be_attached()


def test_a_write_succeeds_while_redis_is_frozen_and_is_analysed_afterwards(scaled_out, public_data):
    scaled_out.import_madison(public_data)
    scaled_out.resurs("analyze")
    scaled_out.serve("--no-worker")
    scaled_out.redis.send_signal(signal.SIGSTOP)
    assert scaled_out.api("events/", FAILURE)["id"]
    scaled_out.redis.send_signal(signal.SIGCONT)
    start_worker(scaled_out)
    assert scaled_out.fresh_results()["GMC A5308 1975"]["failures"] == 34
