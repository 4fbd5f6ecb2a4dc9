from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.models import Unit, Vehicle, key_of
from fleet.services.changes import stale_types
from planning.api.due_pagination import DuePaging
from planning.due import items as due_items
from planning.due.selectors import DueFilters, all_items, lines_of
from planning.models import DueItem
from resurs.models import Company

NULL: dict[str, Any] = {"allow_null": True}


class DueSerializer(serializers.Serializer[Any]):
    vehicle = serializers.CharField()
    vehicle_type = serializers.CharField()
    depot = serializers.CharField(**NULL)
    component = serializers.CharField()
    position = serializers.IntegerField()
    unit = serializers.ChoiceField(Unit.choices)
    due_odometer = serializers.FloatField(help_text="As the present meter will show it.", **NULL)
    due_date = serializers.DateField(help_text="By the calendar, or by the recent pace.", **NULL)
    overdue = serializers.BooleanField(help_text="A reading or the calendar shows it.")
    state = serializers.ChoiceField(DueItem.State.choices)
    limit_date = serializers.DateField(help_text="The last day within a limit.", **NULL)
    odometer = serializers.FloatField(**NULL)
    read_on = serializers.DateField(**NULL)
    reading_old = serializers.BooleanField()
    pace_assumed = serializers.BooleanField(help_text="The date is by the type's average pace.")
    age = serializers.FloatField(help_text="Today, at the vehicle's pace.")
    age_known = serializers.BooleanField(help_text="If not, the part may be due sooner.")
    failure_chance = serializers.FloatField(help_text="In the next 30 days.", **NULL)
    work_order = serializers.IntegerField(**NULL)
    trial = serializers.IntegerField(help_text="The running trial that sets its interval.", **NULL)
    trial_interval = serializers.FloatField(**NULL)
    usual_interval = serializers.FloatField(help_text="Of the vehicles not on that trial.", **NULL)
    stale = serializers.BooleanField()


class DueList(viewsets.GenericViewSet[DueItem]):
    queryset = all_items()
    serializer_class = DueSerializer
    filterset_class = DueFilters
    keeps_order = True
    pagination_class = DuePaging

    @extend_schema(responses=DueSerializer(many=True))
    def list(self, request: Request) -> Response:
        """When each position is next due, the soonest first. One vehicle's is never stale."""
        stale, asked = stale_types(), request.query_params.get("vehicle", "")
        vehicles = Vehicle.objects.select_related("type", "depot")
        if (vehicle := vehicles.filter(key=key_of(asked)).first()) and vehicle.type_id in stale:
            due_items.refresh(vehicle)
            stale.remove(vehicle.type_id)
        items: Any = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        rows = [
            asdict(line) | {"stale": item.type_id in stale}
            for item, line in zip(items, lines_of(items, Company.current().today()), strict=True)
        ]
        return self.get_paginated_response(DueSerializer(rows, many=True).data)
