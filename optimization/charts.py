"""Charts of what policies cost, and of what changing them would save."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from optimization.models import Advice
from optimization.numerics.replacement import age_cost, cost_rate_at
from reliability.charts import ages_to, amount
from reliability.numerics.distributions import Distribution
from resurs import charts, formats
from resurs.charts import Chart

MOST_BARS = 10


def cost_chart(
    law: Distribution,
    costs: tuple[float, float],
    best: float | None,
    current: float | None,
    unit: str = "",
    currency: str = "",
) -> Chart:
    """The cost of replacing by age, against the interval."""
    reach = max(2.2 * best if best else 2 * law.positive().mean_life, 1.15 * (current or 0))
    per = 1000 if unit and reach >= 5000 else 1
    stretch = formats.with_unit(formats.number(per), unit) if unit else _("unit of use")
    figure = charts.figure(
        _("Replacement interval (%s)") % unit if unit else _("Replacement interval"),
        _("%(money)s per %(stretch)s") % {"money": currency or _("Cost"), "stretch": stretch},
    )
    intervals = ages_to(reach)
    curve = age_cost(law, *costs, intervals)
    unplanned = per * cost_rate_at(law, *costs, None)
    charts.add_line(figure, intervals, per * curve.total, _("Total"), charts.BLUE, width=3.5)
    for part, name, colour, dash in (
        (per * curve.failure, _("Failures"), charts.ORANGE, "dash"),
        (per * curve.planned, _("Planned work"), charts.GREEN, "dashdot"),
        (np.full(len(intervals), unplanned), _("Run to failure"), charts.GREY, "dot"),
    ):
        charts.add_line(figure, intervals, part, name, colour, dash=dash, width=1.8)

    heights = [unplanned, per * float(curve.total.min())]
    for interval, name, colour, symbol in (
        (best, _("Best"), charts.BLUE, "circle"),
        (current, _("Now"), charts.INK, "diamond"),
    ):
        if interval:
            heights.append(per * cost_rate_at(law, *costs, interval))
            charts.add_point(figure, interval, heights[-1], name, colour, symbol)
    figure.update_yaxes(range=[0, 1.5 * max(heights)])

    if best:
        reading = _("Sooner than %s throws away good life, and later pays for more failures.")
        reading %= amount(best, unit)
    else:
        reading = _("No interval is clearly cheaper than the dotted line of running to failure.")
    return Chart("cost", _("What each interval costs"), reading, figure)


def savings_chart(ranked: Sequence[Advice], currency: str) -> Chart:
    shown = ranked[:MOST_BARS]
    parts = [advice.analysis.component for advice in shown]
    savings = [formats.significant(advice.saving_per_year or 0, 2) for advice in shown]
    title = _("Saving per year (%s)") % currency if currency else _("Saving per year")
    figure = charts.figure(title, "")
    rows = list(range(len(shown)))
    figure.add_bar(
        x=savings,
        y=rows,
        orientation="h",
        marker_color=charts.BLUE,
        hovertemplate="%{x:,.0f}<extra></extra>",
    )
    figure.update_yaxes(
        tickvals=rows,
        ticktext=[f"<b>{_label(part)}</b> <br>{_label(part.type)} " for part in parts],
        range=[len(shown) - 0.5, -0.5],
        showgrid=False,
    )
    figure.update_layout(showlegend=False, hovermode="closest", height=110 + 42 * len(shown))
    reading = _("Start with the %(part)s of %(type)s.") % {"part": parts[0], "type": parts[0].type}
    return Chart("savings", _("Where the money is"), reading, figure)


def _label(name: object) -> str:
    text = str(name)
    return charts.plain(text if len(text) <= 22 else f"{text[:21]}…")
