from functools import cached_property

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.exceptions import as_field_errors
from fleet.api.fields import Name, Named, Rounded
from fleet.filtersets import Filters, NameFilter
from fleet.models import Vehicle, VehicleType
from fleet.selectors.names import get_by_name
from optimization.models import Advice
from planning.models import Trial
from planning.trials import services, text
from planning.trials.progress import Progress
from reliability.api.calculator import dataclass_serializer
from resurs.api.fields import BoundedList
from resurs.api.mixins import IdempotencyMixin
from resurs.api.serializers import StrictSerializer
from resurs.models import Role
from resurs.views.permissions import user_of

CHOSEN_ENDINGS = [Trial.Ending.EXTEND.value, Trial.Ending.STEP.value, Trial.Ending.GO_BACK.value]
MOST_VEHICLES = 2000


class TrialSerializer(serializers.Serializer[Trial]):
    id = serializers.IntegerField()
    vehicle_type = serializers.CharField(source="component.type")
    component = serializers.CharField()
    unit = serializers.CharField(source="component.type.unit")
    interval = serializers.FloatField()
    usual_interval = serializers.FloatField(help_text="Of the other vehicles, when it began.")
    vehicles = serializers.SerializerMethodField()
    started = serializers.DateField()
    ended = serializers.DateField(allow_null=True)
    ending = serializers.CharField(
        help_text="extend, step_again, go_back, replaced or lapsed; or empty."
    )
    progress = dataclass_serializer(
        Progress, allow_null=True, help_text="Null until the next analysis."
    )
    summary = serializers.SerializerMethodField()

    @cached_property
    def _numbers(self) -> dict[int, str]:
        return dict(Vehicle.objects.order_by().values_list("pk", "number"))

    def get_vehicles(self, trial: Trial) -> list[str]:
        return [self._numbers[pk] for pk in trial.vehicle_ids if pk in self._numbers]

    def get_summary(self, trial: Trial) -> str:
        return text.summary(trial)


class NewTrialSerializer(StrictSerializer):
    vehicle_type = Named(VehicleType)
    component = Name()
    interval = Rounded(
        max_digits=14, decimal_places=2, required=False, help_text="By default, the advised step."
    )
    vehicles = BoundedList(
        child=Named(Vehicle),
        max_length=MOST_VEHICLES,
        required=False,
        help_text="By default, a quarter to a half of the fleet.",
    )


class TrialEndSerializer(StrictSerializer):
    ending = serializers.ChoiceField(CHOSEN_ENDINGS)


class TrialFilters(Filters):
    vehicle_type = NameFilter("component__type__key")
    component = NameFilter("component__key")


class Trials(
    IdempotencyMixin,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    viewsets.GenericViewSet[Trial],
):
    """Longer intervals that are tried on some of the vehicles."""

    queryset = Trial.objects.select_related("component__type")
    serializer_class = TrialSerializer
    filterset_class = TrialFilters
    write_role = Role.PLANNER
    lookup_value_regex = r"\d{1,18}"

    @extend_schema(request=NewTrialSerializer, responses={201: TrialSerializer})
    def create(self, request: Request) -> Response:
        """Start a trial. The due list follows it from then on."""
        given = NewTrialSerializer.read(request)
        with as_field_errors("component"):
            component = get_by_name(given["vehicle_type"].components.all(), given["component"])
            advised = services.suggest_interval(Advice.objects.get(pk=component.pk))
            if (interval := given.get("interval", advised)) is None:
                message = _("The advice is no step, so give the interval to try.")
                raise serializers.ValidationError({"interval": [message]})
            vehicles = given.get("vehicles", services.suggest_vehicles(component))
            trial = services.start_trial(component, interval, vehicles, user_of(request))
        return Response(TrialSerializer(trial).data, status.HTTP_201_CREATED)

    @extend_schema(request=TrialEndSerializer, responses=TrialSerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        """Extend it to all vehicles, or go back. With `step_again`, the answer is the new trial."""
        trial, given = self.get_object(), TrialEndSerializer.read(request)
        with as_field_errors("ending"):
            trial = services.end_trial(trial, given["ending"], user_of(request))
        return Response(TrialSerializer(trial).data)
