"""Tab. 1 and Tab. 2 of Smolnik et al., as people fill them in."""

import io
from datetime import date

import pytest

from fleet.exports import blank
from fleet.importer.errors import Refused
from resurs.exports import spreadsheets
from tests.sheets import delimited, load, logged

TAB_1 = "Lp.;Data / Przebieg;Opis zdarzenia;Skutki;Przyczyny;Uwagi\n"
DOOR, HORN = "1;23.06.2020 / 12400;Door\n", "1;24.06.2020 / 900;Horn\n"
BOTH = [("101", "Door"), ("102", "Horn")]


@pytest.fixture(autouse=True)
def buses(depot):
    return depot.vehicle("101"), depot.vehicle("102")


def whose():
    return logged("vehicle__number", "description")


@pytest.mark.parametrize(
    "cell",
    [
        *("23.06.2020 (12 400 km)", "12400 km / 23.06.2020", "23.06.2020 10:30 / 12400"),
        *("23 czerwca 2020, 12 400 km", "June 23, 2020 / 12400", "23.06.2020r./12400"),
        *("23/06/2020 12 400", "2020-06-23 - 12400", "12 400\n23.06.2020"),
    ],
)
def test_date_and_mileage_may_share_their_cell_in_many_ways(cell):
    load("Pojazd: 101\n" + TAB_1 + delimited([[1, cell, "Door"]], ";"))
    assert logged("date", "odometer") == [(date(2020, 6, 23), 12400)]


def test_a_mileage_alone_is_not_taken_for_a_date():
    with pytest.raises(Refused, match="row 3, column Data / Przebieg"):
        load("Pojazd: 101\n" + TAB_1 + "1;44005;Door")


def test_date_and_mileage_may_have_a_cell_each_under_their_one_heading():
    load("Pojazd: 101\nLp.;Data / Przebieg;;Opis zdarzenia\n1;23.06.2020;44005;Door")
    assert logged("date", "odometer") == [(date(2020, 6, 23), 44005)]


@pytest.mark.parametrize(
    "block",
    [
        "Informacje identyfikacyjne pojazdu\nOznaczenie pojazdu;;Typ pojazdu\n%s;;Bus\n",
        "Vehicle identification data\nVehicle identifier;Driver;Company logo\n%s;Nowak\n",
        "Designation of the vehicle;%s\nType of vehicle;Bus\n",
        '"Oznaczenie pojazdu\n%s";;"Typ pojazdu\nBus"\n',
        "Vehicle %s\n",
        "Oznaczenie pojazdu;%s\n",
        "Oznaczenie pojazdu: ....%s....\n",
        "Vehicle designation\n\n%s\n",
    ],
)
@pytest.mark.parametrize("head_again", [TAB_1, ""])
def test_each_block_names_the_vehicle_of_the_rows_under_it(block, head_again):
    load(block % 101 + TAB_1 + DOOR + "2\n" + block % 102 + head_again + HORN + TAB_1)
    assert whose() == BOTH


def test_a_remark_about_the_vehicle_does_not_open_a_block():
    remark = "2;25.06.2020;Lamp;;;Pojazd: sprawny\n"
    load("Pojazd: 101\n" + TAB_1 + remark + DOOR + "Pojazd: 102\n" + TAB_1 + HORN)
    assert whose() == [("101", "Lamp"), *BOTH]


@pytest.mark.parametrize(
    "between", ["Tram 102\n", "102\n" + TAB_1, "Tram 102;N8\n" + TAB_1, "Pojazd:\n" + TAB_1]
)
def test_rows_under_a_block_that_is_not_understood_do_not_go_to_the_vehicle_before(between):
    aside = io.BytesIO()
    load("Pojazd: 101\n" + TAB_1 + DOOR + between + HORN, bad_rows=aside, set_aside=True)
    assert whose() == BOTH[:1]
    assert b"Horn" in aside.getvalue()


@pytest.mark.parametrize("name", ["events", "vehicles", "components", "tab-2-en", "tab-2-pl"])
def test_a_blank_sheet_as_it_is_offered_imports_nothing(name):
    file = io.BytesIO()
    spreadsheets.write_csv(file, [blank(name)])
    assert load(file.getvalue(), "events" if "tab" in name else name).rows == 0


def test_tab_2_is_read_in_another_translation():
    head = "Item;Vehicle identifier;Date / Odometer reading;Designation of the event;Reasons\n"
    load("Company logo\n" + head + "1;101;23.06.2020 / 12400;failure;rust")
    assert logged("odometer", "code__code", "notes") == [(12400, "failure", "cause: rust")]


def test_an_undated_row_before_a_repeated_header_is_not_lost():
    with pytest.raises(Refused, match="row 5, column Data / Przebieg"):
        load("Pojazd: 101\n" + TAB_1 + DOOR + "Typ pojazdu: Bus\n2;;Lamp\n" + TAB_1 + HORN)
