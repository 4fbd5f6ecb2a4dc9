"""Charts of how a part fails."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from reliability.numerics.distributions import Distribution, Floats
from reliability.numerics.kaplan_meier import KaplanMeier, kaplan_meier
from reliability.numerics.repairable import History, mean_cumulative
from reliability.numerics.sample import Sample
from resurs import charts, formats
from resurs.charts import Chart

MOST_POINTS = 400
MONTH = 365.25 / 12  # days


def age_title(unit: str) -> str:
    return _("Age of the part (%s)") % unit if unit else _("Age of the part")


def ages_to(last: float) -> Floats:
    return np.linspace(last / 200, last, 200)


def thinned(count: int) -> NDArray[np.intp]:
    """The indices of as many points as a chart can show."""
    return np.unique(np.linspace(0, count - 1, min(count, MOST_POINTS)).round().astype(np.intp))


def level_at_entry(law: Distribution | None, seen: KaplanMeier) -> float:
    """Where no part was watched from new, the lives can only show the fall from the first entry."""
    return float(law.positive().survival(seen.start)) if law else 1.0


def amount(value: float, unit: str, digits: int = 2) -> str:
    return formats.with_unit(formats.number(value, digits), unit)


def survival_chart(
    sample: Sample | None,
    law: Distribution | None,
    reach: float,
    unit: str,
    oldest: float | None = None,
) -> Chart:
    """No age past `oldest`, the greatest that was seen, is quoted."""
    figure = charts.figure(age_title(unit), _("Still working"))
    figure.update_yaxes(tickformat=".0%", hoverformat=".1%", range=[0, 1.03])
    life = law.positive() if law else None
    reading = _("The line falls with each logged failure.")
    if sample and sample.failures:
        seen = kaplan_meier(sample)
        kept, level = thinned(len(seen.ages)), level_at_entry(life, seen)
        ages = [seen.start, *seen.ages[kept], sample.ages.max()]
        lower, upper, steps = (
            level * np.concatenate([[1.0], each[kept], each[-1:]])
            for each in (*seen.band(), seen.survival)
        )
        charts.add_band(figure, ages, lower, upper, _("90% range"), "hv")
        name = _("Lives (Kaplan–Meier)")
        charts.add_line(figure, ages, steps, name, charts.INK, shape="hv", width=1.5)
    if life:
        ages_shown = ages_to(reach)
        charts.add_line(figure, ages_shown, life.survival(ages_shown), _("Model"), charts.BLUE)
        early, half = life.quantile([0.1, 0.5])
        if oldest and half > oldest:
            share = formats.percent(float(life.failure_probability(oldest)))
            reading = _("About %(share)s fail by %(age)s, the oldest age seen.")
            reading %= {"share": share, "age": amount(oldest, unit)}
        else:
            reading = _("One in ten fails by %(early)s, and half by %(half)s.")
            reading %= {"early": amount(early, unit), "half": amount(half, unit)}
        if sample and sample.failures:
            reading += " " + _("A model that fits stays mostly inside the shaded range.")
    return Chart("survival", _("How long it lasts"), reading, figure)


def hazard_chart(
    law: Distribution,
    reach: float,
    unit: str,
    pattern: Mapping[str, Any] | None = None,
    oldest: float | None = None,
) -> Chart:
    """`pattern` is what an averaged model has found, within the ages up to `oldest`."""
    life, ages = law.positive(), ages_to(reach)
    stretch = 10.0 ** np.floor(np.log10(reach) - 1)
    per = formats.with_unit(formats.number(stretch), unit)
    figure = charts.figure(age_title(unit), _("Failures per 100 parts per %s") % per)
    charts.add_line(figure, ages, 100 * stretch * life.hazard(ages), _("Model"), charts.BLUE)
    figure.update_layout(showlegend=False)
    young, old = life.hazard([reach / 4, reach * 3 / 4])
    hazards = life.hazard(ages)
    if oldest and oldest < reach / 1.15:
        charts.shade(figure, oldest, reach, _("Not seen yet"))
    if pattern:
        reading = _draw_pattern(figure, pattern, ages, 100 * stretch * hazards, oldest or reach)
    elif hazards.max() > 1.25 * max(hazards[0], hazards[-1]):
        reading = _("In the model, risk climbs until about %s, and then falls.")
        reading %= amount(float(ages[hazards.argmax()]), unit)
    elif old > 1.25 * young:
        reading = _("In the model, risk climbs with age: a new part is safer than an old one.")
    elif young > 1.25 * old:
        reading = _("In the model, risk falls with age: replacing a working part adds to it.")
    else:
        reading = _("In the model, risk hardly changes with age: a new part is no safer.")
    return Chart("hazard", _("Risk of failure by age"), reading, figure)


def _draw_pattern(
    figure: Any, pattern: Mapping[str, Any], ages: Floats, risks: Floats, oldest: float
) -> str:
    """Colours the stretches of early failure and of wear. Returns the chart's reading."""
    early, wear = pattern["early_age"], pattern["wear_age"]
    for inside, name, colour in (
        (ages <= max(early, ages[1]) if early else None, _("Early failures"), charts.PURPLE),
        ((ages >= wear) & (ages <= oldest) if wear else None, _("Wear"), charts.ORANGE),
    ):
        if inside is not None:
            charts.add_line(figure, ages[inside], risks[inside], name, colour, width=4)
            figure.update_traces(fill="tozeroy", selector=-1).update_layout(showlegend=True)
    if early and wear:
        return _("Risk is high just after fitting, then low, and then climbs with wear.")
    if early:
        return _("Risk is highest just after fitting: replacing a working part adds to it.")
    if wear:
        return _("Risk climbs with age: a new part is safer than an old one.")
    return _("The lives do not yet show that risk changes with age. Any slope here may be chance.")


def rate_chart(bands: Sequence[Sequence[int]]) -> Chart:
    """`bands` each hold a first day's ordinal number, a number of days, and their failures."""
    figure = charts.figure(_("Date"), _("Failures a month"))
    figure.add_bar(
        x=[date.fromordinal(first + days // 2).isoformat() for first, days, _count in bands],
        y=[MONTH * count / days for _first, days, count in bands],
        marker_color=charts.BLUE,
        hovertemplate="%{y:,.3~r}<extra></extra>",
    )
    figure.update_layout(showlegend=False).update_xaxes(hoverformat="%Y-%m", rangemode="normal")
    reading = _("Each bar stands for an equal stretch of the log, with all its logged failures.")
    return Chart("rate", _("How often it fails, across the fleet"), reading, figure)


def cumulative_chart(
    histories: Sequence[History], process: Distribution | None, unit: str
) -> Chart:
    seen = mean_cumulative(histories)
    kept, first = thinned(len(seen.ages)), min(each.entry for each in histories)
    figure = charts.figure(age_title(unit), _("Failures so far, on average"))
    ages = seen.ages[kept]
    charts.add_band(figure, ages, seen.lower[kept], seen.upper[kept], _("90% range"), "hv")
    charts.add_line(figure, ages, seen.mean[kept], _("Logged"), charts.INK, shape="hv", width=1.5)
    if process:
        grid = np.linspace(first, max(each.end for each in histories), 100)
        expected = process.log_survival(first) - process.log_survival(grid)
        charts.add_line(figure, grid, expected, _("Model"), charts.BLUE)
    reading = _("A straight line means a steady failure rate. One that bends upward means ageing.")
    return Chart("cumulative", _("How failures add up"), reading, figure)
