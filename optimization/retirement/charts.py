"""Charts of running costs, and of what a vehicle costs a year by how long it is kept."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from optimization.numerics.retirement import EconomicLife
from optimization.retirement.text import years
from resurs import charts, formats
from resurs.charts import Chart

Rows = Sequence[dict[str, Any]]  # of `RunningCosts`


def annual_cost_chart(life: EconomicLife, currency: str) -> Chart:
    ages = range(1, len(life.annual_costs) + 1)
    figure = charts.figure(_("Years kept"), _("%s a year") % (currency or _("Cost")))
    charts.add_line(figure, ages, life.annual_costs, _("Over its life"), charts.BLUE, width=3.5)
    charts.add_line(
        figure, ages, life.marginal_costs, _("That year alone"), charts.ORANGE, dash="dash"
    )
    reading = _("The cost is still falling at the last known year.")
    if life.reached:
        charts.add_point(figure, life.best_age, life.annual_cost, _("Least"), charts.INK)
        reading = _("By these costs, a vehicle is cheapest for each year if it is kept for %s.")
        reading %= years(life.best_age)
    if life.annual_cost > 0:  # the first years are so dear that they would flatten the rest
        figure.update_yaxes(range=[0, 2 * life.annual_cost])
    return Chart("annual", _("What it costs to own and run"), reading, figure)


def age_chart(rows: Rows, currency: str) -> Chart:
    figure = _curve(rows, _("Year of life"), _("%s a year") % (currency or _("Cost")))
    return Chart("by-age", _("Running cost by age"), _reading(rows), figure)


def use_chart(rows: Rows, currency: str, unit: str) -> Chart:
    step = formats.with_unit(formats.number(rows[0]["end"] - rows[0]["start"], 3), unit)
    title = _("%(money)s per %(stretch)s") % {"money": currency or _("Cost"), "stretch": step}
    figure = _curve(rows, _use_title(unit), title)
    return Chart("by-use", _("Running cost by use"), _reading(rows), figure)


def cumulative_chart(rows: Rows, currency: str, unit: str) -> Chart:
    """Some of the rows must have a cost."""
    rows = [row for row in rows if row["cost"] is not None]
    ends, totals = ([0, *(row[name] for row in rows)] for name in ("end", "cumulative_cost"))
    lower, upper = zip((0, 0), *(row["cumulative_cost_range"] for row in rows), strict=True)
    figure = charts.figure(_use_title(unit), currency or _("Cost"))
    charts.add_band(figure, ends, lower, upper, _("90% range"), "linear")
    charts.add_line(figure, ends, totals, _("One vehicle"), charts.BLUE)
    reading = _("A line that bends upwards means that vehicles grow dearer with use.")
    return Chart("cumulative", _("Total cost since new"), reading, figure)


def _use_title(unit: str) -> str:
    return _("Use since new (%s)") % unit if unit else _("Use since new")


def _curve(rows: Rows, x_title: str, y_title: str) -> Any:
    figure = charts.figure(x_title, y_title)
    if drawn := [row for row in rows if row["cost"] is not None]:
        ends = [row["end"] for row in drawn]
        lower, upper = zip(*(row["cost_range"] for row in drawn), strict=True)
        charts.add_band(figure, ends, lower, upper, _("90% range"), "linear")
        costs = [row["cost"] for row in drawn]
        charts.add_line(figure, ends, costs, _("One vehicle"), charts.BLUE, dash="dot", width=1.5)
        known = [row["cost"] if row["known"] else float("nan") for row in drawn]
        charts.add_line(figure, ends, known, _("One vehicle"), charts.BLUE)
        figure.data[-2].update(showlegend=False, hoverinfo="skip")
        figure.data[-1].update(mode="lines+markers")
        # A few days of one vehicle may give any figure, and would flatten the rest.
        figure.update_yaxes(range=[0, 1.25 * max(upper) or 1])
        figure.update_xaxes(range=[0, 1.04 * min(rows[-1]["end"], 1.5 * ends[-1])])
    if few := [row for row in rows if row["vehicles"] and not row["known"]]:
        x, y = ([row[name] for row in few] for name in ("end", "observed_cost"))
        charts.add_dots(figure, x, y, _("Too few to count"), charts.GREY, "circle-open")
    return figure


def _reading(rows: Rows) -> str:
    if len(known := [row["cost"] for row in rows if row["known"]]) < 2:
        return _("Too few vehicles have been watched for long enough to show a trend.")
    text = _("It goes from about %(first)s to %(last)s, as far as three vehicles were watched.")
    return text % {"first": formats.number(known[0], 2), "last": formats.number(known[-1], 2)}
