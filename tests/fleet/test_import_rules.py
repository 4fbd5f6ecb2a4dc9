"""One value for all rows, several jobs in a cell, rows kept or skipped, and types by ranges."""

import io
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command

from fleet.importer.errors import Refused
from fleet.importer.parsers.ranges import series_in
from fleet.models import Component, EventCode, Vehicle
from resurs import jobs
from tests.sheets import load, logged, xlsx

pytestmark = pytest.mark.django_db
NEW = {"create": ["vehicle", "component"], "vehicle_type": "Bus"}
PARTS = "type,component,cost_failure,cost_planned,current_interval\n"


@pytest.fixture
def command(tmp_path):
    def run(content, *flags, kind="events"):
        (path := tmp_path / "log.csv").write_text(content)
        call_command("import_sheet", kind, path, *flags, stdout=(said := io.StringIO()))
        return said.getvalue()

    return run


def test_a_list_with_no_event_column_is_all_failures_if_one_says_so(command):
    command("vehicle,type,unit,in_service\nM70,Loader,h,2025-01-01\n", kind="vehicles")
    command(f"{PARTS}Loader,pump,900,200,\n", kind="components")
    log = "vehicle,date,odometer,component\nM70,2025-08-04,1150,pump\nM70,2026-05-19,2710,pump\n"
    with pytest.raises(CommandError, match="--every event=failure"):
        command(log)
    command(log, "--every", "event=failure")
    assert logged("code__kind", "odometer") == [("failure", 1150), ("failure", 2710)]


def test_two_jobs_in_a_cell_are_two_renewals(command, api):
    command("vehicle,type,unit,in_service\nH50,Hatch,km,2025-01-01\n", kind="vehicles")
    parts = "Hatch,engine oil,900,200,15000\nHatch,air filter,300,50,30000\n"
    command(PARTS + parts, kind="components")
    log = (
        "vehicle,date,event,odometer,component\nH50,2026-05-01,planned,48000,engine oil\n"
        'H50,2026-10-01,planned,63000,"air filter,engine oil"\nH50,2026-12-01,reading,69000,\n'
    )
    assert "4 added" in command(log, "--split", "component=,")
    jobs.finish_all()
    due = api.get("/api/v1/due/?vehicle=H50").json()["results"]
    found = {each["component"]: each["due_odometer"] for each in due}
    assert found == {"engine oil": 78_000, "air filter": 93_000}
    assert "0 added, 0 updated, 4 already there" in command(log)


def test_a_split_multiplies_no_cost_labour_downtime_or_delay():
    amounts = "cost,cost_parts,cost_labour,cost_outside,labour_hours,downtime_hours,delay_minutes"
    row = "7,2020-06-03,failure,a + b + c + B,100.1,50,49.97,0.13,1,8,20"
    load(f"vehicle,date,event,component,{amounts}\n{row}\n", split={"component": "+"}, **NEW)
    rows = logged(*amounts.split(","))
    assert list(map(sum, zip(*rows, strict=True))) == list(map(Decimal, row.split(",")[4:]))
    assert [each[0] - sum(each[1:4]) for each in rows] == [0, 0, 0]
    assert [each[4:] for each in rows[1:]] == [(Decimal("0.33"), 0, 0)] * 2


def test_one_bad_job_sets_its_whole_row_aside_and_a_known_name_is_not_split(depot):
    depot.vehicle("7")
    depot.component("pump, water")
    cells = "engine, wing", "pump, water", "engine,, wheel 2,"
    rows = "".join(f'7,2020-06-03,planned,"{each}"\n' for each in cells)
    report = load(f"vehicle,date,event,component\n{rows}", split={"component": ","}, set_aside=True)
    assert (report.rows, report.bad_rows, report.added) == (3, 1, 3)
    assert logged("component__name", "position") == [
        ("pump, water", None),
        ("engine", None),
        ("wheel", 2),
    ]


def test_two_split_columns_go_in_pairs():
    log = 'vehicle,date,event,component\n7,2020-06-03,failure/planned,"a\nb{}"\n'
    split = {"event": "/", "component": "\n"}
    with pytest.raises(Refused, match=r"column event: This lists 2 jobs, but another .* lists 3"):
        load(log.format("\nc"), split=split, **NEW)
    load(log.format(""), split=split, **NEW)
    assert logged("code__code", "component__name") == [("failure", "a"), ("planned", "b")]


LOG = (
    "vehicle,date,event,Status\n7,2020-06-01,failure,Closed\n7,2020-06-02,failure, CLOSED\n"
    "7,soon,failure,Open\n7,2020-06-04,other,n/a\n"
)


@pytest.mark.parametrize(
    ("flags", "days"),
    [
        (["--keep", "status=closed"], [1, 2]),
        (["--skip", "Status=Open"], [1, 2, 4]),
        (["--skip", "Status=Open", "--skip", "Status="], [1, 2]),
        (["--skip", "Status=Open", "--keep", "event=other"], [4]),
    ],
)
def test_rows_are_kept_or_skipped_by_a_value_and_counted(command, depot, flags, days):
    depot.vehicle("7")
    assert f"Rows skipped: {4 - len(days)} of 4." in command(LOG, *flags)
    assert [each.day for each in logged("date")] == days


def test_a_rule_for_a_column_that_a_sheet_lacks_is_refused():
    head, row = ["vehicle", "date", "event"], [7, "2020-06-03", "failure"]
    book = xlsx(May=[[*head, "Status"], [*row, "Open"]], June=[head, row])
    with pytest.raises(Refused, match="June, row 1: Rows are kept or skipped by “Status”"):
        load(book, skip={"Status": ["Open"]}, **NEW)


def test_ranges_give_new_vehicles_their_types():
    numbers = "4000", "4199.0", "4200", "b-12", "12"
    log = "vehicle,date,event\n" + "".join(f"{e},2020-06-03,failure\n" for e in numbers)
    ranges = {"4000 - 4199": "Tram", "B1-B20": "Van"}
    report = load(log, ranges=ranges, only_ranges=True, **NEW)
    assert (report.rows, report.added, report.skipped) == (5, 3, 2)
    load(log, ranges=ranges, **NEW)
    types = dict(Vehicle.objects.values_list("number", "type__name"))
    assert types == {"4000": "Tram", "4199": "Tram", "4200": "Bus", "b-12": "Van", "12": "Bus"}


def test_a_sheet_of_vehicles_needs_no_type_column_with_ranges_or_one_type():
    load("vehicle,depot\n1,North\n150,North\n", "vehicles", ranges={"1-99": "A", "100-199": "B"})
    load("vehicle,depot\n300,North\n", "vehicles", every={"type": "C"}, forget=True)
    assert sorted(Vehicle.objects.values_list("type__name", flat=True)) == ["A", "B", "C"]


def test_the_runs_of_a_files_numbers_are_found():
    rows = {"4001": 5, "4090": 5, "4190": 1, "4400": 20, "T1": 1, "spare": 9}
    assert [(str(k), n) for k, n in series_in(rows)] == [("4400", 20), ("4001-4190", 11), ("T1", 1)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ranges": {"1-10": "A", "10-20": "B"}}, "1-10 and 10-20 overlap"),
        ({"ranges": {"20-10": "A"}}, "not a range"),
        ({"ranges": {"A1-B9": "A"}}, "not a range"),
        ({"ranges": {"1-10": " "}}, "Name the vehicle type"),
        ({"only_ranges": True}, "Give the ranges"),
        ({"every": {"evnt": "failure"}}, "“evnt” is not one of"),
        ({"every": {"event": ""}}, "Give the value"),
        ({"split": {"cost": ","}}, "“cost” is not one of"),
        ({"split": {"component": ""}}, "Give the sign"),
        ({"keep": {"Status": []}}, "at least one"),
    ],
)
def test_a_bad_rule_is_refused_with_its_cause(options, cause):
    with pytest.raises(ValidationError, match=cause):
        load(LOG, **options)


def test_rules_are_remembered_but_not_one_files_vehicle():
    log = "date,component,Status\n2020-06-0{0},a/b,Done\n2020-06-0{0},a,Void\n"
    rules = {"split": {"component": "/"}, "skip": {"Status": ["Void"]}}
    load(log.format(1), every={"event": "failure", "vehicle": "7"}, **rules, **NEW)
    with pytest.raises(Refused, match="lacks these columns: vehicle\\."):
        load(log.format(2))
    report = load(log.format(2), every={"vehicle": "7"})
    assert (report.added, report.skipped, logged("code__code")) == (2, 1, ["failure"] * 4)
    assert "from the last file" in " ".join(report.notices)
    load("vehicle,event,date,component,Status\n7,planned,2020-06-03,a,Done\n")
    assert logged("code__code")[4:] == ["planned"]
    with pytest.raises(Refused, match="lacks these columns: event"):
        load(log.format(4), every={"vehicle": "7"}, forget=True)


def test_one_value_takes_the_place_of_the_files_column():
    report = load(LOG.replace("soon", "2020-06-03"), every={"event": "planned"}, **NEW)
    assert set(logged("code__code")) == {"planned"}
    assert "These columns were not read: event, Status." in report.notices


def test_many_codes_are_mapped_at_once_and_a_later_one_is_asked_about(command, depot):
    depot.vehicle("7")
    log = "vehicle,date,event,component\n7,2020-06-01,{},{}\n"
    rows = "M1", "M2", "MX", "Fog", "planned"
    content = log.format("Ice", "E12") + "".join(f"7,2020-06-02,{e},wheel\n" for e in rows)
    flags = "--new-code m*=failure --new-code MX=inspection --map event:*=other"
    said = command(content, *flags.split(), "--map", "component:E*=engine")
    assert logged("code__kind") == ["other", "failure", "failure", "inspection", "other", "planned"]
    assert (logged("component__name")[0], Component.objects.count()) == ("engine", 2)
    assert "taken together as “Other”: Ice; Fog." in said
    assert "1 added" in command(log.format("Fog", "E12").replace("2020", "2021"))
    with pytest.raises(CommandError, match="no event code “Fire”"):
        command(log.format("Fire", ""))
    command(log.format("Fire", ""), "--new-code", "*=other")
    assert EventCode.objects.get(code="Fire").kind == "other"
