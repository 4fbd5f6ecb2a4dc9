"""A vehicle that was added by mistake, or with a mistaken year."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from fleet.importer.errors import Refused
from fleet.models import Vehicle
from fleet.services.changes import stale_types
from fleet.services.records import void_event
from planning.models import DueItem, WorkOrder
from resurs import jobs
from tests.records import WORN, change, day, text_of
from tests.sheets import load

LATER = date.today() + timedelta(days=36 * 365)


def test_one_with_no_events_is_removed_on_its_page(depot, pages):
    depot.engines_fail_at(*WORN)
    change(depot.engine, current_interval=50_000)
    wrong = depot.vehicle("1O1")
    jobs.finish_all()
    assert "Remove" in text_of(pages.get(wrong.get_absolute_url()))
    assert "Removed 1O1." in text_of(pages.post(f"/vehicles/{wrong.pk}/delete/", follow=True))
    assert not DueItem.objects.filter(vehicle=wrong.pk)
    assert stale_types() == {depot.type.pk}
    last = Vehicle.history.filter(id=wrong.pk).first()
    assert (last.history_type, last.history_user.username) == ("-", "planner")
    for address in ("/", "/review/?reason=left_out", depot.engine.get_absolute_url()):
        assert "1O1" not in text_of(pages.get(address))  # though the results still count it
    assert depot.vehicle("1O1").pk != wrong.pk


def test_one_whose_event_was_moved_away_is_removed_over_rest(depot, api, pages):
    wrong = depot.vehicle("1O1")
    event = change(depot.log(wrong, 5, "other"), vehicle=depot.vehicle("101"))
    address = f"/api/v1/vehicles/{wrong.pk}/"
    assert [api.delete(address).status_code, api.delete(address).status_code] == [204, 404]
    assert "101" in text_of(pages.get(event.get_absolute_url()))


def test_one_with_a_voided_event_or_an_order_stays(depot, api, pages, account):
    logged, ordered = depot.vehicle(), depot.vehicle()
    void_event(depot.log(logged, 5, "other"), "wrong", account("planner"))
    change(WorkOrder(vehicle=ordered, opened_on=day(9)))
    assert "Remove" not in text_of(pages.get(logged.get_absolute_url()))
    refusal = api.delete(f"/api/v1/vehicles/{logged.pk}/")
    assert refusal.status_code == 400 and "has events" in refusal.text
    assert "has work orders" in text_of(pages.post(f"/vehicles/{ordered.pk}/delete/", follow=True))
    assert Vehicle.objects.count() == 2


@pytest.mark.parametrize("field", ["in_service", "log_start"])
def test_a_start_that_is_decades_ahead_is_refused_everywhere(depot, api, field):
    answer = api.post("/api/v1/vehicles/", {"vehicle": "7", "type": "Bus", field: LATER}, "json")
    assert "more than five years from now" in answer.json()[field][0]
    with pytest.raises(Refused, match=f"row 2, column {field}: .* Check the year"):
        load(f"vehicle,type,{field}\n7,Bus,{LATER}", "vehicles")


def test_a_vehicle_on_order_is_accepted_and_a_stored_date_blocks_no_other_change(depot):
    bus = depot.vehicle(in_service=date.today() + timedelta(days=700))
    Vehicle.objects.update(in_service=LATER)
    bus.refresh_from_db()
    assert change(bus, number="8").in_service == LATER
    with pytest.raises(ValidationError, match="Check the year"):
        change(bus, in_service=LATER + timedelta(days=1))
