import io
import random
import zipfile
from datetime import date, datetime, time
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from django.utils.translation import gettext_lazy

from resurs.exports import spreadsheets
from resurs.exports.spreadsheets import Table, download, escape_formula, unescape_formula
from tests.downloads import content_of, csv_lines, sheet_lines

FORMULAS = ["=1+1", "+48 600", "-3", "@SUM(A1)", " =A1", "\t=A1", "'=A1"]
AWKWARD = [
    "007",
    "1e5",
    "3.10",
    "{=A1}",
    "<r>a & b</r>",
    'a,"b"\nc',
    "Łódź Київ",
    "'tis",
    "mailto:a",
]


def written(file_format, *tables):
    return content_of(download("file", file_format, *tables))


def column(values):
    return Table("values", ["n", "value"], enumerate(values))


def test_text_stays_text_in_a_workbook():
    content = written("xlsx", column(FORMULAS + AWKWARD))
    assert [value for _n, value in sheet_lines(content)["values"][1:]] == FORMULAS + AWKWARD
    xml = zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
    assert b"<f>" not in xml
    assert b"<f " not in xml
    assert b"hyperlink" not in xml


def test_csv_guards_formulas_and_nothing_else():
    lines = csv_lines(written("csv", column([*FORMULAS, *AWKWARD, -3, -0.5])))
    guards = [f"'{each}" for each in FORMULAS]
    assert [value for _n, value in lines[1:]] == [*guards, *AWKWARD, "-3", "-0.5"]


def test_any_guarded_text_comes_back():
    draw = random.Random(1)
    for _try in range(3000):
        text = "".join(draw.choices("'=+-@ \t\r\na1", k=draw.randrange(5)))
        assert unescape_formula(escape_formula(text)) == text
        assert not escape_formula(text).lstrip().startswith(("=", "+", "-", "@"))


@pytest.mark.parametrize(
    ("value", "in_csv", "in_xlsx"),
    [
        (0.1 + 0.2, "0.30000000000000004", pytest.approx(0.3, rel=1e-15)),
        (1.234567890123e-9, "1.234567890123e-09", 1.234567890123e-9),
        (0, "0", 0),
        (Decimal("1200.00"), "1200", 1200),
        (Decimal("9.99"), "9.99", 9.99),
        (np.int64(-7), "-7", -7),
        (np.float32(0.5), "0.5", 0.5),
        (np.True_, "yes", "yes"),
        (False, "no", "no"),
        *((unknown, "", "") for unknown in (None, np.nan, np.inf, Decimal("NaN"))),
        (gettext_lazy("=word"), "'=word", "=word"),
        (date(2024, 2, 29), "2024-02-29", date(2024, 2, 29)),
        (date(1900, 1, 1), "1900-01-01", "1900-01-01"),
        (time(23, 30), "23:30:00", time(23, 30)),
        (
            datetime(2024, 1, 5, 23, 30, tzinfo=ZoneInfo("Pacific/Auckland")),
            "2024-01-05 23:30:00+13:00",
            datetime(2024, 1, 5, 23, 30),
        ),
    ],
)
def test_a_value_keeps_its_kind(value, in_csv, in_xlsx):
    assert csv_lines(written("csv", column([value])))[1][1] == in_csv
    assert sheet_lines(written("xlsx", column([value])))["values"][1][1] == in_xlsx


def test_several_tables_follow_each_other_in_csv():
    tables = Table("=a", ["x"], [[1]]), Table("b", ["@y"], [])
    assert csv_lines(written("csv", *tables)) == [["'=a"], ["x"], ["1"], [], ["b"], ["'@y"]]


def test_any_name_makes_a_sheet():
    names = ["a 2", "a", "A", "", "History", "'x/y'", "z" * 40, "z" * 41]
    found = sheet_lines(written("xlsx", *(Table(name, ["x"], []) for name in names)))
    assert list(found) == [
        "a 2",
        "a",
        "A 3",
        "Sheet",
        "History 2",
        "x y",
        "z" * 26,
        "z" * 26 + " 2",
    ]


def test_a_long_table_goes_on_in_the_next_sheet(monkeypatch):
    monkeypatch.setattr(spreadsheets, "SHEET_ROWS", 3)
    found = sheet_lines(written("xlsx", Table("t", ["n"], ([n] for n in range(1, 5)))))
    assert found == {"t": [["n"], [1], [2]], "t 2": [["n"], [3], [4]]}


def test_a_download_is_named_and_typed():
    response = download('Tram "N8"/2\n', "xlsx", column([]))
    assert response["Content-Disposition"] == 'attachment; filename="tram-n82.xlsx"'
    assert response["Content-Type"].endswith("spreadsheetml.sheet")
    assert content_of(response).startswith(b"PK")


@pytest.mark.parametrize("page", ["events", "vehicles", "review", "due"])
def test_every_file_from_the_demo_is_called_simulated(pages, settings, page):
    settings.DEMO = True
    assert pages.get(f"/{page}/?export=csv").filename == f"simulated-{page}.csv"
