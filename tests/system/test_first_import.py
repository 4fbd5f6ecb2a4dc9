"""From an empty installation, a log that nobody has prepared is imported in a few actions."""

import random
import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.sheets import delimited

MOST_ACTIONS = 10  # a click, a choice or a typed entry each, from the first page to "Imported"


class Planner:
    def __init__(self, page):
        self.page, self.actions = page, 0

    def field(self, label):
        self.actions += 1
        return self.page.get_by_label(label, exact=True).first

    def click(self, name, role="button"):
        self.actions += 1
        self.page.get_by_role(role, name=name, exact=True).click()

    def upload(self, path):
        self.click("Import a file", "link")
        self.field("File").set_input_files(path)
        self.click("Upload and check")
        self.reads(r"^(?!Being|Import$)")

    def apply(self, headline):
        self.click("Apply and check again")
        self.reads(headline)

    def finish(self, added):
        self.click("Import")
        self.reads(f"Imported: {added:,} added")
        assert self.actions <= MOST_ACTIONS

    def reads(self, headline):
        expect(self.page.get_by_role("heading", level=1)).to_have_text(re.compile(headline))


@pytest.fixture
def planner(embedded, visit):
    embedded.serve()
    return Planner(visit(embedded, "admin", re.search(r"Password: (\S+)", embedded.greeting)[1]))


def days(count):
    chance = random.Random(1)
    return sorted(date(2023, 1, 1) + timedelta(chance.randrange(700)) for _ in range(count))


def test_toronto_with_its_streetcars_told_by_their_numbers(planner, embedded, public_data):
    planner.upload(public_data / "logs" / "ttc-streetcar-delay-data-2019.xlsx")
    planner.field("Types by ranges of numbers").fill("4000-4251 = CLRV\n4400-4603 = Flexity")
    planner.field("Skip the rows of all other vehicles").check()
    planner.field("All the rest are").select_option(label="New code: Other")
    planner.apply("Ready to add")
    planner.field("Set the bad rows aside").check()
    planner.finish(9076)
    assert embedded.rows("SELECT name FROM fleet_vehicletype ORDER BY 1") == [
        ("CLRV",),
        ("Flexity",),
    ]


def test_excavators_with_their_repairs_and_replacements(planner, embedded, public_data):
    planner.upload(public_data / "logs" / "excavators-cleaned.csv")
    planner.field("PM01").select_option(label="New code: Failure, repaired")
    planner.field("PM02").select_option(label="New code: Failure, replaced")
    planner.field("All the rest are").select_option(label="New code: Other")
    planner.apply("Ready to add")
    planner.field("Set the bad rows aside").check()
    planner.finish(5484)
    codes = (
        "SELECT kind, repaired FROM fleet_eventcode WHERE code IN ('PM01', 'PM02') ORDER BY code"
    )
    assert embedded.rows(codes) == [("failure", True), ("failure", False)]


def test_breakdowns_of_school_buses_where_every_row_is_a_failure(planner, embedded, tmp_path):
    head = "School_Year Breakdown_ID Run_Type Bus_No Route_Number Reason Occurred_On Created_On"
    reasons, delays = ["Won't Start", "Flat Tire", "Mechanical"], ["20 mins", "16-30 Min", ""]
    rows = [
        [
            "2023-24",
            9000 + at,
            "AM Run",
            300 + at % 23,
            f"K{at % 9}",
            reasons[at % 3],
            f"{day:%m/%d/%Y} 07:{at % 60:02}:00 AM",
            f"{day:%m/%d/%Y}",
            delays[at % 3],
        ]
        for at, day in enumerate(days(200))
    ]
    (path := tmp_path / "log.csv").write_text(
        delimited([[*head.split(), "How_Long_Delayed"], *rows])
    )
    planner.upload(path)
    planner.field("Every row is").select_option(label="Failure")
    planner.apply("Say what")
    planner.apply("Ready to add 200")
    planner.finish(200)
    sums = "SELECT count(cause_id), sum(delay_minutes), count(downtime_hours) FROM fleet_event"
    assert embedded.rows(sums) == [(200, 67 * 20, 0)]


def test_work_orders_of_a_city_with_three_costs_and_order_numbers(planner, embedded, tmp_path):
    head = "WORK_ORDER_YR WORK_ORDER_NO EQ_EQUIP_NO JOB_TYPE OPEN_DATE METER_1_READING SYSTEM"
    head += " DOWNTIME_HRS LABOR_HOURS LABOR_COST PARTS_COST COMML_COST TOTAL_COST"
    jobs, systems = ["REPAIR", "REPAIR", "PM"], [f"System {each}" for each in "ABCDEFGHIJKLMNO"]
    rows = [
        [day.year, 5000 + at, f"T{at % 17}", jobs[at % 3], f"{day:%m/%d/%Y}"]
        + [100 * (day - date(2022, 1, 1)).days, systems[at % 14], 5, 2, "$120.00", "$1,030.50"]
        + (["($1,200.50)", "($50.00)"] if at == 7 else ["$0.00", "$1,150.50"])
        for at, day in enumerate(days(200))
    ]
    (path := tmp_path / "log.csv").write_text(delimited([head.split(), *rows]))
    planner.upload(path)
    planner.field("PM").select_option(label="New code: Planned renewal")
    planner.page.locator("summary", has_text="Decide one by one").last.click()
    planner.actions += 1
    planner.field("Show only those that have").fill("m n")
    planner.field("Set all that are shown to").select_option(label="None: keep it as a note")
    planner.apply("Ready to add 200")
    planner.finish(200)
    sums = "SELECT sum(cost), sum(cost_labour), count(DISTINCT reference) FROM fleet_event"
    assert embedded.rows(sums) == [(199 * 1150.5 - 50, 200 * 120, 200)]
    assert embedded.rows("SELECT count(*) FROM fleet_component") == [(13,)]
