"""Compute the stock of parts that covers a lead time, from a stored forecast's simulated paths."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from planning.forecasting.measures import unpacked
from planning.forecasting.outlook import start_of
from planning.models import Forecast
from planning.numerics.forecasting.ranges import cover
from resurs.cache import VersionedCache

Line = dict[str, Any]

_STOCKS = VersionedCache[tuple[int, int, float], list[Line]](most=500)


def stocks_of(
    forecasts: Sequence[Forecast], lead_weeks: int, service_level: float
) -> dict[int, list[Line]]:
    """Return the stock by type. The forecasts need not have `components` and `demand` loaded."""

    def compute(keys: list[tuple[int, int, float]]) -> dict[tuple[int, int, float], list[Line]]:
        rows = Forecast.objects.filter(pk__in=[key[0] for key in keys]).defer("paths")
        found = {e.pk: list(stock_of(e, lead_weeks, service_level)) for e in rows.iterator(10)}
        return {key: found.get(key[0], []) for key in keys}

    stamps = {(each.pk, lead_weeks, service_level): each.computed_at for each in forecasts}
    return {key[0]: lines for key, lines in _STOCKS.many(stamps, compute).items()}


def stock_of(forecast: Forecast, lead_weeks: int, service_level: float) -> Iterator[Line]:
    """A component whose use of parts is not wholly forecast gets no stock: it would be low.

    Where its planned renewals are known, `planned_stock` covers those alone.
    """
    if not forecast.computed_at or forecast.result["all_retired"]:
        return
    demand, first = unpacked(forecast.demand), start_of(forecast)
    for component in forecast.components:
        covered = cover(demand[str(component["id"])], lead_weeks, service_level)
        found = None if "parts" in component["incomplete"] else covered
        is_partial = not found and "planned" not in component["incomplete"] and covered.peak_stock
        yield {
            "id": component["id"],
            "component": component["name"],
            "date_from": first,
            "expected_use": found and round(found.mean, 3),
            "stock": found and found.stock,
            "peak_stock": found and found.peak_stock,
            "planned_stock": covered.stock if is_partial else None,
            "planned_peak_stock": covered.peak_stock if is_partial else None,
            "peak_from": found and first + timedelta(weeks=found.peak_period),
        }
