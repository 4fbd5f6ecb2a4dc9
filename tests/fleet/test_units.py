"""No stored figure comes to be read in another unit, unless someone says that it was in it."""

import pytest
from django.core.exceptions import ValidationError

from fleet.importer.errors import Refused
from fleet.models import Event, VehicleType
from planning.models import Decision, Task, Trial
from reliability.models import Assumptions
from tests.filling import shown_in
from tests.records import Depot, change, day, text_of
from tests.sheets import load

MAKERS = {"family": "weibull", "shape": 3, "scale": 90_000}
OF_VEHICLE = {
    "events": lambda depot, bus: depot.log(bus, 5, "reading", 500, voided=True, void_reason="no"),
    "odometer on entering|vehicles": lambda _, bus: change(bus, in_service_odometer=70),
    "odometer when the log|vehicles": lambda _, bus: change(bus, log_start_odometer=70),
}
OF_COMPONENT = {
    "current interval|components": lambda part: change(part, current_interval=15_000),
    "longest interval|components": lambda part: change(part, longest_interval=15_000),
    "tasks": lambda part: change(Task(component=part, every_use=15_000)),
    "analysis settings": lambda part: change(Assumptions(component=part, distribution=MAKERS)),
    "trials": lambda part: Trial.objects.create(
        component=part, interval=9, usual_interval=8, vehicle_ids=[], started=day(0)
    ),
}


@pytest.fixture
def truck(depot):
    vehicle = depot.vehicle("T20")
    depot.log(vehicle, 700, "reading", 69_000)
    return vehicle


def assert_stays_in_km(record, named):
    metric, imperial = Depot("Van").type, Depot("Coach", unit="mi").type
    for changed, values in [(VehicleType.objects.get(name="Bus"), {"unit": "mi"}), (record, {})]:
        with pytest.raises(ValidationError, match=f"in km, which would be read as mi: ({named})"):
            change(changed, **(values or {"type": imperial}))
    change(record, type=metric)


@pytest.mark.parametrize("named", OF_VEHICLE)
def test_a_vehicles_figures_hold_its_unit(depot, named):
    OF_VEHICLE[named](depot, bus := depot.vehicle())
    assert_stays_in_km(bus, named)


@pytest.mark.parametrize("named", OF_COMPONENT)
def test_a_components_figures_hold_its_unit(depot, named):
    OF_COMPONENT[named](oil := depot.component("oil"))
    assert_stays_in_km(oil, named)


def test_a_types_own_limit_holds_its_unit_unless_it_is_restated(depot):
    change(depot.type, daily_limit=800)
    with pytest.raises(ValidationError, match="most use in a day"):
        change(depot.type, unit="mi")
    change(depot.type, unit="mi", daily_limit=500)
    Decision.objects.create(type=depot.type, date=day(0), changes=[])
    with pytest.raises(ValidationError, match="decisions"):
        change(depot.type, unit="h", daily_limit=20)


def test_the_unit_is_free_while_nothing_is_stored_in_it(depot):
    depot.log(depot.vehicle(), 5, "failure", None, depot.engine, cost=100)
    change(Task(component=depot.engine, every_days=90))
    change(Assumptions(component=depot.engine, never_wears=True))
    assert change(depot.type, unit="days").unit == "days"


@pytest.mark.parametrize(
    ("kind", "sheet"),
    [("vehicle-types", "type,unit\nBus,mi"), ("vehicles", "vehicle,type,unit\nT20,Coach,mi")],
)
def test_an_import_relabels_nothing(truck, kind, sheet):
    with pytest.raises(Refused, match=r"row 2.*would be read as mi: events"):
        load(sheet, kind)
    load("vehicle,date,event,odometer\nT20,2021-12-20,reading,70900 km")
    assert [(e.odometer, e.vehicle.unit) for e in Event.objects.all()] == [
        (70_900, "km"),
        (69_000, "km"),
    ]


def test_rest_relabels_only_when_it_is_told_to(depot, truck, api):
    for address, sent, field in [
        (f"vehicle-types/{depot.type.pk}/", {"unit": "mi"}, "unit"),
        (f"vehicles/{truck.pk}/", {"type": "Crane", "unit": "h"}, "type"),
    ]:
        refused = api.patch(f"/api/v1/{address}", sent, format="json")
        assert (refused.status_code, list(refused.json())) == (400, [field])
        saved = api.patch(f"/api/v1/{address}", sent | {"relabel": True}, format="json")
        assert saved.json()["unit"] == sent["unit"]
    assert Event.objects.get().odometer == 69_000


def test_the_form_asks_whether_the_unit_was_wrong_all_along(depot, truck, pages):
    address = f"/vehicle-types/{depot.type.pk}/edit/"
    opened = pages.get(address)
    assert "all along" not in text_of(opened)
    asked = pages.post(address, shown_in(opened) | {"unit": "mi"})
    assert "The figures were in mi all along" in text_of(asked)
    assert pages.post(address, shown_in(asked)).status_code == 200
    assert VehicleType.objects.get().unit == "km"
    pages.post(address, shown_in(asked) | {"relabel": "on"})
    assert (VehicleType.objects.get().unit, Event.objects.get().odometer) == ("mi", 69_000)
