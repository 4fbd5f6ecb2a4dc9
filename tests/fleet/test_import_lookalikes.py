"""Names, units and dates that look like one value and are another."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest

from fleet.importer.errors import Refused
from tests.sheets import load, logged, xlsx

ONE = "101,2020-06-03,failure,5,Door\n"
HEAD = "vehicle,date,event,cost,description\n"


@pytest.fixture(autouse=True)
def buses(depot):
    return depot.vehicle("101"), depot.vehicle("102")


def whose():
    return logged("vehicle__number", "description")


@pytest.mark.parametrize("name", ["#DIV/0!", "#REF!", "1.334E+03"])
def test_what_a_spreadsheet_made_of_a_name_adds_no_vehicle(name):
    with pytest.raises(Refused, match=r"row 2, column vehicle: .* a spreadsheet's error"):
        load(f"vehicle,type\n{name},Bus", "vehicles")
    with pytest.raises(Refused, match=r"row 2, column vehicle: .* a spreadsheet's error"):
        load(HEAD + ONE.replace("101", name), create=["vehicle"], vehicle_type="Bus")
    assert load("vehicle,type\n#12,Bus\n1E03,Bus", "vehicles").added == 2


def test_dates_that_a_spreadsheet_may_have_swapped_are_asked_about():
    days = [date(2020, 3, 6), date(2020, 11, 6), "23/06/2020"]
    book = xlsx(Log=[["vehicle", "date", "event"], *([101, day, "other"] for day in days)])
    with pytest.raises(Refused, match=r"date=dmy \(06 March 2020\) or .*swapped \(03 June 2020"):
        load(book)
    load(book, dates={"date": "swapped"})
    assert logged("date") == [date(2020, 6, day) for day in (3, 11, 23)]


@pytest.mark.parametrize(
    "spelling", ["München-Ost", "MünchenOst", "\u041cünchen Ost", "München Ost."]
)
def test_a_name_with_other_punctuation_does_not_become_a_second_depot(spelling):
    with pytest.raises(Refused, match="Did you mean “München Ost”"):
        load(f"vehicle,type,depot\n1,Bus,München Ost\n2,Bus,{spelling}", "vehicles")


def test_a_number_written_as_a_fraction_is_not_a_second_vehicle():
    load(HEAD + ONE.replace("101", "101.0"), create=["vehicle"], vehicle_type="Bus")
    assert whose() == [("101", "Door")]


@pytest.mark.parametrize("heading", ["Downtime (sec)", "Odometer [m]", "Meter (h)"])
def test_a_unit_in_a_heading_that_does_not_suit_is_not_overlooked(heading):
    with pytest.raises(Refused, match="but this counts in"):
        load(f"vehicle,date,event,{heading}\n101,2020-06-03,other,3600", guess=True)


def test_a_point_before_the_digits_is_a_decimal_point_unless_it_ends_a_word():
    load("vehicle,date,event,downtime,cost\n101,2020-06-03,other,.5 h,$.75")
    load("vehicle,date,event,downtime,cost\n101,2020-06-04,other,,Fr. 75")
    assert logged("downtime_hours", "cost") == [(0.5, 0.75), (None, 75)]


def test_a_column_of_units_or_currencies_holds_for_the_numbers_beside_it():
    sheet = "vehicle,date,event,odometer,Unit,cost,Currency\n101,2020-06-03,other,1000,mi,5,EUR\n"
    with pytest.raises(Refused, match=r"row 3, column cost: .* is not in EUR"):
        load(sheet + "101,2020-06-04,other,1700,km,5,PLN")
    load(sheet)
    assert logged("odometer") == [Decimal("1609.34")]


def test_over_a_day_of_downtime_may_be_formatted_as_a_time():
    row = [101, "23.06.2020 10.30", "failure", timedelta(hours=30)]
    load(xlsx(Log=[["vehicle", "date", "event", "downtime"], row]))
    assert logged("time", "downtime_hours") == [(time(10, 30), 30)]


def test_text_in_two_encodings_is_refused_and_latin_2_is_offered():
    sheet = "vehicle,type,depot\n1,Bus,Śląsk\n"
    with pytest.raises(Refused, match="row 3: The text is not all UTF-8"):
        load(sheet.encode() + "2,Bus,Köln".encode("cp1252"), "vehicles")
    with pytest.raises(Refused, match=r"--encoding iso8859-2 \(Śląsk\)"):
        load(sheet.encode("iso8859-2"), "vehicles")


def test_a_dash_is_not_a_vehicle():
    with pytest.raises(Refused, match="must be filled in"):
        load("vehicle,type\n-,Bus", "vehicles")


def test_a_vehicle_that_is_listed_twice_in_two_ways_is_refused():
    with pytest.raises(Refused, match="row 3, column vehicle: It is listed in row 2 too"):
        load("vehicle,type,depot\n7,Bus,North\n7,Bus,South", "vehicles")
