"""What a process remembers between requests is never older than the records."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from fleet import models
from fleet.selectors import log
from fleet.selectors.observation import read_type
from fleet.selectors.stamps import read_log_stamps
from fleet.services import records
from planning.services import decisions, orders
from planning.services.completion import Completion, complete
from reliability.indicators import packed_logs
from reliability.models import PackedLog
from reliability.selectors.packed_log import PackedType
from resurs import jobs
from resurs.cache import VersionedCache, clear_caches
from tests.records import Depot, change, day, text_of

QUESTIONS = "", "?by=depot", "?by=component", "?by=vehicle&component=engine", "?date_to=2021-01-01"


def test_a_value_is_computed_again_under_a_new_stamp_or_once_it_is_crowded_out():
    kept, asked = VersionedCache(most=2), []

    def compute(keys):
        asked.append("".join(keys))
        return dict.fromkeys(keys, len(asked))

    assert kept.many({"a": 1, "b": 1}, compute) == {"a": 1, "b": 1}
    assert kept.many({"a": 1, "b": 2}, compute) == {"a": 1, "b": 2}
    kept.many({"c": 1}, compute)
    kept.many({"a": 1, "b": 2}, compute)
    assert asked == ["ab", "b", "c", "a"]


@pytest.mark.slow
@pytest.mark.parametrize("restarts", [False, True])
def test_every_change_shows_at_once(account, api, pages, restarts):
    """After a restart, what the last analysis packed stands in for what was remembered."""
    user, bus, tram = account("planner"), Depot(), Depot("Tram")
    north, cause = change(models.Depot(name="north")), change(models.CauseCode(code="wear"))
    effect, code = (
        change(models.EffectCode(code="E")),
        change(models.EventCode(code="F", kind="failure")),
    )
    one, twin, other = bus.vehicle(depot=north), bus.vehicle(), tram.vehicle()
    bus.log(one, 10, "reading", 1000)
    failure = bus.log(one, 500, None, 50_000, bus.engine, code=code, cause=cause, effect=effect)
    bus.log(one, 700, "reading", 70_000)
    terms = {bus.engine.pk: {"every_use": 30_000}}
    decision = decisions.adopt(bus.type, terms, "typed", user, day=day(400))

    def shown():
        lists = "vehicles/", "events/", "events/?depot=north", "events/?kind=failure"
        asked = [*lists, f"decisions/{decision.pk}/", *(f"indicators/{e}" for e in QUESTIONS)]
        texts = [text_of(pages.get(each)) for each in ("/events/readings/", "/events/incomplete/")]
        return [*texts, *(api.get(f"/api/v1/{each}").json() for each in asked)]

    def stamps_now(kind):
        return read_log_stamps([kind])[kind]

    def rolled_back():
        with transaction.atomic():
            bus.log(one, 600, "failure", 60_000, bus.engine)
            shown()
            transaction.set_rollback(True)
        bus.log(one, 800, "reading", 80_000)

    def posted(*events):
        assert api.post("/api/v1/events/batch/", events).status_code == 201

    def renewed():
        complete(
            orders.for_due(one, [(bus.engine.pk, 1)], user),
            Completion(day(810), 81_000, date_confirmed=True),
            user,
        )

    def new(vehicle, days, odometer):
        reading = models.EventCode.objects.get(code="reading")
        return models.Event(vehicle=vehicle, date=day(days), odometer=odometer, code=reading)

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
            lambda: decisions.adopt(
                bus.type, {bus.engine.pk: {"every_use": 9}}, "typed", user, day=day(600)
            ),
            renewed,
            lambda: records.log_once([new(one, 820, 82_000), new(twin, 820, 70_000)], user),
            lambda: posted(
                {"vehicle": str(twin), "date": str(day(830)), "event": "failure", "cost": 9}
            ),
            lambda: change(failure, vehicle=twin),
            lambda: change(twin, log_start=day(600)),
            lambda: records.void_event(failure, "twice", user),
            # As an import adds it, before it marks the type.
            lambda: records.write_record(models.Component(type=bus.type, name="door"), user),
        ]
    ):
        if restarts:
            packed_logs.store(PackedType.of(read_type(bus.type), []), stamps_now(bus.type))
            clear_caches()
        write()
        remembered = shown()
        clear_caches()
        PackedLog.objects.all().delete()
        assert remembered == shown() != last, at
        last = remembered

    with CaptureQueriesContext(connection) as queries:
        api.get("/api/v1/indicators/?duty=5")
        api.get("/api/v1/vehicles/")
    assert not [each for each in queries if "fleet_event" in each["sql"]]


def test_an_event_has_only_its_own_vehicle_read_again(depot, api, monkeypatch):
    *_others, newest = depot.engines_fail_at(20_000, 30_000, 40_000, downtime_hours=5)
    jobs.finish_all()
    read, by_vehicle = set(), log._by_vehicle

    def watched(*arguments):
        found = list(by_vehicle(*arguments))
        read.update(vehicle for vehicle, _entries in found)
        return iter(found)

    def failures():
        read.clear()
        return api.get("/api/v1/indicators/?date_from=2020-01-01").json()["current"]["failures"]

    monkeypatch.setattr(log, "_by_vehicle", watched)
    assert (failures(), read) == (3, set())  # the analysis has packed them
    api.get("/api/v1/vehicles/"), api.get("/api/v1/events/")
    depot.log(newest.vehicle, 450, "failure", 45_000, depot.engine)
    assert failures() == 4
    with CaptureQueriesContext(connection) as queries:
        assert api.get("/api/v1/vehicles/").json()["results"][2]["current_odometer"] == 45_000
        assert api.get("/api/v1/events/").json()["count"] == 4
    assert read == {newest.vehicle_id}
    (counting,) = (each["sql"] for each in queries if 'COUNT(*) AS "size"' in each["sql"])
    assert f'"vehicle_id" IN ({newest.vehicle_id})' in counting
