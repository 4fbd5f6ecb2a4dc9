"""Columns and helpers that the exports of several results share."""

from types import SimpleNamespace
from typing import Any

from django.utils.translation import gettext_lazy as _

from resurs.exports.results import USE, columns_in, unitless_columns

PARAMETER_UNITS: dict[str, Any] = {
    "shape": "",
    "scale": USE,
    "mu": _("natural logarithm of {unit}"),
    "sigma": "",
    "mean": USE,
    "sd": USE,
}
DISTRIBUTION = unitless_columns("distribution.family") | {
    f"distribution.{name}": unit for name, unit in PARAMETER_UNITS.items()
}
POWER_LAW = unitless_columns("power_law.shape") | columns_in(USE, "power_law.scale")


def knowing(stale: set[int]) -> dict[str, Any]:
    """The context in which a serializer can say which types' results are stale."""
    return {"view": SimpleNamespace(stale=stale)}
