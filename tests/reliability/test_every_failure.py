"""Each logged failure is either in a result or listed with its reason, whatever the log is like.

The events are written past the records' rules, as they can be in a stored database.
"""

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fleet.models import Component, Event, EventCode, Vehicle
from fleet.selectors.observation import read_type
from reliability.analysis.component import analyse_component
from reliability.models import Assumptions, Finding
from reliability.selectors.lives import FAILED
from reliability.selectors.review import events_with, find_problems
from tests.records import Depot, change, day, text_of

DAYS = st.integers(0, 12).map(lambda month: day(30 * month))
ODOMETERS = st.none() | st.integers(0, 12).map(lambda month: 3000 * month) | st.just(900_000)
VEHICLES = st.fixed_dictionaries(
    {
        **dict.fromkeys(["in_service", "log_start", "retired"], st.none() | DAYS),
        "log_start_odometer": st.none() | st.just(6000),
        "original_parts": st.booleans(),
    }
)
EVENTS = st.tuples(
    st.integers(0, 1),
    DAYS,
    st.sampled_from(["failure", "failure", "failure", "planned", "reading", "meter_change"]),
    ODOMETERS,
    st.sampled_from(["own", "own", "own", "own", "foreign", None]),
    st.sampled_from([1, 2, 1, 2, 3, None]),
)


@pytest.fixture
def fleets(depot):
    return {"km": depot, "days": Depot("Signal", unit="days")}


@pytest.mark.slow
@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=list(HealthCheck),
)
@given(
    unit=st.sampled_from(["km", "days"]),
    nature=st.fixed_dictionaries({"count": st.integers(1, 2), "repaired": st.booleans()}),
    vehicles=st.tuples(VEHICLES, VEHICLES),
    rows=st.lists(EVENTS, min_size=3, max_size=12),
    period=st.none() | st.tuples(DAYS, DAYS).map(sorted),
)
def test_each_failure_is_counted_or_listed(fleets, unit, nature, vehicles, rows, period):
    kind, codes = fleets[unit].type, EventCode.objects.in_bulk(field_name="key")
    with transaction.atomic():
        part = Component.objects.create(type=kind, name="door", **nature)
        parts = {"own": part, "foreign": fleets["days" if unit == "km" else "km"].engine}
        fleet = [Vehicle.objects.create(number=at, type=kind, **e) for at, e in enumerate(vehicles)]
        events = Event.objects.bulk_create(
            Event(
                vehicle=fleet[at],
                date=date,
                code=codes[code],
                odometer=odometer,
                new_odometer=0 if code == "meter_change" else None,
                component=parts.get(whose),
                position=position if whose else None,
            )
            for at, date, code, odometer, whose, position in rows
        )
        if period:
            Assumptions.objects.create(component=part, date_from=period[0], date_to=period[1])
        analysis, log = analyse_component(part, read_type)
        Finding.objects.bulk_create(find_problems(log, list(kind.components.all())))
        in_review = {*events_with("misfit"), *events_with("no_component")}
        transaction.set_rollback(True)

    failures = [each for each in events if each.kind == "failure"]
    assert {each for each in failures if each.component != part} <= in_review
    first, last = period or (day(0), day(360))
    own = {e.pk for e in failures if e.component == part and first <= e.date <= last}
    ended = {life.ended for life in analysis.lives if life.ending == FAILED}
    unlisted = own - ended - {each.event for each in analysis.omitted}
    repairs = sum(len(life.repairs) for life in analysis.lives)  # these are kept as ages alone
    # A period is cut by use, so it may take in a repair whose odometer disagrees with its date.
    assert len(unlisted) == repairs or (period and len(unlisted) < repairs)
    assert analysis.failures == len(ended) + repairs


def test_an_event_that_its_vehicle_cannot_have_is_shown_until_it_is_settled(depot, pages, api):
    bus = depot.vehicle()
    for position in range(1, 5):
        depot.log(bus, 100 * position, "failure", 10_000 * position, depot.wheel, position=position)
    foreign = depot.log(bus, 50, "failure", 5_000, depot.engine)
    Event.objects.filter(pk=foreign.pk).update(component=Depot("Tram").engine)
    Component.objects.filter(pk=depot.wheel.pk).update(count=3)
    Vehicle.objects.update(retired=day(250))

    analysis = depot.advice(depot.wheel).analysis
    assert (analysis.failures, analysis.left_out["no_such_position"]) == (3, 1)
    page = text_of(pages.get(depot.wheel.get_absolute_url()))
    assert "2 events name a position or a component that their vehicles do not have" in page
    assert "has no such position" in text_of(pages.get("/review/", {"reason": "left_out"}))
    assert "Does not fit its vehicle 3" in text_of(pages.get("/review/"))
    assert api.get("/api/v1/indicators/", {"date_from": day(0)}).json()["current"]["failures"] == 5

    change(bus, retired=None)
    change(depot.wheel, count=4)
    assert list(events_with("misfit")) == [foreign]
