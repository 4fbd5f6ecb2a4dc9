"""All or nothing, mapping, importing again, and undoing."""

import csv
import io
from datetime import time

import pytest
from django.core.management import CommandError, call_command

from fleet import models
from fleet.importer import services, session
from fleet.importer.columns.definitions import LAYOUTS
from fleet.importer.errors import Refused
from fleet.importer.writers import events as event_import
from fleet.models import Component, Event, Import, Vehicle, VehicleType
from fleet.services.records import save_record, void_event
from resurs import jobs
from tests.records import WORN, change
from tests.sheets import load, logged

CLEAN = (
    "vehicle,date,odometer,event,component,cost,description\n"
    "101,2020-03-14,7300,reading,,,\n"
    "101,2020-06-03,12400,failure,engine,1250.5,Zażółć\n"
)
BAD = "999,2020-07-01,1,reading\n101,soon,1,reading\n101,2020-07-01,-5,failure,engin\n"
THEIRS = "Wagen,Tag,Art,Teil,Nr\n7,2020-06-03,A1,Tür,2\n8,2020-06-04,A2,Tür,1\n8,2020-06-05,A3,,\n"
MAPPING = {
    "columns": {
        "Wagen": "vehicle",
        "Tag": "date",
        "Art": "event",
        "Teil": "component",
        "Nr": "position",
    },
    "values": {"event": {"a1": "failure", "A3": ""}},
    "new_codes": {"A2": "planned"},
    "create": ["vehicle", "component"],
    "vehicle_type": "Tram",
}


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


def undo_last():
    batch = Import.objects.filter(committed=True).first()
    services.undo(batch, None)
    jobs.finish_all()
    batch.refresh_from_db()
    assert batch.state == "undone"
    return batch.report["undoing"]


def everything():
    return {kind: list(layout.model._base_manager.values()) for kind, layout in LAYOUTS.items()}


def test_every_error_names_its_row_and_column_and_nothing_is_imported():
    before = everything()
    with pytest.raises(Refused) as refusal:
        load(CLEAN + BAD)
    places = [(problem.where.row, problem.column) for problem in refusal.value.problems]
    assert places == [(4, "vehicle"), (5, "date"), (6, "component")]
    assert "Did you mean “engine”?" in str(refusal.value)
    assert (everything(), Import.objects.count()) == (before, 0)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("", "The file is empty"),
        ("bus,day\n1,2", 'lacks these columns: vehicle, date, event. Give --column "bus=vehicle"'),
        (CLEAN.replace("odometer", "odometr"), "Did you mean “odometer”"),
        (CLEAN.replace("cost", "Odometer"), "Two columns hold the odometer"),
        (CLEAN + "101,2020-07-01,1,reading,,,,stray\n", "more cells than the header"),
        (CLEAN + '101,2020-07-01,1,other,,,"open\n101,2020-07-02,2,other\n', "quotation mark"),
        (CLEAN + "101,2020-07-01,,reading\n", "row 4, column odometer: A reading needs"),
        (CLEAN + "101,2020-07-01,1e15,reading\n", "row 4, column odometer: Ensure"),
        (b"PK\x03\x04 and no more", "workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x10\0\0\0\x10\x08\x02\0\0\0", "neither a text file"),
        ("<html><table><tr><td>101", "a web page"),
    ],
)
def test_a_malformed_file_is_refused_with_the_cause(content, reason):
    with pytest.raises(Refused, match=reason):
        load(content)


def test_rows_set_aside_come_back_with_reasons_and_import_once_mended():
    file = io.BytesIO()
    report = load(CLEAN + BAD, bad_rows=file, set_aside=True)
    text = file.getvalue().decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert (report.added, report.bad_rows) == (2, 3)
    assert [row["set_aside_from"] for row in rows] == ["row 4", "row 5", "row 6"]
    assert rows[0]["set_aside_because"] == "vehicle: There is no vehicle “999”."
    mended = text.replace(",999,", ",101,").replace(",soon,", ",2020-07-02,")
    assert load(mended.replace("'-5,failure,engin", "5,failure,engine")).added == 3


def test_a_file_in_its_own_words_is_mapped_and_the_mapping_is_kept():
    report = load(THEIRS, **MAPPING)
    assert report.created == {"vehicle_type": 1, "vehicle": 2, "component": 1, "event": 1}
    assert logged("code__code", "description") == [("failure", ""), ("A2", ""), (None, "A3")]
    door = Component.objects.get(name="Tür")
    assert (door.count, door.type.unit) == (2, "days")
    assert load(THEIRS + "7,2020-07-01,A1,Tür,1\n").added == 1
    assert logged("code__code")[-1] == "failure"


def test_only_good_rows_add_records():
    load(THEIRS + "9,2020-06-06,A9,Horn,\n", **MAPPING, set_aside=True)
    assert not Vehicle.objects.filter(number="9")
    assert not Component.objects.filter(name="Horn")


def test_importing_again_adds_nothing_and_brings_back_no_mended_mistake(account):
    load(CLEAN)
    change(Event.objects.first(), odometer=12_500)
    void_event(Event.objects.last(), "wrong", account("planner"))
    report = load(CLEAN + "101,2020-07-01,15000,reading\n")
    assert (report.added, report.unchanged) == (1, 2)


def test_two_true_twins_both_stay_and_an_overlapping_file_adds_only_the_third():
    twin = "101,2020-07-01,15000,failure,engine,,\n"
    assert load(CLEAN + twin * 2).added == 4
    assert load(CLEAN + twin * 2).added == 0
    assert load(CLEAN.split("\n")[0] + "\n" + twin * 3).added == 1


def test_a_twin_with_another_cost_or_time_is_not_mistaken_for_the_logged_one():
    head = "vehicle,date,event,time,cost\n"
    load(head + "101,2020-07-01,failure,08:00,10\n")
    load(head + "101,2020-07-01,failure,08:00,20\n101,2020-07-01,failure,08:00,10\n")
    load(head + "101,2020-07-01,failure,17:00,10\n")
    assert logged("time", "cost") == [(time(8), 10), (time(8), 20), (time(17), 10)]


def test_a_repeated_row_with_other_details_is_reported_and_not_passed_over():
    load(CLEAN)
    report = load(CLEAN.replace("1250.5", "999"))
    assert report.added == 0
    assert "row 3" in report.notices[0]
    assert logged("cost") == [None, 1250.5]


def test_events_are_unseen_until_the_last_step_and_an_interruption_leaves_nothing(monkeypatch):
    def interrupted(_types):
        assert (Event._base_manager.count(), Event.objects.count()) == (3, 0)
        raise KeyboardInterrupt

    before = everything()
    monkeypatch.setattr(event_import, "BATCH_SIZE", 1)
    monkeypatch.setattr(session, "mark_changed", interrupted)
    with pytest.raises(KeyboardInterrupt):
        load(THEIRS, **MAPPING)
    assert (everything(), Import.objects.count()) == (before, 0)


def test_two_imports_of_one_file_at_once_add_it_once(monkeypatch):
    write = event_import.EventWriter.write

    def overtaken(*arguments):
        monkeypatch.undo()
        load(CLEAN)
        write(*arguments)

    monkeypatch.setattr(event_import.EventWriter, "write", overtaken)
    assert load(CLEAN).unchanged == 2
    assert Event._base_manager.count() == 2


def test_an_undo_removes_the_events_and_the_records_that_came_with_them():
    before = everything()
    load(THEIRS, **MAPPING)
    jobs.finish_all()
    assert undo_last() == []
    assert everything() == before
    assert load(THEIRS, **MAPPING).added == 3


def test_an_undo_restores_the_advice(depot):
    depot.engines_fail_at(*WORN)
    interval = depot.advice().interval
    load(CLEAN)
    assert depot.advice().interval != interval
    undo_last()
    assert depot.advice().interval == interval


def test_an_undo_leaves_what_people_have_worked_on_and_says_so():
    load(THEIRS, **MAPPING)
    change(Event.objects.get(vehicle__number="7"), cost=80)
    left = undo_last()
    assert logged("vehicle__number", "cost") == [("7", 80)]
    assert sorted(Vehicle.objects.values_list("number", flat=True)) == ["101", "7"]
    assert "corrected or voided since" in left[0]
    assert load(THEIRS, **MAPPING).added == 2


def test_vehicles_bring_their_types_and_depots_unless_a_row_is_refused():
    sheet = "vehicle,type,unit,depot,original_parts\n7,Tram,mi,North,yes\n"
    with pytest.raises(Refused, match="row 3, column unit"):
        load(sheet + "8,Tram,km,,\n", "vehicles")
    assert VehicleType.objects.count() == 1
    load(sheet + "8,Tram,km,South,\n", "vehicles", set_aside=True)
    tram = Vehicle.objects.get(number="7")
    assert (tram.type.unit, tram.depot.name, tram.original_parts) == ("mi", "North", True)
    assert models.Depot.objects.count() == 1


def test_a_components_row_updates_it_and_an_undo_puts_it_back(depot):
    report = load("type,component,cost_failure,cost_planned\nbus,Engine,7000,\n", "components")
    depot.engine.refresh_from_db()
    assert (report.updated, depot.engine.cost_failure, depot.engine.cost_planned) == (1, 7000, 1000)
    undo_last()
    depot.engine.refresh_from_db()
    assert depot.engine.cost_failure == 5000


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_exported_records_import_again_unchanged(depot, bus, pages, file_format):
    awkward = ["=1+1", "+48 12", "-", "@home", "'=quoted", "007", "NA", 'a "b",\nc; d', "1,234"]
    change(depot.type, required=1, withdrawal_cost_failure=1234.5)
    change(bus, number="007", depot=save_record(models.Depot(name="=North"), None))
    cause = save_record(models.CauseCode(code="01", name="-wear", active=False), None)
    effect = save_record(models.EffectCode(code="@X", safety_related=True), None)
    save_record(models.EventCode(code="A1", kind="failure"), None)
    for days, text in enumerate(awkward):
        depot.log(bus, days, None, description=text, notes=text, time=time(days, 30))
    depot.log(bus, 50, "failure", 1234, depot.wheel, position=2, cause=cause, effect=effect)
    depot.log(bus, 60, "meter_change", 6000.25, new_odometer=0, odometer_confirmed=True, cost=0)
    order = ["vehicle-types", "depots", "event-codes", "cause-codes", "effect-codes"]
    order += ["vehicles", "components", "events"]

    def exported(wanted):
        return {e: b"".join(pages.get(f"/{e}/?export={wanted}").streaming_content) for e in order}

    files, as_text = exported(file_format), exported("csv")
    assert {(r.added, r.updated) for r in (load(files[e], e) for e in order)} == {(0, 0)}
    for kind in reversed(order):
        LAYOUTS[kind].model.objects.all().delete()
    for kind in order:
        load(files[kind], kind)
    assert exported("csv") == as_text
    assert logged("description")[: len(awkward)] == awkward


def test_the_command_maps_sets_aside_and_undoes(tmp_path):
    (tmp_path / "log.csv").write_text(THEIRS + "7,later,A1,,\n")
    flags = [f"--column={heading}={column}" for heading, column in MAPPING["columns"].items()]
    flags += ["--map=event:A1=failure", "--map=event:A3=", "--new-code=A2=planned", "--type=Tram"]
    flags += ["--create=vehicle,component"]
    command, said = ["import_sheet", "events", tmp_path / "log.csv", *flags], io.StringIO()
    with pytest.raises(CommandError, match=r"(?s)row 5, column Tag.*--set-aside"):
        call_command(*command)
    call_command(*command, "--dry-run", f"--set-aside={tmp_path / 'dry.csv'}", stdout=said)
    assert not Event.objects.exists()
    call_command(*command, f"--set-aside={tmp_path / 'bad.csv'}", stdout=said)
    assert said.getvalue().count("Events: 3 added") == 2
    assert "later" in (tmp_path / "bad.csv").read_text()
    call_command("undo_import", said.getvalue().split()[-1], stdout=said)
    assert not Event._base_manager.exists()
    with pytest.raises(CommandError, match="Cannot read"):
        call_command("import_sheet", "events", tmp_path / "none.csv")
