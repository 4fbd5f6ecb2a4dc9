"""An ordinary file, as people save it, gives the same result as a clean one."""

import io
import zipfile
from datetime import date, time
from decimal import Decimal

import pytest
import xlsxwriter

from fleet import models
from fleet.exports import blank
from fleet.importer.errors import Refused
from fleet.importer.files import limits
from fleet.services.records import save_record
from resurs.models import Company
from tests.records import Depot
from tests.sheets import delimited, load, logged, ods, xls, xlsx

CLEAN = (
    "vehicle,date,odometer,event,component,cost,description\n"
    "101,2020-03-14,7300,reading,,,\n"
    "101,2020-06-03,12400,failure,engine,1250.5,Zażółć\n"
)
HEAD = CLEAN.split()[0].split(",")
TYPED = [
    [101, date(2020, 3, 14), 7300, "reading"],
    [101, date(2020, 6, 3), 12400, "failure", "engine", 1250.5, "Zażółć"],
]
FIELDS = "date", "odometer", "code__code", "component__name", "cost", "description"
EXPECTED = [
    (date(2020, 3, 14), 7300, "reading", None, None, ""),
    (date(2020, 6, 3), 12400, "failure", "engine", Decimal("1250.5"), "Zażółć"),
]
SEMICOLONS = CLEAN.replace(",", ";")

SAVED_AS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "windows-1250": CLEAN.encode("cp1250"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS.replace("1250.5", "1 250,50"),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "thousands": CLEAN.replace("12400", '"12,400"').replace("7300", '"7,300"'),
    "thousands by point": SEMICOLONS.replace("12400", "12.400").replace("1250.5", "1.250,50 €"),
    "units in cells": CLEAN.replace("12400", "12 400 km").replace("1250.5", "$1250.50"),
    "units in headings": CLEAN.replace("odometer", "Odometer (km)").replace("cost", "Cost [EUR]"),
    "title and gaps": "Depot log, 2020\n\n" + CLEAN.replace("\n", "\n,,,,,,\n"),
    "totals": CLEAN + "Total,,,,,1250.5,\n,,,,Razem:,1250.5,\n,,,,,1250.5,\n",
    "header repeated": CLEAN.replace(",,,\n", f",,,\n{','.join(HEAD)}\n"),
    "capitals": CLEAN.replace("vehicle,date", " Vehicle , DATE").replace("failure", " FAILURE "),
    "nothing spelt out": CLEAN.replace(",,,\n", ",NA,n/a,\n"),
    "leading zeros": CLEAN.replace("101,", "00101,"),
    "zeros guarded": SEMICOLONS.replace("101;", '="0101";'),
    "other headings": "Nr taborowy,Data,Przebieg,Zdarzenie,Podzespół,Koszt,Opis" + CLEAN[54:],
    "xlsx": xlsx(Log=[["Log"], [], ["", *HEAD], *(["", *row] for row in TYPED)]),
    "xls": xls(Log=[HEAD, *TYPED]),
    "ods": ods(Log=[["Log"], [], HEAD, *TYPED]),
    "many sheets": xlsx(
        Notes=[["Read me"]], March=[HEAD, TYPED[0]], June=[HEAD[::-1], TYPED[1][::-1]]
    ),
}


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


def one(column, *cells, **options):
    """What each cell of one column is read as."""
    rows = [{"vehicle": "101", "date": "2020-06-03", "event": "other", column: e} for e in cells]
    load(delimited([rows[0], *(row.values() for row in rows)], ";"), **options)
    return logged(column)


@pytest.mark.parametrize("saved_as", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_same_events(saved_as):
    load(SAVED_AS[saved_as])
    assert logged(*FIELDS) == EXPECTED


def test_any_common_spelling_of_a_date_is_read():
    spellings = [
        *("2020/06/23", "23.06.2020", "23/6/20", "23-Jun-20", "23JUN2020", "June 23rd, 2020"),
        *("Tuesday, 23 June 2020", "23 czerwca 2020 r.", "23. Juni 2020", "23 июня 2020 г."),
        *("23.VI.2020", "20200623", "44005", "44005.75", "2020-06-23T23:30:00+13:00"),
        *("2020-06-23 00:00:00Z", "23/06/2020 11:30 PM"),
    ]
    with pytest.raises(Refused, match="23/6/20"):
        one("date", "23/6/20")  # or 20 June 2023
    assert set(one("date", *spellings)) == {date(2020, 6, 23)}
    assert list(filter(None, logged("time"))) == [time(18), time(23, 30), time(23, 30)]


def test_an_instant_in_utc_falls_on_the_companys_day():
    Company(pk=1, time_zone="America/Vancouver").save()
    assert one("date", "2020-06-24T06:30:00Z") == [date(2020, 6, 23)]


def test_a_separate_time_is_kept():
    assert set(one("time", "7:05", "07:05:00", "7.05", "0705", "7:05 am")) == {time(7, 5)}


def test_each_column_has_its_own_order_of_day_and_month_and_its_own_decimal_mark():
    head = "vehicle;type;in_service;retired;in_service_odometer;log_start_odometer\n"
    load(
        head + "1;Bus;13/01/2020;01/14/2021;9,99;12.5\n2;Bus;02/03/2020;02/03/2021;1.500;1,600",
        "vehicles",
    )
    fields = "in_service", "retired", "in_service_odometer", "log_start_odometer"
    assert list(models.Vehicle.objects.exclude(number="101").values_list(*fields)) == [
        (date(2020, 1, 13), date(2021, 1, 14), Decimal("9.99"), Decimal("12.5")),
        (date(2020, 3, 2), date(2021, 2, 3), 1500, 1600),
    ]


@pytest.mark.parametrize("beside", ["5", "1,250.50", "12.5", "1 000"])
def test_nine_comma_ninety_nine_never_becomes_999(beside):
    assert one("cost", "9,99", beside)[0] == Decimal("9.99")


@pytest.mark.parametrize(
    ("column", "cells", "flag", "option", "value"),
    [
        ("cost", ["1,234"], "--decimal cost=point", {"decimal": {"cost": "point"}}, 1234),
        ("cost", ["1.500", "9,99", "2.5"], "--decimal", {"decimal": {"*": "point"}}, 1.5),
        ("date", ["03/06/2020"], "--dates date=dmy", {"dates": {"*": "dmy"}}, date(2020, 6, 3)),
        (
            "date",
            ["03/06/2020", "13/06/2020", "14/06/2020", "06/15/2020"],
            "--dates date=mdy",
            {"dates": {"date": "mdy"}},
            date(2020, 3, 6),
        ),
    ],
)
def test_what_is_ambiguous_is_asked_even_if_bad_rows_may_be_set_aside(
    column, cells, flag, option, value
):
    with pytest.raises(Refused, match=f"row 2, column {column}.*{flag}"):
        one(column, *cells, set_aside=True)
    assert one(column, *cells, set_aside=True, **option)[0] == value


def test_another_columns_decimal_point_does_not_turn_an_odometer_into_a_fraction():
    with pytest.raises(Refused, match="--decimal odometer=comma"):
        load(CLEAN.replace("12400", "12.400"))


def test_a_long_column_of_thousands_speaks_for_itself():
    assert max(one("odometer", "504", *(f"{km},400" for km in range(1, 120)))) == 119_400


def test_miles_and_minutes_are_converted_and_money_never_is():
    load(
        "vehicle,date,event,Odometer (miles),Downtime min,labour_hours\n"
        "101,2020-06-03,other,1000,90,1:45\n101,2020-06-04,other,1700 km,2 h,1h 30min"
    )
    assert logged("odometer", "downtime_hours", "labour_hours") == [
        (Decimal("1609.34"), 1.5, 1.75),
        (1700, 2, 1.5),
    ]
    Company(pk=1, currency="PLN").save()
    with pytest.raises(Refused, match=r"^row 3, column cost: “5 €” is not in PLN"):
        one("cost", "5 zł", "5 €")
    with pytest.raises(Refused, match="is in h, but this counts in km"):
        one("odometer", "500 h")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("München", "cp1252"), ("München", "cp1250"), ("Łódź", "cp1250"), ("Северное", "cp1251")],
)
def test_a_depot_is_the_same_depot_in_any_code_page(name, encoding):
    load(f"vehicle,type,depot\n1,Bus,{name}".encode(encoding), "vehicles")
    load(f"vehicle,type,depot\n2,Bus, {name.upper()}".encode("utf-16"), "vehicles")
    assert [each.name for each in models.Depot.objects.all()] == [name]


@pytest.mark.parametrize("garbled", ["MÃ¼nchen", "Munchen", "Muenchen", "M?nchen", "M\ufffdnchen"])
def test_a_garbled_name_never_becomes_a_second_depot(garbled):
    save_record(models.Depot(name="München"), None)
    with pytest.raises(Refused, match="Did you mean “München”"):
        load(f"vehicle,type,depot\n1,Bus,{garbled}", "vehicles")
    load(f"vehicle,type,depot\n1,Bus,{garbled}", "vehicles", values={"depot": {garbled: "München"}})
    assert models.Depot.objects.get().vehicles.count() == 1


def test_a_code_page_that_letters_cannot_settle_is_asked_unless_a_known_name_does():
    sheet = "vehicle,type,depot\n1,Bus,Genève".encode("cp1252")
    with pytest.raises(
        Refused, match=r"--encoding cp1252 \(Genève\) or --encoding cp1250 \(Genčve"
    ):
        load(sheet, "vehicles")
    load(sheet, "vehicles", encoding="cp1252")
    assert load(sheet, "vehicles").unchanged == 1


def test_leading_zeros_are_kept_and_tell_vehicles_apart_where_a_file_has_both():
    load("vehicle,type\n007,Bus\n0101,Bus\n101,Bus", "vehicles")
    load(xlsx(Log=[HEAD, [7, *TYPED[0][1:]], ["0101", *TYPED[0][1:]], TYPED[0]]))
    assert logged("vehicle__number") == ["007", "0101", "101"]


@pytest.mark.parametrize("language", ["pl", "en"])
def test_the_papers_sheet_of_all_vehicles_needs_no_mapping(language):
    save_record(models.CauseCode(code="02"), None)
    rows = [
        ["Znak przedsiębiorstwa", "MPK"],
        blank(f"tab-2-{language}").headings,
        [1, 101, "14.03.2020 / 7 300", "reading"],
        [2, 101, "03.06.2020\n12400 km", "failure", "zjazd", 2, "pilne"],
        [3, 101, date(2020, 6, 4), "Z7"],
        [4],
        ["..."],
    ]
    load(xlsx(Arkusz=rows))
    assert logged("date", "odometer", "code__code", "cause__code", "description", "notes") == [
        (date(2020, 3, 14), 7300, "reading", None, "", ""),
        (date(2020, 6, 3), 12400, "failure", "02", "", "effect: zjazd; pilne"),
        (date(2020, 6, 4), None, None, None, "Z7", ""),
    ]


@pytest.mark.parametrize("language", ["pl", "en"])
def test_the_papers_sheet_of_one_vehicle_goes_to_review(depot, language):
    depot.vehicle("102"), depot.vehicle("103")
    sheet = blank(f"tab-1-{language}")
    (label, *others), headings = sheet.headings, sheet.rows[-1]
    rows = [
        *(["Informacje identyfikacyjne pojazdu"], [label, "", *others], ["101", "", "Bus", "MPK"]),
        *(
            ["Informacje o zdarzeniach eksploatacyjnych"],
            headings,
            [1, "23/06/2020/12400", "Drzwi"],
        ),
        *([], [label, "102", *others], headings, [1, "2020-06-24, 900", "Silnik"]),
        *([f"{label}: 103"], headings, [1, "25 June 2020 / 1000", "Koło"]),
    ]
    load(delimited(rows, ";"))
    assert logged("vehicle__number", "date__day", "odometer", "code", "description") == [
        ("101", 23, 12400, None, "Drzwi"),
        ("102", 24, 900, None, "Silnik"),
        ("103", 25, 1000, None, "Koło"),
    ]


def test_a_file_past_a_limit_is_refused_with_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 1)
    for content in (CLEAN, SAVED_AS["xlsx"]):
        with pytest.raises(Refused, match="over the limit of 1 rows"):
            load(content)
    monkeypatch.setattr(limits, "MOST_BYTES", limits.MEGABYTE)
    with pytest.raises(Refused, match="over the limit of 1 MB"):
        load(CLEAN * 10_000)


def test_a_small_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", limits.MEGABYTE)
    content = io.BytesIO(SAVED_AS["xlsx"])
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", " " * 2 * limits.MEGABYTE)
    with pytest.raises(Refused, match="unpacks to over the limit"):
        load(content.getvalue())


def test_a_stray_cell_in_a_sheets_far_corner_does_not_end_the_process():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEAD)
        sheet.write(1_048_575, 16_383, "x")
    with pytest.raises(Refused, match=r"too large|limit|cannot be read"):
        load(content.getvalue())


def test_a_fleet_kept_in_days_takes_a_file_that_has_an_odometer():
    Depot("Signal", unit="days").vehicle("S1")
    assert load("vehicle,date,event,odometer\nS1,2020-06-03,failure,5 km").added == 1
