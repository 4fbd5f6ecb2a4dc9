from dataclasses import asdict

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, views
from rest_framework.request import Request
from rest_framework.response import Response

from reliability.indicators.report import BREAKDOWNS, Question, Report
from resurs.api.pagination import refuse_unknown
from resurs.api.serializers import describe

PARAMETERS = [
    *(OpenApiParameter(name) for name in ("vehicle_type", "depot", "vehicle", "component")),
    OpenApiParameter("date_from", description="By default, 364 days before `date_to`."),
    OpenApiParameter("date_to", description="By default, the log's last day."),
    OpenApiParameter("duty", float, description="By default 300 km, 200 mi, 16 h or 1 day."),
    OpenApiParameter("by", enum=list(BREAKDOWNS), description="What `groups` are."),
]


class IndicatorsView(views.APIView):
    @extend_schema(parameters=PARAMETERS, responses={200: describe(Report)})
    def get(self, request: Request) -> Response:
        """Indicators for a period and the one before it. Null is unknown."""
        refuse_unknown(request, set(Question.base_fields))
        question = Question(request.query_params)
        if (report := question.answer()) is None:
            problems = {name: list(map(str, found)) for name, found in question.errors.items()}
            raise exceptions.ValidationError(problems)
        return Response(asdict(report))
