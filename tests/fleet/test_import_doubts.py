"""A question comes only where its answer could change a value, and the file gives no fair clue."""

from datetime import date
from decimal import Decimal

import pytest

from fleet import models
from fleet.importer.errors import Refused
from tests.sheets import delimited, load, logged, xlsx

HEAD, ROW = ["vehicle", "date", "event"], ["101", "2020-06-03", "other"]
WORK, ENTRY = "2020-06-03", "2020-06-19"


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


@pytest.mark.parametrize(
    "rows",
    [
        [["Zajezdnia Północ"], HEAD, ROW],
        [["Śródmieście"], HEAD, ROW],
        [HEAD, ROW, ["Podpis: Bąk"]],
        [[*HEAD, "Mechanik"], [*ROW, "Węgrzyn"]],
    ],
)
def test_letters_that_are_not_imported_bring_no_question(rows):
    assert load(delimited(rows, ";").encode("cp1250")).added == 1


def test_the_same_letters_bring_one_once_they_are_imported():
    sheet = delimited([[*HEAD, "Mechanik"], [*ROW, "Węgrzyn"]]).encode("cp1250")
    with pytest.raises(Refused, match=r"--encoding cp1250 \(Węgrzyn\)"):
        load(sheet, columns={"Mechanik": "notes"})


@pytest.mark.parametrize(("heading", "cell"), [("Podzespół", "engine"), ("cost", "5 zł")])
def test_a_heading_or_a_currency_that_we_know_settles_the_code_page(heading, cell):
    load(delimited([[*HEAD, heading, "notes"], [*ROW, cell, "Węgrzyn"]]).encode("cp1250"))
    assert logged("notes") == ["Węgrzyn"]


def odometers(*cells, heading="odometer", cost=""):
    return [[*HEAD, heading, "cost"], *([*ROW, cell, cost] for cell in cells)]


@pytest.mark.parametrize(
    "content",
    [
        delimited(odometers("450,000", "451,250")),
        delimited(odometers("450,000 km.", "451,250 km.")),
        delimited(odometers("450,000", "451,250"), "\t"),
        delimited(odometers("450.000", "451.250"), ";"),
        xlsx(Log=odometers("450,000", "451,250")),
    ],
    ids=["commas", "unit", "tabs", "semicolons", "text in a workbook"],
)
def test_odometers_are_read_as_thousands_as_the_form_reads_them(content):
    load(content)
    assert logged("odometer") == [450_000, 451_250]


@pytest.mark.parametrize(
    "content",
    [
        delimited(odometers("450,125"), ";"),
        delimited(odometers("450.125")),
        delimited(odometers("450,125", cost="9,99")),
        delimited(odometers("450,125", heading="Odometer (thousand km)")),
        delimited(odometers("450,125 tys. km")),
    ],
)
def test_odometers_are_asked_about_where_the_file_hints_at_decimals(content):
    with pytest.raises(Refused, match="--decimal odometer=point"):
        load(content)


def test_thousands_in_both_the_heading_and_the_cell_count_once():
    load(delimited(odometers("450k", "451", "452 tys. km", heading="Odometer (thousand km)")))
    assert logged("odometer") == [450_000, 451_000, 452_000]


def dated(first, second, days=(ENTRY, WORK)):
    return delimited([["vehicle", first, second, "event"], ["101", *days, "other"]])


@pytest.mark.parametrize(
    ("entry", "work"),
    [
        ("Date entered", "Work date"),
        ("Entry date", "Date of the repair"),
        ("Created date", "Date out"),
        ("Timestamp", "Date of failure"),
        ("Date reported", "Date completed"),
        ("Invoice date", "Service date"),
        ("Next service date", "Service date"),
        ("Data wpisu", "Data naprawy"),
        ("Datum Erfassung", "Datum der Reparatur"),
    ],
)
def test_the_day_of_the_work_is_preferred_to_the_day_of_entry(entry, work):
    load(dated(entry, work), guess=True)
    assert load(dated(work, entry, (WORK, ENTRY)), guess=True).unchanged == 1
    assert logged("date") == [date(2020, 6, 3)]


@pytest.mark.parametrize(
    ("first", "second"), [("Date in", "Date out"), ("Date entered", "Completed")]
)
def test_columns_that_are_as_likely_as_each_other_are_asked_about(first, second):
    with pytest.raises(Refused, match=f'could hold the date.*"{first}=date" or .*"{second}=date"'):
        load(dated(first, second), guess=True)
    load(dated(first, second), guess=True, columns={second: "date"})
    assert logged("date") == [date(2020, 6, 3)]


def test_a_sheet_with_such_columns_is_not_left_out_unasked():
    june = [["vehicle", "date", "Incident group", "Incident class"], [*ROW, "other"]]
    with pytest.raises(Refused, match="June, row 1: Several columns could hold"):
        load(xlsx(May=[HEAD, ROW], June=june), guess=True)


def test_a_bare_heading_and_a_vehicles_number_are_preferred():
    head = ["Bus make", "Bus no", "date", "Incident ID", "Incident"]
    load(delimited([head, ["Solaris", "101", WORK, "77", "other"]]), guess=True)
    assert logged("vehicle__number", "code__code") == [("101", "other")]


def test_other_columns_are_chosen_in_the_same_way():
    head = ["Previous odometer", "Odometer at repair", "Estimated cost", "Actual cost"]
    load(delimited([[*HEAD, *head, "Labour cost"], [*ROW, 1, 2, 3, 4, 3]]), guess=True)
    assert logged("odometer", "cost", "labour_hours") == [(2, 4, None)]
    with pytest.raises(Refused, match="could hold the cost: “Tyre cost”, “Fuel cost”"):
        load(delimited([[*HEAD, "Tyre cost", "Fuel cost"], [*ROW, 1, 2]]), guess=True)


@pytest.mark.parametrize(
    "spelling", ["1334.0", "1334,00", "1 334", "1\u202f334", "1,334", "1'334", "１３３４"]
)
def test_a_vehicles_number_is_the_same_however_a_spreadsheet_wrote_it(depot, spelling):
    depot.vehicle("1334")
    rows = [HEAD, [spelling, *ROW[1:]], ["1334", *ROW[1:]]]
    load(delimited(rows), create=["vehicle"], vehicle_type="Bus")
    assert logged("vehicle__number") == ["1334", "1334"]
    assert load(delimited([["vehicle", "type"], [spelling, "Bus"]]), "vehicles").added == 0


def test_a_new_vehicle_gets_its_plain_number_but_a_code_keeps_its_point():
    load("vehicle,type\n201.0,Bus", "vehicles")
    rows = [HEAD, *([number, *ROW[1:]] for number in ("202.0", "202", "201"))]
    load(delimited(rows), create=["vehicle"], vehicle_type="Bus")
    assert logged("vehicle__number") == ["202", "202", "201"]
    load("code\n1\n1.0\n2.0", "cause-codes")
    assert {each.code for each in models.CauseCode.objects.all()} >= {"1", "1.0", "2.0"}


def test_a_point_in_a_vehicles_number_is_asked_about(depot):
    depot.vehicle("1334")
    with pytest.raises(Refused, match="Did you mean “1334”"):
        load("vehicle,type\n1.334,Bus", "vehicles")


def failures(*components, position=""):
    rows = (["101", WORK, "failure", each, position] for each in components)
    return delimited([[*HEAD, "component", "position"], *rows])


def test_a_number_after_a_components_name_is_its_position(depot):
    depot.component("wheel 3")
    report = load(failures("Wheel 2", "wheel #4", "wheel (1)", "wheel 3"), create=["component"])
    assert logged("component__name", "position") == [
        *(("wheel", 2), ("wheel", 4), ("wheel", 1)),
        ("wheel 3", None),
    ]
    assert report.notices == ["A number in a component's name was read as its position."]


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        (failures("wheel 5"), "column position"),
        (failures("wheel 0"), "column position"),
        (failures("wheel 2", position=3), "“wheel 2” is position 2, but this says 3"),
        (failures("engine 2"), "There is no component “engine 2”"),
    ],
)
def test_a_position_in_a_name_must_be_a_possible_one(content, fault):
    with pytest.raises(Refused, match=fault):
        load(content)


def test_any_name_can_be_mapped_to_a_position_and_that_is_kept():
    names = {"Rear left": "wheel, position 3", "Back door": "Door drive, position 2"}
    load(failures(*names), values={"component": names}, create=["component"])
    load(failures("rear left").replace(WORK, ENTRY))
    assert logged("component__name", "position") == [("wheel", 3), ("Door drive", 2), ("wheel", 3)]
    assert models.Component.objects.get(name="Door drive").count == 2


def test_full_width_digits_are_digits():
    row = ["１０１", "２０２０／０６／０３", "other", "１２，４００．５", "１：３０"]
    load(delimited([[*HEAD, "odometer", "downtime"], row]))
    assert logged("date", "odometer", "downtime_hours") == [
        (date(2020, 6, 3), Decimal("12400.5"), 1.5)
    ]
    with pytest.raises(Refused, match="“10²” is not a number"):
        load(delimited(odometers("10²")))


def test_a_stray_nul_is_passed_over():
    load("vehicle\0,date,event,notes\n101\0\0\0,2020-06-03,other,Do\0or\n\0")
    assert logged("notes") == ["Door"]


@pytest.mark.parametrize(
    "row", ["101,2020-06-03,other,12\x0000", "101,20" + "\0" * 512 + ",other,", "1\0a\0" * 6 + ","]
)
def test_nuls_that_stand_for_lost_text_are_refused_with_their_row(row):
    with pytest.raises(Refused, match=r"^row 12: The text is damaged here"):
        load("vehicle,date,event,cost\n" + "101,2020-06-03,other,\n" * 10 + row + "\n")
