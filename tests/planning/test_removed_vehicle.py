"""Stored results and schedules may name a vehicle that has just been removed."""

import pytest

from fleet.services.records import remove_vehicle
from planning.models import Schedule
from planning.scheduling import jobs as scheduling_jobs
from resurs import jobs
from tests.furnished import furnish
from tests.records import Depot
from tests.resurs.test_query_counts import addresses


@pytest.mark.slow
def test_every_page_opens_before_they_are_computed_again(account, pages_as, monkeypatch):
    admin, client = account("admin"), pages_as("admin")
    its = furnish(admin, lambda word: word, monkeypatch)
    fleet = Depot.__new__(Depot)
    fleet.type = its.type
    wrong = fleet.vehicle("mistake", depot=its.depot, log_start_odometer=29_900)
    jobs.finish_all()
    scheduling_jobs.request_schedule()
    jobs.finish_all()
    assert "mistake" in str(Schedule.current().result)
    remove_vehicle(wrong, admin)
    for address in addresses(its):
        assert client.get(address).status_code < 500, address
