"""Serializers of forecasts, stock and backtests."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers as fields

from fleet.models import VehicleType, key_of
from planning.forecasting import forms
from planning.forecasting.backtesting import problems_with
from planning.forecasting.periods import FEWEST_MONTHS, MOST_MONTHS, WEEKS
from resurs.api.serializers import FiniteFloatField, StrictSerializer

Serializer = fields.Serializer[Any]


class HorizonQuery(Serializer):
    months = fields.IntegerField(
        min_value=FEWEST_MONTHS,
        max_value=MOST_MONTHS,
        default=FEWEST_MONTHS,
        help_text="Whole calendar months, after the rest of one that has begun.",
    )


class NameQuery(Serializer):
    vehicle_type = fields.CharField(required=False)
    component = fields.CharField(required=False, help_text="A type's total is still of all.")


class ForecastQuery(HorizonQuery, NameQuery):
    pass


class StockQuery(NameQuery):
    lead_weeks = fields.IntegerField(min_value=1, max_value=WEEKS, default=forms.LEAD_WEEKS)
    service_level = FiniteFloatField(
        min_value=forms.LOWEST_PERCENT / 100,
        max_value=forms.HIGHEST_PERCENT / 100,
        default=forms.SERVICE_PERCENT / 100,
        help_text="The chance of not running out within the lead time.",
    )


class ForecastRange(Serializer):
    """The mean, and the ends of the 90% range."""

    mean = fields.FloatField()
    lower = fields.FloatField()
    upper = fields.FloatField()


class ForecastMeasures(Serializer):
    """A measure is null where nothing of it is known."""

    failures = ForecastRange(allow_null=True)
    planned = ForecastRange(allow_null=True)
    parts = ForecastRange(allow_null=True)
    labour_hours = ForecastRange(allow_null=True)
    cost = ForecastRange(allow_null=True)


class ForecastFigures(ForecastMeasures):
    date_from = fields.DateField()
    date_to = fields.DateField()


class ForecastYear(Serializer):
    """One of the company's years. The range of what is already known has no width."""

    year = fields.CharField(source="name", help_text="Such as 2025, or 2025/26.")
    date_from = fields.DateField()
    date_to = fields.DateField()
    forecast_from = fields.DateField()
    so_far = ForecastMeasures(help_text="From the log.")
    to_come = ForecastMeasures(help_text="Without the backlog.")
    total = ForecastMeasures(help_text="`so_far` and `to_come` together.")
    backlog = ForecastMeasures(help_text="Planned work that is already overdue.")
    total_with_backlog = ForecastMeasures()
    incomplete = fields.ListField(
        child=fields.CharField(), help_text="Measures whose total leaves something out."
    )
    at_least = fields.ListField(
        child=fields.CharField(), help_text="Measures whose total, with its range, is too low."
    )
    failures_not_logged = fields.FloatField(
        help_text="Likely between the log's end and `forecast_from`. They are in no figure."
    )
    events_at_usual_cost = fields.IntegerField(
        help_text="Logged events that give no cost, and count at the forecast's price."
    )


class ForecastNote(Serializer):
    vehicle_type = fields.CharField()
    code = fields.CharField()
    names = fields.ListField(child=fields.CharField())
    text = fields.CharField()


class ForecastSum(Serializer):
    incomplete = fields.ListField(
        child=fields.CharField(), help_text="Measures that leave something out. See `notes`."
    )
    total = ForecastFigures()
    by_month = ForecastFigures(many=True)
    years = ForecastYear(many=True)


class ComponentForecast(ForecastSum):
    component = fields.CharField(source="name")


class TypeForecast(ForecastSum):
    notes = ForecastNote(many=True)
    components = ComponentForecast(many=True, source="parts")


class FleetSum(ForecastSum):
    notes = ForecastNote(many=True)


class Progress(Serializer):
    stale = fields.BooleanField(
        read_only=True, help_text="A new one is being computed. Ask again until this is false."
    )
    error = fields.CharField(read_only=True)


class TypeProgress(Progress):
    vehicle_type = fields.CharField()
    computed_at = fields.DateTimeField(read_only=True, allow_null=True)


class TypeAnswer(TypeProgress):
    forecast = TypeForecast(allow_null=True, help_text="Null until the first is computed.")


class FleetAnswer(Progress):
    left_out = fields.ListField(
        child=fields.CharField(), help_text="Types whose forecasts start on another day."
    )
    forecast = FleetSum(allow_null=True)


class ComponentStock(Serializer):
    """The figures are null where the use of parts cannot be wholly forecast."""

    component = fields.CharField()
    date_from = fields.DateField()
    expected_use = fields.FloatField(allow_null=True)
    stock = fields.IntegerField(allow_null=True, help_text="For a lead time from `date_from`.")
    peak_stock = fields.IntegerField(allow_null=True, help_text="For the worst within a year.")
    planned_stock = fields.IntegerField(
        allow_null=True, help_text="Where failures cannot be forecast: for planned renewals alone."
    )
    planned_peak_stock = fields.IntegerField(allow_null=True)
    peak_from = fields.DateField(allow_null=True)


class StockAnswer(TypeProgress):
    lead_weeks = fields.IntegerField()
    service_level = fields.FloatField()
    notes = ForecastNote(many=True)
    components = ComponentStock(many=True)


class Compared(Serializer):
    actual_failures = fields.IntegerField()
    failures = ForecastRange(allow_null=True)
    outcome = fields.CharField(allow_null=True, help_text="below, within or above the range.")
    constant_rate = ForecastRange()
    actual_planned = fields.IntegerField()
    planned = ForecastRange(allow_null=True)


class ComparedSoFar(Compared):
    date_to = fields.DateField()


class ComparedComponent(Compared):
    component = fields.CharField()
    fitted_failures = fields.IntegerField()


class BacktestResult(Serializer):
    date_from = fields.DateField(source="periods.first")
    date_to = fields.DateField(source="periods.last")
    vehicles = fields.IntegerField(source="result.vehicles")
    use_assumed = fields.FloatField(source="result.use_assumed")
    use_actual = fields.FloatField(source="result.use_actual")
    notes = ForecastNote(many=True)
    total = ComparedSoFar(allow_null=True, help_text="Of the components that have a forecast.")
    components = ComparedComponent(many=True)
    running = ComparedSoFar(many=True)


class BacktestSerializer(StrictSerializer, TypeProgress):
    id = fields.IntegerField(read_only=True)
    fitted_until = fields.DateField()
    compared_until = fields.DateField(allow_null=True, default=None)
    result = BacktestResult(read_only=True, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        found = VehicleType.objects.filter(key=key_of(attrs.pop("vehicle_type"))).first()
        if not found:
            raise fields.ValidationError({"vehicle_type": [_("No vehicle type has this name.")]})
        if problems := dict(problems_with(found, attrs["fitted_until"], attrs["compared_until"])):
            raise fields.ValidationError(problems)
        return attrs | {"type": found}
