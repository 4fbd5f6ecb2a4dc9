"""Detect whether people changed the records that an import was checked against while it ran."""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from fleet import models
from fleet.importer.writers.bulk import refuse_changed

# The fields that `Event.problems` reads. Every import locks the records in this order.
RULES_READ: dict[Any, tuple[str, ...]] = {
    models.VehicleType: ("unit",),
    models.Vehicle: ("type_id", "in_service", "retired"),
    models.Component: ("type_id", "count"),
    models.EventCode: ("kind",),
    models.CauseCode: (),
    models.EffectCode: (),
}


def premises_hold(records: Iterable[Any]) -> bool:
    """Whether the records are still as they were read. They stay so until the transaction ends.

    Raises Refused where a vehicle counts in another unit, since a second check would take the
    file's numbers to be in that one.
    """
    read: dict[Any, dict[int, Any]] = {model: {} for model in RULES_READ}
    for record in (each for each in records if each.pk > 0):  # the others were never saved
        read[type(record)][record.pk] = record
    vehicles = read[models.Vehicle].values()
    read[models.VehicleType] = {each.type_id: each.type for each in vehicles}
    now = {
        model: model.objects.order_by("pk").select_for_update(no_key=True).in_bulk(sorted(own))
        for model, own in read.items()
    }
    units = dict(models.Vehicle.objects.order_by().values_list("pk", "type__unit"))
    changed = [each for each in vehicles if units.get(each.pk, each.unit) != each.unit]
    refuse_changed({e.type if now[type(e)][e.pk].type_id == e.type_id else e for e in changed})
    return all(
        pk in now[model] and _values(record) == _values(now[model][pk])
        for model, own in read.items()
        for pk, record in own.items()
    )


def _values(record: Any) -> Any:
    return attrgetter("pk", *RULES_READ[type(record)])(record)
