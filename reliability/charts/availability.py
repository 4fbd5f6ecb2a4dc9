"""Charts of availability."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from reliability.models import Availability
from resurs import charts, formats
from resurs.charts import Chart


def spares_chart(
    availability: Callable[[int, str], float], vehicles: int, required: int, reserve: str
) -> Chart:
    """`availability` takes a fleet's size and its kind of reserve."""
    present = vehicles - required
    most = max(present, 0) + 4
    spares = sorted({*range(0, most, max(1, most // 30)), most})
    figure = charts.figure(_("Spare vehicles"), _("Time with enough vehicles"))
    figure.update_xaxes(dtick=max(1, most // 8))
    figure.update_yaxes(tickformat=".1~%", hoverformat=".2%", rangemode="normal")
    for kind, name, colour, dash in (
        ("hot", _("Spares in service (hot)"), charts.BLUE, "solid"),
        ("cold", _("Spares parked (cold)"), charts.ORANGE, "dash"),
    ):
        shares = [availability(required + each, kind) for each in spares]
        charts.add_line(figure, spares, shares, name, colour, dash=dash)
    if present >= 0:
        charts.add_point(figure, present, availability(vehicles, reserve), _("Now"), charts.INK)
    more = max(vehicles + 1, required)
    reading = _("With %(count)d vehicles there would be enough %(share)s of the time.") % {
        "count": more,
        "share": formats.percent(availability(more, "hot" if reserve == "none" else reserve), 1),
    }
    return Chart("spares", _("What spare vehicles buy"), reading, figure)


def yearly_chart(result: Availability) -> Chart:
    years = sorted(result.by_year)
    figure = charts.figure(_("Year"), _("Time fit for service"))
    charts.add_line(figure, years, map(result.by_year.get, years), _("Availability"), charts.BLUE)
    figure.update_traces(mode="lines+markers")
    figure.update_xaxes(
        rangemode="normal", tickformat="d", hoverformat="d", dtick=max(1, len(years) // 4)
    )
    figure.update_yaxes(tickformat=".2~%", hoverformat=".2%", rangemode="normal")
    figure.update_layout(showlegend=False)
    worst = min(years, key=result.by_year.__getitem__)
    reading = _("The lowest year was %(year)s, at %(share)s. The scale does not start at zero.") % {
        "year": worst,
        "share": formats.percent(result.by_year[worst], 2),
    }
    return Chart("yearly", _("Vehicle availability by year"), reading, figure)
