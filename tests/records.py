"""Small fleets, written through the same function as forms, REST and import use."""

import html
import math
import re
from datetime import date, timedelta

from django.utils.html import strip_tags

from fleet import models
from fleet.services.records import save_record
from optimization.models import Advice
from resurs import jobs

START = date(2020, 1, 1)


def day(number):
    return START + timedelta(number)


def text_of(response):
    assert response.status_code == 200
    body = re.sub(r"<script.*?</script>", "", response.text, flags=re.DOTALL)
    return " ".join(html.unescape(strip_tags(body.replace("<", " <"))).split())


def change(record, **values):
    for name, value in values.items():
        setattr(record, name, value)
    return save_record(record, None)


class Depot:
    def __init__(self, name="Bus", **type_values):
        self.type = save_record(models.VehicleType(name=name, **type_values), None)
        self.engine = self.component("engine", cost_failure=5000, cost_planned=1000)
        self.wheel = self.component("wheel", count=4, cost_failure=500, cost_planned=100)

    def component(self, name, **values):
        return save_record(models.Component(type=self.type, name=name, **values), None)

    def vehicle(self, number=None, in_service=START, **values):
        number = number or str(101 + models.Vehicle.objects.count())
        vehicle = models.Vehicle(number=number, type=self.type, in_service=in_service, **values)
        return save_record(vehicle, None)

    def log(self, vehicle, days, kind, odometer=None, component=None, **values):
        code = kind and models.EventCode.objects.get(code=kind)
        event = models.Event(
            vehicle=vehicle, date=day(days), code=code, odometer=odometer, component=component
        )
        return change(event, **values)

    def engines_fail_at(self, *ages, **values):
        """One vehicle for each age, which runs 100 km a day and is last seen when it fails."""
        return [
            self.log(self.vehicle(), age // 100, "failure", age, self.engine, **values)
            for age in ages
        ]

    def drive(self, component, life, vehicles, distance, plan=math.inf, **values):
        """New vehicles run 100 km a day. `life` takes a position and the odometer at fitting."""
        fleet = [self.vehicle(**values) for _ in range(vehicles)]
        for vehicle in fleet:
            self.drive_on(vehicle, component, life, 0, distance, plan)
        return fleet

    def drive_on(self, vehicle, component, life, start, end, plan=math.inf):
        """Its parts are new at `start`."""
        codes, rows = models.EventCode.objects.in_bulk(field_name="key"), []
        for position in range(1, component.count + 1):
            km = start
            while (km := km + (age := min(max(round(life(position, km)), 1), plan))) <= end:
                code = codes["planned" if age == plan else "failure"]
                place = {"component": component, "position": position, "odometer": km}
                rows.append(models.Event(vehicle=vehicle, date=day(km // 100), code=code, **place))
        models.Event.objects.bulk_create(rows)
        self.log(vehicle, end // 100, "reading", end)

    def advice(self, component=None):
        jobs.finish_all()
        return Advice.objects.get(pk=(component or self.engine).pk)


WORN = (41_000, 47_000, 52_000, 55_000, 58_000, 61_000, 66_000, 73_000)
RANDOM = (1_000, 4_000, 9_000, 15_000, 26_000, 41_000, 70_000, 150_000)
