"""REST views of forecasts, stock and backtests. Reading a stale one has it computed again."""

from dataclasses import replace
from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import generics, status, views, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.filtersets import Filters, NameFilter
from fleet.models import key_of
from planning.forecasting import outlook
from planning.forecasting.api import serializers
from planning.forecasting.backtest_report import BacktestReport
from planning.forecasting.freshness import (
    State,
    add_missing_forecasts,
    combine_states,
    refresh_all_stale,
    refresh_if_stale,
    remove_backtest,
)
from planning.forecasting.notes import read_notes
from planning.forecasting.stock import stocks_of
from planning.models import Backtest, Forecast
from resurs.api.mixins import IdempotencyMixin
from resurs.api.pagination import PARAMETERS, refuse_unknown
from resurs.models import Role


def _asked(request: Request, kind: Any, *others: str) -> dict[str, Any]:
    query = kind(data=request.query_params)
    refuse_unknown(request, {*query.fields, *others})
    query.is_valid(raise_exception=True)
    add_missing_forecasts()
    return dict(query.validated_data)


def _progress(row: Forecast | Backtest, state: State) -> dict[str, Any]:
    return {
        "vehicle_type": row.type.name,
        "stale": state.stale,
        "error": state.error,
        "computed_at": row.computed_at,
    }


def _wanted(name: str, asked: dict[str, Any]) -> bool:
    return key_of(name) == key_of(asked.get("component", name))


class _ByType(generics.GenericAPIView[Forecast]):
    queryset = Forecast.objects.select_related("type").defer("paths", "demand")
    filter_backends = ()

    def listed(self, request: Request, query: Any) -> Response:
        asked, rows = _asked(request, query, *PARAMETERS), self.get_queryset()
        if "vehicle_type" in asked:
            rows = rows.filter(type__key=key_of(asked["vehicle_type"]))
        if "component" in asked:
            rows = rows.filter(type__components__key=key_of(asked["component"]))
        page = self.paginate_queryset(rows) or []
        rows_now = zip(page, refresh_all_stale(page), self.answers(page, asked), strict=True)
        answers = [_progress(each, state) | answer for each, state, answer in rows_now]
        return self.get_paginated_response(self.get_serializer(answers, many=True).data)

    def answers(self, rows: list[Forecast], asked: dict[str, Any]) -> list[dict[str, Any]]:
        raise NotImplementedError


class Forecasts(_ByType):
    """Each type's failures, planned renewals, parts, labour and cost, by month and component."""

    serializer_class = serializers.TypeAnswer

    @extend_schema(
        parameters=[serializers.ForecastQuery], responses=serializers.TypeAnswer(many=True)
    )
    def get(self, request: Request) -> Response:
        return self.listed(request, serializers.ForecastQuery)

    def answers(self, rows: list[Forecast], asked: dict[str, Any]) -> list[dict[str, Any]]:
        return [self.answer(each, asked) for each in rows]

    def answer(self, row: Forecast, asked: dict[str, Any]) -> dict[str, Any]:
        if not row.computed_at:
            return {"forecast": None}
        found = outlook.of_type(row, asked["months"])
        parts = [each for each in found.parts if _wanted(each.name, asked)]
        return {"forecast": replace(found, parts=parts)}


class Stock(_ByType):
    """The spare parts that cover a lead time at a service level, planned renewals included."""

    queryset = _ByType.queryset.defer("components")
    serializer_class = serializers.StockAnswer

    @extend_schema(
        parameters=[serializers.StockQuery], responses=serializers.StockAnswer(many=True)
    )
    def get(self, request: Request) -> Response:
        return self.listed(request, serializers.StockQuery)

    def answers(self, rows: list[Forecast], asked: dict[str, Any]) -> list[dict[str, Any]]:
        terms = {name: asked[name] for name in ("lead_weeks", "service_level")}
        stocks = stocks_of(rows, **terms)
        return [
            {
                **terms,
                "notes": read_notes(row.type.name, row.result.get("notes", ())),
                "components": [e for e in stocks[row.pk] if _wanted(e["component"], asked)],
            }
            for row in rows
        ]


class FleetForecast(views.APIView):
    """The sum of the types. Its ranges come from summed paths, and are not sums of ranges."""

    @extend_schema(parameters=[serializers.HorizonQuery], responses=serializers.FleetAnswer)
    def get(self, request: Request) -> Response:
        months = _asked(request, serializers.HorizonQuery)["months"]
        rows = list(Forecast.objects.select_related("type").defer("components", "demand"))
        state = combine_states(refresh_all_stale(rows))
        total, others = outlook.of_fleet(rows, months)
        answer = {**vars(state), "left_out": [each.name for each in others], "forecast": total}
        return Response(serializers.FleetAnswer(answer).data)


class BacktestFilters(Filters):
    vehicle_type = NameFilter("type__key")


class Backtests(IdempotencyMixin, viewsets.GenericViewSet[Backtest]):
    """Forecasts from the log as it once stood. Reading a stale one by its id renews it."""

    queryset = Backtest.objects.select_related("type")
    serializer_class = serializers.BacktestSerializer
    filterset_class = BacktestFilters
    write_role = Role.PLANNER

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        return self.get_paginated_response(
            [*map(self._shown, page, refresh_all_stale(page, ask=False))]
        )

    def retrieve(self, request: Request, pk: int) -> Response:
        return Response(self._shown(self.get_object()))

    @transaction.atomic
    def create(self, request: Request) -> Response:
        values = serializers.BacktestSerializer.read(request)
        backtest = Backtest.objects.filter(**values).first() or Backtest.objects.create(**values)
        return Response(self._shown(backtest), status.HTTP_201_CREATED)

    def destroy(self, request: Request, pk: int) -> Response:
        remove_backtest(self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    def _shown(self, backtest: Backtest, state: State | None = None) -> Any:
        progress = _progress(backtest, state or refresh_if_stale(backtest))
        answer = vars(backtest) | progress | {"result": BacktestReport.of(backtest)}
        return self.get_serializer(answer).data
