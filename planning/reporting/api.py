"""REST views of the monthly report and of its targets."""

from dataclasses import asdict

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, status, views
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.fields import Named
from fleet.api.serializers import OPTIONAL, RecordSerializer, api_fields
from fleet.api.sync import synced
from fleet.api.views import RecordViewSet
from fleet.filtersets import Filters, NameFilter
from fleet.models import Depot, VehicleType
from fleet.services.records import remove_record
from planning.models import Target
from planning.reporting.exports import ReportData, report_data
from planning.reporting.forms import NAMES, ReportForm
from planning.reporting.report import monthly_report
from resurs.api.pagination import refuse_unknown
from resurs.api.serializers import describe
from resurs.models import Company
from resurs.views.permissions import user_of

MONTH = OpenApiParameter("month", description="Such as 2024-03. By default, the last whole one.")


class MonthlyReportView(views.APIView):
    @extend_schema(
        parameters=[MONTH, *map(OpenApiParameter, NAMES)], responses={200: describe(ReportData)}
    )
    def get(self, request: Request) -> Response:
        """One month's figures against their targets, with trends. Null is unknown."""
        refuse_unknown(request, set(ReportForm.base_fields))
        form = ReportForm(request.query_params)
        if not form.is_valid():
            problems = {name: list(map(str, found)) for name, found in form.errors.items()}
            raise exceptions.ValidationError(problems)
        report = monthly_report(form.scope, form.cleaned_data["month"])
        return Response(asdict(report_data(report, Company.current().currency)))


class TargetSerializer(RecordSerializer):
    vehicle_type = Named(VehicleType, source="type", **OPTIONAL)
    depot = Named(Depot, **OPTIONAL)
    value = serializers.DecimalField(
        16, 6, min_value=0, help_text="A share is from 0 to 1. The others are in `unit`."
    )

    class Meta:
        model = Target
        fields = api_fields(Target, type="vehicle_type")


class TargetFilters(Filters):
    vehicle_type = NameFilter("type__key")
    depot = NameFilter("depot__key")


class Targets(RecordViewSet):
    """The monthly report's targets. One with no type and no depot is the company's."""

    queryset = Target.objects.select_related("type", "depot")
    serializer_class = TargetSerializer
    filterset_class = synced(TargetFilters)

    def destroy(self, request: Request, pk: str) -> Response:
        remove_record(self.get_object(), user_of(request))
        return Response(status=status.HTTP_204_NO_CONTENT)
