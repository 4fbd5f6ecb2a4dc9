"""The stock that covers a lead time, from a stored forecast's paths. It needs no new job."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from planning.forecasting.measures import unpacked
from planning.forecasting.outlook import start_of
from planning.models import Forecast
from planning.numerics.forecast_ranges import cover


def stock_of(forecast: Forecast, lead_weeks: int, service_level: float) -> Iterator[dict[str, Any]]:
    """A component whose use of parts is not wholly forecast gets no figures: they would be low."""
    if not forecast.computed_at or forecast.result["all_retired"]:
        return
    demand, first = unpacked(forecast.demand), start_of(forecast)
    for component in forecast.components:
        known = "parts" not in component["incomplete"]
        found = cover(demand[str(component["id"])], lead_weeks, service_level) if known else None
        yield {
            "id": component["id"],
            "component": component["name"],
            "date_from": first,
            "expected_use": found and round(found.mean, 3),
            "stock": found and found.stock,
            "peak_stock": found and found.peak_stock,
            "peak_from": found and first + timedelta(weeks=found.peak_period),
        }
