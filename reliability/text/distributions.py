"""Describe a fitted distribution as a row of a table."""

import math
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet.models import Family
from reliability.numerics.distributions import from_dict, parameter_names

PARAMETER_LABELS = {
    "shape": _("shape"),
    "scale": _("scale"),
    "mu": _("log median"),
    "sigma": _("log spread"),
    "mean": _("mean"),
    "sd": _("deviation"),
}


@dataclass(frozen=True)
class DistributionRow:
    family: str
    name: Any
    parameters: list[tuple[Any, float]]
    mean_life: float | None
    b10: float


def distribution_row(description: dict[str, Any]) -> DistributionRow:
    family, life = description["family"], from_dict(description).positive()
    return DistributionRow(
        family=family,
        name=Family(family).label,
        parameters=[(PARAMETER_LABELS[n], description[n]) for n in parameter_names(family)],
        mean_life=life.mean_life if math.isfinite(life.mean_life) else None,
        b10=float(life.quantile(0.1)),
    )


def fit_rows(fits: list[dict[str, Any]], not_fitted: list[dict[str, str]]) -> dict[str, Any]:
    """Build the rows of the table of fits from an analysis's own fields."""
    return {
        "fits": [each | {"law": distribution_row(each["distribution"])} for each in fits],
        "not_fitted": [(Family(each["family"]).label, _(each["reason"])) for each in not_fitted],
    }
