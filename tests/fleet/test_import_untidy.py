"""Sheets that are laid out for the eye: no row is lost, and none lands on another vehicle."""

import io
from datetime import date
from decimal import Decimal

import pytest

from fleet import models
from fleet.importer.errors import Refused
from fleet.importer.files import limits
from tests.sheets import load, logged, xlsx

HEAD = "vehicle,date,event,cost,description\n"
ONE, TWO = "101,2020-06-03,failure,5,Door\n", "102,2020-06-04,failure,7,Horn\n"
BOTH = [("101", "Door"), ("102", "Horn")]


@pytest.fixture(autouse=True)
def buses(depot):
    return depot.vehicle("101"), depot.vehicle("102")


def whose():
    return logged("vehicle__number", "description")


def cells_of(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    "between",
    [
        "101 Total,,,5,\n",
        "101,Razem,,5,\n",
        ",,,5,Total cost:\n",
        "Page 1 of 2\nDepot log\n" + HEAD,
        "Printed on,2020-07-01\n",
        "Sporządził: J. Nowak,,,Podpis\n",
    ],
)
def test_subtotals_footers_and_repeated_titles_are_passed_over_and_named(between):
    report = load("Depot log\n" + HEAD + ONE + between + TWO)
    assert whose() == BOTH
    assert "passed over: row 4" in report.notices[0]


@pytest.mark.parametrize(
    "row",
    [
        "101,,failure,5,Total loss of power",
        ",,,5,Razem z przyczepą",
        "101,,failure,5,total",
        "101,,Total failure,,",
    ],
)
def test_an_undated_event_is_never_taken_for_a_total(row):
    with pytest.raises(Refused, match="row 3, column date"):
        load(HEAD + ONE + row)


@pytest.mark.parametrize(
    "rest", ["Total,1\n", "Razem:,1 pojazd\n", "type,vehicle\nBus,7\n", "Page 1,Depot list\n"]
)
def test_a_total_or_a_second_header_does_not_become_a_vehicle(rest):
    load("vehicle,type,depot\n1,2,3\n7,Bus\n" + rest, "vehicles")
    assert set(models.Vehicle.objects.values_list("number", "type__name")) == {
        (number, "Bus") for number in ("101", "102", "7")
    }


@pytest.mark.parametrize(
    "head",
    [
        "Vehicle,Date,Event,Odometer,Downtime\n,yyyy-mm-dd,,(miles),[min]\n",
        "Vehicle,Event,,Odometer,Downtime\nnumber,date,code,miles,min\n",
        "Vehicle,Date,Event,Odometer,Downtime\n,,,miles,min\n1,2,3,4,5\n",
        'Vehicle,Date of event,Event,"Odometer\n(miles)","Downtime\n(min)"\n',
    ],
)
def test_a_header_may_take_two_lines(head):
    load(head + "101,2020-06-03,other,1000,90\n")
    assert logged("odometer", "downtime_hours") == [(Decimal("1609.34"), 1.5)]


def test_a_repeated_header_keeps_its_line_of_units():
    page = "Vehicle,Date,Event,Odometer\n,,,miles\n10%d,2020-06-03,other,1000\n"
    load(page % 1 + page % 2)
    assert logged("odometer") == [Decimal("1609.34")] * 2


def test_a_heading_over_two_columns_belongs_to_both():
    load("Type,Component,Cost,\n,,failure,planned\nBus,door,900,200\n", "components")
    door = models.Component.objects.get(name="door")
    assert (door.cost_failure, door.cost_planned) == (900, 200)


def test_a_first_record_is_not_taken_for_a_line_of_units():
    assert load("code,name\nH,\nD,day", "cause-codes").added == 2


def test_thousands_in_a_heading_are_never_read_as_ones():
    load("Pojazd;Data;Zdarzenie;Przebieg [tys. km]\n101;2020-06-03;other;12,4")
    assert logged("odometer") == [12_400]
    with pytest.raises(Refused, match="is in thousand pln"):
        load("Pojazd;Data;Zdarzenie;Koszt [tys. PLN]\n101;2020-06-04;other;12,4")


def test_one_of_two_like_headings_can_be_passed_over():
    sheet = "vehicle,Date,event,Date\n101,2020-06-03,failure,2020-06-09"
    with pytest.raises(Refused, match=r'--column "\(4\) Date="'):
        load(sheet)
    load(sheet, columns={"(4) Date": ""})
    assert logged("date") == [date(2020, 6, 3)]


def test_a_filled_column_with_no_heading_is_reported():
    report = load("vehicle,date,,event\n101,2020-06-03,12400,failure")
    assert report.notices == ["Column 3 has no heading, and was not read. See row 2."]


def test_merged_cells_hold_for_each_of_their_rows_but_a_cost_counts_once():
    rows = [
        [],
        ["", "vehicle", "date", "event", "component", "odometer", "cost"],
        ["", 101, date(2020, 6, 3), "failure", "engine", 12400, 80],
        ["", "", "", "", "wheel"],
        ["", 102, date(2020, 6, 4), "failure", "engine"],
    ]
    merged = ["B3:B4", "C3:C4", "D3:D4", "F3:F4", "G3:G4", "B5:B6", "C5:C6", "D5:D6", "E5:E6"]
    load(xlsx(merged, Log=rows))
    assert logged("vehicle__number", "component__name", "odometer", "cost") == [
        ("101", "engine", 12400, 80),
        ("101", "wheel", 12400, None),
        ("102", "engine", None, None),
    ]


def test_a_second_line_of_text_beside_merged_cells_is_not_a_second_event():
    rows = cells_of(HEAD + ONE + ",,,,would not close")
    with pytest.raises(Refused, match="row 3"):
        load(xlsx(["A2:A3", "B2:B3", "C2:C3"], Log=rows))


def test_a_merged_or_dittoed_depot_is_the_depot_above():
    rows = cells_of('vehicle,type,depot\n1,Bus,North\n2,Bus,\n3,-"-,jw.')
    load(xlsx(["C2:C3"], Fleet=rows), "vehicles")
    assert models.Depot.objects.get().vehicles.filter(type__name="Bus").count() == 3


def test_empty_cells_repeat_the_one_above_only_when_asked():
    sheet = HEAD + ONE + ",,planned,,Seal\n,2020-06-05,failure,,Lamp\n\n" + TWO + ",,x,,Mirror\n"
    with pytest.raises(Refused, match="row 3, column vehicle") as refusal:
        load(sheet)
    assert refusal.value.gaps == ["vehicle", "date"]
    aside = io.BytesIO()
    load(sheet, bad_rows=aside, fill_down=["vehicle", "date"], set_aside=True)
    assert logged("vehicle__number", "date__day", "cost") == [
        *(("101", 3, 5), ("101", 3, None), ("101", 5, None), ("102", 4, 7))
    ]
    assert b"102,2020-06-04,x" in aside.getvalue()


def test_an_unquoted_decimal_comma_is_refused_even_before_an_empty_cell():
    with pytest.raises(Refused, match=r"row 3: .*more cells"):
        load(HEAD + ONE + "101,2020-06-04,failure,9,99,\n")
    assert load(HEAD + "101,2020-06-04,failure,9,99,\n101,2020-06-05,failure,9,,\n").added == 2


def test_two_stray_quotation_marks_do_not_swallow_the_rows_between_them():
    with pytest.raises(Refused, match="row 2: A quotation mark"):
        load(HEAD + ONE.replace("Door", '"Door') + ONE + TWO.replace("Horn", 'Rim 22"'))


@pytest.mark.parametrize("second", [TWO, HEAD.replace("vehicle", "bus") + TWO])
def test_a_sheet_of_events_that_cannot_be_read_is_not_left_out_unasked(second):
    book = xlsx(May=cells_of(HEAD + ONE), June=cells_of(second))
    with pytest.raises(Refused, match=r"June, row 1: .*seems to hold records"):
        load(book)
    assert load(book, sheets=["May"]).added == 1


def test_a_workbooks_other_sheets_are_left_out_and_a_table_may_start_far_down():
    fleet = cells_of("vehicle,in_service,type\n101,2020-01-01,Bus")
    load(xlsx(Fleet=fleet, May=cells_of(HEAD + ONE), June=[[]] * 60 + cells_of(HEAD + TWO)))
    assert whose() == BOTH


def test_a_long_list_of_vehicles_or_a_very_wide_file_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_REGISTER_ROWS", 1)
    with pytest.raises(Refused, match="limit of 1 rows"):
        load("vehicle,type\n1,Bus\n2,Bus", "vehicles")
    with pytest.raises(Refused, match="limit of 500 columns"):
        load(",".join(f"c{at}" for at in range(20_000)))


def test_a_second_table_is_not_read_under_the_headings_of_the_first():
    load(HEAD + ONE + "\nBus,Day,What,Km,Text\n" + TWO + HEAD + TWO, set_aside=True)
    assert whose() == BOTH
    with pytest.raises(Refused, match="row 4: Another table starts in row 3"):
        load("vehicle,type,depot\n7,Bus,North\ntype,component,count\nBus,engine,1", "vehicles")


def test_a_sheet_of_vehicles_under_another_heading_is_not_left_out_unasked():
    north = cells_of("vehicle,type\n7,Bus")
    with pytest.raises(Refused, match="South, row 1"):
        load(xlsx(North=north, South=cells_of("Wagen,type\n8,Bus")), "vehicles")
    assert load(xlsx(North=north, Parts=cells_of("type,component\nBus,x")), "vehicles").added == 1


def test_sheets_may_be_named_after_their_vehicles():
    book = xlsx(**{e: cells_of(f"date,description\n2020-06-03,{text}") for e, text in BOTH})
    with pytest.raises(Refused, match="--vehicle-per-sheet"):
        load(book)
    load(book, vehicle_per_sheet=True)
    assert whose() == BOTH


def test_the_first_of_two_joined_exports_is_read_even_if_it_has_fewer_columns():
    load("vehicle,date,description\n101,2020-06-03,Door\n" + HEAD + TWO)
    assert whose() == BOTH


def test_events_that_were_sorted_above_the_headings_are_not_taken_for_titles():
    with pytest.raises(Refused, match=r"row 1: This looks like an event.*--header-row 2"):
        load(ONE + HEAD + TWO)
    assert load("From,2020-06-01,to,2020-06-30\n" + HEAD + TWO).added == 1
