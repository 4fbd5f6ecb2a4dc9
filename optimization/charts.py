"""Charts of what policies cost, and of what changing them would save."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from optimization.models import Advice, PastResult
from optimization.numerics.decisions import Decision, L, Overhaul
from reliability.charts.lifetimes import ages_to, amount
from reliability.numerics.age_exploration import is_past
from resurs import charts, formats
from resurs.charts import Chart

MOST_BARS = 10
PAST_SEEN = 1.4


def cost_chart(
    law: L,
    decision: Decision[L],
    best: float | None,
    current: float | None,
    unit: str = "",
    currency: str = "",
    likely: Sequence[float | None] = (),
    seen: float | None = None,
) -> Chart:
    """The cost per unit of use, against the interval. It ends soon after the ages `seen`."""
    reach = max(2.2 * best if best else 2 * decision.typical_life(law), 1.15 * (current or 0))
    reach = min(reach, PAST_SEEN * seen) if seen else reach
    per = 1000 if unit and reach >= 5000 else 1
    stretch = formats.with_unit(formats.number(per), unit) if unit else _("unit of use")
    figure = charts.figure(
        _("Interval (%s)") % unit if unit else _("Interval"),
        _("%(money)s per %(stretch)s") % {"money": currency or _("Cost"), "stretch": stretch},
    )
    intervals = ages_to(reach)
    curve = decision.curve(law, intervals)
    unplanned = per * decision.unplanned(law)
    charts.add_line(figure, intervals, per * curve.total, _("Total"), charts.BLUE, width=3.5)
    for part, name, colour, dash in (
        (per * curve.failure, _("Failures"), charts.ORANGE, "dash"),
        (per * curve.planned, _("Planned work"), charts.GREEN, "dashdot"),
    ):
        charts.add_line(figure, intervals, part, name, colour, dash=dash, width=1.8)
    # Today's repairs alone are no alternative to an overhaul that is already done.
    repaired = isinstance(decision, Overhaul)
    if not (seen or (repaired and best and current)):
        name = _("Repairs now") if repaired else _("Run to failure")
        charts.add_line(figure, intervals[[0, -1]], [unplanned] * 2, name, charts.GREY, dash="dot")

    heights = [0.0 if seen else unplanned, per * float(curve.total.min())]
    if best:
        heights.append(per * decision.rate(law, best))
        name = _("Step") if is_past(seen, best) else _("Best")
        charts.add_point(figure, best, heights[-1], name, charts.BLUE)
    if current:
        heights.append(per * decision.today(law, current))
        charts.add_point(figure, current, heights[-1], _("Now"), charts.INK, "diamond")
    top = 1.5 * max(heights)
    figure.update_yaxes(range=[0, top])
    if decision.limit and decision.limit < reach:
        charts.add_line(figure, [decision.limit] * 2, [0, top], _("Limit"), charts.RED, width=1.5)
    if seen and seen < reach:
        charts.shade(figure, seen, reach, _("Not seen yet"))
    if best and likely and likely[0] and likely[0] < reach:
        ends = [likely[0], min(likely[1] or reach, reach)]
        charts.add_band(figure, ends, [0, 0], [top, top], _("90% range"), "linear")

    if seen and (is_past(seen, best) or best == current):
        reading = _("Past %s the curve is a guess, because parts are renewed before then.")
        reading %= amount(seen, unit, 3)
    elif best and best == decision.limit:
        reading = _("Nothing to the right of the limit is allowed.")
    elif best:
        reading = _("Sooner than %s throws away good life, and later pays for more failures.")
        reading %= amount(best, unit)
    else:
        reading = _("No interval is clearly cheaper than the dotted line, which is no plan at all.")
    if current and not math.isclose(decision.today(law, current), decision.rate(law, current)):
        reading += " " + _("“Now” is the cost of renewing each part alone at today's interval.")
    return Chart("cost", _("What each interval costs"), reading, figure)


def savings_chart(ranked: Sequence[Advice], currency: str) -> Chart:
    shown = ranked[:MOST_BARS]
    parts = [advice.analysis.component for advice in shown]
    savings = [formats.significant(advice.saving_per_year or 0, 2) for advice in shown]
    title = _("Saving per year (%s)") % currency if currency else _("Saving per year")
    labels = [
        f"<b>{charts.shorten_label(part)}</b> <br>{charts.shorten_label(part.type)}"
        for part in parts
    ]
    figure = charts.ranking(title, labels, 42).update_traces(x=savings)
    reading = _("Start with the %(part)s of %(type)s.") % {"part": parts[0], "type": parts[0].type}
    return Chart("savings", _("Where the money is"), reading, figure)


def drift_chart(results: Sequence[PastResult], unit: str) -> Chart:
    """Chart the advised interval over time. `results` each have an interval, oldest first."""
    figure = charts.figure(_("Computed on"), _("Advised interval (%s)") % unit)
    intervals = [each.interval or 0.0 for each in results]
    above, below = [], []
    for result, interval in zip(results, intervals, strict=True):
        low, high = (result.certainty or {}).get("interval", (None, None))
        above.append((high or interval) - interval)
        below.append(interval - (low or interval))
    figure.add_scatter(
        x=[each.computed_at.isoformat() for each in results],
        y=intervals,
        name=_("Advised"),
        mode="lines+markers",
        line={"color": charts.BLUE, "shape": "hv"},
        error_y={"array": above, "arrayminus": below, "thickness": 1},
    )
    figure.update_xaxes(hoverformat="%Y-%m-%d %H:%M", rangemode="normal")
    figure.update_layout(showlegend=False)
    reading = _(
        "From %(first)s to %(last)s. The bars are 90%% ranges, which narrow as the log grows."
    )
    reading %= {"first": amount(intervals[0], unit), "last": amount(intervals[-1], unit)}
    return Chart("drift", _("How the advice has moved"), reading, figure)
