"""Charts of how a part fails."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from reliability.numerics.distributions import Distribution, Floats
from reliability.numerics.kaplan_meier import kaplan_meier
from reliability.numerics.repairable import History, mean_cumulative
from reliability.numerics.sample import Sample
from resurs import charts, formats
from resurs.charts import Chart


def age_title(unit: str) -> str:
    return _("Age of the part (%s)") % unit if unit else _("Age of the part")


def ages_to(last: float) -> Floats:
    return np.linspace(last / 200, last, 200)


def amount(value: float, unit: str) -> str:
    return formats.with_unit(formats.number(value, 2), unit)


def survival_chart(
    sample: Sample | None, law: Distribution | None, reach: float, unit: str
) -> Chart:
    figure = charts.figure(age_title(unit), _("Still working"))
    figure.update_yaxes(tickformat=".0%", hoverformat=".1%", range=[0, 1.03])
    life = law.positive() if law else None
    reading = _("The line falls with each logged failure.")
    if sample and sample.size:
        seen = kaplan_meier(sample)
        # Where no part was watched from new, the log can only show the fall from its first entry.
        level = float(life.survival(seen.start)) if life else 1.0
        steps = level * np.concatenate([[1.0], seen.survival])
        ages = [seen.start, *seen.ages, sample.ages.max()]
        name = _("Logged (Kaplan–Meier)")
        charts.add_line(figure, ages, [*steps, steps[-1]], name, charts.INK, shape="hv", width=1.5)
    if life:
        ages_shown = ages_to(reach)
        charts.add_line(figure, ages_shown, life.survival(ages_shown), _("Model"), charts.BLUE)
        early, half = (amount(age, unit) for age in life.quantile([0.1, 0.5]))
        reading = _("One in ten fails by %(early)s, and half by %(half)s.")
        reading %= {"early": early, "half": half}
        if sample and sample.failures:
            reading += " " + _("The closer the two lines, the better the model fits.")
    return Chart("survival", _("How long it lasts"), reading, figure)


def hazard_chart(law: Distribution, reach: float, unit: str) -> Chart:
    life, ages = law.positive(), ages_to(reach)
    stretch = 10.0 ** np.floor(np.log10(reach) - 1)
    per = formats.with_unit(formats.number(stretch), unit)
    figure = charts.figure(age_title(unit), _("Failures per 100 parts per %s") % per)
    charts.add_line(figure, ages, 100 * stretch * life.hazard(ages), _("Model"), charts.BLUE)
    figure.update_layout(showlegend=False)
    young, old = life.hazard([reach / 4, reach * 3 / 4])
    if old > 1.25 * young:
        reading = _("In the model, risk climbs with age: a new part is safer than an old one.")
    elif young > 1.25 * old:
        reading = _("In the model, risk falls with age: replacing a working part adds to it.")
    else:
        reading = _("In the model, risk hardly changes with age: a new part is no safer.")
    return Chart("hazard", _("Risk of failure by age"), reading, figure)


def cumulative_chart(histories: Sequence[History], unit: str) -> Chart:
    seen = mean_cumulative(histories)
    figure = charts.figure(_("Age (%s)") % unit, _("Failures so far, on average"))
    charts.add_band(figure, seen.ages, seen.lower, seen.upper, _("90% range"), "hv")
    charts.add_line(figure, seen.ages, seen.mean, _("Logged"), charts.INK, shape="hv", width=1.5)
    reading = _("A straight line means a steady failure rate. One that bends upward means ageing.")
    return Chart("cumulative", _("How failures add up"), reading, figure)
