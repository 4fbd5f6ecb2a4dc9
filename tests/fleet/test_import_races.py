"""People change the records that a running import of events, or a running analysis, rests on."""

import pytest
from django.db import connection

from fleet.importer import services
from fleet.importer.errors import Refused
from fleet.importer.writers import events
from fleet.models import Component, Event, EventCode, Import, Vehicle
from fleet.services.changes import freshness
from fleet.services.records import remove_record, save_record
from planning import jobs as planning_jobs
from resurs import jobs
from resurs.models import Job
from tests.records import Depot, change, day
from tests.sheets import load, logged

WHEELS = "vehicle,date,event,odometer,component,position\n" + "".join(
    f"101,{day(20 * at)},F1,{2000 * at},wheel,{at % 4 + 1}\n" for at in range(1, 41)
)


@pytest.fixture(autouse=True)
def bus(depot):
    save_record(EventCode(code="F1", kind="failure"), None)
    return depot.vehicle("101")


@pytest.fixture
def meanwhile(monkeypatch):
    """Do something after a step of the next import of events."""

    def arrange(act, step="write"):
        def step_and_act(*arguments, real=getattr(events.EventWriter, step)):  # noqa: B008
            monkeypatch.setattr(events.EventWriter, step, real)
            real(*arguments)
            act()

        monkeypatch.setattr(events.EventWriter, step, step_and_act)

    return arrange


@pytest.mark.parametrize(
    ("model", "key", "values", "reason"),
    [
        (Component, "wheel", {"count": 2}, "row 3, column position: The highest position"),
        (Vehicle, "101", {"retired": day(790)}, "row 41, column date: The vehicle was retired"),
        (Vehicle, "101", {"in_service": day(30)}, "row 2, column date: The vehicle entered"),
        (EventCode, "f1", {"kind": "meter_change"}, "row 2.*what the new odometer showed"),
    ],
)
def test_rows_that_an_edit_has_made_wrong_are_refused(meanwhile, model, key, values, reason):
    meanwhile(lambda: change(model.objects.get(key=key), **values))
    with pytest.raises(Refused, match=reason):
        load(WHEELS)
    assert not Event.with_hidden.exists()


def test_with_leave_those_rows_are_set_aside_and_counted(depot, meanwhile):
    meanwhile(lambda: change(depot.wheel, count=2))
    report = load(WHEELS, set_aside=True)
    assert (report.added, report.bad_rows, set(logged("position"))) == (20, 20, {1, 2})


def test_a_vehicle_that_changes_its_type_gets_the_new_types_components(bus, meanwhile):
    tram = Depot("Tram")
    meanwhile(lambda: change(bus, type=tram.type))
    assert load(WHEELS).added == 40
    assert set(logged("component")) == {tram.wheel.pk}


def test_odometers_are_not_taken_to_be_in_a_unit_that_came_meanwhile(bus, depot, meanwhile):
    meanwhile(lambda: change(depot.type, unit="mi", relabel=True))
    with pytest.raises(Refused, match="the vehicle type “Bus”"):
        load(WHEELS)
    meanwhile(lambda: change(bus, type=Depot("Crane", unit="h").type, relabel=True))
    with pytest.raises(Refused, match="the vehicle “101”"):
        load(WHEELS)


def test_a_component_that_the_import_added_is_checked_again_too(meanwhile):
    meanwhile(lambda: change(Component.objects.get(key="door"), count=2))
    with pytest.raises(Refused, match="The highest position"):
        load(WHEELS.replace("wheel", "door"), create=["component"])


def test_an_edit_that_no_rule_reads_does_not_start_the_import_again(depot, meanwhile):
    def edit():
        change(depot.wheel, cost_failure=1)
        meanwhile(lambda: pytest.fail("checked twice"), "check")

    meanwhile(edit)
    assert load(WHEELS).added == 40


def test_a_vehicle_that_is_removed_before_its_rows_are_written_is_named(
    bus, meanwhile, monkeypatch
):
    def insert_and_check(*arguments, insert=events._insert):
        insert(*arguments)
        connection.check_constraints()  # as the end of a real transaction does

    monkeypatch.setattr(events, "_insert", insert_and_check)
    meanwhile(lambda: remove_record(bus, None), "check")
    with pytest.raises(Refused, match="There is no vehicle “101”"):
        load(WHEELS)


@pytest.mark.parametrize("vehicle_type", ["Bus", "Tram"])
def test_an_analysis_stores_nothing_about_what_an_undo_has_removed(monkeypatch, vehicle_type):
    def analyse_and_undo(type_id, analyse=planning_jobs.analyse_type):
        monkeypatch.undo()
        store = analyse(type_id)
        services.undo(Import.objects.get(), None)
        services.run_import_job(Import.objects.get().pk)
        return store

    jobs.finish_all()
    sheet = WHEELS.replace("101,", "7,") + "7,2022-06-01,F1,90000,,\n"
    load(sheet, create=["vehicle", "component"], vehicle_type=vehicle_type)
    monkeypatch.setattr(planning_jobs, "analyse_type", analyse_and_undo)
    jobs.finish_all()
    connection.check_constraints()
    assert (Vehicle.objects.count(), Import.objects.get().state) == (1, "undone")
    assert not (freshness().stale or Job.objects.exclude(error=""))
