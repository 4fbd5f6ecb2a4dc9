"""REST views of the programme's tasks, and of the decisions that set them."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.exceptions import as_field_errors
from fleet.api.fields import Name, Named, Rounded
from fleet.filtersets import ComponentFilters, Filters, NameFilter
from fleet.models import Component, VehicleType
from fleet.selectors.names import get_by_name
from fleet.services.changes import stale_types
from planning.models import Decision, Task
from planning.models.programme import BY_AGE, strategy_choices
from planning.selectors import outcomes
from planning.selectors.programme import task_in_words
from planning.selectors.reviews import reviews
from planning.services import decisions
from resurs.api.mixins import IdempotencyMixin
from resurs.api.serializers import StrictSerializer, describe
from resurs.models import Company, Role
from resurs.views.permissions import user_of

Source = Decision.Source
NULL: dict[str, Any] = {"allow_null": True, "default": None}
AMOUNT: dict[str, Any] = {"max_digits": 14, "decimal_places": 2, **NULL}


class TermsSerializer(StrictSerializer):
    component = Name()
    strategy = serializers.ChoiceField(
        strategy_choices(),
        default=BY_AGE,
        help_text="3.1 is by age; 3.7 is at fixed services, which may have levels.",
    )
    every_use = Rounded(**AMOUNT)
    every_days = serializers.IntegerField(**NULL)
    legal = serializers.BooleanField(default=False, help_text="The interval must never be passed.")
    labour_hours = Rounded(max_digits=14, decimal_places=2, allow_null=True, required=False)


class TaskSerializer(TermsSerializer):
    vehicle_type = serializers.CharField(source="component.type")
    unit = serializers.CharField(source="component.type.unit")
    policy = serializers.CharField(source="way.policy", help_text="age or block")
    since = serializers.DateField(allow_null=True, help_text="Null until one is adopted.")
    summary = serializers.SerializerMethodField()

    def get_summary(self, task: Task) -> str:
        return task_in_words(task)


class ReviewSerializer(serializers.Serializer[Any]):
    vehicle_type = serializers.CharField()
    component = serializers.CharField(allow_null=True, help_text="Null for the whole cycle.")
    text = serializers.CharField()
    saving_per_year = serializers.FloatField(allow_null=True)


class Programme(viewsets.GenericViewSet[Component]):
    queryset = Component.objects.select_related("type", "task")
    serializer_class = TaskSerializer
    filterset_class = ComponentFilters

    @extend_schema(responses=TaskSerializer(many=True))
    def list(self, request: Request) -> Response:
        """Each component's task. To change one, POST a decision."""
        page: Any = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        return self.get_paginated_response(TaskSerializer([*map(Task.of, page)], many=True).data)

    @extend_schema(responses=ReviewSerializer(many=True), filters=False)
    @action(detail=False)
    def reviews(self, request: Request) -> Response:
        """Where the latest fits would save 2% or more over an adopted programme."""
        page = self.paginate_queryset(reviews())
        return self.get_paginated_response(ReviewSerializer(page, many=True).data)


class AdoptionSerializer(StrictSerializer):
    vehicle_type = Named(VehicleType)
    source = serializers.ChoiceField(Source.choices)  # type: ignore[assignment]
    component = Name(required=False, help_text="Whose advice to adopt.")
    strategy = serializers.CharField(required=False, help_text="By default, the best.")
    tasks = TermsSerializer(many=True, required=False, help_text="The typed intervals.")
    note = serializers.CharField(max_length=500, allow_blank=True, default="")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        own = {"component": Source.ADVICE, "strategy": Source.STRATEGY, "tasks": Source.TYPED}
        for name, source in own.items():
            if name in given and given["source"] != source:
                raise serializers.ValidationError(
                    {name: _("This goes with the source %s.") % source}
                )
            if name != "strategy" and given["source"] == source and not given.get(name):
                raise serializers.ValidationError({name: _("This source needs it.")})
        return given


class DecisionSerializer(serializers.ModelSerializer[Decision]):
    vehicle_type = serializers.CharField(source="type")
    user = serializers.CharField(allow_null=True)

    class Meta:
        model = Decision
        fields = [
            "id",
            "vehicle_type",
            "date",
            "user",
            "source",
            "note",
            "expected_saving",
            "changes",
        ]


class FullDecisionSerializer(DecisionSerializer):
    outcome = serializers.SerializerMethodField()

    class Meta(DecisionSerializer.Meta):
        fields = [*DecisionSerializer.Meta.fields, "outcome"]

    @extend_schema_field(describe(outcomes.Outcome))
    def get_outcome(self, decision: Decision) -> dict[str, Any]:
        found = outcomes.outcome(decision)
        words = outcomes.in_words(found, Company.current().currency)
        return asdict(found) | {"summary": " ".join(words)}


class DecisionFilters(Filters):
    vehicle_type = NameFilter("type__key")


class Decisions(
    IdempotencyMixin,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    viewsets.GenericViewSet[Decision],
):
    """Changes of programme. One by its id has its `outcome` too."""

    queryset = Decision.objects.select_related("type", "user")
    filterset_class = DecisionFilters
    write_role = Role.PLANNER
    lookup_value_regex = r"\d{1,18}"

    def get_serializer_class(self) -> Any:
        return FullDecisionSerializer if self.detail else DecisionSerializer

    @extend_schema(request=AdoptionSerializer, responses={201: DecisionSerializer, 204: None})
    def create(self, request: Request) -> Response:
        """Adopt advice, a strategy or the cycle, or set intervals. 204 means nothing was new."""
        given = AdoptionSerializer.read(request)
        kind = given["vehicle_type"]
        if given["source"] != Source.TYPED and kind.pk in stale_types():
            message = _("Its results are out of date. Try again when they are fresh.")
            raise serializers.ValidationError({"vehicle_type": [message]})
        with as_field_errors("source"):
            decision = decisions.adopt(
                kind, _terms(given), given["source"], user_of(request), given["note"]
            )
        if not decision:
            return Response(status=status.HTTP_204_NO_CONTENT)
        return Response(DecisionSerializer(decision).data, status.HTTP_201_CREATED)


def _terms(given: dict[str, Any]) -> decisions.Terms:
    kind = given["vehicle_type"]

    def component(name: str) -> int:
        with as_field_errors("component"):
            return int(get_by_name(kind.components.all(), name).pk)

    if given["source"] == Source.TYPED:
        return {component(task.pop("component")): task for task in given["tasks"]}
    which = component(given["component"]) if "component" in given else given.get("strategy")
    return decisions.terms_from(kind, given["source"], which)
