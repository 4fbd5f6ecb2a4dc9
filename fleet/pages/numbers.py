"""Form fields that read a number as people type it: 123 456, 12,5 or 1.234,50."""

import re
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.sheets.cells import decimal_readings

# A unit or a currency would be dropped unconverted, and a letter among digits is a slip.
_FIGURES = re.compile(r"[\d\s.,'’+−-]+")


def typed_number(text: str, whole: bool) -> Decimal:
    """1,234 has two readings. It is asked about, unless thousandths make no sense: `whole`."""
    found = set(decimal_readings(text).values()) if _FIGURES.fullmatch(text) else set()
    if not found:
        raise ValidationError(_("Enter a number, such as 1234 or 12.5."), "invalid")
    small, large = min(found, key=abs), max(found, key=abs)
    if small != large and not whole:
        rounded = small.quantize(Decimal("0.01"), ROUND_HALF_UP)
        raise ValidationError(
            _("“%(typed)s” can be read in two ways. Type %(large)s or %(small)s."),
            "ambiguous",
            {"typed": text, "large": plain(large), "small": plain(rounded)},
        )
    return Decimal(plain(large))


def plain(value: Decimal) -> str:
    """312400, not 312400.00."""
    return f"{value.normalize():f}"


class TypedDecimal(forms.DecimalField):
    # In a box of the type "number", browsers drop a comma that their language does not expect.
    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
    whole = False

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        return typed_number(text, self.whole) if text else None


class TypedOdometer(TypedDecimal):
    whole = True  # no meter shows thousandths


class TypedInteger(forms.IntegerField):
    widget = forms.TextInput({"inputmode": "numeric", "autocomplete": "off"})

    def to_python(self, value: Any) -> int | None:
        text = "" if value is None else str(value).strip()
        return super().to_python(text and plain(typed_number(text, whole=True)))


class TypedFloat(forms.FloatField):
    """For a model's figures, which may well have three decimals. A lone point is always one."""

    widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        readings = {} if re.fullmatch(r"[^,\s']*", text) else decimal_readings(text)
        if len(found := sorted(set(readings.values()), key=abs)) > 1:
            raise ValidationError(
                _("“%(typed)s” can be read in two ways. Type %(large)s or %(small)s."),
                "ambiguous",
                {"typed": text, "large": plain(found[1]), "small": plain(found[0])},
            )
        return super().to_python(found[0] if found else text)
