from dataclasses import replace
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet import filtersets, models
from fleet.api import serializers
from fleet.api.exceptions import as_field_errors
from fleet.api.sync import SyncedEvents, synced
from fleet.selectors import history
from fleet.selectors.event_counts import count_events
from fleet.services import records
from resurs.api.mixins import ETagMixin
from resurs.models import Role
from resurs.views.permissions import user_of


class RecordViewSet(
    ETagMixin,
    mixins.ListModelMixin,
    mixins.CreateModelMixin,
    mixins.RetrieveModelMixin,
    mixins.UpdateModelMixin,
    viewsets.GenericViewSet[Any],
):
    # Nothing in use is deleted: an event is voided, a vehicle retired, and a code switched off.
    write_role = Role.PLANNER
    lookup_value_regex = r"\d{1,18}"

    @extend_schema(responses=serializers.RevisionSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Who changed what, newest first."""
        own: Any = self.get_serializer()
        revisions = [
            replace(
                each, changes=[replace(c, field=own.public_name(c.field)) for c in each.changes]
            )
            for each in history.revisions(self.get_object())
        ]
        page = self.paginate_queryset(revisions)
        return self.get_paginated_response(serializers.RevisionSerializer(page, many=True).data)


class Depots(RecordViewSet):
    queryset = models.Depot.objects.all()
    serializer_class = serializers.DepotSerializer
    filterset_class = synced(filtersets.NameSearch)


class VehicleTypes(RecordViewSet):
    queryset = models.VehicleType.objects.all()
    serializer_class = serializers.VehicleTypeSerializer
    filterset_class = synced(filtersets.NameSearch)


class Vehicles(RecordViewSet):
    queryset = models.Vehicle.objects.select_related("type", "depot")
    serializer_class = serializers.VehicleSerializer
    filterset_class = synced(filtersets.VehicleFilters)

    def destroy(self, request: Request, pk: str) -> Response:
        """Remove a vehicle that was added by mistake, and has no events and no work orders."""
        with as_field_errors():
            records.remove_vehicle(self.get_object(), user_of(request))
        return Response(status=status.HTTP_204_NO_CONTENT)


class Components(RecordViewSet):
    queryset = models.Component.objects.select_related("type")
    serializer_class = serializers.ComponentSerializer
    filterset_class = synced(filtersets.ComponentFilters)


class EventCodes(RecordViewSet):
    queryset = models.EventCode.objects.all()
    serializer_class = serializers.EventCodeSerializer
    filterset_class = synced(filtersets.CodeFilters)


class CauseCodes(RecordViewSet):
    queryset = models.CauseCode.objects.all()
    serializer_class = serializers.CauseCodeSerializer
    filterset_class = synced(filtersets.CodeFilters)


class EffectCodes(RecordViewSet):
    queryset = models.EffectCode.objects.all()
    serializer_class = serializers.EffectCodeSerializer
    filterset_class = synced(filtersets.CodeFilters)


class Events(RecordViewSet):
    queryset = models.Event.objects.in_full().annotate(  # a join would slow the search for a page
        imported_at=Subquery(
            models.Import.objects.filter(pk=OuterRef("batch")).values("modified_at")
        )
    )
    serializer_class = serializers.EventSerializer
    filterset_class = SyncedEvents
    write_role = Role.OPERATOR

    def count_rows(self, events: QuerySet[Any]) -> int:
        """A sync rests on the times of imports too, and never asks the same twice."""
        return events.count() if "modified_since" in self.request.GET else count_events(events)

    def get_serializer_context(self) -> dict[str, Any]:
        brief = self.request.GET.get("brief", "").lower() in ("true", "1")
        return {**super().get_serializer_context(), "brief": brief}

    @extend_schema(request=serializers.VoidSerializer)
    @action(detail=True, methods=["post"], write_role=Role.PLANNER)
    def void(self, request: Request, pk: str) -> Response:
        """Take the event out of every result. It stays on record, with the reason."""
        event, given = self.get_object(), serializers.VoidSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        return self._change(records.void_event, event, given.validated_data["reason"])

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], write_role=Role.PLANNER)
    def restore(self, request: Request, pk: str) -> Response:
        """Undo the voiding of an event."""
        return self._change(records.restore_event, self.get_object())

    def _change(self, change: Any, event: models.Event, *arguments: str) -> Response:
        serializer: Any = self.get_serializer(event)
        with serializer.refusals():
            change(event, *arguments, self.request.user)
        return Response(serializer.data)
