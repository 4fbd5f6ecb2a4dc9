"""One vehicle written in several ways, and headings and rules that miss their mark."""

import random

import pytest
from django.core.management import CommandError, call_command

from fleet.health.vehicle_numbers import Footprint, find_doubtful
from fleet.importer.errors import Refused
from tests.sheets import load, logged

NEW = {"create": ["vehicle", "component"], "vehicle_type": "Bus"}
FLEET = {str(1200 + at): Footprint(14, 1, 1000) for at in range(60)}


def sheet(*numbers):
    rows = (f"{each},2020-06-{at:02},failure" for at, each in enumerate(numbers, 1))
    return "\n".join(["vehicle,date,event", *rows])


@pytest.mark.parametrize(("rare", "usual"), [("01243", "1243"), ("7", "007"), ("kr 5", "KR 5")])
def test_a_new_vehicle_gets_its_commonest_spelling(db, rare, usual):
    load(sheet(rare, usual, usual), **NEW)
    assert logged("vehicle__number") == [usual] * 3
    assert load(sheet(rare, usual, usual), **NEW).unchanged == 3


@pytest.mark.parametrize(
    "numbers", [("KR5", "KR 5", "KR 5"), ("07",) * 3 + ("7",) * 4], ids=["twin", "both common"]
)
def test_it_is_the_rarer_spelling_that_is_asked_about(db, numbers):
    with pytest.raises(Refused, match=f"row 2.*Did you mean “{numbers[-1]}”"):
        load(sheet(*numbers), **NEW)


def test_a_leading_zero_on_one_of_two_rows_makes_no_second_vehicle(db):
    load(sheet("7109", "07109"), **NEW)
    assert logged("vehicle__number") == ["7109"] * 2


def test_other_spellings_are_offered_their_vehicle_and_another_fleets_numbers_none():
    spelt = {"bus 1215": "1215", "nr. 1216": "1216", "1217.": "1217"}
    spelt |= {f"#{each}": str(each) for each in range(1229, 1236)}  # they make a series
    others = ["8222", "ni1230", *map(str, random.Random(1).sample(range(2000, 9999), 100))]
    log = FLEET | dict.fromkeys(others, Footprint(1, 500, 500))
    found = find_doubtful(log | dict.fromkeys(spelt, Footprint(3, 400, 600)))
    assert {k: v for k, v in found.items() if v} == {k: [v] for k, v in spelt.items()}
    assert found["8222"] == []


def test_two_well_used_vehicles_may_share_their_digits():
    assert find_doubtful(FLEET | {"tram 1215": Footprint(12, 1, 1000)}) == {}


@pytest.mark.parametrize(("busy", "seldom"), [("{}", "van {}"), ("truck 10{}", "van 10{}")])
def test_a_seldom_used_van_is_no_spelling_of_another_vehicle(busy, seldom):
    log = {busy.format(at): Footprint(14, 1, 1000) for at in range(1, 10)}
    assert find_doubtful(log | {seldom.format(at): Footprint(4, 1, 1000) for at in (1, 2)}) == {}


@pytest.mark.parametrize("heading", ["Class", "Vehicle class", "Equipment type"])
def test_a_class_and_a_polish_assembly_are_guessed(db, heading):
    content = f"Unit No,{heading},Date,Job Type,Zespół\n1,Sedan,2020-06-01,failure,Drzwi"
    load(content, guess=True, **NEW)
    assert logged("vehicle__number", "vehicle__type__name", "component__name") == [
        ("1", "Sedan", "Drzwi")
    ]


def test_a_class_of_repair_is_no_vehicle_type(db):
    load("vehicle,date,Type,Repair class\n1,2020-06-01,failure,A", guess=True, **NEW)
    assert logged("vehicle__type__name", "code__code") == [("Bus", "failure")]


def test_splitting_a_column_that_is_not_read_is_refused(db):
    with pytest.raises(Refused, match="split by their component, but no column"):
        load(sheet("1"), split={"component": ","}, **NEW)


def test_the_command_tells_an_error_of_many_rows_once(db, tmp_path):
    (path := tmp_path / "log.csv").write_text(sheet(*range(1, 21)))
    with pytest.raises(CommandError, match="The same in 19 more: row 3; row 4") as error:
        call_command("import_sheet", "events", str(path), "--create", "vehicle")
    assert str(error.value).count("Name the vehicle type") == 1
