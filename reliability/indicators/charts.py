"""Charts of the failure flow, and Pareto charts."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from django.utils.translation import gettext as _

from fleet.models import Unit
from reliability.indicators.flow import AgeBand, DateBand
from reliability.indicators.pareto import Share
from resurs import charts, formats
from resurs.charts import Chart

MOST_BARS = 12
# A band with far less exposure than the others would pass its noise off as a peak.
THIN = 0.1


def date_flow_chart(bands: Sequence[DateBand]) -> Chart:
    figure = charts.figure(_("Date"), _("Failures per vehicle and year"))
    lengths = [(band.date_to - band.date_from).days + 1 for band in bands]
    figure.add_bar(
        x=[band.date_from.isoformat() for band in bands],
        y=[365 * band.flow for band in bands],
        width=[0.92 * 86_400_000 * days for days in lengths],
        offset=0,
        name=_("Failures"),
        marker_color=charts.BLUE,
    )
    figure.update_xaxes(type="date", hoverformat="%Y-%m-%d", rangemode="normal")
    figure.update_layout(showlegend=False)
    mean = 365 * sum(band.failures for band in bands) / sum(band.vehicle_days for band in bands)
    reading = _("A vehicle failed %s times a year on average. Look for seasons and for a trend.")
    reading %= formats.number(mean, 2)
    return Chart("flow-date", _("Failures over time (failure flow)"), reading, figure)


def age_flow_charts(bands: Sequence[AgeBand]) -> Iterator[Chart]:
    for unit in dict.fromkeys(band.unit for band in bands):
        own, label = [band for band in bands if band.unit == unit], Unit(unit).label
        width, fullest = own[0].age_to - own[0].age_from, max(band.use for band in own)
        stretch = formats.with_unit(formats.number(width), label)
        figure = charts.figure(_("Age of the vehicle (%s)") % label, _("Failures per %s") % stretch)
        figure.add_bar(
            x=[band.age_from for band in own],
            y=[width * band.flow for band in own],
            width=0.94 * width,
            offset=0,
            name=_("Failures"),
            marker={
                "color": [charts.BLUE if e.use > THIN * fullest else charts.BLUE_WASH for e in own],
                "line": {"color": charts.BLUE, "width": 1},
            },
        )
        figure.update_layout(showlegend=False)
        reading = _("Rising bars mean that older vehicles fail more. Pale ones rest on little use.")
        title = _("Failures by vehicle age, in %s") % label
        yield Chart(f"flow-age-{unit}", title, reading, figure)


def pareto_chart(
    name: str, title: str, shares: Sequence[Share], measure: str, axis: str
) -> Chart | None:
    """Draw a Pareto chart of `measure`, a field of `Share`, or give None if the log lacks it."""
    if not any(each.name for each in shares):
        return None
    sizes = [(size, e.name or _("not given")) for e in shares if (size := getattr(e, measure))]
    if not (sizes := [each for each in sizes if each[0] > 0]):  # credits may outweigh a cost
        return None
    sizes.sort(reverse=True)
    total = sum(size for size, _label in sizes)
    running = [so_far / total for so_far in accumulate(size for size, _label in sizes)]
    needed = next(count for count, share in enumerate(running, 1) if share >= 0.8 - 1e-9)
    shown = sizes[:MOST_BARS]
    figure = charts.ranking(axis, [charts.shorten_label(label) for _size, label in shown], 30)
    figure.update_traces(
        x=[size for size, _label in shown],
        text=[formats.percent(size / total) for size, _label in shown],
        textposition="auto",
        textangle=0,
    )
    reading = _("The first %(needed)d of %(all)d make up %(share)s.")
    if len(sizes) == 1:
        reading = _("There is only this one.")
    reading %= {"needed": needed, "all": len(sizes), "share": formats.percent(running[needed - 1])}
    return Chart(name, title, reading, figure)
