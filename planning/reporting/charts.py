"""The chart of one figure over thirteen months."""

from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from planning.reporting import text
from planning.reporting.figures import FAILURES, LOWER_IS_BETTER, Figure, Name
from resurs import charts
from resurs.charts import Chart


def trend_chart(figure: Figure, currency: str) -> Chart:
    plot, trend = charts.figure("", ""), figure.trend
    months = [date_format(date.fromisoformat(f"{each.month}-01"), "M Y") for each in trend]
    hollow = [each.value is not None and bool(each.doubts) for each in trend]
    plot.add_scatter(
        x=months,
        y=[each.value for each in trend],
        name=charts.escape_text(text.label(figure.name, figure.unit)),
        mode="lines+markers",
        cliponaxis=False,
        line={"color": charts.BLUE, "width": 2},
        marker={
            "size": 7,
            "color": ["white" if each else charts.BLUE for each in hollow],
            "line": {"color": charts.BLUE, "width": 1.5},
        },
    )
    reading = [_("Lower is better.") if figure.name in LOWER_IS_BETTER else _("Higher is better.")]
    if figure.target is not None:
        charts.add_line(
            plot, [], [figure.target] * 13, _("Target"), charts.ORANGE, dash="dash", width=1.5
        )
        reading.append(_("Target (dashed): %s.") % text.amount(figure, figure.target, currency))
    plot.update_traces(x=months)
    plot.update_layout(showlegend=False, font_size=10, margin_t=8, margin_b=0)
    plot.update_xaxes(type="category", range=[-0.5, len(trend) - 0.5], dtick=3, showgrid=False)
    if not figure.unit and figure.name != FAILURES:
        plot.update_yaxes(tickformat=".2~%", hoverformat=".2~%")
    if figure.name == Name.AVAILABILITY:  # from zero, its line would be flat
        plot.update_yaxes(rangemode="normal")
    title = text.label(figure.name, figure.unit)
    if figure.name == Name.COST_PER_USE and currency:
        title = f"{title} ({currency})"
    return Chart(f"{figure.name}-{figure.unit or 'all'}", title, " ".join(reading), plot)
