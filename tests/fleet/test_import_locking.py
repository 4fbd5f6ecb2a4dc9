"""An import keeps other writers waiting only briefly, and respects what they do meanwhile."""

from contextlib import contextmanager

import pytest
from django.db import connection
from django.utils import timezone

from fleet import models
from fleet.importer import services, session
from fleet.importer.errors import Refused
from fleet.importer.options import Options
from fleet.importer.writers import events, undo
from fleet.importer.writers.registers import RegisterWriter
from fleet.models import Component, Event, Import, Vehicle, VehicleType
from fleet.selectors.history import revisions
from fleet.services.changes import stale_types
from fleet.services.records import save_record, void_event
from optimization.models import Advice, Verdict
from resurs import jobs
from tests.records import Depot, change, day
from tests.sheets import load

RETIRING = "vehicle,type,retired,depot\n7,Tram,,North\n101,Bus,2020-06-01,\n"


@pytest.fixture(autouse=True)
def bus(depot):
    return depot.vehicle("101")


@pytest.fixture
def meanwhile(monkeypatch):
    """Do something between the next sheet's checks and its writing."""
    check = RegisterWriter.check

    def arrange(act):
        def check_and_act(writer):
            monkeypatch.setattr(RegisterWriter, "check", check)
            check(writer)
            act()

        monkeypatch.setattr(RegisterWriter, "check", check_and_act)

    return arrange


@contextmanager
def statements():
    """Whether each was made in a transaction of the code under test."""
    depth, held = len(connection.atomic_blocks), []

    def note(execute, *arguments):
        held.append(len(connection.atomic_blocks) > depth)
        return execute(*arguments)

    with connection.execute_wrapper(note):
        yield held


def sheet(head, row, count):
    return "\n".join([head, *(row.format(f"{count}x{at}") for at in range(count))])


def statements_of(*arguments, **options):
    with statements() as held:
        report = load(*arguments, **options)
    return report, (sum(held), len(held))


@pytest.mark.parametrize(
    ("kind", "head", "row"),
    [
        ("vehicles", "vehicle,type,depot", "{0},Bus,Yard {0}"),
        ("components", "component,type", "{0},Bus"),
        ("cause-codes", "code,name", "{0},wear"),
        ("events", "vehicle,date,event", "{0},2020-06-13,failure"),
    ],
)
def test_more_new_records_take_no_more_statements_under_the_lock(kind, head, row):
    options = {"create": ["vehicle"], "vehicle_type": "Bus"} if kind == "events" else {}
    few, many = (statements_of(sheet(head, row, n), kind, **options) for n in (3, 60))
    assert (few[0].added, many[0].added) == (3, 60)
    assert 0 < many[1][0] <= few[1][0]


@pytest.mark.parametrize(
    ("kind", "head"),
    [("vehicles", "vehicle,type,in_service_odometer"), ("components", "component,type,count")],
)
def test_more_changed_records_take_no_more_statements_at_all(kind, head):
    for count in (3, 60):
        load(sheet(head, "{},Bus,1", count), kind)
    few, many = (statements_of(sheet(head, "{},Bus,2", count), kind) for count in (3, 60))
    assert (few[0].updated, many[0].updated) == (3, 60)
    assert many[1] == few[1]


def test_a_dry_run_writes_no_record_even_for_a_moment(tmp_path):
    def note(execute, sql, *rest):
        seen.append(sql)
        return execute(sql, *rest)

    seen, file = [], tmp_path / "fleet.csv"
    file.write_text(RETIRING)
    with connection.execute_wrapper(note):
        report = services.import_file("vehicles", file, Options(), commit=False).report
    assert (report.added, report.updated, report.created) == (1, 1, {"type": 1, "depot": 1})
    writes = [sql for sql in seen if sql.startswith(("INSERT", "UPDATE"))]
    assert writes
    assert all('"fleet_import' in sql[:30] for sql in writes)


def test_records_are_written_as_a_save_writes_them(bus, depot):
    jobs.finish_all()
    began = timezone.now()
    load(RETIRING.replace("7,", "Ä 7,"), "vehicles")
    load("type,component,cost_failure\nTram,Door,12.5\n", "components")
    new, door = Vehicle.objects.get(key="ä 7"), Component.objects.get(key="door")
    bus.refresh_from_db()
    assert (new.type.name, new.depot.name, door.cost_failure) == ("Tram", "North", 12.5)
    assert min(each.modified_at for each in (bus, new, new.type, door)) >= began
    assert stale_types() == {depot.type.pk, new.type_id}
    assert Advice.objects.get(pk=door.pk).verdict == Verdict.PENDING
    assert [each.history_type for each in (*bus.history.all(), *new.history.all())] == list("~++")
    latest = revisions(bus)[0]
    assert (latest.reason, latest.at) == ("Imported from log.csv", bus.modified_at)
    assert [(each.field, each.new) for each in latest.changes] == [("retired", day(152))]


def test_a_changed_code_or_type_marks_every_type_that_it_touches(bus, depot):
    tram = Depot("Tram")
    cause = save_record(models.CauseCode(code="C1"), None)
    depot.log(bus, 5, "other", cause=cause)
    jobs.finish_all()
    load("code,name\nC1,rust\nC2,wear", "cause-codes")
    assert stale_types() == {depot.type.pk}
    jobs.finish_all()
    load("vehicle,type\n101,Tram", "vehicles")
    assert stale_types() == {depot.type.pk, tram.type.pk}


@pytest.mark.parametrize(
    ("kind", "content", "reason"),
    [
        ("vehicles", "vehicle,type,retired\n101,Bus,2020-01-20", "a later event, on 2020-01-31"),
        ("vehicles", "vehicle,type,in_service\n0101,Bus,2020-02-20", "an earlier event"),
        ("vehicles", "vehicle,type\n101,Tram", "components of its present type"),
        ("components", "type,component,count\nBus,wheel,2", "events at position 3"),
        ("event-codes", "code,kind\nfailure,planned", "cannot change on a built-in code"),
    ],
)
def test_the_rules_that_rest_on_stored_records_hold(bus, depot, account, kind, content, reason):
    depot.log(bus, 30, "failure", 100, depot.wheel, position=3)
    void_event(depot.log(bus, 90, "failure", 900, depot.wheel, position=4), "no", account("admin"))
    with pytest.raises(Refused, match=f"row 2.*{reason}"):
        load(content, kind)


def test_a_record_listed_twice_alike_is_written_once():
    report = load(RETIRING + RETIRING.split("\n", 1)[1], "vehicles")
    assert (report.added, report.updated, report.unchanged) == (1, 1, 2)
    assert Vehicle.history.count() == 3


def test_new_types_each_have_their_own_components():
    content = "type,component\nTram,door\nMetro,door\nTram,horn"
    assert load(content, "components", create=["type"]).added == 3
    doors = Component.objects.filter(key="door")
    assert list(doors.values_list("type__name", flat=True)) == ["Metro", "Tram"]


def test_a_change_made_meanwhile_is_not_overwritten(bus, meanwhile):
    meanwhile(lambda: change(bus, retired=day(9)))
    with pytest.raises(Refused, match="changed or removed the vehicle “101”"):
        load(RETIRING, "vehicles", set_aside=True)
    assert list(Vehicle.objects.values_list("number", "retired")) == [("101", day(9))]
    assert (VehicleType.objects.count(), models.Depot.objects.count()) == (1, 0)


def test_a_record_added_meanwhile_is_neither_doubled_nor_overwritten(depot, meanwhile):
    meanwhile(lambda: depot.vehicle("7"))
    with pytest.raises(Refused, match="the vehicle “7”"):
        load(RETIRING, "vehicles")
    assert list(Vehicle.objects.values_list("type__name", "retired")) == [("Bus", None)] * 2


def test_a_unit_changed_meanwhile_is_noticed(depot, meanwhile):
    meanwhile(lambda: change(depot.type, unit="mi"))
    with pytest.raises(Refused, match="the vehicle type “Bus”"):
        load("vehicle,type,in_service_odometer\n7,Bus,100 km", "vehicles")


def test_a_depot_removed_meanwhile_is_noticed(meanwhile):
    meanwhile(save_record(models.Depot(name="North"), None).delete)
    with pytest.raises(Refused, match="the depot “North”"):
        load(RETIRING, "vehicles")


def test_an_event_logged_meanwhile_stops_only_a_row_that_it_contradicts(bus, depot, meanwhile):
    meanwhile(lambda: depot.log(bus, 100, "other"))
    assert load(RETIRING, "vehicles").updated == 1
    meanwhile(lambda: depot.log(bus, 140, "other"))
    with pytest.raises(Refused, match=r"“101” has just changed.*later event, on 2020-05-20"):
        load(RETIRING.replace("06-01", "05-01"), "vehicles")
    assert Vehicle.objects.get(pk=bus.pk).retired == day(152)


def test_events_imported_meanwhile_are_checked_against(meanwhile):
    meanwhile(lambda: load("vehicle,date,event\n101,2020-07-13,other"))
    with pytest.raises(Refused, match="row 3, column retired: The log has a later event"):
        load(RETIRING, "vehicles")


def test_two_imports_of_one_sheet_at_once_write_it_once(meanwhile):
    meanwhile(lambda: load(RETIRING, "vehicles"))
    assert load(RETIRING, "vehicles").unchanged == 2
    assert Vehicle.history.count() == 3


def test_an_attempt_that_dies_in_its_last_step_leaves_nothing_for_the_next(monkeypatch, tmp_path):
    def die(_reading):
        assert Vehicle.objects.count() == 2
        raise KeyboardInterrupt

    (file := tmp_path / "fleet.csv").write_text(RETIRING)
    Import.objects.create(kind="vehicles", state="importing")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(session, "save_mapping", die)
        session.ImportSession(Import.objects.get()).perform(file)
    assert (Vehicle.history.count(), Import.objects.get().changes) == (1, [])
    session.ImportSession(Import.objects.get()).perform(file)
    assert (Vehicle.history.count(), len(Import.objects.get().changes)) == (3, 4)


def test_an_undo_in_many_turns_takes_back_records_added_in_many(monkeypatch):
    monkeypatch.setattr(events, "BATCH_SIZE", 2)
    monkeypatch.setattr(undo, "TURN_SECONDS", 0)
    content = sheet("vehicle,date,event,component", "{},2020-06-13,failure,door", 4)
    load(content, create=["vehicle", "component"], vehicle_type="Tram")
    assert Event.objects.filter(vehicle__type__name="Tram", component__name="door").count() == 4
    batch, left = Import.objects.get(), []
    undo.hide_events(batch)
    undo.remove_unseen(batch, None, lambda: left.append(len(Import.objects.get().changes)))
    assert left[-6:] == [6, 5, 4, 3, 2, 1]
    assert (Vehicle.objects.count(), VehicleType.objects.count()) == (1, 1)


def test_postgresql_plans_by_the_new_rows_straight_after_a_large_import(monkeypatch):
    monkeypatch.setattr(session, "MANY_ROWS", 3)
    load("vehicle,date,event,odometer\n" + "".join(f"101,2020-03-07,reading,{n}\n" for n in "123"))
    assert Event.objects.count() == 3
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            where = "tablename = 'fleet_event' AND attname = 'date'"
            cursor.execute(f"SELECT most_common_vals::text FROM pg_stats WHERE {where}")
            assert cursor.fetchall() == [("{2020-03-07}",)]


def test_a_reading_logged_meanwhile_stops_a_change_of_unit(bus, depot, meanwhile):
    meanwhile(lambda: depot.log(bus, 100, "reading", 10_000))
    with pytest.raises(Refused, match="would be read as mi: events"):
        load("type,unit\nBus,mi", "vehicle-types")
