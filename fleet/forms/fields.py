"""Form fields that read a number as people type it: 123 456, 12,5 or 1.234,50."""

import re
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet.importer.parsers.cells import decimal_readings
from fleet.models import Reserve

# These replace the model's own labels, which released migrations have fixed.
RESERVE_CHOICES = [
    (Reserve.HOT.value, gettext_lazy("Spare vehicles take turns in service (hot reserve)")),
    (Reserve.COLD.value, gettext_lazy("Spare vehicles are parked until needed (cold reserve)")),
]

# A unit or a currency would be dropped unconverted, and a letter among digits is a slip.
_FIGURES = re.compile(r"[\d\s.,'’+−-]+")
_GROUPED = re.compile(r"\d{1,3}(\.\d{3}){2,}")
_THREE_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}\.\d{3}")


def parse_number(text: str, whole: bool) -> Decimal:
    """Parse a typed number. An ambiguous 1,234 is refused, unless the number must be `whole`."""
    found = set(decimal_readings(text).values()) if _FIGURES.fullmatch(text) else set()
    if not found:
        raise ValidationError(_("Enter a number, such as 1234 or 12.5."), "invalid")
    small, large = min(found, key=abs), max(found, key=abs)
    if small != large and not whole:
        rounded = small.quantize(Decimal("0.01"), ROUND_HALF_UP)
        raise _ambiguous(text, large, format_decimal(rounded))
    return Decimal(format_decimal(large))


def _ambiguous(typed: str, large: Decimal, small: str) -> ValidationError:
    text = _("“%(typed)s” can be read in two ways. Type %(large)s or %(small)s.")
    values = {"typed": typed, "large": format_decimal(large), "small": small}
    return ValidationError(text, "ambiguous", values)


def format_decimal(value: Decimal) -> str:
    """Write a decimal without trailing zeros: 312400, not 312400.00."""
    return f"{value.normalize():f}"


class TypedDecimal(forms.DecimalField):
    # In a box of the type "number", browsers drop a comma that their language does not expect.
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
    whole = False

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        return parse_number(text, self.whole) if text else None


class TypedOdometer(TypedDecimal):
    whole = True  # no meter shows thousandths


class TypedInteger(forms.IntegerField):
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})

    def to_python(self, value: Any) -> int | None:
        text = "" if value is None else str(value).strip()
        return super().to_python(text and format_decimal(parse_number(text, whole=True)))


class TypedFloat(forms.FloatField):
    """For a model's figures, which may well have three decimals.

    So 20.000 is asked about, unless thousands make no sense: `small`, or past `max_value`.
    """

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def __init__(self, *, small: bool = False, **options: Any) -> None:
        super().__init__(**options)
        self.small = small or options.get("max_value", 1000) < 1000

    def prepare_value(self, value: Any) -> Any:
        return self.settled(f"{value}") if isinstance(value, float) else value

    def settled(self, text: str) -> str:
        """A figure whose point is known to be a decimal one, written so that it is not asked."""
        return f"{text}0" if _THREE_DECIMALS.fullmatch(text) and not self.small else text

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        is_plain = re.fullmatch(r"[^,\s']*", text) and not _GROUPED.fullmatch(text)
        readings = {} if is_plain and self.settled(text) == text else decimal_readings(text)
        if len(found := sorted(set(readings.values()), key=abs)) > 1:
            raise _ambiguous(text, found[1], self.settled(format_decimal(found[0])))
        return super().to_python(found[0] if found else text)
