"""REST views that log many events or readings in one request: either all of them or none."""

from functools import partial
from typing import Any, ClassVar

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.fields import Names, Rounded
from fleet.api.serializers import EventSerializer
from fleet.models import CauseCode, Component, EffectCode, Event, EventCode, Kind, Vehicle, key_of
from fleet.services import records
from resurs.api.fields import validate_each
from resurs.api.mixins import IdempotencyMixin
from resurs.models import Role
from resurs.views.permissions import user_of

MOST_ROWS = 2000  # on SQLite, operators wait while a batch is written


class ReadingSerializer(EventSerializer):
    odometer = Rounded(max_digits=14, decimal_places=2, min_value=0)

    class Meta(EventSerializer.Meta):
        fields = ["vehicle", "date", "time", "odometer", "odometer_confirmed", "notes"]

    def fill(self, record: Event, values: dict[str, Any]) -> None:
        super().fill(record, values | {"code": self.context["names"].find(EventCode, Kind.READING)})


class LoggedSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    ids = serializers.ListField(child=serializers.IntegerField(), help_text="In the rows' order.")


class Batch(IdempotencyMixin):
    write_role = Role.OPERATOR
    takes: ClassVar[type[EventSerializer]]

    def post(self, request: Request) -> Response:
        rows: Any = request.data
        if not isinstance(rows, list) or not 1 <= len(rows) <= MOST_ROWS:
            message = _("Send a list of 1 to %d rows.") % MOST_ROWS
            raise serializers.ValidationError({"non_field_errors": [message]})
        reader = self.takes(context={"names": _names_in(rows)})
        numbered = ((str(index), row) for index, row in enumerate(rows))
        events = list(validate_each(numbered, partial(_event, reader)).values())
        ids = [event.pk for event in records.log_checked(events, user_of(request))]
        return Response({"count": len(ids), "ids": ids}, status.HTTP_201_CREATED)


def _described(row: type[EventSerializer]) -> Any:
    return extend_schema_view(
        post=extend_schema(request=row(many=True), responses={201: LoggedSerializer})
    )


@_described(EventSerializer)
class EventBatch(Batch):
    """Log up to 2,000 events, all or none. A refusal names each bad row by its index, from 0."""

    takes = EventSerializer


@_described(ReadingSerializer)
class ReadingBatch(Batch):
    """Log up to 2,000 odometer readings, as a batch of events is logged."""

    takes = ReadingSerializer


def _event(reader: EventSerializer, row: Any) -> Event:
    event = Event()
    try:
        with reader.refusals():
            reader.fill(event, reader.run_validation(row))
            records.check_new_event(event)
    except serializers.ValidationError as error:
        raise serializers.ValidationError(serializers.as_serializer_error(error)) from None
    return event


def _names_in(rows: list[Any]) -> Names:
    """Every record that the rows may name, in five queries."""
    numbers = {str(row.get("vehicle")) for row in rows if isinstance(row, dict)}
    keys = {key for number in numbers if (key := key_of(number)).isprintable()}
    vehicles = list(Vehicle.objects.select_related("type").filter(key__in=keys))
    parts = Component.objects.filter(type__in={vehicle.type_id for vehicle in vehicles})
    codes = (code for kind in (EventCode, CauseCode, EffectCode) for code in kind.objects.all())
    return Names([*vehicles, *parts, *codes])
