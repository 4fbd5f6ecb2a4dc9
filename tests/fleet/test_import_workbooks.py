"""A workbook gives what the same sheet gives as CSV."""

import io
import zipfile
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

import pytest
import xlsxwriter
import xlwt
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from odf import table
from odf.opendocument import OpenDocumentSpreadsheet
from odf.text import P

from fleet.importer.errors import Refused
from fleet.importer.files import limits
from resurs.models import Company
from tests.sheets import delimited, load, logged

HEAD, ROW = ["vehicle", "date", "event"], ["101", "2020-06-03", "other"]
ERRORS = ["#REF!", "#N/A", "#DIV/0!", "#VALUE!", "#NAME?"]


class Cell(NamedTuple):
    """As a workbook stores it, and as a spreadsheet writes it to CSV."""

    value: Any
    shown: str = ""
    format: str = "General"
    formula: str = ""


def error(name):
    return Cell(name, name, formula="=VLOOKUP(Z1,Y:Z,2)")


def cells_of(rows):
    for number, row in enumerate(rows):
        for at, cell in enumerate(row):
            yield number, at, cell if isinstance(cell, Cell) else Cell(cell, cell)


def as_csv(rows):
    return delimited([[e.shown if isinstance(e, Cell) else e for e in row] for row in rows])


def as_xlsx(rows, from_1904=False):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": from_1904, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, at, cell in cells_of(rows):
            style = book.add_format({"num_format": cell.format})
            if cell.formula:
                sheet.write_formula(number, at, cell.formula, style, cell.value)
            elif isinstance(cell.value, str) and cell.value:
                sheet.write_string(number, at, cell.value)
            else:
                sheet.write(number, at, cell.value, style)
    return content.getvalue()


def as_xls(rows, from_1904=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904, sheet = from_1904, book.add_sheet("Log")
    for number, at, cell in cells_of(rows):
        if cell.formula:
            sheet.row(number).set_cell_error(at, {"#N/A": 0x2A, "#REF!": 0x17}[cell.value])
        else:
            sheet.write(number, at, cell.value, xlwt.easyxf(num_format_str=cell.format))
    book.save(content)
    return content.getvalue()


def as_ods(rows, from_1904=False):
    book, content, sheet = OpenDocumentSpreadsheet(), io.BytesIO(), table.Table(name="Log")
    if from_1904:
        book.spreadsheet.addElement(calculation := table.CalculationSettings())
        calculation.addElement(table.NullDate(datevalue="1904-01-01"))
    for _number, at, cell in cells_of(rows):
        if not at:
            sheet.addElement(line := table.TableRow())
        line.addElement(written := table.TableCell(**_ods_attributes(cell)))
        if cell.shown:
            written.addElement(P(text=cell.shown))
    book.spreadsheet.addElement(sheet)
    book.write(content)
    return content.getvalue()


def _ods_attributes(cell):
    if cell.formula:
        stored = {"valuetype": "string", "stringvalue": ""} if cell.shown else {}
        return {"formula": f"of:{cell.formula}", **stored}
    if isinstance(cell.value, str):
        return {"valuetype": "string"} if cell.value else {}
    if ":mm" in cell.format:
        return {"valuetype": "time", "timevalue": f"PT{round(cell.value * 24)}H00M00S"}
    return {"valuetype": "percentage" if cell.format == "0%" else "float", "value": cell.value}


WORKBOOKS = [as_xlsx, as_xls, as_ods]


@pytest.fixture(autouse=True)
def buses(depot):
    return [depot.vehicle(number) for number in ("101", "007", "T-012", "12-345")]


@pytest.mark.parametrize("saved", [as_csv, *WORKBOOKS])
def test_an_error_is_not_an_empty_cell(saved):
    rows = [
        [*HEAD, "odometer", "cost"],
        [*ROW, "", error("#N/A")],
        [error("#N/A"), "2020-06-04", "failure"],
        [*ROW, error("#REF!")],
    ]
    with pytest.raises(Refused) as refusal:
        load(saved(rows), fill_down=["vehicle"])
    assert str(refusal.value).splitlines() == [
        "row 3, column vehicle: This cell must be filled in.",
        "row 4, column odometer: “#REF!” is not a number, or not written like the rest of the "
        "column.",
    ]
    notices = load(saved(rows[:2])).notices
    assert notices == ["Some cells hold a spreadsheet's error, such as #N/A, and no value: row 2."]


@pytest.mark.parametrize(("saved", "stored"), [(as_xlsx, ""), (as_xlsx, 0), (as_ods, "")])
@pytest.mark.parametrize("column", ["cost", "description"])
def test_a_formula_that_was_never_calculated_is_refused(saved, stored, column):
    rows = [[*HEAD, "opis", column], [*ROW, "Door", Cell(stored, formula="=2*215")]]
    with pytest.raises(Refused, match=r"row 2, .*“=2\*215” has no stored result"):
        load(saved(rows))


def test_a_row_of_nothing_but_such_formulas_is_not_overlooked():
    with pytest.raises(Refused, match=r"row 4, column vehicle: .* no stored result"):
        load(as_xlsx([HEAD, ROW, [], [Cell("", formula="=Other!A1")]]))


def test_a_calculated_formula_gives_its_result_even_if_that_is_zero_or_nothing():
    formulas = [Cell(0, formula="=1-1"), Cell("BLANK", formula='=""'), Cell(430, formula="=430")]
    book = as_xlsx([[*HEAD, "cost"], *([*ROW, each] for each in formulas)])
    load(rewritten(book, {b' fullCalcOnLoad="1"': b"", b"BLANK": b""}))
    assert logged("cost") == [0, None, 430]


def rewritten(book, changes):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(content, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for before, after in changes.items():
                part = part.replace(before, after)
            new.writestr(name, part)
    return content.getvalue()


def test_cells_and_rows_need_no_address():
    book = as_xlsx([[*HEAD, "downtime"], [*ROW, Cell(90, format='0 "min"')]])
    addresses = [f' r="{column}{row}"'.encode() for column in ("", *"ABCD") for row in (1, 2)]
    load(rewritten(book, dict.fromkeys(addresses, b"")))
    assert logged("downtime_hours") == [1.5]


ACCOUNTING = r'_-* #,##0.00\ "zł"_-;\-* #,##0.00\ "zł"_-;_-* "-"??\ "zł"_-;_-@_-'
FORMATTED = [
    ("downtime_hours", Cell(90, "90 min", '0" min"'), "1.5"),
    ("downtime_hours", Cell(90, "90 min", r"General\ \m\i\n"), "1.5"),
    ("downtime_hours", Cell(2, "2.0 days", '[=1]0" day";0.0" days"'), "48"),
    ("downtime_hours", Cell(0.5, " .5  h", '?.?? "h"'), "0.5"),
    ("downtime_hours", Cell(130, "01:30", r"00\:00"), "1.5"),
    ("downtime_hours", Cell(70.5, "1692:00", "[h]:mm"), "1692"),
    ("odometer", Cell(10000, "10000 mi", '0 "mi"'), "16093.44"),
    ("odometer", Cell(12400, "12 400 km", r'#\ ##0\ "km"'), "12400"),
    ("odometer", Cell(450000, "450 tys. km", '0," tys. km"'), "450000"),
    ("odometer", Cell(0, "-", '0;-0;"-"'), None),
    ("cost", Cell(430, "430.00 zł", ACCOUNTING), "430"),
    ("cost", Cell(0, " -   zł ", ACCOUNTING), "0"),
    ("cost", Cell(1250.5, "PLN 1,250.50", r"[$PLN]\ #,##0.00;[Red]\-[$PLN]\ #,##0.00"), "1250.5"),
]


@pytest.mark.parametrize("saved", [as_csv, *WORKBOOKS])
def test_a_number_format_gives_its_unit(saved):
    columns = list(dict.fromkeys(column for column, _cell, _value in FORMATTED))
    rows = [[*ROW, *(cell if e == own else "" for e in columns)] for own, cell, _ in FORMATTED]
    load(saved([[*HEAD, *columns], *rows]))
    assert logged(*columns) == [
        tuple(value and Decimal(value) if each == own else None for each in columns)
        for own, _cell, value in FORMATTED
    ]


@pytest.mark.parametrize("saved", [as_csv, *WORKBOOKS])
def test_a_foreign_currency_in_a_number_format_is_refused(saved):
    Company(pk=1, currency="EUR").save()
    with pytest.raises(Refused, match="“430 zł” is not in EUR"):
        load(saved([[*HEAD, "cost"], [*ROW, Cell(430, "430 zł", r"0\ [$zł-415]")]]))


@pytest.mark.parametrize("saved", [as_csv, *WORKBOOKS])
def test_a_percentage_and_a_count_are_read_as_shown(saved, depot):
    head = ["type", "component", "least_reliability_percent", "count"]
    row = ["Bus", "wheel", Cell(0.99, "99%", "0%"), Cell(6, "6 pcs", '0 "pcs"')]
    load(saved([head, row]), "components")
    depot.wheel.refresh_from_db()
    assert (depot.wheel.least_reliability_percent, depot.wheel.count) == (99, 6)


@pytest.mark.parametrize("saved", WORKBOOKS)
def test_a_name_is_read_as_its_format_shows_it(saved, depot):
    depot.vehicle("7")
    names = [Cell(7, "007", "000"), Cell(12, "T-012", '"T-"000'), Cell(12345, "12-345", "00-000")]
    load(saved([HEAD, *([name, *ROW[1:]] for name in names)]))
    assert logged("vehicle__number") == ["007", "T-012", "12-345"]


@pytest.mark.parametrize("saved", WORKBOOKS)
def test_decimals_that_a_format_hides_are_kept(saved):
    load(saved([[*HEAD, "downtime"], [*ROW, Cell(1.25, "1 h", '0 "h"')]]))
    assert logged("downtime_hours") == [1.25]


@pytest.mark.parametrize("saved", WORKBOOKS)
def test_a_bare_serial_counts_from_its_workbooks_own_first_day(saved):
    serial = (date(2020, 6, 3) - date(1904, 1, 1)).days
    load(saved([HEAD, ["101", Cell(serial, str(serial)), "other"]], from_1904=True))
    assert logged("date") == [date(2020, 6, 3)]


@pytest.mark.parametrize("saved", WORKBOOKS)
@pytest.mark.parametrize("from_1904", [False, True])
def test_a_long_duration_keeps_every_hour(saved, from_1904):
    days = [0.5, 1, 1.25, 59.5, 60.5, 61, 70.5, 400]
    rows = [[*ROW, Cell(e, "12:00", style)] for style in ("h:mm", "[h]:mm", "d h:mm") for e in days]
    load(saved([[*HEAD, "downtime"], *rows], from_1904))
    assert logged("downtime_hours") == [24 * each for each in days] * 3


def test_a_long_duration_may_even_be_formatted_as_a_date():
    rows = [[*ROW, Cell(days, format="yyyy-mm-dd h:mm")] for days in (1.25, 70.5)]
    load(as_xlsx([[*HEAD, "downtime"], *rows]))
    assert logged("downtime_hours") == [30, 1692]


def test_where_only_a_workbooks_values_can_be_read_the_import_says_so():
    with_an_unknown_style = as_xls([HEAD, ROW]).replace(
        b"\x93\2\4\0\0\x80\0\xff", b"\x93\2\4\0\0\x80\x7f\xff"
    )
    (notice,) = load(with_an_unknown_style).notices
    assert "errors such as #REF! look empty" in notice


def test_a_workbook_that_takes_too_long_to_unpack_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_SECONDS", 0)
    with pytest.raises(Refused, match="not unpacked within the limit of 0 minutes"):
        load(as_xlsx([HEAD, ROW]))


def numbers(most, *formats):
    """Each format comes with the way that it shows a number, written out by hand."""
    return st.builds(
        lambda cents, style: Cell(cents / 100, style[1].format(cents / 100), style[0]),
        st.integers(0, 100 * most),
        st.sampled_from([("General", "{:.15g}"), ("#,##0.00", "{:,.2f}"), *formats]),
    )


def moments(kind, *formats):
    return st.builds(
        lambda value, style: Cell(value, value.strftime(style[1]), style[0]),
        kind,
        st.sampled_from(formats),
    )


def sometimes_spoilt(cells):
    spoilt = st.sampled_from(["", "n/a", *map(error, ERRORS)])
    return st.integers(0, 11).flatmap(lambda draw: spoilt if draw == 11 else cells)


MINUTES = st.integers(1, 1439).map(lambda count: time(*divmod(count, 60)))
DAYS = st.dates(date(2020, 1, 2), date(2024, 12, 31))
COLUMNS = {
    "vehicle": st.sampled_from(
        ["101", Cell(101, "101"), Cell(7, "007", "000"), Cell(12, "T-012", '"T-"000')]
    ),
    "date": moments(DAYS, ("yyyy-mm-dd", "%Y-%m-%d"), ("dd mmm yyyy", "%d %b %Y"))
    | moments(st.builds(datetime.combine, DAYS, MINUTES), ("yyyy-mm-dd hh:mm", "%Y-%m-%d %H:%M")),
    "event": st.sampled_from(["other", "failure", Cell("other", "other", formula='="other"')]),
    "time": moments(MINUTES, ("hh:mm", "%H:%M"), ("hh:mm AM/PM", "%I:%M %p")),
    "odometer": numbers(900_000, ('0.00 "mi"', "{:.2f} mi"), (r"#,##0.00\ \k\m", "{:,.2f} km")),
    "downtime_hours": numbers(900, ('0.00" min"', "{:.2f} min"), ('0.00"d"', "{:.2f}d"))
    | st.integers(0, 200_000).map(
        lambda count: Cell(timedelta(minutes=count), f"{count // 60}:{count % 60:02}", "[h]:mm")
    ),
    "cost": numbers(9000, (r"0.00\ [$€-407]", "{:.2f} €"), ('"$"#,##0.00', "${:,.2f}")),
    "description": st.text('aż 1,;"\n<&', max_size=8) | st.just(Cell(0.1 + 0.2, "0.3")),
    "odometer_confirmed": st.sampled_from(["", Cell(False, "FALSE")]),
}
FIELDS = ["vehicle__number", "code__code", *(e for e in COLUMNS if e not in ("vehicle", "event"))]


def outcome(content):
    """The records, the places of the bad rows' faults, and the notices."""
    with transaction.atomic():
        report = load(content, set_aside=True, fill_down=["vehicle"])
        found = logged(*FIELDS), [(e.row, e.column) for e in report.problems], report.notices
        transaction.set_rollback(True)
    return found


@pytest.mark.slow
@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
@given(
    rows=st.lists(st.tuples(*map(sometimes_spoilt, COLUMNS.values())), min_size=4, max_size=10),
    from_1904=st.booleans(),
)
def test_any_sheet_gives_the_same_records_as_csv_and_as_xlsx(rows, from_1904):
    sheet = [list(COLUMNS), ROW, *rows]
    from_csv = outcome(as_csv(sheet))
    assert from_csv[0]
    assert outcome(as_xlsx(sheet, from_1904)) == from_csv
