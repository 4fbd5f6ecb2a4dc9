from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers

from fleet.models import Family
from reliability.analysis import described
from reliability.api.calculator import (
    Calculator,
    DistributionField,
    FitSerializer,
    NotFittedSerializer,
)
from reliability.numerics.fitting import fit_all
from reliability.numerics.fleet_chain import RESERVES, fleet_availability
from reliability.numerics.sample import Sample
from resurs.api.serializers import Strict

MOST_LIVES = 100_000


def column(child: Any, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=child, max_length=MOST_LIVES, **options)


class LivesSerializer(Strict):
    ages = column(serializers.FloatField(), allow_empty=False)
    failed = column(serializers.BooleanField())
    entries = column(serializers.FloatField(), required=False, allow_null=True)
    counts = column(serializers.FloatField(), required=False, allow_null=True)
    last_good = column(serializers.FloatField(allow_null=True), required=False, allow_null=True)
    family = serializers.ChoiceField(Family.choices, required=False, allow_null=True)


class FittedSerializer(serializers.Serializer[Any]):
    distribution = DistributionField(allow_null=True)
    fits = FitSerializer(many=True)
    not_fitted = NotFittedSerializer(many=True)


@extend_schema(request=LivesSerializer, responses=FittedSerializer)
class Fit(Calculator):
    """Fit the five families to lives, best first."""

    takes, gives = LivesSerializer, FittedSerializer

    def calculate(self, given: dict[str, Any]) -> Any:
        family = given.pop("family", None)
        return described(fit_all(Sample.of(**given), family))


class FleetSerializer(Strict):
    vehicles = serializers.IntegerField()
    required = serializers.IntegerField()  # type: ignore[assignment]
    failure_rate = serializers.FloatField()
    repair_rate = serializers.FloatField()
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
