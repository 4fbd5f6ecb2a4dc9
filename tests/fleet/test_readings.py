"""A typed odometer value among its neighbours in time, and the grid for a depot."""

import pytest

from fleet.models import Depot, Event, EventCode
from fleet.odometer.selectors import readings_of
from fleet.services.records import save_record
from tests import records
from tests.filling import hidden_in
from tests.records import change, day, text_of


def doubt(bus, days, value, kind="reading", **values):
    code = EventCode.objects.get(code=kind)
    event = Event(vehicle=bus, date=day(days), odometer=value, code=code, **values)
    found = readings_of([bus])[bus.pk].doubt_about(event)
    return found and (found.fault, found.neighbour.value)


@pytest.fixture
def bus(depot):
    vehicle = depot.vehicle("101")
    for days in (1000, 1030, 1060):
        depot.log(vehicle, days, "reading", 100 * days)
    return vehicle


@pytest.mark.parametrize(
    ("days", "value", "expected"),
    [
        (1061, 106_000, None),
        (1061, 107_900, None),
        (1061, 105_999, ("backwards", 106_000)),
        (1061, 108_500, ("jump", 106_000)),
        (1090, 116_000, None),
        (1090, 129_000, ("jump", 106_000)),  # within the daily limit, but not this bus's pace
        (1015, 101_500, None),
        (1015, 99_990, ("backwards", 100_000)),
        (1015, 103_010, ("ahead", 103_000)),
        (999, 9_990, ("behind", 100_000)),
        (1060, 105_990, ("backwards", 106_000)),
        (1060, 106_200, None),
        (1060, 109_000, ("jump", 106_000)),
    ],
)
def test_a_value_is_judged_against_both_neighbours(bus, days, value, expected):
    assert doubt(bus, days, value) == expected


def test_a_mornings_failure_may_be_logged_after_the_evenings_reading(bus):
    assert doubt(bus, 1060, 105_900, "failure") is None


def test_a_doubted_or_voided_value_is_no_neighbour(depot, bus):
    depot.log(bus, 1070, "reading", 1_070_000)
    depot.log(bus, 1075, "reading", 109_000, voided=True, void_reason="another bus")
    assert doubt(bus, 1080, 108_000) is None
    assert readings_of([bus])[bus.pk].last[:2] == (day(1060), 106_000)


def test_neighbours_are_on_the_same_meter(depot, bus):
    assert doubt(bus, 1070, 107_000, "meter_change", new_odometer=50) is None
    depot.log(bus, 1070, "meter_change", 107_000, new_odometer=50)
    depot.log(bus, 1100, "reading", 3_050)
    for days, value in [(1065, 106_500), (1070, 106_990), (1070, 80), (1080, 1_050)]:
        assert doubt(bus, days, value) is None
    assert doubt(bus, 1065, 107_100) == ("ahead", 107_000)
    assert doubt(bus, 1080, 40) == ("backwards", 50)
    assert doubt(bus, 1080, 108_000) == ("ahead", 3_050)


def test_an_estimate_is_shown_on_the_meter_of_its_day(depot, bus, pages):
    depot.log(bus, 1070, "meter_change", 107_000, new_odometer=0)
    depot.log(bus, 1100, "reading", 3_000)
    for days, shown in [(1065, "106,500"), (1080, "1,000")]:
        event = depot.log(bus, days, "failure", None, depot.engine)
        assert f"Odometer {shown} km estimated" in text_of(pages.get(event.get_absolute_url()))


class Grid:
    def __init__(self, client, depot, bus):
        north = save_record(Depot(name="North"), None)
        self.buses = [change(bus, depot=north), depot.vehicle("102", depot=north)]
        depot.vehicle("103", depot=north)
        depot.vehicle("201")
        records.Depot("Signal", unit="days").vehicle("S1", depot=north)
        self.client, self.address = client, f"/events/readings/?depot={north.pk}"
        self.opened = client.get(self.address)

    def send(self, *values, after=None, **more):
        typed = {f"{bus.pk}-odometer": v for bus, v in zip(self.buses, values, strict=True)}
        data = hidden_in(after or self.opened) | {"date": day(1070)} | typed | more
        return self.client.post(self.address, data, follow=True)

    def logged(self):
        events = Event.objects.filter(date=day(1070), code__kind="reading").order_by("id")
        return [(event.vehicle.number, event.odometer) for event in events]


@pytest.fixture
def grid(pages_as, depot, bus):
    return Grid(pages_as("operator"), depot, bus)


def test_the_grid_lists_a_depots_vehicles_that_have_meters(grid):
    assert [str(row.vehicle) for row in grid.opened.context["rows"]] == [*("101", "102", "103")]
    assert "101 106,000 km on 2022-11-26" in text_of(grid.opened)


def test_the_grid_is_safe_to_send_twice_and_to_add_to(grid):
    assert "Logged 1 reading." in text_of(grid.send("107 000", ""))
    assert "1 reading was logged already." in text_of(grid.send("107 000", ""))
    assert "Logged 1 reading. 1 reading was" in text_of(grid.send("107,000", "90 000,5"))
    grid.send("107000", "90000.5", after=grid.client.get(grid.address))
    assert grid.logged() == [("101", 107_000), ("102", 90_000.5)]


def test_the_grid_saves_nothing_until_its_questions_are_answered(grid):
    asked = grid.send("105 000", "9o000")
    assert "Nothing is saved yet: 2 readings need a look" in text_of(asked)
    assert "It runs backwards" in text_of(asked)
    assert 'value="9o000"' in asked.text
    assert grid.logged() == []
    tick = {f"{grid.buses[0].pk}-odometer_confirmed": "on"}
    grid.send("105 000", "90000", after=asked, **tick)
    assert grid.logged() == [("101", 105_000), ("102", 90_000)]
    assert Event.objects.get(odometer_confirmed=True).odometer == 105_000


@pytest.mark.parametrize(
    ("date", "said"), [("", "is required"), ("2999-01-01", "in the future"), (day(-5), "later")]
)
def test_a_wrong_day_keeps_the_readings(grid, date, said):
    page = grid.send("107 000", "", date=date)
    assert said in text_of(page)
    assert 'value="107 000"' in page.text


def test_a_reading_is_kept_though_its_vehicle_has_left_the_depot(grid):
    change(grid.buses[1], depot=None)
    grid.send("", "90000")
    assert grid.logged() == [("102", 90_000)]


def test_a_reading_that_is_typed_again_replaces_the_days_wrong_one(grid, bus):
    grid.send("107 900", "")
    asked = grid.send("107 090", "")
    assert "This day has a reading already: 107,900 km" in text_of(asked)
    assert grid.logged() == [("101", 107_900)]
    for _twice in range(2):
        grid.send("107 090", "", after=asked)
    assert readings_of([bus])[bus.pk].odometer.current == 107_090
    old, new = Event.objects.filter(date=day(1070)).order_by("id")
    assert (old.void_reason, new.voided) == ("Replaced by a reading of 107,090.", False)


def test_a_second_reading_of_the_day_replaces_none_unasked(grid, bus):
    grid.send("107 000", "")
    assert "Logged 1 reading." in text_of(grid.send("107 200", ""))
    keep, tick = ({f"{bus.pk}-{name}": "on"} for name in ("keeps_both", "odometer_confirmed"))
    asked = grid.send("107 100", "", after=grid.send("107 150", ""))
    asked = grid.send("107 100", "", after=asked, **keep)
    assert "It runs backwards" in text_of(asked)
    grid.send("107 100", "", after=asked, **keep, **tick)
    assert [km for _bus, km in grid.logged()] == [107_000, 107_200, 107_100]
    assert not Event.objects.filter(voided=True).exists()


def test_a_doubted_reading_replaces_one_only_once_it_is_confirmed(grid):
    grid.send("107 000", "")
    grid.send("1 070 000", "", after=grid.send("1 070 000", ""))
    assert grid.logged() == [("101", 107_000)]


def test_the_event_form_offers_to_replace_a_reading_too(depot, bus, pages):
    slip = depot.log(bus, 1070, "reading", 10_700)
    typed = {"vehicle": "101", "code": slip.code_id, "date": day(1070), "odometer": "107000"}
    asked = pages.post("/events/new/", typed)
    assert "This day has a reading already: 10,700 km" in text_of(asked)
    pages.post("/events/new/", hidden_in(asked) | typed)
    assert Event.objects.get(date=day(1070), voided=False).odometer == 107_000
