"""Lifetime mathematics that needs no Django. docs/python.md is its guide."""

from typing import TYPE_CHECKING

from reliability.numerics._exports import export_lazily

__all__ = [
    "Distribution",
    "Exponential",
    "Fleet",
    "Gamma",
    "History",
    "InvalidInput",
    "KaplanMeier",
    "Knowledge",
    "Lognormal",
    "NoEstimate",
    "Normal",
    "Sample",
    "Weibull",
    "age_reached",
    "average_models",
    "fit",
    "fit_all",
    "fit_power_law",
    "laplace",
    "likely_region",
    "mean_cumulative",
    "mean_life_lower_bound",
    "step_past",
    "until_replaced",
]

if TYPE_CHECKING:
    from reliability.numerics.age_exploration import age_reached, step_past
    from reliability.numerics.averaging.model import Knowledge, average_models
    from reliability.numerics.bounds import likely_region, mean_life_lower_bound
    from reliability.numerics.distributions import (
        Distribution,
        Exponential,
        Gamma,
        Lognormal,
        Normal,
        Weibull,
    )
    from reliability.numerics.errors import InvalidInput, NoEstimate
    from reliability.numerics.fitting import fit, fit_all
    from reliability.numerics.fleet_availability import Fleet
    from reliability.numerics.imperfect_repair import until_replaced
    from reliability.numerics.kaplan_meier import KaplanMeier
    from reliability.numerics.repairable import History, fit_power_law, mean_cumulative
    from reliability.numerics.sample import Sample
    from reliability.numerics.trend import laplace
else:
    __getattr__, __dir__ = export_lazily(__name__)
