"""Files that overlap each other, and what is kept from one import for the next."""

import pytest

from fleet import models
from fleet.importer import services
from fleet.services.records import save_record
from resurs import jobs
from tests.sheets import load, logged, xlsx

HEAD = "vehicle,date,event,odometer,component,description\n"
FULL = HEAD + "101,2020-06-03,failure,12400,engine,No power\n"
BARE = "vehicle,date,event\n101,2020-06-03,failure\n"


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


@pytest.mark.parametrize(("first", "second"), [(FULL, BARE), (BARE, FULL)])
def test_an_export_with_more_or_fewer_columns_doubles_nothing_and_says_so(first, second):
    load(first)
    report = load(second)
    assert (report.added, report.unchanged) == (0, 1)
    assert "row 2" in report.notices[0]


@pytest.mark.parametrize(
    "row",
    [
        "failure,12400,wheel,No power",
        "failure,12450,,",
        "failure,,,Smoke",
        "planned,12400,engine,No power",
        ",12400,,Mirror",
    ],
)
def test_another_event_of_the_same_day_is_added(row):
    load(FULL)
    assert load(f"{HEAD}101,2020-06-03,{row}").added == 1


def test_a_logged_event_cancels_the_row_that_is_closest_to_it():
    load(FULL)
    load(HEAD + "101,2020-06-03,failure,,,\n101,2020-06-03,failure,12400,engine,NO POWER")
    assert logged("odometer") == [12400, None]


def test_a_sheet_is_not_doubled_once_its_codes_are_ours():
    sheet = "Pojazd;Data / Przebieg;Oznaczenie zdarzenia\n101;23.06.2020 / 12400;Z7"
    load(sheet)
    save_record(models.EventCode(code="Z7", kind="failure"), None)
    assert load(sheet).added == 0


def test_a_sheet_that_repeats_the_others_doubles_nothing_but_keeps_its_twins():
    head = ["vehicle", "date", "event"]
    may, june, other = ([e, "2020-06-03", "failure"] for e in (7, 8, 9))
    book = xlsx(May=[head, may], June=[head, june], Year=[head, may, june, june, other])
    report = load(book, create=["vehicle"], vehicle_type="Bus")
    assert logged("vehicle__number") == ["7", "8", "8", "9"]
    assert "There are 2: Year, row 2; Year, row 3" in report.notices[0]


def test_a_kept_unit_is_announced_and_never_applied_to_our_own_export(pages):
    load(FULL, units={"odometer": "mi"})
    assert load(FULL).notices == ["“odometer” was read in mi, as last time."]
    assert load(b"".join(pages.get("/events/?export=csv").streaming_content)).added == 0


def test_two_imports_that_are_undone_in_turn_leave_nothing():
    load("vehicle,type,depot\n7,Tram,North", "vehicles")
    load("vehicle,type,depot\n7,Tram,South", "vehicles")
    for batch in models.Import.objects.all():
        services.undo(batch, None)
        jobs.finish_all()
    assert not models.Vehicle.objects.filter(number="7")
    assert not models.Depot.objects.exists()
