from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.filtersets import Filters, NameFilter
from fleet.health.left_out import NotCounted
from reliability.api.mixins import DerivedList, Staleness
from reliability.models import Availability
from resurs.api.serializers import describe


class AvailabilitySerializer(Staleness, serializers.ModelSerializer[Availability]):
    vehicle_type = serializers.CharField(source="type.name")
    reason = serializers.CharField(source="obstacle", help_text="Why a figure is null, or empty.")
    by_reserve = serializers.DictField(child=serializers.FloatField())
    by_year = serializers.DictField(child=serializers.FloatField())
    not_counted = serializers.SerializerMethodField()

    class Meta:
        model = Availability
        fields = [
            "vehicle_type",
            "stale",
            "computed_at",
            "reason",
            "error",
            "vehicle_availability",
            "failure_availability",
            "fleet_availability",
            "by_reserve",
            "by_year",
            "vehicles",
            "required",
            "reserve",
            "crews",
            "failure_rate",
            "repair_rate",
            "failures",
            "logged_repairs",
            "unknown_downtimes",
            "late_vehicles",
            "not_counted",
            "fleet_hours",
            "downtime_hours",
            "observed_from",
            "observed_until",
        ]

    @extend_schema_field(describe(NotCounted))
    def get_not_counted(self, result: Availability) -> dict[str, int]:
        return vars(NotCounted.of(result.type.doubts.all()))

    def type_id(self, result: Availability) -> int:
        return result.type_id


class AvailabilityFilters(Filters):
    vehicle_type = NameFilter("type__key")


class AvailabilityList(DerivedList):
    """Each type's availability. Rates are per calendar hour."""

    queryset = Availability.objects.select_related("type").prefetch_related("type__doubts")
    serializer_class = AvailabilitySerializer
    filterset_class = AvailabilityFilters
