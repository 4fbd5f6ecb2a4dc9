"""Export the fitted models, their confidence ranges and the tests of their fit."""

from collections.abc import Iterator
from dataclasses import fields

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from reliability.api.calculator import FitSerializer
from reliability.exports.shared import DISTRIBUTION, PARAMETER_UNITS, POWER_LAW
from reliability.models import FEWEST_FAILURES, Analysis
from reliability.numerics.goodness_of_fit import Kolmogorov
from reliability.numerics.repairable import mean_cumulative
from reliability.selectors.lives import histories_of
from reliability.text.cautions import wording
from reliability.text.distributions import distribution_row
from resurs.exports.results import (
    PER_USE,
    SHARE,
    USE,
    ResultTable,
    Row,
    columns_in,
    range_columns,
    unitless_columns,
)

ESTIMATED = PARAMETER_UNITS | columns_in(USE, "mean_life", "b10")
TREND = unitless_columns("trend.test", "trend.statistic", "trend.p_value")
THETA = _("{unit} to the power delta")

OF_LIVES = {
    **unitless_columns("logged_failures", "failures", "censored", "enough_failures", "cautions"),
    "distribution_supplied": "",
    **DISTRIBUTION,
    **columns_in(USE, "mean_life", "b10"),
    "bounds.confidence": SHARE,
    **{f"bounds.{name}.{end}": ESTIMATED[name] for name in ESTIMATED for end in ("lower", "upper")},
    "shape_lower_bound": "",
    **{f"kolmogorov.{each.name}": "" for each in fields(Kolmogorov)},
    **TREND,
    **{"theta_form.delta": "", "theta_form.theta": THETA},
    **{"two_halves.delta": "", "two_halves.theta": THETA},
}
OF_REPAIRS = {
    **unitless_columns("logged_failures", "failures", "enough_failures", "cautions"),
    **TREND,
    **POWER_LAW,
    **range_columns("power_law.shape_bounds", ""),
}
FITS = {
    **DISTRIBUTION,
    "used": "",
    **columns_in(USE, "mean_life", "b10"),
    **unitless_columns("log_likelihood", "aic", "aicc", "not_fitted"),
}
CAUSES = {**unitless_columns("cause", "failures", "wears"), **DISTRIBUTION}
CURVE = {
    "age": USE,
    **columns_in(SHARE, "survival", "survival_lower", "survival_upper", "failure_probability"),
    **columns_in(PER_USE, "density", "hazard"),
}
CUMULATIVE = {"age": USE, **columns_in(_("failures of one system"), "mean", "lower", "upper")}


def check_tables(analysis: Analysis, common: Row) -> list[ResultTable]:
    if analysis.as_system:
        points = mean_cumulative(histories_of(analysis.lives)).rows() if analysis.failures else []
        return [
            ResultTable("checks", OF_REPAIRS, _checks(analysis, OF_REPAIRS), common),
            ResultTable("mean_cumulative", CUMULATIVE, points, common),
        ]
    return [
        ResultTable("checks", OF_LIVES, _checks(analysis, OF_LIVES), common),
        ResultTable("fits", FITS, _fits(analysis), common),
        ResultTable("curve", CURVE, analysis.details.get("curve", []), common),
        *([ResultTable("causes", CAUSES, analysis.causes, common)] if analysis.causes else []),
    ]


def _checks(analysis: Analysis, columns: Row) -> Iterator[Row]:
    if not (analysis.logged_failures or analysis.censored):
        return
    unit = analysis.component.type.get_unit_display()
    yield (
        {name.split(".")[0]: None for name in columns}
        | analysis.details
        | {
            "logged_failures": analysis.logged_failures,
            "failures": analysis.failures,
            "censored": analysis.censored,
            "enough_failures": analysis.failures >= FEWEST_FAILURES,
            "cautions": " ".join(wording(each, unit) for each in analysis.cautions),
            "distribution": analysis.distribution,
            "distribution_supplied": analysis.supplied,
            "shape_lower_bound": analysis.shape_lower,
        }
    )


def _fits(analysis: Analysis) -> Iterator[Row]:
    blank = dict.fromkeys(FITS)
    for fit in FitSerializer(analysis.fits, many=True).data:
        law = distribution_row(fit["distribution"])
        used = analysis.has_telling_fit and fit["distribution"] == analysis.distribution
        lives = {"used": used, "mean_life": law.mean_life, "b10": law.b10}
        yield blank | fit | ({"used": False} if analysis.may_be_repairs else lives)
    for each in analysis.not_fitted:
        family = {"family": each["family"]}
        yield blank | {"distribution": family, "used": False, "not_fitted": gettext(each["reason"])}
