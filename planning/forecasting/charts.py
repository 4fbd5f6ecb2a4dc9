"""Charts of a forecast by month and as a running total, and of a backtest."""

from collections.abc import Sequence
from datetime import date

import plotly.graph_objects as go
from django.utils.translation import gettext as _

from planning.forecasting import text
from planning.forecasting.backtest_report import BacktestReport
from planning.forecasting.outlook import Outlook, Range
from planning.forecasting.periods import DAY
from resurs import charts
from resurs.charts import Chart

NOTHING_YET = Range(0, 0, 0)
STEADY = 1.15  # a month stands out only if it is this many times the usual one


def forecast_charts(outlook: Outlook, measure: str, label: str) -> list[Chart]:
    if outlook.total[measure] is None:
        return []
    periods, monthly = outlook.periods, outlook.series("monthly", measure)
    starts = [first for first, _last in periods.months]
    busiest = max(range(len(monthly)), key=lambda at: monthly[at].mean)
    usual = sorted(monthly)[len(monthly) // 2]
    reading = _("The highest is %(month)s, with about %(amount)s.") % {
        "month": f"{starts[busiest]:%Y-%m}",
        "amount": text.about(monthly[busiest]),
    }
    if not monthly[busiest].mean:
        reading = _("None is expected in any month.")
    elif monthly[busiest].mean < STEADY * usual.mean:
        reading = _("It is steady, at about %s a month.") % text.about(usual)
    if periods.first.day > 1:
        reading += " " + _("The first month counts from %s.") % periods.first
    steps = _band([*starts, periods.last], [*monthly, monthly[-1]], label, "hv")
    days = [periods.first, *(last for _first, last in periods.months)]
    rising = _band(days, [NOTHING_YET, *outlook.series("running", measure)], label, "linear")
    evening = _("Good and bad months even out, so this range is narrower than theirs added up.")
    return [
        Chart("monthly", _("%s, by month") % label, reading, steps),
        Chart("running", _("%s, running total") % label, evening, rising),
    ]


def backtest_chart(trial: BacktestReport) -> Chart:
    rows = trial.running
    days = [trial.periods.first - DAY, *(row["date_to"] for row in rows)]
    figure = _band(days, [NOTHING_YET, *(row["failures"] for row in rows)], _("Failures"), "linear")
    plain = [0, *(row["constant_rate"].mean for row in rows)]
    charts.add_line(figure, [], plain, _("Constant rate"), charts.GREY, dash="dot")
    actual = [0, *(row["actual_failures"] for row in rows)]
    charts.add_line(figure, [], actual, _("What happened"), charts.ORANGE)
    figure.update_traces(x=days)
    reading = _("Where the orange line stays in the band, the forecast held.")
    return Chart("backtest", _("Failures, running total"), reading, figure)


def _band(days: Sequence[date], figures: Sequence[Range], label: str, shape: str) -> go.Figure:
    figure, (mean, lower, upper) = charts.figure("", label), zip(*figures, strict=True)
    charts.add_band(figure, [], lower, upper, _("90% range"), shape)
    charts.add_line(figure, [], mean, _("Forecast"), charts.BLUE, shape=shape)
    figure.update_traces(x=list(days))
    figure.update_xaxes(type="date", rangemode="normal", hoverformat="%Y-%m", tickformat="%Y-%m")
    figure.update_yaxes(hoverformat=",.3~r")
    return figure
