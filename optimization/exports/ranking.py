"""Export the strategies and the nested cycle of a vehicle type or of a what-if study."""

from typing import Any

from django.utils.translation import gettext as _

from optimization.api.vehicle import ComparisonSerializer, CycleSerializer
from optimization.exports.advice import ADVICE, advice_row
from optimization.models import Advice, StrategyRanking
from optimization.tables import Setting
from optimization.text.strategies import words_for
from resurs.exports.results import (
    SHARE,
    USE,
    VEHICLE_RATE,
    YEARLY,
    ResultTable,
    Row,
    columns_in,
    unitless_columns,
)

PRICE = {
    **columns_in(VEHICLE_RATE, "cost_rate", "cost_rate_without_limits"),
    "saving_share": SHARE,
    "saving_per_year": YEARLY,
    **unitless_columns("step"),
}


def ranking_tables(
    ranking: StrategyRanking, setting: Setting | None, advice: list[Advice], stale: bool
) -> list[ResultTable]:
    """The advice comes first, since its grades and cautions bear on all that follows."""
    reasons, behind = dict(ranking.excluded), {ranking.pk} if stale else set()
    rows = [advice_row(each, behind) | {"excluded": reasons.get(each.pk)} for each in advice]
    tables = [ResultTable("advice", ADVICE | unitless_columns("excluded"), rows)]
    if setting:
        common = {"vehicle_type": ranking.type.name, "stale": stale, "unit": ranking.type.unit}
        tables += strategy_tables(ranking.comparison, setting, common)
        tables += cycle_tables(ranking.cycle, setting, common)
    return tables


def strategy_tables(comparison: Row, setting: Setting, common: Row) -> list[ResultTable]:
    found, rows, intervals = ComparisonSerializer(comparison).data, [], []
    for each in found["strategies"]:
        which = {"id": each["id"], "best": each["id"] == found["best"]}
        rows.append(which | {"name": words_for(each["id"])[0]} | _priced(each, setting))
        own = each["intervals"]
        own = own if len(own) == len(setting.names) else own * len(setting.names)
        intervals += [
            which | {"component": name, "interval": interval}
            for name, interval in zip(setting.names, own, strict=True)
        ]
    for key, name in (("current", _("Today's intervals")), ("run_to_failure", _("Run to failure"))):
        price = setting.unplanned(found[f"{key}_cost_rate"]) | {"cost_rate_without_limits": None}
        rows.append({"id": key, "best": False, "name": name} | price)
    rows.sort(key=lambda row: (not row["best"], row["cost_rate"]))
    columns = unitless_columns("id", "best", "component") | {"interval": USE}
    return [
        ResultTable("strategies", unitless_columns("id", "best", "name") | PRICE, rows, common),
        ResultTable("intervals", columns, intervals, common),
    ]


def cycle_tables(cycle: Row, setting: Setting, common: Row) -> list[ResultTable]:
    exact, rows, levels = CycleSerializer(cycle).data, [], []
    for rounded, each in ((True, exact["rounded"]), (False, exact)):
        base = each["base_interval"]
        rows.append({"rounded": rounded, "base_interval": base} | _priced(each, setting))
        levels += [
            {"rounded": rounded, "component": name, "multiplier": times}
            | {"interval": times * base if times and base else None}
            for name, times in zip(setting.names, each["multipliers"], strict=True)
        ]
    columns = unitless_columns("rounded", "component", "multiplier") | {"interval": USE}
    return [
        ResultTable("cycle", {"rounded": "", "base_interval": USE} | PRICE, rows, common),
        ResultTable("multipliers", columns, levels, common),
    ]


def _priced(option: Row, setting: Setting) -> dict[str, Any]:
    unlimited = option.get("cost_rate_without_limits")
    return setting.option(option) | {"cost_rate_without_limits": unlimited}
