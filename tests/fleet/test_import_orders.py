"""An order number identifies a row in a later copy, and keeps two orders apart."""

import pytest

from tests.sheets import load, logged

HEAD = "reference,vehicle,date,event,component,description,cost\n"
FIRST = [
    "A1,101,2020-06-01,failure,engine,no start,100",
    "A2,101,2020-06-10,failure,engine,leak,200",
    "A2,101,2020-06-10,failure,wheel,flat,30",
    "A3,102,2020-06-20,failure,engine,noise,300",
    "A4,101,2020-06-30,planned,engine,service,400",
]


def sheet(*rows):
    return HEAD + "\n".join(rows)


@pytest.fixture(autouse=True)
def log(depot):
    depot.vehicle("101")
    depot.vehicle("102")
    load(sheet(*FIRST))


def as_rows():
    fields = "reference", "vehicle__number", "date", "code__code", "component__name", "description"
    return [",".join(map(str, [*row[:-1], int(row[-1])])) for row in logged(*fields, "cost")]


@pytest.mark.parametrize(
    ("at", "edited"),
    [
        (0, "A1,101,2020-06-05,planned,engine,starter changed,150"),
        (1, "A2,101,2020-06-11,failure,engine,gasket,250"),
        (3, "A3,101,2020-06-20,failure,engine,noise,300"),
        (4, "A4,101,2020-07-02,planned,engine,service,450"),
    ],
)
def test_an_edited_row_is_known_by_its_number_and_never_counts_twice(at, edited):
    copy = [*FIRST[:at], edited, *FIRST[at + 1 :]]
    report = load(sheet(*reversed(copy)))
    assert (report.added, report.undecided, as_rows()) == (0, 1, FIRST)
    report = load(sheet(*reversed(copy)), resembling={"*": "update"})
    assert (report.added, report.updated, as_rows()) == (0, 1, copy)


def test_each_line_of_an_order_finds_its_own_event_and_a_further_one_is_added():
    lines = [
        "A2,101,2020-06-12,other,engine,wash,5",
        "A2,101,2020-06-11,failure,wheel,flat,35",
        "A2,101,2020-06-11,failure,engine,leak,250",
    ]
    load(sheet(FIRST[0], *lines), resembling={"*": "update"})
    assert as_rows() == [FIRST[0], lines[2], lines[1], *FIRST[3:], lines[0]]


def test_another_order_is_another_event_however_alike():
    report = load(sheet(FIRST[0].replace("A1", "B1")))
    assert (report.added, report.resembling) == (1, 0)


@pytest.mark.parametrize(
    "row",
    [
        "A4,101,2020-07-30,planned,engine,service,400",  # a standing order
        "A4,101,2020-07-01,failure,wheel,flat,30",
        "A4,102,2020-06-30,planned,engine,service,400",  # one order for several vehicles
    ],
)
def test_a_later_file_with_a_further_line_of_an_order_loses_nothing(row):
    load(sheet(row))
    assert as_rows() == [*FIRST, row]


def test_a_copy_that_has_lost_its_leading_zeros_is_still_known():
    load(sheet("0071,101,2020-08-01,failure,engine,smoke,5"))
    assert load(sheet("71,101,2020-08-01,failure,engine,smoke,5")).unchanged == 1
    assert load(sheet("71,101,2020-08-01,planned,engine,fumes,6")).added == 0


def test_numbers_that_only_count_a_files_rows_double_nothing():
    copy = [f"A{at}{row[2:]}" for at, row in enumerate(FIRST, 11)]
    new = "A1,101,2020-06-02,failure,engine,smoke,5"
    load(sheet(new, *copy))
    assert as_rows() == [*FIRST, new]
