"""The checks of the log's health, on counts and dates alone."""

import csv
from collections import Counter
from datetime import date

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from benchmarks import health_study as study
from fleet.health.dates import find_gaps, find_period, whole_months
from fleet.health.names import find_twins
from fleet.health.vehicle_numbers import Footprint, find_doubtful


def on(text):
    return date.fromisoformat(text).toordinal()


def daily(first, last, each=2):
    return Counter(dict.fromkeys(range(on(first), on(last) + 1), each))


def gaps(entries):
    return [tuple(str(date.fromordinal(day)) for day in gap) for gap in find_gaps(entries)]


@pytest.mark.parametrize(
    "strays", [["2021-03-03"], ["1919-05-05", "2009-05-05", "2024-01-01"], ["1970-01-01"] * 30]
)
def test_stray_dates_do_not_set_the_period(strays):
    entries = daily("2019-01-01", "2019-12-31") + Counter(map(on, strays))
    assert find_period(entries) == (on("2019-01-01"), on("2019-12-31"))


def test_a_log_of_one_month_can_have_a_stray_date():
    entries = daily("2019-01-01", "2019-01-31", 20) + Counter([on("2019-10-01")])
    assert find_period(entries)[1] == on("2019-01-31")


def test_a_second_stretch_of_the_log_is_no_stray_but_leaves_a_gap():
    entries = daily("2019-01-01", "2019-12-31") + daily("2021-01-10", "2021-03-01")
    assert find_period(entries)[1] == on("2021-03-01")
    assert gaps(entries) == [("2020-01-01", "2021-01-09")]


def test_the_first_entry_of_a_new_season_is_no_stray_and_the_summers_are_no_gaps():
    entries = daily("2018-11-01", "2019-03-31") + daily("2019-11-01", "2020-03-31")
    entries[on("2020-11-20")] = 1
    assert (find_period(entries)[1], gaps(entries)) == (on("2020-11-20"), [])


def test_a_gap_is_found_beyond_another():
    entries = daily("2018-01-01", "2019-12-31") + Counter(map(on, ["2021-06-01", "2024-06-01"]))
    assert gaps(entries) == [("2020-01-01", "2021-05-31"), ("2021-06-02", "2024-05-31")]


def test_a_log_that_is_dated_by_month_loses_only_the_empty_month():
    entries = {on(f"2019-{month:02}-01"): 200 + month for month in range(1, 13) if month != 6}
    assert gaps(entries) == [("2019-06-01", "2019-06-30")]


@pytest.mark.parametrize("step", [30, 35, 91])
def test_regular_rounds_of_readings_leave_no_gap(step):
    assert gaps(dict.fromkeys(range(on("2019-01-01"), on("2023-01-01"), step), 80)) == []


def test_only_whole_months_are_counted():
    assert len(whole_months(date(2019, 10, 21), date(2020, 1, 31))) == 3
    assert len(whole_months(date(2019, 10, 1), date(2019, 11, 29))) == 1


def fleet(**others):
    """Numbers 4401 to 4430, with about 40 entries each over 1,000 days."""
    counts = np.random.default_rng(1).poisson(40, 30).tolist()
    log = {str(4401 + at): Footprint(count, 10, 990) for at, count in enumerate(counts)}
    return log | {number.strip("_"): Footprint(*each) for number, each in others.items()}


def test_a_slip_is_doubted_and_its_likely_meaning_is_given():
    found = find_doubtful(fleet(_4912=(1, 500, 500), _44177=(2, 300, 990), test=(1, 400, 400)))
    assert found == {"4912": ["4412"], "44177": ["4417"], "test": []}


@pytest.mark.parametrize(
    "vehicle",
    [
        {"_4417": (1, 500, 500)},  # a spare, within the series
        {"_4431": (1, 500, 500)},  # the next one
        {"_7001": (2, 960, 985)},  # new
        {"_3001": (1, 20, 20)},  # sold as the log began
        {"crane": (9, 50, 950)},  # seldom used
    ],
)
def test_few_entries_alone_raise_no_doubt(vehicle):
    assert find_doubtful(fleet(**vehicle)) == {}


def test_a_listed_number_is_never_doubted():
    assert find_doubtful(fleet(_4912=(1, 500, 500)), listed={"4912"}) == {}


def test_a_crowd_of_another_fleets_numbers_is_doubted_but_not_a_new_series():
    rng, log = np.random.default_rng(2), fleet(**{f"_{n}": (2, 970, 985) for n in (501, 502, 503)})
    buses = {}
    for number in rng.choice(range(7000, 7400), 150, replace=False).tolist():
        days = rng.integers(10, 990, rng.geometric(0.5))
        buses[str(number)] = Footprint(len(days), int(days.min()), int(days.max()))
    assert find_doubtful(log | buses).keys() == buses.keys()


@pytest.mark.parametrize(
    "twins",
    [
        ("Cylinder", "Cylinders"),
        ("Battery", "Batteries"),
        ("Air con.", "Aircon"),
        ("Slew brake - left", "Slew brakes left"),
        ("Compressor", "Compresor"),
        ("Condenser", "Condensor"),
        ("Clutch", "Cltuch"),
        ("Bremse", "Bremsen"),
        ("Sprężarka", "Sprezarka"),
        ("Компрессор", "Компресор"),
    ],
)
def test_the_rarer_spelling_is_a_twin_of_the_commoner(twins):
    assert find_twins(dict(zip(twins, (9, 2), strict=True))) == {twins[1]: twins[0]}


@pytest.mark.parametrize(
    "names",
    [
        ("left brake", "right brake"),
        ("axle 1", "axle 2"),
        ("axle A", "axle B"),
        ("axle I", "axle II"),
        ("LH door", "RH door"),
        ("1.11", "11.1"),
        ("PM01", "PM02"),
        ("BRAKEPADL", "BRAKEPADR"),
        ("motor", "rotor"),
        ("heater", "header"),
        ("inlet valve", "outlet valve"),
        ("oil pump", "pump oil"),
        ("bus", "bush"),
        ("terminal +", "terminal -"),
        ("前部制动器左侧摩擦片", "前部制动器右侧摩擦片"),
        ("?", "."),
    ],
)
def test_names_that_differ_in_meaning_are_no_twins(names):
    assert find_twins(dict.fromkeys(names, 1)) == {}


@pytest.mark.parametrize("name", study.FLEETS)
def test_clean_simulated_logs_raise_no_alarm(name):
    rng = np.random.default_rng(5)
    assert not any(any(study.check(study.simulate(study.FLEETS[name], rng))) for _ in range(5))


def test_faults_in_an_ordinary_simulated_log_are_found():
    assert min(study.study(study.Fleet(), logs=15, seed=5)[3:]) >= 0.85


def test_torontos_buses_do_not_count_as_streetcars(public_data):
    book = CalamineWorkbook.from_path(public_data / "logs" / "ttc-streetcar-delay-data-2019.xlsx")
    log = {}
    for name in book.sheet_names:
        headings, *rows = book.get_sheet_by_name(name).to_python()
        for row in (dict(zip(headings, each, strict=True)) for each in rows):
            if row["Vehicle"] != "":
                log.setdefault(f"{row['Vehicle']:.0f}", []).append(row["Report Date"].toordinal())
    strays, doubted, empty = study.check(log)
    streetcars = {number for number in log if 4000 <= int(number) < 4700}
    assert (len(log), len(streetcars), strays, empty) == (1249, 318, set(), [])
    assert len(streetcars & doubted) <= 13
    assert len(log.keys() - streetcars - doubted) <= 6


@pytest.mark.parametrize(
    ("file", "columns", "strays", "months"),
    [
        ("logs/excavators-cleaned.csv", ("Asset", "BscStartDate"), {on("2012-12-13")}, 1),
        ("madison/events.csv", ("vehicle", "date"), set(), 0),
    ],
)
def test_other_public_logs(public_data, file, columns, strays, months):
    log = {}
    with (public_data / file).open(encoding="latin-1") as lines:
        for row in csv.DictReader(lines):
            log.setdefault(row[columns[0]], []).append(on(row[columns[1]]))
    found = study.check(log)
    assert (found[0], found[1], len(found[2])) == (strays, set(), months)
