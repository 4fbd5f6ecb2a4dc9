"""Pages of the log, against sorting all of it in Python."""

from random import Random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet.models import Event
from tests.records import change, day

LISTS = {
    "/events/?": lambda event: True,
    "/events/?kind=failure&": lambda event: event.kind == "failure",
    "/events/incomplete/?lacks=cost&": lambda event: event.kind == "failure" and not event.cost,
}


@pytest.mark.parametrize("most_named", [2, 1000])
def test_the_pages_have_every_event_once_and_in_order_as_the_log_changes(
    depot, pages_as, monkeypatch, most_named
):
    monkeypatch.setattr("resurs.views.pagination.PAGE_SIZE", 3)
    monkeypatch.setattr("fleet.selectors.event_counts.MOST_NAMED", most_named)
    rng, pages = Random(3), pages_as("planner")
    vehicles = [depot.vehicle() for _ in range(8)]
    for _ in range(26):
        vehicle, days = rng.choice(vehicles), rng.randint(1, 9)  # so that many dates are shared
        if rng.random() < 0.3:
            depot.log(vehicle, days, "reading", 100 * days)
        else:
            depot.log(vehicle, days, "failure", None, depot.engine, cost=rng.choice([None, 50]))

    def shown(address):
        last = pages.get(address).context["page"].paginator.num_pages
        each_page = (pages.get(f"{address}page={n + 1}").context["page"] for n in range(last))
        return [event.pk for page in each_page for event in page]

    def failures():
        return Event.objects.filter(code__kind="failure", voided=False, cost=None)

    for write in (
        lambda: None,
        lambda: change(failures().last(), date=day(20)),
        lambda: change(failures().first(), date=day(0)),
        lambda: change(failures().first(), cost=70),
        lambda: change(failures().first(), voided=True, void_reason="a mistake"),
    ):
        write()
        log = sorted(Event.objects.filter(voided=False), key=lambda e: (e.date, e.pk), reverse=True)
        for address, belongs in LISTS.items():
            assert shown(address) == [event.pk for event in log if belongs(event)]


def test_a_short_list_is_looked_for_only_among_its_own_vehicles(depot, pages_as):
    depot.engines_fail_at(20_000, 30_000, cost=50, downtime_hours=5)
    (lacking,) = depot.engines_fail_at(10_000)
    with CaptureQueriesContext(connection) as queries:
        assert list(pages_as("planner").get("/events/incomplete/").context["page"]) == [lacking]
    (search,) = (each["sql"] for each in queries if '"fleet_event"."date" >=' in each["sql"])
    assert f'"vehicle_id" IN ({lacking.vehicle_id})' in search
