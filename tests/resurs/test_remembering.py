"""What a process remembers between requests is never older than the records."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from fleet import models, recording
from planning import adopting
from resurs.remembering import Remembered, forget_all
from tests.records import Depot, change, day, text_of

QUESTIONS = "", "?by=depot", "?by=component", "?by=vehicle&component=engine", "?date_to=2021-01-01"


@pytest.fixture
def committing(db, monkeypatch):
    """Nothing is remembered within a transaction, so the test's own must not count as one."""
    depth = len(connection.atomic_blocks)

    class Outside:
        in_atomic_block = property(lambda _self: len(connection.atomic_blocks) > depth)

    monkeypatch.setattr("resurs.remembering.connection", Outside())
    yield
    forget_all()


def test_a_value_is_computed_again_under_a_new_stamp_or_once_it_is_crowded_out(committing):
    kept, asked = Remembered(most=2), []

    def compute(keys):
        asked.append("".join(keys))
        return dict.fromkeys(keys, len(asked))

    assert kept.many({"a": 1, "b": 1}, compute) == {"a": 1, "b": 1}
    assert kept.many({"a": 1, "b": 2}, compute) == {"a": 1, "b": 2}
    kept.many({"c": 1}, compute)
    kept.many({"a": 1, "b": 2}, compute)
    assert asked == ["ab", "b", "c", "a"]


def test_every_change_shows_at_once(committing, account, api, pages):
    user, bus, tram = account("planner"), Depot(), Depot("Tram")
    north, cause = change(models.Depot(name="north")), change(models.CauseCode(code="wear"))
    effect, code = (
        change(models.EffectCode(code="E")),
        change(models.EventCode(code="F", kind="failure")),
    )
    one, other = bus.vehicle(depot=north), tram.vehicle()
    bus.log(one, 10, "reading", 1000)
    failure = bus.log(one, 500, None, 50_000, bus.engine, code=code, cause=cause, effect=effect)
    bus.log(one, 700, "reading", 70_000)
    terms = {bus.engine.pk: {"every_use": 30_000}}
    decision = adopting.adopt(bus.type, terms, "typed", user, day=day(400))

    def shown():
        lists = "vehicles/", "events/", "events/?depot=north", "events/?kind=failure"
        asked = [*lists, f"decisions/{decision.pk}/", *(f"indicators/{e}" for e in QUESTIONS)]
        texts = [text_of(pages.get(each)) for each in ("/events/readings/", "/events/incomplete/")]
        return [*texts, *(api.get(f"/api/v1/{each}").json() for each in asked)]

    def rolled_back():
        with transaction.atomic():
            bus.log(one, 600, "failure", 60_000, bus.engine)
            shown()
            transaction.set_rollback(True)
        bus.log(one, 800, "reading", 80_000)

    last = shown()
    for at, write in enumerate(
        [
            lambda: tram.log(other, 650, "failure", 9000, tram.wheel, downtime_hours=3),
            lambda: change(failure, cost=70),
            lambda: change(bus.engine, repair_hours=5),
            lambda: change(effect, safety_related=True),
            lambda: change(cause, code="rust"),
            lambda: change(other, depot=north),
            lambda: change(north, name="south"),
            lambda: change(code, kind="planned"),
            lambda: change(tram.type, name="Metro"),
            rolled_back,
            lambda: adopting.adopt(
                bus.type, {bus.engine.pk: {"every_use": 9}}, "typed", user, day=day(600)
            ),
            lambda: recording.void_event(failure, "twice", user),
            # As an import adds it, before it marks the type.
            lambda: recording.write_record(models.Component(type=bus.type, name="door"), user),
        ]
    ):
        write()
        remembered = shown()
        forget_all()
        assert remembered == shown() != last, at
        last = remembered

    with CaptureQueriesContext(connection) as queries:
        api.get("/api/v1/indicators/?duty=5")
        api.get("/api/v1/vehicles/")
    assert not [each for each in queries if "fleet_event" in each["sql"]]
