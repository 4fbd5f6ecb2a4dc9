from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reliability.forms.selection import Selection
from reliability.indicators.ranking import Standing, rank_vehicles
from resurs.api.pagination import PARAMETERS, refuse_unknown


def _figure(meaning: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=meaning)


class StandingSerializer(serializers.Serializer[Standing]):
    vehicle = serializers.CharField()
    vehicle_type = serializers.CharField()
    failures = serializers.IntegerField()
    expected = _figure("At the rate of its type's other vehicles, for its use and age.")
    ratio = _figure("Its likely true rate over theirs, once luck is allowed for.")
    fails_more = serializers.BooleanField(help_text="By more than chance explains.")
    repeats = serializers.IntegerField(help_text="Within 30 days.")
    cost = _figure("Of all its events, less credits.")
    expected_cost = _figure("As `expected`.")
    cost_ratio = _figure("As `ratio`.")
    costs_more = serializers.BooleanField(help_text="By more than chance explains.")
    in_fleet = serializers.BooleanField(help_text="False once it is retired, or long silent.")
    observed_from = serializers.DateField()
    observed_until = serializers.DateField()


class VehicleRanking(generics.ListAPIView[Standing]):  # type: ignore[type-var]
    serializer_class = StandingSerializer
    filter_backends = ()

    @extend_schema(parameters=[OpenApiParameter(name) for name in Selection.base_fields])
    def get(self, request: Request) -> Response:
        """Each vehicle beside the others of its type, the worst first. No dates mean all time."""
        refuse_unknown(request, {*PARAMETERS, *Selection.base_fields})
        form = Selection(request.query_params)
        if not form.is_valid():
            problems = {name: list(map(str, found)) for name, found in form.errors.items()}
            raise exceptions.ValidationError(problems)
        page = self.paginate_queryset(rank_vehicles(form.subjects(), form.period))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)
