import io
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter
from django.core.management import CommandError, call_command

from fleet.models import Component, Event, Import, Vehicle, VehicleType
from fleet.sheets import events as event_import
from fleet.sheets.importing import import_sheet
from fleet.sheets.problems import Refused
from fleet.sheets.table import Dialect
from tests.records import change

CLEAN = (
    "vehicle,date,odometer,event,component,cost,description\n"
    "101,2020-03-14,7300,reading,,,\n"
    "101,2020-06-03,12400,failure,engine,1250.5,Zażółć\n"
)
EXPECTED = [
    (date(2020, 6, 3), 12400, "failure", Decimal("1250.5"), "Zażółć"),
    (date(2020, 3, 14), 7300, "reading", None, ""),
]


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


def load(content, kind="events", **dialect):
    content = content.encode() if isinstance(content, str) else content
    return import_sheet(kind, content, "log.csv", Dialect(**dialect))


def logged():
    return list(Event.objects.values_list("date", "odometer", "code__code", "cost", "description"))


def workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, CLEAN.split()[0].split(","))
        sheet.write_row(3, 1, [101, date(2020, 3, 14), 7300, "reading"])
        sheet.write_row(4, 1, [101, date(2020, 6, 3), 12400, "failure", "engine", 1250.5, "Zażółć"])
    return content.getvalue()


SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "semicolons": CLEAN.replace(",", ";").replace("1250.5", "1 250,50"),
    "thousands": CLEAN.replace("12400", '"12,400"').replace("7300", '"7,300"'),
    "title and gaps": "Depot log\n\n" + CLEAN.replace("\n", "\n,,,,,,\n"),
    "capitals": CLEAN.replace("vehicle,date", " Vehicle , DATE").replace("failure", "FAILURE"),
    "day first": CLEAN.replace("2020-03-14", "14.03.2020").replace("2020-06-03", "03.06.2020"),
    "workbook": workbook(),
}


@pytest.mark.parametrize("saved_as", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_same_events(saved_as):
    load(SAVED_AS[saved_as])
    assert logged() == EXPECTED


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (CLEAN.encode("cp1250"), {"encoding": "cp1250"}),
        (CLEAN.replace("12400", "12.400").replace(".5", ""), {"decimal": "comma"}),
        (CLEAN.replace("2020-06-03", "03/06/2020"), {"dates": "dmy"}),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(content, option):
    with pytest.raises(Refused, match=f"row 3.*--{next(iter(option))}"):
        load(content)
    load(content, **option)
    assert logged()[0][:3] == EXPECTED[0][:3]


def test_every_error_names_its_row_and_column_and_nothing_is_imported():
    bad = "999,2020-07-01,1,reading\n101,soon,1,reading\n101,2020-07-01,-5,failure,engin\n"
    with pytest.raises(Refused) as refusal:
        load(CLEAN + bad)
    places = [(problem.where.row, problem.column) for problem in refusal.value.problems]
    assert places == [(4, "vehicle"), (5, "date"), (6, "component")]
    assert "Did you mean “engine”?" in str(refusal.value)
    assert not Event._base_manager.exists()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("", "lacks these columns: vehicle, date, event"),
        (CLEAN.replace("odometer", "odometr"), "Did you mean “odometer”"),
        (CLEAN + "101,2020-07-01,1,reading,,,,stray\n", "more cells than the header"),
        (CLEAN + '101,2020-07-01,1,other,,,"open\n', "quotation mark"),
    ],
)
def test_a_malformed_file_is_refused_with_the_cause(content, reason):
    with pytest.raises(Refused, match=reason):
        load(content)


def test_importing_again_adds_nothing_and_brings_back_no_mended_mistake():
    load(CLEAN)
    change(Event.objects.first(), odometer=12_500)
    outcome = load(CLEAN + "101,2020-07-01,15000,reading\n")
    assert (outcome.added, outcome.unchanged) == (1, 2)


def test_a_repeated_row_with_other_details_is_reported_and_not_passed_over():
    load(CLEAN)
    outcome = load(CLEAN.replace("1250.5", "999"))
    assert outcome.added == 0
    assert "row 3" in outcome.notices[0]
    assert logged() == EXPECTED


def test_events_are_unseen_until_the_last_step_and_an_interruption_leaves_none(monkeypatch):
    def interrupted(_types):
        assert (Event._base_manager.count(), Event.objects.count()) == (2, 0)
        raise KeyboardInterrupt

    monkeypatch.setattr(event_import, "BATCH_SIZE", 1)
    monkeypatch.setattr(event_import, "mark_changed", interrupted)
    with pytest.raises(KeyboardInterrupt):
        load(CLEAN)
    assert not Event._base_manager.exists()
    assert not Import.objects.exists()


def test_vehicles_bring_their_types_and_depots_unless_a_row_is_refused():
    sheet = "vehicle,type,unit,depot,original_parts\n7,Tram,mi,North,yes\n"
    with pytest.raises(Refused, match="row 3, column unit"):
        load(sheet + "8,Tram,km,,\n", "vehicles")
    assert VehicleType.objects.count() == 1
    load(sheet, "vehicles")
    tram = Vehicle.objects.get(number="7")
    assert (tram.type.unit, tram.depot.name, tram.original_parts) == ("mi", "North", True)


def test_a_components_row_updates_it_and_an_empty_cell_changes_nothing():
    outcome = load("type,component,cost_failure,cost_planned\nbus,Engine,7000,\n", "components")
    engine = Component.objects.get(name="engine")
    assert (outcome.updated, engine.cost_failure, engine.cost_planned) == (1, 7000, 1000)


def test_the_command_fails_on_a_missing_file(tmp_path):
    with pytest.raises(CommandError, match="Cannot read"):
        call_command("import_sheet", "events", str(tmp_path / "none.csv"))
