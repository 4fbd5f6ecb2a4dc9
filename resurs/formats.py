"""Format numbers, percentages and dates for people to read."""

import math
from decimal import Decimal

from django.utils.formats import number_format
from django.utils.translation import gettext as _

Number = float | Decimal

NOTHING = "–"


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def round_range(low: float, high: float | None, inward: bool = False) -> tuple[float, float | None]:
    """Two digits, or more where the range is narrow. Rounding never claims more than was found.

    So a range of doubt is widened, and a range of what is allowed is narrowed: `inward`.
    """
    width = math.inf if high is None else high - low

    def rounded(value: float, up: bool) -> float:
        if value <= 0 or width <= 0:
            return significant(value, 2)
        step = 10.0 ** math.floor(math.log10(min(value / 10, width / 3)))
        steps = round(value / step, 9)
        return significant(step * (math.ceil(steps) if up else math.floor(steps)), 12)

    return rounded(low, inward), None if high is None else rounded(high, not inward)


def number(value: Number | None, digits: int | None = None) -> str:
    """Group thousands, and round to so many significant digits if asked."""
    if value is None or not math.isfinite(value):
        return NOTHING
    exact = Decimal(f"{value:.{digits or 14}g}").normalize() + 0
    if exact and not -9 <= exact.adjusted() < 15:
        return f"{exact:.{(digits or 3) - 1}e}"
    return number_format(Decimal(f"{exact:f}"), force_grouping=True)


def precise(value: Number | None) -> str:
    """Five significant digits, trailing zeros kept, but never less than the whole part."""
    size = abs(float(value or 0))
    if not 1e-9 <= size < 1e15:
        return number(value, 5)
    places = max(0, 4 - math.floor(math.log10(size)))
    return number_format(Decimal(f"{value:.{places}f}"), force_grouping=True)


def percent(share: float | None, places: int = 0) -> str:
    """Format a share as a percentage. One near 0% or 100% is never shown as exactly that."""
    if share is None:
        return NOTHING
    step = 10.0**-places
    shown, sign = round(100 * share, places) + 0.0, ""
    if shown == 0 and share > 0:
        shown, sign = step, "<"
    elif shown == 100 and share < 1:
        shown, sign = 100 - step, ">"
    return f"{sign}{number_format(f'{shown:.{places}f}')}%"


def shown(value: object) -> str:
    """Any value of a record. Dates are year first, which no reader can take for another day."""
    if value is None or value == "":
        return NOTHING
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, int | float | Decimal):
        return number(value)
    if isinstance(value, dict):
        return ", ".join(f"{name} {shown(each)}" for name, each in value.items())
    if isinstance(value, list):
        return ", ".join(map(shown, value)) or NOTHING
    return str(value)


def one(unit: object) -> str:
    """A unit as it stands after "per". All but days are symbols."""
    return _("day") if str(unit) == _("days") else str(unit)


def with_unit(text: str, unit: object) -> str:
    unit = one(unit) if unit and text == "1" else unit
    return f"{text}\N{NO-BREAK SPACE}{unit}" if unit and text != NOTHING else text
