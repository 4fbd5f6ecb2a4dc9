"""Export every table of indicators, for the chosen period and the one before it."""

from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

from django.utils.translation import gettext_lazy as _

from reliability.indicators.flow import AgeBand, DateBand
from reliability.indicators.measures import Indicators, Rates
from reliability.indicators.pareto import Outlier, Share
from reliability.indicators.report import NAMES, Question, Report
from reliability.indicators.tables import cautions
from resurs.exports.results import (
    HOURS,
    MONEY,
    PER_USE,
    SHARE,
    USE,
    ResultTable,
    Row,
    columns_in,
    unitless_columns,
)

UNITS = {
    **columns_in(HOURS, "fleet_hours", "mttr_hours", "downtime_hours"),
    **columns_in(SHARE, "availability", "failure_availability", "relative_failures"),
    **columns_in(SHARE, "operational_reliability", "operational_availability"),
    **columns_in(USE, "use", "use_estimated", "duty", "use_between_failures"),
    **columns_in(USE, "age_from", "age_to"),
    **columns_in(PER_USE, "failure_frequency", "safety_unreliability"),
    "relative_safety_unreliability": SHARE,
    "cost": MONEY,
    "cost_per_use": "{currency}/{unit}",
    "vehicle_days": _("days"),
}
PERIOD = unitless_columns("period", "date_from", "date_to")
GROUP = unitless_columns("by", "name")


def indicator_tables(report: Report, question: Question) -> list[ResultTable]:
    """Each row names the filters, so that a depot's figures are not taken for the fleet's."""
    chosen = {f"filter_{name}": str(its) for name in NAMES if (its := question.cleaned_data[name])}
    whole = list(_periods(report))
    groups = [
        {**row, "by": report.by, "name": group.name}
        for group in sorted(report.groups, key=lambda each: -each.current.failures)
        for row in _periods(group)
    ]
    totals, rates = PERIOD | _columns(Indicators), PERIOD | _columns(Rates)
    gaps = [{"message": each} for each in cautions(report)]
    tables: list[tuple[str, Row, Any]] = [
        ("indicators", totals, whole),
        ("by_unit", rates, _by_unit(whole)),
        ("cautions", unitless_columns("message"), gaps),
        ("groups", GROUP | totals, groups),
        ("groups_by_unit", GROUP | rates, _by_unit(groups)),
        ("components", _columns(Share), report.components),
        ("causes", _columns(Share), report.causes),
        ("outliers", _columns(Outlier), report.outliers),
        ("flow_by_date", _columns(DateBand) | {"flow": _("1/day")}, report.flow_by_date),
        ("flow_by_age", _columns(AgeBand) | {"flow": PER_USE}, report.flow_by_age),
    ]
    return [ResultTable(*each, chosen) for each in tables]


def _columns(kind: Any) -> dict[str, Any]:
    return {each.name: UNITS.get(each.name, "") for each in fields(kind) if each.name != "by_unit"}


def _periods(both: Any) -> Iterator[Row]:
    for period in ("current", "previous"):
        row = asdict(getattr(both, period)) | {"period": period}
        if not row["vehicles"]:  # nothing was watched, which is not the same as no failures
            row |= dict.fromkeys(set(row) - {*PERIOD, "vehicles", "by_unit"})
        yield row


def _by_unit(rows: list[Any]) -> list[Row]:
    """With no odometer in the period, its use is unknown, and no failure is counted against it."""
    return [
        row | rates | ({} if rates["use"] else {"use": None, "failures": None})
        for row in rows
        for rates in row["by_unit"]
    ]
