"""Which of an import's events stay when it is undone."""

import pytest

from fleet.models import Event, EventCode, Import, Vehicle
from fleet.services.coding import code_events
from fleet.services.records import confirm_odometer
from planning.models import WorkOrder
from tests.fleet.test_import_edited import undo
from tests.records import change, day
from tests.sheets import load, logged

SHEET = (
    "vehicle,date,event,odometer,description\n"
    "7,2020-03-01,,6000,No power\n7,2020-04-01,,9000,Flat\n7,2020-05-01,failure,12000,Smoke\n"
)


@pytest.fixture(autouse=True)
def batch(depot):
    load(SHEET, create=["vehicle"], vehicle_type="Bus")
    return Import.objects.get()


def code_all(user):
    code_events(logged("id"), EventCode.objects.get(code="failure"), "wheel", user)


def test_events_that_were_only_settled_in_review_go_and_can_be_imported_again(batch, account):
    code_all(account("planner"))
    confirm_odometer(change(Event.objects.first(), position=2), account("planner"))
    assert undo(batch) == []
    assert not (Event.with_hidden.exists() or Event.history.exists() or Vehicle.objects.exists())
    assert load(SHEET, create=["vehicle"], vehicle_type="Bus").added == 3


def test_an_event_that_was_coded_and_then_corrected_stays(batch, account, depot):
    code_all(account("planner"))
    change(Event.objects.get(description="Flat"), cost=80)
    change(Event.objects.get(description="Smoke"), code=EventCode.objects.get(code="planned"))
    assert "stay: 2" in undo(batch)[0]
    assert logged("description", "component") == [(e, depot.wheel.pk) for e in ("Flat", "Smoke")]


def test_an_event_that_a_work_order_names_stays_and_so_does_the_order(batch):
    failure = Event.objects.get(description="Smoke")
    order = change(WorkOrder(vehicle=failure.vehicle, opened_on=day(200), failure=failure))
    undo(batch)
    assert list(WorkOrder.objects.all()) == [order]
    assert logged("description") == ["Smoke"]


def test_an_event_that_a_later_file_has_coded_stays(batch):
    load(SHEET.replace(",,9000", ",failure,9000"), resembling={"*": "update"})
    undo(batch)
    assert logged("description", "code__code") == [("Flat", "failure")]
