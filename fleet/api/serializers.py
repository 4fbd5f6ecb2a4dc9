"""Serializers of the fleet's records. They only convert fields; the models hold the rules."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import datetime
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models, transaction
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.api.exceptions import as_field_errors
from fleet.api.fields import ClockTime, Name, Named, Rounded, names_of
from fleet.models import (
    CauseCode,
    Component,
    Depot,
    EffectCode,
    Event,
    EventCode,
    Record,
    Unit,
    Vehicle,
    VehicleType,
)
from fleet.odometer import estimation
from fleet.odometer.selectors import current_odometers, places_of
from fleet.services import records
from resurs.api.serializers import StrictSerializer

OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


def api_fields(model: type[Record], *more: str, **renamed: str) -> list[str]:
    """All that people can edit in a record, and `more`. `renamed` gives a field's public name."""
    edited = [renamed.get(name, name) for name in model.editable_fields()]
    return ["id", *edited, *more, "modified_at"]


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.DecimalField: Rounded,
        models.TimeField: ClockTime,
    }

    _derived: dict[int, Any] | None = None

    def get_validators(self) -> list[Any]:
        return []  # the model checks that names are unique

    def create(self, validated_data: dict[str, Any]) -> Record:
        model: Any = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Record, validated_data: dict[str, Any]) -> Record:
        with self.refusals(), transaction.atomic():
            self.fill(instance, validated_data)
            return records.save_record(instance, self.context["request"].user)

    def fill(self, record: Any, values: dict[str, Any]) -> None:
        for field, value in values.items():
            setattr(record, field, value)

    def public_name(self, model_field: str) -> str:
        names = {field.source: name for name, field in self.fields.items()}
        return (names | {NON_FIELD_ERRORS: "non_field_errors"}).get(model_field, model_field)

    def refusals(self, field: str = NON_FIELD_ERRORS) -> AbstractContextManager[None]:
        """Report what the model refuses as a 400, under the names that the caller knows."""
        return as_field_errors(field, self.public_name)

    def derived(self, record: Any, derive: Callable[[Any], dict[int, Any]]) -> Any:
        """The record's entry in what `derive` makes of all those shown, which it does once."""
        if self.context.get("brief"):
            return None
        if self._derived is None:
            self._derived = derive(self.parent.instance if self.parent else [record])
        return self._derived.get(record.pk)


class DepotSerializer(RecordSerializer):
    class Meta:
        model = Depot
        fields = api_fields(Depot)


class UnitSerializer(RecordSerializer):
    relabel = serializers.BooleanField(
        write_only=True,
        required=False,
        help_text="Allows a change of unit where figures are stored. They keep their numbers.",
    )


class VehicleTypeSerializer(UnitSerializer):
    class Meta:
        model = VehicleType
        fields = api_fields(VehicleType, "relabel")


class VehicleSerializer(UnitSerializer):
    vehicle = Name(source="number", max_length=50)
    type = Name(max_length=100, help_text="A new type is added if `unit` is given with it.")
    unit = serializers.ChoiceField(Unit.choices, required=False)
    depot = Named(Depot, **OPTIONAL)
    current_odometer = serializers.SerializerMethodField()

    class Meta:
        model = Vehicle
        fields = api_fields(Vehicle, "unit", "current_odometer", "relabel", number="vehicle")

    def fill(self, record: Vehicle, values: dict[str, Any]) -> None:
        unit = values.pop("unit", None)
        name = values.get("type") or record.type.name
        with self.refusals("type"):
            values["type"] = records.type_named(name, unit, self.context["request"].user)
        super().fill(record, values)

    def get_current_odometer(self, vehicle: Vehicle) -> float | None:
        found = self.derived(vehicle, current_odometers)
        return found.current if found else None


class ComponentSerializer(UnitSerializer):
    type = Named(VehicleType)
    component = Name(source="name", max_length=100)

    class Meta:
        model = Component
        fields = api_fields(Component, "relabel", name="component")


class EventCodeSerializer(RecordSerializer):
    class Meta:
        model = EventCode
        fields = api_fields(EventCode)


class CauseCodeSerializer(RecordSerializer):
    class Meta:
        model = CauseCode
        fields = api_fields(CauseCode)


class EffectCodeSerializer(RecordSerializer):
    class Meta:
        model = EffectCode
        fields = api_fields(EffectCode)


class EventSerializer(RecordSerializer):
    vehicle = Named(Vehicle)
    event = Named(EventCode, source="code", **OPTIONAL)
    kind = serializers.CharField(read_only=True, allow_null=True)
    component = Name(**OPTIONAL)
    cause = Named(CauseCode, **OPTIONAL)
    effect = Named(EffectCode, **OPTIONAL)
    odometer_status = serializers.SerializerMethodField()
    use = serializers.SerializerMethodField(
        help_text="The vehicle's use at the event, across meter changes; perhaps estimated."
    )
    batch = serializers.IntegerField(
        source="batch_id", read_only=True, allow_null=True, help_text="The import that added it."
    )
    modified_at = serializers.SerializerMethodField()

    class Meta:
        model = Event
        fields = api_fields(Event, "kind", "odometer_status", "use", "batch", code="event")
        read_only_fields = ["voided", "void_reason"]

    def fill(self, record: Event, values: dict[str, Any]) -> None:
        if name := values.get("component"):
            vehicle = values.get("vehicle") or record.vehicle
            with self.refusals("component"):
                values["component"] = names_of(self).component(vehicle.type, name)
        judged = [name for name in ("odometer", "date", "vehicle") if name in values]
        if record.pk and any(values[name] != getattr(record, name) for name in judged):
            record.odometer_confirmed = False  # it was confirmed for that vehicle on that day
        super().fill(record, record.with_total(values))

    @extend_schema_field(serializers.ChoiceField(estimation.Status.choices, allow_null=True))
    def get_odometer_status(self, event: Event) -> str | None:
        return place.status if (place := self.derived(event, places_of)) else None

    def get_use(self, event: Event) -> float | None:
        return place.use if (place := self.derived(event, places_of)) else None

    def get_modified_at(self, event: Event) -> datetime | None:
        return event.modified_at or getattr(event, "imported_at", None)


class VoidSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=200)


class FieldChangeSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    old = serializers.JSONField(allow_null=True)
    new = serializers.JSONField(allow_null=True)


class RevisionSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    user = serializers.CharField(allow_null=True, help_text="Null for a command.")
    created = serializers.BooleanField()
    reason = serializers.CharField()
    changes = FieldChangeSerializer(many=True)
