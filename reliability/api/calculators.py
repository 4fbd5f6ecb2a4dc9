from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from reliability.api.calculator import (
    Calculator,
)
from reliability.numerics.fleet_chain import RESERVES, fleet_availability
from resurs.api.serializers import Finite, Strict


class FleetSerializer(Strict):
    vehicles = serializers.IntegerField()
    required = serializers.IntegerField()  # type: ignore[assignment]
    failure_rate = Finite()
    repair_rate = Finite()
    reserve = serializers.ChoiceField(RESERVES, default="hot")
    crews = serializers.IntegerField(default=1)
    fails_while_short = serializers.BooleanField(default=False)


class FleetAvailabilitySerializer(serializers.Serializer[Any]):
    availability = serializers.FloatField()


@extend_schema(request=FleetSerializer, responses=FleetAvailabilitySerializer)
class FleetAvailability(Calculator):
    """The probability that at least the required vehicles are fit."""

    takes, gives = FleetSerializer, FleetAvailabilitySerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        return {"availability": fleet_availability(**given)}
