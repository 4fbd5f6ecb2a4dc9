"""The charts and tables that show the evidence behind an analysis."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from reliability.charts.fits import FitCharts
from reliability.charts.lifetimes import cumulative_chart, hazard_chart, survival_chart
from reliability.models import Analysis
from reliability.numerics.distributions import from_dict
from reliability.selectors.lives import histories_of
from reliability.text.distributions import PARAMETER_LABELS, distribution_row, fit_rows
from resurs.charts import Chart

CURVE_STEP = 5  # a table shows every fifth of the stored ages


def main_charts(analysis: Analysis, unit: str, reach: float = 0.0) -> list[Chart]:
    if analysis.may_be_repairs:
        return []
    # A curve through two or three failures would look far surer than it is.
    law = analysis.law if analysis.is_telling else None
    reach = 1.1 * max(analysis.oldest, reach)
    if law and (analysis.supplied or analysis.borrowed_from):
        reach = max(reach, float(law.positive().quantile(0.95)))
    charts, seen = [], None if analysis.supplied else analysis.oldest_known
    # Where failures are repaired, the survival to the first says nothing of how long a part lasts.
    has_repairs = analysis.as_system or analysis.is_mixed
    if has_repairs and analysis.failures:
        process = None if analysis.whole_set and analysis.supplied else law
        charts.append(cumulative_chart(histories_of(analysis.lives), process, unit))
    sample = analysis.sample if analysis.failures and not has_repairs else None
    is_life = (analysis.distribution or analysis.is_averaged) and not analysis.repaired
    if sample or (law and is_life and not analysis.is_mixed):
        chart = survival_chart(sample, law, reach, unit, seen)
        if analysis.details.get("assumes_renewal"):
            condition = _("This holds only if each failure brought a new part.")
            chart = replace(chart, reading=f"{chart.reading} {condition}")
        charts.append(chart)
    if law:
        charts.append(hazard_chart(law, reach, unit, analysis.details.get("pattern"), seen))
    return charts


def checks(analysis: Analysis, unit: str) -> dict[str, Any]:
    """Build the context of the template reliability/checks.html."""
    details, chosen = analysis.details, analysis.distribution
    laws = [each["distribution"] for each in analysis.fits]
    laws.sort(key=lambda each: each != chosen)
    charts = FitCharts(analysis.sample, [from_dict(each) for each in laws], unit).all()
    values = (chosen or {}) | details
    labels = PARAMETER_LABELS | {"mean_life": _("mean life"), "b10": _("one in ten fails by (B10)")}
    return fit_rows(analysis.fits, analysis.not_fitted) | {
        "details": details,
        "law": chosen and distribution_row(chosen),
        "estimates": [
            (labels[name], values[name], *details["bounds"][name])
            for name in labels
            if name in details.get("bounds", ())
        ],
        "curve": details.get("curve", [])[CURVE_STEP - 1 :: CURVE_STEP],
        "fit_charts": list(charts) if laws else [],
    }
