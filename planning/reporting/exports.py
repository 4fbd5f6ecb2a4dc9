"""The monthly report as plain data, which REST gives as it stands and a workbook as tables."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from fleet.models import Unit
from optimization.text.advice import brief
from optimization.views.overview import totals
from planning.reporting import text
from planning.reporting.figures import FAILURES, Figure, Name, Omission
from planning.reporting.report import MonthlyReport
from reliability.indicators.ranking import Standing
from resurs.exports.results import MONEY, SHARE, YEARLY, ResultTable, unitless_columns


@dataclass(frozen=True)
class ReportFigure(Figure):
    label: str
    notes: list[str]


@dataclass(frozen=True)
class ReportOmission(Omission):
    text: str


@dataclass(frozen=True)
class Saving:
    vehicle_type: str
    component: str
    advice: str
    grade: str
    saving_per_year: float | None


@dataclass(frozen=True)
class ReportData:
    month: str
    date_from: date
    date_to: date
    vehicle_type: str | None
    depot: str | None
    currency: str
    part_month: bool
    stale: bool  # the savings and the work on time wait for an analysis
    summary: list[str]
    cautions: list[str]  # what the log's health leaves out of the thirteen months
    vehicles: int
    figures: list[ReportFigure]
    left_out: list[ReportOmission]
    overdue_jobs: int | None
    ranked_from: date
    worst_vehicles: list[Standing]
    saving_per_year: float | None
    savings: list[Saving]


def report_data(report: MonthlyReport, currency: str) -> ReportData:
    month, names = report.month, report.scope.query
    has_jobs = any(each.name == Name.ON_TIME for each in report.figures)
    return ReportData(
        month=month.name,
        date_from=month.period.first,
        date_to=month.period.last,
        vehicle_type=names.get("vehicle_type"),
        depot=names.get("depot"),
        currency=currency,
        part_month=month.is_part,
        stale=report.freshness.stale,
        summary=text.summary(report, currency),
        cautions=list(report.measured.not_counted.sentences()),
        vehicles=month.indicators.vehicles,
        figures=[
            ReportFigure(**vars(e), label=text.label(e.name, e.unit), notes=text.notes(e, report))
            for e in report.figures
        ],
        left_out=[ReportOmission(**vars(e), text=text.omission(e)) for e in report.omissions],
        overdue_jobs=report.overdue_jobs if has_jobs else None,
        ranked_from=report.measured.ranked_over.first,
        worst_vehicles=report.measured.worst,
        saving_per_year=totals(report.savings)["saving"] or None,
        savings=[
            Saving(part.type.name, part.name, brief(each), each.grade, each.saving_per_year)
            for each in report.savings
            for part in [each.analysis.component]
        ],
    )


def report_tables(data: ReportData) -> list[ResultTable]:
    about = {name: getattr(data, name) for name in ("month", "vehicle_type", "depot", "stale")}
    sentences = [*data.summary, *(each.text for each in data.left_out), *data.cautions]
    figures = [
        vars(each)
        | {
            "measured_in": _measure(each, data),
            "notes": " ".join(each.notes),
            "doubts": ", ".join(each.doubts),
        }
        for each in data.figures
    ]
    shown = (
        "label",
        "value",
        "measured_in",
        "target",
        "verdict",
        "verdict_by_chance",
        "usual",
        "change",
        "doubts",
        "notes",
    )
    trends = {"_".join(filter(None, [each.name, each.unit])): each for each in data.figures}
    months = [
        {
            "month": points[0].month,
            "doubts": ", ".join(sorted({d for e in points for d in e.doubts})),
        }
        | {name: point.value for name, point in zip(trends, points, strict=True)}
        for points in zip(*(each.trend for each in data.figures), strict=True)
    ]
    by_month = {
        name: _measure(each, data).replace("{", "{{").replace("}", "}}")
        for name, each in trends.items()
    }
    vehicles = unitless_columns(
        "vehicle", "vehicle_type", "failures", "expected", "fails_more", "repeats"
    )
    savings = unitless_columns(*(each.name for each in fields(Saving)))
    return [
        ResultTable("summary", unitless_columns("text"), [{"text": e} for e in sentences], about),
        ResultTable("figures", unitless_columns(*shown), figures),
        ResultTable("trend", {"month": "", **by_month, "doubts": ""}, months),
        ResultTable(
            "worst_vehicles",
            vehicles | {"cost": MONEY},
            data.worst_vehicles,
            {"date_from": data.ranked_from, "date_to": data.date_to},
        ),
        ResultTable("savings", savings | {"saving_per_year": YEARLY}, data.savings),
    ]


def _measure(figure: Figure, data: ReportData) -> Any:
    if not figure.unit:
        return "" if figure.name == FAILURES else str(SHARE)
    unit = str(Unit(figure.unit).label)
    return f"{data.currency or _('(money)')}/{unit}" if figure.name == Name.COST_PER_USE else unit
