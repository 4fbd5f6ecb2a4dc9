"""Write the demo's simulated company into an empty database."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from django.db import transaction

from fleet import models
from fleet.demo import truth, vans
from fleet.demo.descriptions import describe_failures
from fleet.demo.simulation import Happening, simulate_vehicle
from fleet.demo.truth import DAYS
from fleet.services.changes import mark_changed
from fleet.services.records import write_record
from resurs.models import Company

SEED = 1
LABOUR_SHARE = 0.6  # of the hours out of service


@transaction.atomic
def load_demo(last_day: date) -> None:
    Company(pk=1, name="Demo Transit (simulated)", currency="EUR").save()
    loader = _Loader(last_day - timedelta(DAYS))
    logs = [loader.add_series(number, series) for number, series in enumerate(truth.FLEET)]
    logs.append(loader.add_vans())
    _add_blemishes(logs[1], loader.codes["meter_change"])
    events = [event for series in logs for log in series for event in log]
    events += describe_failures(events)
    done = models.Import.State.DONE
    batch = models.Import.objects.create(
        file_name="the simulation", state=done, committed=True, report={"added": len(events)}
    )
    for event in events:
        event.batch = batch
    models.Event.objects.bulk_create(sorted(events, key=lambda event: event.date), 2000)
    mark_changed({event.vehicle.type_id for event in events})


def _saved(record: Any) -> Any:
    write_record(record, None, "Simulated")
    return record


class _Loader:
    def __init__(self, start: date) -> None:
        self.start = start
        self.codes = {code.code: code for code in models.EventCode.objects.all()}
        self.depots = [_saved(models.Depot(name=name)) for name in truth.DEPOTS]
        self.causes = {
            code: _saved(models.CauseCode(code=code, name=name))
            for code, name in truth.CAUSES.items()
        }
        self.effects = {
            code: _saved(
                models.EffectCode(code=code, name=name, safety_related=s, service_affecting=a)
            )
            for code, (name, s, a) in truth.EFFECTS.items()
        }

    def day(self, number: int) -> date:
        return self.start + timedelta(number)

    def add_series(self, number: int, series: truth.Series) -> list[list[models.Event]]:
        """Save the type, its components and its vehicles, and return each vehicle's events."""
        kind = _saved(models.VehicleType(**_fields_for(models.VehicleType, series)))
        components = {part: _saved(_component(kind, part)) for part in series.parts}
        logs = []
        # The extra vehicle is retired on the way. Every sixth is older than the log.
        for index in range(series.vehicles + 1):
            rng = np.random.default_rng([SEED, number, index])
            first_day = -720 if index % 6 == 5 else 15 * index
            last_day = DAYS - 800 if index == series.vehicles else DAYS
            story = simulate_vehicle(series, first_day, last_day, rng, index in truth.ON_TRIAL)
            vehicle = models.Vehicle(
                number=str(series.first_number + index),
                type=kind,
                depot=self.depots[index % 2],
                in_service=self.day(first_day),
                retired=self.day(last_day) if last_day < DAYS else None,
            )
            if first_day < 0:
                opening = next(e for e in story if e.day == 0 and e.kind == "reading")
                vehicle.log_start, vehicle.log_start_odometer = self.start, opening.odometer
            _saved(vehicle)
            logs.append([self.event(vehicle, each, components) for each in story if each.day > 0])
        return logs

    def add_vans(self) -> list[list[models.Event]]:
        kind, logs = _saved(models.VehicleType(**vans.TYPE)), []
        for index, first_day in enumerate(vans.FIRST_DAYS):
            rng = np.random.default_rng([SEED, len(truth.FLEET), index])
            van = models.Vehicle(
                number=str(vans.FIRST_NUMBER + index),
                type=kind,
                depot=self.depots[index % 2],
                in_service=self.day(first_day),
                log_start=self.start if first_day < 0 else None,
            )
            _saved(van)
            logs.append([self.event(van, each, {}) for each in vans.simulate_van(first_day, rng)])
        return logs

    def event(
        self, vehicle: models.Vehicle, what: Happening, components: dict[truth.Part, Any]
    ) -> models.Event:
        failed = what.part if what.kind == "failure" else None
        return models.Event(
            vehicle=vehicle,
            date=self.day(what.day),
            code=self.codes[what.kind],
            odometer=what.odometer,
            component=components[what.part] if what.part else None,
            position=what.position,
            cause=self.causes[what.cause] if what.cause else None,
            effect=self.effects[failed.effect] if failed else None,
            downtime_hours=what.downtime_hours,
            labour_hours=what.downtime_hours and round(LABOUR_SHARE * what.downtime_hours, 1),
            cost=what.cost,
            repaired=what.repaired,
        )


def _component(kind: models.VehicleType, part: truth.Part) -> models.Component:
    stated = _fields_for(models.Component, part)
    if not part.costs_stated:
        stated["cost_failure"] = None
    return models.Component(type=kind, **stated)


def _fields_for(model: type[models.Record], truths: truth.Series | truth.Part) -> dict[str, Any]:
    """The true values that the record has a field for."""
    return {name: value for name, value in vars(truths).items() if name in model.editable_fields()}


def _add_blemishes(logs: list[list[models.Event]], meter_change: models.EventCode) -> None:
    """What real logs have: a slipped digit, a missing odometer and a replaced meter."""
    readings = [[event for event in log if event.kind == "reading"] for log in logs]
    slipped = readings[0][-3]
    slipped.odometer = 10 * Decimal(slipped.odometer or 0)
    next(event for event in logs[1] if event.kind == "failure").odometer = None

    change = readings[2][40]
    change.code, change.new_odometer = meter_change, Decimal(0)
    for event in logs[2][logs[2].index(change) + 1 :]:
        event.odometer = Decimal(event.odometer or 0) - Decimal(change.odometer or 0)
