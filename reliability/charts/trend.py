"""The chart of the fleet's failures in each month."""

from django.utils.translation import gettext as _

from reliability.indicators.trend import Trend
from resurs import charts
from resurs.charts import Chart


def trend_chart(trend: Trend) -> Chart | None:
    if len(trend.bars) < 2:
        return None
    figure = charts.figure("", _("Failures"))
    starts = [bar.period.first.isoformat() for bar in trend.bars]
    figure.add_bar(
        x=starts,
        y=[bar.failures for bar in trend.bars],
        name=_("Logged"),
        marker_color=charts.BLUE,
    )
    figure.add_scatter(
        x=starts,
        y=[round(bar.usual, 1) for bar in trend.bars],
        name=_("At the average rate"),
        mode="lines",
        line={"color": charts.ORANGE, "width": 2, "dash": "dot"},
    )
    figure.update_xaxes(type="date", hoverformat="%Y-%m-%d" if trend.by_week else "%Y-%m")
    if trend.by_week:
        title, reading = _("Failures in each week"), _("Only whole weeks of the log are shown.")
    else:
        title, reading = _("Failures in each month"), _("Only whole months of the log are shown.")
    line = _("The dotted line follows the number of vehicles in service.")
    return Chart("trend", title, f"{reading} {line}", figure)
