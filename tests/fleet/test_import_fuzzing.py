"""Whatever a cell or a heading holds, it gives a value or a refusal that says why.

FUZZ_EXAMPLES sets the number of examples in each test, for a longer run.
"""

import os
from datetime import date, datetime, time
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet.importer.columns import vocabulary
from fleet.importer.columns.conventions import Columns
from fleet.importer.columns.definitions import EVENTS, LAYOUTS
from fleet.importer.columns.header_row import find_header
from fleet.importer.columns.matching import Headings
from fleet.importer.errors import Refused
from fleet.importer.files import number_formats
from fleet.importer.options import Options
from fleet.importer.parsers import cells, dates, units
from tests.sheets import delimited, load

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 150))


def fuzzing(share=1):
    return settings(
        derandomize=True,
        database=None,
        deadline=None,
        max_examples=int(EXAMPLES * share),
        suppress_health_check=list(HealthCheck),
    )


def joined(pieces, separators=("",), most=9):
    lists = st.lists(st.sampled_from(pieces) | st.characters(codec="utf-8"), max_size=most)
    likely = st.lists(st.sampled_from(pieces), max_size=most)
    return st.builds(str.join, st.sampled_from(separators), likely | lists)


FIGURES = ["0", "1", "7", "12", "31", "59", "000", "234", "2020", "9999", "9" * 19, "９", "²", "٣"]
NUMBERS = joined(
    [*FIGURES, *" ,.'-+−():%€$", "e", "e99", "e-99", "km", "mi", "h", "min", "k", "zł"]
)
DATES = joined(
    [*FIGURES, "0001", "99999", "jun", "czerwca", "vi", "r.", "T", "12:30", "pm", "Z", "+02:00"],
    ("", " ", ".", "/", "-"),
    most=6,
)
FORMATS = joined([*'0#?,.;%/ -()"\\_*[]@hmsdyE+', "General", "[h]", "[>5]", '"km"', "[$€-407]"])
STORED = st.one_of(
    st.floats(),
    st.integers(),
    st.booleans(),
    st.dates(),
    st.datetimes(),
    st.times(),
    st.timedeltas(),
)
FORMATTED = st.builds(number_formats.shown, st.floats(), FORMATS).filter(lambda e: e is not None)
CELLS = st.one_of(NUMBERS, DATES, STORED, FORMATTED)
WORDS = sorted(
    {*EVENTS.columns, *units.UNITS, *vocabulary.THOUSANDS, "of", "in", "(", ")", "(2)", "entered"}
    | {word for each in vocabulary.LIKELY.values() for word in each}
)
HEADINGS = joined(WORDS, (" ", "_", "\n", ""), most=4)


@pytest.fixture
def columns(db):
    return [Columns(LAYOUTS[kind], Options()) for kind in ("events", "components")]


@fuzzing(4)
@given(cell=CELLS, unit=st.sampled_from(["", "min", "thousand mi", "eur"]))
def test_any_cell_gives_a_value_of_its_columns_kind_or_a_reason(columns, cell, unit):
    for each in columns:
        for name in each.layout.columns:
            value = each._read_cell(name, cell, unit)
            if isinstance(value, units.Amount):
                value = units.converted(value, "km")
            if isinstance(value, cells.Unreadable):
                assert value.reason
            elif isinstance(value, Decimal):
                assert value.is_finite() and value.as_tuple().exponent == -2
            else:
                assert value is None or isinstance(value, str | int | time | dates.Moment)


@fuzzing()
@given(
    number=st.decimals(0, 10**12, places=2),
    group=st.sampled_from(["", " ", "\xa0", "'", None]),
    mark=st.sampled_from(list(cells.DECIMAL_MARKS)),
    unit=st.sampled_from(["", "km", "min", "zł"]),
)
def test_a_number_that_is_written_out_is_read_back(number, group, mark, unit):
    sign = cells.DECIMAL_MARKS[mark]
    signs = {",": ",.".replace(sign, "") if group is None else group, ".": sign}
    written = f"{number:,f} {unit}".translate(str.maketrans(signs))
    assert units.amount_readings(written) == {mark: (number, unit)}


@fuzzing()
@given(
    moment=st.datetimes(datetime(1900, 1, 1), datetime(2099, 1, 1)),
    style=st.sampled_from(["dmy %d.%m.%Y", "mdy %m/%d/%Y", "ymd %Y%m%d", "dmy %A, %d %B %Y"]),
    clock=st.sampled_from(["", " %H:%M", "T%H:%M:%S", " %I:%M %p"]),
)
def test_a_date_that_is_written_out_is_read_back(moment, style, clock):
    order, _space, spelling = style.partition(" ")
    day = dates.date_readings(moment.strftime(spelling + clock))[order].day
    assert day == date(moment.year, moment.month, moment.day)


@fuzzing()
@given(
    top=st.lists(st.lists(HEADINGS | CELLS, max_size=6), min_size=1, max_size=3),
    kind=st.sampled_from(list(LAYOUTS)),
)
def test_any_headings_give_our_columns_or_none(db, top, kind):
    headings, layout = Headings(kind, Options(guess=True)), LAYOUTS[kind]
    found = headings.read(find_header(top, headings, None)[2])
    assert {each.column for each in found} <= {"", *layout.columns, *layout.combined}
    guessed = [each.column for each in found if each.basis == "guessed"]
    assert len(guessed) == len(set(guessed))


@fuzzing(0.3)
@given(
    head=st.lists(HEADINGS | st.sampled_from(list(EVENTS.columns)), max_size=3),
    rows=st.lists(st.lists(NUMBERS | DATES, max_size=3), min_size=1, max_size=3),
    above=st.lists(HEADINGS | DATES, max_size=2),
)
def test_any_such_file_is_imported_or_refused_with_reasons(depot, head, rows, above):
    if not depot.type.vehicles.exists():
        depot.vehicle("101")
    sheet = [above, ["vehicle", "date", "event", *head], above]
    sheet += [["101", "2020-06-03", "other", *row] for row in rows]
    try:
        report = load(delimited(sheet), guess=True)
    except Refused as refusal:
        assert refusal.problems and all(each.message for each in refusal.problems)
    else:
        assert report.added + report.unchanged == report.rows >= len(rows)
