from rest_framework import serializers

from fleet.filtersets import Filters, NameFilter
from reliability.api.mixins import DerivedList, Staleness
from reliability.models import Availability


class AvailabilitySerializer(Staleness, serializers.ModelSerializer[Availability]):
    vehicle_type = serializers.CharField(source="type.name")
    reason = serializers.CharField(source="obstacle", help_text="Why a figure is null, or empty.")
    by_reserve = serializers.DictField(child=serializers.FloatField())
    by_year = serializers.DictField(child=serializers.FloatField())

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
            "fleet_hours",
            "downtime_hours",
            "observed_from",
            "observed_until",
        ]

    def type_id(self, result: Availability) -> int:
        return result.type_id


class AvailabilityFilters(Filters):
    vehicle_type = NameFilter("type__key")


class AvailabilityList(DerivedList):
    """Each type's availability. Rates are per calendar hour."""

    queryset = Availability.objects.select_related("type")
    serializer_class = AvailabilitySerializer
    filterset_class = AvailabilityFilters
