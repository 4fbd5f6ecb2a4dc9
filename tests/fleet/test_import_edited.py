"""An edited copy of a file that was imported before."""

import io
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from fleet.importer import services
from fleet.importer.errors import Refused
from fleet.importer.files import limits
from fleet.importer.writers import events
from fleet.models import Component, Event, Import
from fleet.selectors.history import revisions
from fleet.services.records import confirm_odometer, void_event
from resurs import jobs
from tests.fleet.test_import_api import ROUTE, finished, send
from tests.fleet.test_import_choices import submit, upload
from tests.records import change, text_of
from tests.sheets import load, logged, xlsx

HEAD = "vehicle,date,event,odometer,component,position,cost,description\n"
FIRST = HEAD + (
    "101,2020-03-01,failure,6000,engine,,,No power\n"
    "101,2020-04-01,failure,9100,wheel,2,,Flat\n"
    "101,2020-05-01,,12000,,,,Door sticks\n"
    "101,2020-06-01,planned,15000,engine,,,\n"
    "101,2020-07-01,reading,18000,,,,\n"
)
EDITED = HEAD + (
    "101,2020-03-01,failure,6000,engine,,,No power; pump changed\n"
    "101,2020-04-01,failure,9010,wheel,2,,Flat\n"
    "101,2020-05-01,other,12000,,,,Door sticks\n"
    "101,2020-06-01,planned,15000,engine,,900,\n"
    "101,2020-07-01,reading,18000,,,,\n"
    "101,2020-08-01,reading,21000,,,,\n"
)
UPDATE = {"*": "update"}


@pytest.fixture(autouse=True)
def bus(depot):
    bus = depot.vehicle("101")
    load(FIRST)
    return bus


def log():
    names = "date", "code__code", "odometer", "component__name", "position", "cost", "description"
    return logged(*names)


def undo(batch):
    services.undo(batch, None)
    jobs.finish_all()
    return Import.objects.get(pk=batch.pk).report["undoing"]


def test_an_update_gives_the_log_that_the_edited_file_alone_would():
    report = load(EDITED, resembling=UPDATE)
    assert (report.added, report.updated, report.unchanged, report.undecided) == (1, 4, 1, 0)
    changes = [row.changes for row in report.resembling_rows]
    assert changes == [["description"], ["odometer"], ["event"], ["cost"]]
    assert (load(EDITED).unchanged, load(FIRST).unchanged) == (6, 5)
    updated = log()
    for batch in Import.objects.all():
        undo(batch)
    assert log() == []
    load(EDITED)
    assert log() == updated


def test_an_update_keeps_the_history_and_can_be_undone_and_made_again():
    before = log()
    load(EDITED, resembling=UPDATE)
    latest, imported = revisions(Event.objects.get(component__name="wheel"))
    assert [(each.field, each.old, each.new) for each in latest.changes] == [
        ("odometer", 9100, 9010)
    ]
    assert (latest.reason, imported.created) == ("Imported from log.csv", True)
    assert undo(Import.objects.first()) == []
    assert log() == before
    assert load(EDITED, resembling=UPDATE).updated == 4


def test_an_undo_leaves_an_updated_event_that_was_corrected_since():
    load(EDITED, resembling=UPDATE)
    change(Event.objects.get(cost=900), cost=950)
    assert "stay as they are: 1" in undo(Import.objects.first())[0]
    assert logged("odometer", "cost")[1:4] == [(9100, None), (12000, None), (15000, 950)]


def test_with_no_choice_nothing_is_overwritten_or_lost_and_every_such_row_is_named():
    before, report = log(), load(EDITED)
    assert log()[:5] == before
    assert [(row.place, row.action, row.chosen) for row in report.resembling_rows] == [
        *((place, "add", False) for place in "234"),
        ("5", "skip", False),
    ]
    assert "may count twice. There are 3: row 2; row 3; row 4" in report.notices[0]
    assert (report.added, report.unchanged, report.undecided) == (4, 2, 4)


def test_each_row_may_have_its_own_choice():
    report = load(EDITED, resembling={"*": "skip", "3": "update", "5": "add"})
    assert (report.added, report.updated, report.unchanged) == (2, 1, 3)
    assert logged("odometer") == [6000, 9010, 12000, 15000, 18000, 21000, 15000]
    assert Event.objects.get(cost=900).not_duplicate


def test_a_row_that_says_less_than_its_event_is_added_only_if_it_is_named():
    bare = HEAD + "101,2020-03-01,failure"
    assert load(bare, resembling={"*": "add"}).added == 0
    assert load(bare, resembling={"2": "add"}).added == 1


def test_a_choice_for_a_row_that_is_not_there_is_refused():
    rows = [line.split(",") for line in EDITED.splitlines()]
    book = xlsx(Spring=rows[:4], Summer=[rows[0], *rows[4:]])
    with pytest.raises(Refused, match="rows that were not read: 3"):
        load(book, resembling=UPDATE | {"3": "skip"})
    assert load(book, resembling=UPDATE | {"Spring!3": "skip"}).updated == 3


@pytest.mark.parametrize(
    ("old", "new", "column"),
    [
        ("2020-04-01", "2020-04-10", "date"),
        ("2020-03-01", "2020-03-20", "date"),
        ("2020-06-01,planned", "2020-06-01,failure", "event"),
        ("6000,engine", "6000,wheel", "component"),
        ("wheel,2", "wheel,3", "position"),
        ("Flat", "Puncture", "description"),
        ("18000", "18100", "odometer"),
    ],
)
def test_a_correction_of_any_column_is_recognised_in_a_copy(old, new, column):
    report = load(FIRST.replace(old, new), resembling=UPDATE)
    assert [row.changes for row in report.resembling_rows] == [[column]]
    assert (report.updated, Event.objects.count()) == (1, 5)


@pytest.mark.parametrize(
    "content",
    [
        HEAD + "101,2020-04-01,failure,9100,wheel,3,,Flat",
        HEAD + "101,2020-03-01,,6000,,,,Mirror",
        HEAD + "101,2020-03-01,failure,6000,,,,Mirror",
        FIRST + "101,2020-03-01,failure,6000,engine,,,No power again",
        FIRST + "101,2020-07-02,reading,18000,,,,",
    ],
)
def test_another_event_resembles_nothing(content):
    report = load(content, resembling=UPDATE)
    assert (report.added, report.resembling) == (1, 0)


def test_rows_of_one_day_each_update_the_event_that_is_closest():
    sheet = HEAD + "101,2020-09-01,failure,,engine,,,{}\n101,2020-09-01,failure,,engine,,,{}"
    load(sheet.format("Leak", "Smoke"))
    load(
        sheet.format("Smoke, black", "Leak of oil").replace(", black", " (black)"),
        resembling=UPDATE,
    )
    assert logged("description")[5:] == ["Leak of oil", "Smoke (black)"]


def test_an_update_empties_nothing_and_undoes_no_correction(account, depot):
    change(Event.objects.get(odometer=15000), odometer=15050, notes="By hand")
    void_event(Event.objects.get(odometer=18000), "Wrong bus", account("planner"))
    change(Event.objects.get(odometer=6000), vehicle=depot.vehicle("102"))
    confirm_odometer(Event.objects.get(odometer=9100), account("planner"))
    edited = FIRST.replace("engine,,", "engine,,900").replace("18000,,,", "18000,,,5")
    assert load(edited.replace("9100", "9010"), resembling=UPDATE).updated == 2
    assert logged("vehicle__number", "odometer", "odometer_confirmed", "cost", "notes") == [
        ("102", 6000, False, None, ""),
        ("101", 9010, False, None, ""),
        ("101", 12000, False, None, ""),
        ("101", 15050, False, 900, "By hand"),
        ("101", 18000, False, None, ""),
    ]


def test_an_update_that_would_break_a_rule_is_a_bad_row():
    with pytest.raises(Refused, match="row 3, column position: The highest position"):
        load(FIRST.replace("wheel,2", "engine,"), resembling=UPDATE)


def test_an_update_may_name_a_new_component_which_the_undo_removes():
    load(FIRST.replace("12000,,", "12000,door,2"), resembling=UPDATE, create=["component"])
    assert Event.objects.get(component__name="door", component__count=2).date == date(2020, 5, 1)
    assert undo(Import.objects.first()) == []
    assert not Component.objects.filter(name="door")


def test_an_event_that_is_corrected_during_the_import_is_not_overwritten(monkeypatch):
    def write_and_correct(*arguments, write=events.EventWriter.write):
        write(*arguments)
        change(Event.objects.get(odometer=15000), cost=70)

    monkeypatch.setattr(events.EventWriter, "write", write_and_correct)
    with pytest.raises(Refused, match="the event “101, 2020-06-01”"):
        load(EDITED, resembling=UPDATE)
    assert logged("odometer", "cost")[1::2] == [(9100, None), (15000, 70)]
    assert Event.with_hidden.count() == 5


def test_more_updates_than_one_transaction_should_hold_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_REGISTER_ROWS", 3)
    with pytest.raises(Refused, match="update over the limit of 3 events"):
        load(EDITED, resembling=UPDATE)


def test_the_page_shows_both_rows_and_imports_nothing_until_somebody_chooses(pages):
    upload(pages, EDITED.encode())
    address = Import.objects.first().get_absolute_url()
    page = text_of(pages.get(address))
    assert "Say what to do with them" in page
    assert "Odometer 9,100 9,010 Component wheel wheel" in page
    submit(pages, **{"import": ""})
    assert Event.objects.count() == 5
    submit(pages, action0="update", action2="skip")
    assert "Ready to add 1 and update 3." in text_of(pages.get(address))
    submit(pages, **{"import": ""})
    assert "Imported: 1 added, 3 updated." in text_of(pages.get(address))
    assert logged("odometer", "cost")[1:4] == [(9100, None), (12000, None), (15000, 900)]


def test_rest_reports_the_rows_and_takes_the_choice(api):
    batch = finished(api, send(api, EDITED.encode()))
    row = batch["report"]["resembling_rows"][1]
    assert (row["logged"]["odometer"], row["in_file"]["odometer"]) == ("9,100", "9,010")
    commit = f"{ROUTE}{batch['id']}/commit/"
    assert "resembling" in api.post(commit, {"resembling": {"*": "merge"}}, "json").json()
    done = finished(api, api.post(commit, {"resembling": UPDATE}, "json"))
    assert (done["state"], done["report"]["updated"]) == ("done", 4)
    assert revisions(Event.objects.get(pk=row["event"]))[0].user == "planner"


def test_the_command_warns_and_takes_the_choice(tmp_path):
    (file := tmp_path / "log.csv").write_text(EDITED)
    said, warned = io.StringIO(), io.StringIO()
    call_command("import_sheet", "events", file, "--dry-run", stdout=said, stderr=warned)
    assert "(101, 2020-04-01): odometer “9,100” → “9,010”. Action: add, by" in said.getvalue()
    assert "give --resembling update, add or skip" in warned.getvalue()
    with pytest.raises(CommandError, match="not one of: update, add, skip"):
        call_command("import_sheet", "events", file, "--resembling=merge")
    flags = "--resembling=update", "--resembling=2=skip"
    call_command("import_sheet", "events", file, *flags, stdout=said)
    assert "1 added, 3 updated, 2 already there" in said.getvalue()
