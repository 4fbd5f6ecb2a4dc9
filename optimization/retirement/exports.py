"""Export economic lives, the vehicles and purchases that follow from them, and cost curves."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from optimization.models import Retirement
from optimization.retirement.api import RetirementSerializer
from optimization.retirement.purchases import purchases, vehicle_ages
from reliability.exports.shared import knowing
from resurs.exports.results import (
    MONEY,
    SHARE,
    USE,
    YEARLY,
    ResultTable,
    Row,
    columns_in,
    range_columns,
    unitless_columns,
)

YEARS = _("years")


def _ranged(heading: str, unit: Any) -> dict[str, Any]:
    return {heading: unit, **range_columns(f"{heading}_range", unit)}


LIFE = {
    **unitless_columns("vehicle_type", "stale", "summary", "cautions", "reason"),
    **_ranged("best_age", YEARS),
    **_ranged("annual_cost", YEARLY),
    "price_rise": SHARE,
    **unitless_columns("events", "observed_from", "observed_until", "computed_at", "error"),
}
VEHICLES = {
    **unitless_columns("vehicle", "in_service", "past", "surely_past", "due", "own_figures"),
    "age": YEARS,
    **_ranged("best_age", YEARS),
    **columns_in(YEARLY, "next_year_cost", "annual_cost"),
    "price": MONEY,
}
PURCHASES = {
    **unitless_columns("year", "overdue", "vehicles"),
    "cost": MONEY,
    **_ranged("total", ""),
}


def lives_table(results: Iterable[Retirement], stale: set[int]) -> ResultTable:
    rows = [
        {**row, "cautions": " ".join(each["message"] for each in row["cautions"])}
        for row in RetirementSerializer(results, many=True, context=knowing(stale)).data
    ]
    return ResultTable("economic_life", LIFE, rows)


def retirement_tables(result: Retirement, stale: bool, today: date) -> list[ResultTable]:
    common = {"vehicle_type": result.type.name, "stale": stale, "unit": result.type.unit}
    vehicles = vehicle_ages(result, today)
    bought = [vars(each) | {"overdue": not each.year} for each in purchases(vehicles, today)]
    return [
        lives_table([result], {result.pk} if stale else set()),
        ResultTable("vehicles", VEHICLES, vehicles, common),
        ResultTable("purchases", PURCHASES, bought, common),
        curve_table("cost_by_age", result.by_age, common, YEARS),
        curve_table("cost_by_use", result.by_use, common),
    ]


def curve_table(name: str, rows: list[Any], common: Row, unit: Any = USE) -> ResultTable:
    columns = {
        **columns_in(unit, "start", "end"),
        **unitless_columns("vehicles", "known"),
        "observed_cost": MONEY,
        **_ranged("cost", MONEY),
        **_ranged("cumulative_cost", MONEY),
    }
    return ResultTable(name, columns, rows, common)
