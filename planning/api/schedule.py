from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.serializers import RecordSerializer
from fleet.models import Depot
from planning.models import Schedule, Workshop
from planning.scheduling import jobs, text
from resurs.api.fields import BoundedList
from resurs.api.mixins import ETagMixin, IdempotencyMixin
from resurs.api.serializers import StrictSerializer
from resurs.cache import VersionedCache
from resurs.models import Role

Serializer = serializers.Serializer[Any]

_PLANS = VersionedCache[str | None, Any](most=4)  # as REST gives them, by language


class WorkshopSerializer(RecordSerializer):
    working_days = BoundedList(
        child=serializers.IntegerField(), required=False, help_text="Monday is 1."
    )
    closed_on = BoundedList(child=serializers.CharField(), required=False)

    class Meta:
        model = Workshop
        fields = ["bays", "labour_hours", "hours_per_vehicle", "working_days", "closed_on"]


class DepotCapacity(ETagMixin, generics.RetrieveUpdateAPIView[Workshop]):
    """What a depot can give to planned work. The id 0 stands for vehicles with no depot."""

    serializer_class = WorkshopSerializer
    write_role = Role.PLANNER

    def get_object(self) -> Workshop:
        pk = self.kwargs["pk"]
        return Workshop.of(get_object_or_404(Depot, pk=pk) if pk else None)

    def guarded_rows(self, record: Workshop) -> QuerySet[Any]:
        if record.depot_id:  # it may have no row of its own yet
            return Depot.objects.filter(pk=record.depot_id)
        return super().guarded_rows(record)


class SolvingSerializer(StrictSerializer, serializers.ModelSerializer[Schedule]):
    class Meta:
        model = Schedule
        fields = ["weeks", "seconds"]


class JobSerializer(Serializer):
    vehicle = serializers.CharField()
    depot = serializers.CharField()
    work = serializers.CharField()
    work_orders = serializers.ListField(child=serializers.IntegerField())
    labour_hours = serializers.FloatField()
    due_date = serializers.DateField(allow_null=True)
    limit_date = serializers.DateField(allow_null=True)


class VisitSerializer(JobSerializer):
    date = serializers.DateField()
    until = serializers.DateField()
    pinned = serializers.BooleanField()


class LeftOutSerializer(JobSerializer):
    reason = serializers.CharField(help_text="no_day, too_long, bays, hours or required")


class LoadSerializer(Serializer):
    depot = serializers.CharField()
    date = serializers.DateField()
    vehicles = serializers.IntegerField()
    bays = serializers.IntegerField()
    labour_hours = serializers.FloatField()
    hours_available = serializers.FloatField()


class PlanResultSerializer(Serializer):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    cost = serializers.FloatField(help_text="Of withdrawals, and of being early or late.")
    gap = serializers.FloatField(allow_null=True, help_text="How much cheaper a plan might be.")
    timed_out = serializers.BooleanField()
    visits = VisitSerializer(many=True)
    left_out = LeftOutSerializer(many=True)
    loads = LoadSerializer(many=True)
    cautions = serializers.SerializerMethodField()

    def get_cautions(self, result: dict[str, Any]) -> list[str]:
        return list(text.notes(result))


class ScheduleSerializer(Serializer):
    weeks = serializers.IntegerField()
    seconds = serializers.IntegerField()
    solving = serializers.BooleanField(help_text="Ask again until this is false.")
    error = serializers.CharField()
    stale = serializers.BooleanField(help_text="Something has changed since it was solved.")
    solved_at = serializers.DateTimeField(allow_null=True)
    result = PlanResultSerializer(allow_null=True)


class ScheduleView(IdempotencyMixin):
    write_role = Role.PLANNER

    @extend_schema(responses=ScheduleSerializer)
    def get(self, request: Request) -> Response:
        """The latest schedule. To pin a visit, give its work order a day."""
        progress, stored = jobs.progress(), jobs.latest()
        state = {"solving": progress.stale, "error": " ".join(progress.errors)}
        state["stale"] = stored.inputs != jobs.inputs()
        plan = stored.result and _PLANS.one(
            get_language(), stored.solved_at, lambda: PlanResultSerializer(stored.result).data
        )
        answer = ScheduleSerializer(vars(stored) | state | {"result": None}).data
        return Response({**answer, "result": plan})

    @extend_schema(request=SolvingSerializer, responses={202: ScheduleSerializer})
    def post(self, request: Request) -> Response:
        """Have a worker solve it again."""
        given, stored = SolvingSerializer(data=request.data), Schedule.current()
        given.is_valid(raise_exception=True)
        vars(stored).update(given.validated_data)
        jobs.request_schedule(stored)
        return Response(self.get(request).data, status.HTTP_202_ACCEPTED)
