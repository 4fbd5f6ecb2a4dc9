from datetime import date
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.exceptions import as_field_errors
from fleet.api.fields import Name, Named, Rounded
from fleet.api.serializers import VoidSerializer
from fleet.api.sync import synced
from fleet.models import Component, Event, Vehicle
from fleet.selectors.names import get_by_name
from planning.due.selectors import OrderFilters, all_orders
from planning.models import WorkLine, WorkOrder
from planning.selectors.order_checks import problem_of
from planning.services import orders
from planning.services.completion import Completion, complete
from resurs.api.fields import BoundedDict
from resurs.api.mixins import ETagMixin
from resurs.api.serializers import StrictSerializer
from resurs.models import Company, Role
from resurs.views.permissions import user_of

AMOUNT: dict[str, Any] = {"max_digits": 14, "decimal_places": 2, "min_value": 0}
OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


class OrderPartSerializer(StrictSerializer):
    component = Name()
    position = serializers.IntegerField(help_text="None means all of them.", **OPTIONAL)


class WorkLineSerializer(serializers.ModelSerializer[WorkLine]):
    component = serializers.CharField()

    class Meta:
        model = WorkLine
        fields = ["component", "position", "event"]


class WorkOrderSerializer(serializers.ModelSerializer[WorkOrder]):
    vehicle = serializers.CharField()
    lines = WorkLineSerializer(many=True)
    problem = serializers.SerializerMethodField(
        help_text="Why it is not to be worked on. It is then in no schedule or calendar."
    )

    class Meta:
        model = WorkOrder
        fields = [
            *("id", "vehicle", "state", "opened_on", "scheduled_for", "closed_on"),
            *("failure", "lines", "notes", "cancel_reason", "problem", "modified_at"),
        ]

    @cached_property
    def _today(self) -> date:
        return Company.current().today()

    def get_problem(self, order: WorkOrder) -> str | None:
        return problem_of(order, self._today)


class PlanSerializer(StrictSerializer):
    scheduled_for = serializers.DateField(help_text="A day pins it. Null frees it.", **OPTIONAL)
    notes = serializers.CharField(required=False, allow_blank=True)


class OpeningSerializer(PlanSerializer):
    vehicle = Named(Vehicle, required=False)
    lines = OrderPartSerializer(many=True, required=False)
    failure = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=2**62,
        help_text="An event's id, in place of those two.",
    )

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        for name in ("vehicle", "lines"):
            if (name in given) == ("failure" in given):
                raise serializers.ValidationError(
                    {name: _("Give a vehicle and lines, or else a failure.")}
                )
        return given


class CompletionSerializer(StrictSerializer):
    date = serializers.DateField()
    odometer = Rounded(**AMOUNT, **OPTIONAL)
    odometer_confirmed = serializers.BooleanField(required=False)
    downtime_hours = Rounded(**AMOUNT, **OPTIONAL)
    labour_hours = Rounded(**AMOUNT, **OPTIONAL)
    failure_cost = Rounded(**AMOUNT, **OPTIONAL)
    costs = BoundedDict(
        child=Rounded(**AMOUNT),
        required=False,
        help_text="Component → the cost of all its parts here.",
    )
    not_done = OrderPartSerializer(many=True, required=False, help_text="These stay due.")
    failure_position = serializers.IntegerField(
        help_text="Which part of a set failed, where the report named none.", **OPTIONAL
    )
    failure_repaired = serializers.BooleanField(
        help_text="True if the failed part was repaired, and false if it was replaced.", **OPTIONAL
    )
    date_confirmed = serializers.BooleanField(
        required=False, help_text="The work was done long before the order was opened."
    )
    renewals_confirmed = serializers.BooleanField(
        required=False, help_text="Parts whose renewal the log has already were renewed again."
    )


def _component(vehicle: Vehicle, name: str, field: str) -> Component:
    with as_field_errors(field):
        return get_by_name(
            vehicle.type.components.all(), name.replace("\0", "").encode(errors="replace").decode()
        )


def _parts(vehicle: Vehicle, lines: list[dict[str, Any]], field: str) -> list[orders.Part]:
    return [
        (part.pk, position)
        for line in lines
        for part in [_component(vehicle, line["component"], field)]
        for position in (
            range(1, part.count + 1) if line.get("position") is None else [line["position"]]
        )
    ]


class WorkOrders(
    ETagMixin, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[WorkOrder]
):
    queryset = all_orders()
    serializer_class = WorkOrderSerializer
    filterset_class = synced(OrderFilters)
    write_role = Role.OPERATOR
    lookup_value_regex = r"\d{1,18}"

    def check_permissions(self, request: Request) -> None:
        if self.action == "partial_update":
            self.write_role = Role.PLANNER
        super().check_permissions(request)

    def guarded_rows(self, record: WorkOrder) -> QuerySet[Any]:
        return Vehicle.objects.filter(pk=record.vehicle_id)  # as every change to an order does

    @extend_schema(request=OpeningSerializer)
    def create(self, request: Request) -> Response:
        """Parts that the programme renews together are added. Asked twice, it is one order."""
        user = user_of(request)
        asked = set(request.data) if isinstance(request.data, dict) else set()
        if not user.is_planner and not asked <= {"failure", "notes"}:
            raise PermissionDenied
        given = OpeningSerializer.read(request)
        with as_field_errors(), transaction.atomic():
            if "failure" in given:
                if not (failure := Event.objects.in_full().filter(pk=given["failure"]).first()):
                    raise serializers.ValidationError({"failure": [_("There is no such event.")]})
                order = orders.for_failure(failure, user, given.get("notes", ""))
            else:
                parts = _parts(given["vehicle"], given["lines"], "lines")
                order = orders.for_due(given["vehicle"], parts, user, given.get("notes", ""))
            if given.get("scheduled_for"):
                orders.schedule(order, given["scheduled_for"], user)
        return self._answer(order, status.HTTP_201_CREATED)

    @extend_schema(request=PlanSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        order, given = self.get_object(), PlanSerializer.read(request)
        with as_field_errors(), transaction.atomic():
            if "scheduled_for" in given:
                orders.schedule(order, given["scheduled_for"], user_of(request))
            if "notes" in given:
                orders.annotate(order, given["notes"], user_of(request))
        return self._answer(order)

    @extend_schema(request=CompletionSerializer)
    @action(detail=True, methods=["post"])
    def complete(self, request: Request, pk: str) -> Response:
        """Write its events to the log. A second call is refused, and writes nothing."""
        order, given = self.get_object(), CompletionSerializer.read(request)
        costs = given.pop("costs", {}).items()
        given["costs"] = {_component(order.vehicle, name, "costs").pk: cost for name, cost in costs}
        given["not_done"] = _parts(order.vehicle, given.get("not_done", []), "not_done")
        with as_field_errors():
            complete(order, Completion(**given), user_of(request))
        return self._answer(order)

    @extend_schema(request=VoidSerializer)
    @action(detail=True, methods=["post"], write_role=Role.PLANNER)
    def cancel(self, request: Request, pk: str) -> Response:
        order, given = self.get_object(), VoidSerializer.read(request)
        with as_field_errors():
            orders.cancel(order, given["reason"], user_of(request))
        return self._answer(order)

    def _answer(self, order: WorkOrder, code: int = status.HTTP_200_OK) -> Response:
        return Response(WorkOrderSerializer(all_orders().get(pk=order.pk)).data, code)
