"""REST for the log's health: the doubts that wait, and the fixes that settle them."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.exceptions import as_field_errors
from fleet.api.fields import Name, Named
from fleet.health import fixes
from fleet.health.selectors import open_doubts
from fleet.models import LogDoubt, LogFix, VehicleType
from fleet.services.changes import freshness
from resurs.api.fields import BoundedDict, BoundedList
from resurs.api.mixins import IdempotencyMixin
from resurs.api.pagination import PARAMETERS, refuse_unknown
from resurs.api.serializers import StrictSerializer
from resurs.models import Role
from resurs.views.permissions import user_of

KINDS, ACTIONS = LogDoubt.Kind.values, LogFix.Action.values


class LogDoubtSerializer(serializers.Serializer[LogDoubt]):
    id = serializers.CharField(source="key")
    kind = serializers.CharField(help_text="date, vehicle, months or name.")
    vehicle_type = serializers.CharField(source="type", allow_null=True)
    name = serializers.CharField(help_text="The name or the vehicle's number, or empty.")
    like = BoundedList(child=serializers.CharField(), help_text="What may have been meant.")
    date_from = serializers.DateField(source="first", allow_null=True)
    date_to = serializers.DateField(source="last", allow_null=True)
    events = serializers.IntegerField()
    actions = serializers.SerializerMethodField()

    def get_actions(self, doubt: LogDoubt) -> list[str]:
        return fixes.ACTIONS[doubt.kind]


class Choice(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(KINDS, required=False, help_text="All doubts of this kind.")
    vehicle_type = Named(VehicleType, required=False, help_text="Only this type's.")


class NewLogFixSerializer(StrictSerializer, Choice):
    action = serializers.ChoiceField(ACTIONS)
    doubts = BoundedList(child=serializers.CharField(), required=False, help_text="Their ids.")
    into = BoundedDict(
        child=Name(),
        required=False,
        help_text="For a merge: a doubt's id → the name to keep. By default, its only `like`.",
    )


class LogFixSerializer(serializers.Serializer[LogFix]):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    action = serializers.CharField()
    doubts = BoundedDict(source="subjects", child=serializers.CharField(), help_text="Id → name.")
    events = serializers.IntegerField(help_text="How many it changed.")
    user = serializers.CharField(allow_null=True)
    at = serializers.DateTimeField()
    undone = serializers.BooleanField()
    refused = serializers.SerializerMethodField(help_text="Why this request left records alone.")

    def get_refused(self, fix: LogFix) -> dict[str, int]:
        return dict(self.context.get("refused", {}))


def _chosen(given: dict[str, Any]) -> list[LogDoubt]:
    return [
        each
        for each in open_doubts()
        if given.get("kind") in (None, each.kind) and given.get("vehicle_type") in (None, each.type)
    ]


class LogDoubts(viewsets.GenericViewSet[LogDoubt]):
    queryset = LogDoubt.objects.none()
    serializer_class = LogDoubtSerializer

    @extend_schema(parameters=[OpenApiParameter(name) for name in ("kind", "vehicle_type")])
    def list(self, request: Request) -> Response:
        """The doubts that wait for a decision. `stale` says that others may yet be found."""
        refuse_unknown(request, {*PARAMETERS, "kind", "vehicle_type"})
        stale, given = freshness().stale, Choice(data=request.query_params.dict())
        given.is_valid(raise_exception=True)
        page: Any = self.paginate_queryset(_chosen(given.validated_data))
        response = self.get_paginated_response(LogDoubtSerializer(page, many=True).data)
        response.data["stale"] = stale
        return response


class LogFixes(IdempotencyMixin, mixins.ListModelMixin, viewsets.GenericViewSet[LogFix]):
    """The decisions about doubts, newest first."""

    queryset = LogFix.objects.select_related("user")
    serializer_class = LogFixSerializer
    write_role = Role.PLANNER
    lookup_value_regex = r"\d{1,18}"

    @extend_schema(request=NewLogFixSerializer, responses={201: LogFixSerializer})
    def create(self, request: Request) -> Response:
        """Settle the `doubts` that are named, or else all of one `kind`."""
        given = NewLogFixSerializer.read(request)
        waiting = {each.key: each for each in _chosen(given)}
        keys = dict.fromkeys(given.get("doubts", waiting if "kind" in given else ()))
        if unknown := [key for key in (*keys, *given.get("into", ())) if key not in waiting]:
            message = _("No doubt with the id “%s” waits for a decision.") % unknown[0]
            raise serializers.ValidationError({"doubts": [message]})
        with as_field_errors("doubts"):
            doubts = [waiting[key] for key in keys]
            done = fixes.apply_fix(doubts, given["action"], user_of(request), given.get("into"))
        return _answer(*done, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Put back what the fix changed, except values that were changed again since."""
        fix = self.get_object()
        with as_field_errors():
            return _answer(fix, fixes.undo_fix(fix, user_of(request)), status.HTTP_200_OK)


def _answer(fix: LogFix, refused: fixes.Refusals, code: int) -> Response:
    return Response(LogFixSerializer(fix, context={"refused": refused}).data, code)
