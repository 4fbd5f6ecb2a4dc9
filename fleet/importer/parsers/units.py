"""Numbers with a unit or a currency, in the cell or in the heading."""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from fleet.importer.columns import vocabulary
from fleet.importer.files.workbook_cells import Formatted
from fleet.importer.parsers import cells
from fleet.importer.parsers.dates import EXCEL_EPOCH

_SPELLINGS = {
    "km": "km kms kilometre kilometres kilometer kilometers км",
    "mi": "mi mile miles mil",
    "h": "h hr hrs hour hours godz godziny godzin mth rbh std stunden ч час часов",
    "min": "min mins minute minutes minut minuty minuten мин",
    "days": "d day days dni dzień tage дн дней",
    "%": "%",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

_CODES = "eur usd gbp pln chf czk huf sek nok dkk rub uah cad aud nzd ron bgn jpy cny inr brl mxn"
_SIGNS = {
    "€": "eur",
    "euro": "eur",
    "£": "gbp",
    "$": "usd cad aud nzd mxn",
    "us$": "usd",
    "c$": "cad",
    "a$": "aud",
    "nz$": "nzd",
    "r$": "brl",
    "zł": "pln",
    "zl": "pln",
    "kč": "czk",
    "ft": "huf",
    "kr": "sek nok dkk",
    "fr": "chf",
    "₽": "rub",
    "руб": "rub",
    "р": "rub",
    "грн": "uah",
    "₴": "uah",
    "¥": "jpy cny",
    "₹": "inr",
}
# Each way to write a currency, with those that it may stand for.
CURRENCIES = {code: frozenset([code]) for code in _CODES.split()} | {
    sign: frozenset(codes.split()) for sign, codes in _SIGNS.items()
}

# In the first unit of each family.
_LENGTHS = {"km": Decimal(1), "mi": Decimal("1.609344")}
_LENGTHS |= {f"thousand {unit}": 1000 * size for unit, size in _LENGTHS.items()}
_TIMES = {"min": Decimal(1), "h": Decimal(60), "days": Decimal(1440)}
_PARTS = re.compile(
    r"([-−(]?) ?([^\d\s.,+−(-]*)(?:(?<=[^\W\d])\.)? ?([-+−]?[.,]?\d(?:.*\d)?(?:[.,]-?)?) ?(\D*)"
)
THOUSANDS = vocabulary.THOUSANDS | {"k"}  # beside a number
_PIECES = ("pc", "pcs", "szt", "stk", "шт")
_DASH = re.compile(r"([^\s-]*) ?- ?([^\s-]*)")
_CREDIT = re.compile(r"([^-−(]*\d) ?(?:-|cr)")  # as accounting programs write a minus
_CLOCK = re.compile(r"(\d{1,5})(?::| ?h ?)([0-5]?\d)(?::([0-5]\d)| ?m(?:in)?)?", re.ASCII)


class Amount(NamedTuple):
    value: Decimal
    unit: str  # a key of _SPELLINGS or of CURRENCIES, or empty


def fitting_units() -> list[str]:
    return [*_LENGTHS, *_TIMES]


def unit_named(word: str) -> str | None:
    word = word.strip(" .")
    return UNITS.get(word) or (word if word in CURRENCIES else None)


def amount_readings(cell: Any) -> cells.Readings:
    """The cell's Amount under each decimal mark that can read it."""
    if isinstance(cell, date) and cell.year == 1900:  # over 24 hours, in a cell formatted as a time
        # Excel counts a 29 February 1900, so the days before it are one out.
        cell = datetime.fromisoformat(cell.isoformat()) - EXCEL_EPOCH - timedelta(cell.month < 3)
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        return _minutes(Decimal(round(cell.total_seconds())) / 60)
    if plain := cells.decimal_readings(cell):
        return {mark: Amount(value, "") for mark, value in plain.items()}
    if isinstance(cell, Formatted):
        numbers = cells.decimal_readings(float(cell.number))
        return _in_unit(numbers, cells.spelling(cell.unit))
    written = cells.spelling(cell)[:100]
    if (dash := _DASH.fullmatch(written)) and (sign := dash[1] + dash[2]) in CURRENCIES:
        return dict.fromkeys(cells.DECIMAL_MARKS, Amount(Decimal(0), sign))  # accountants' zero
    if clock := _CLOCK.fullmatch(written):
        hours, minutes, seconds = map(Decimal, clock.groups("0"))
        return _minutes(60 * hours + minutes + seconds / 60)
    if credit := _CREDIT.fullmatch(written):
        written = f"-{credit[1]}"
    if not (parts := _PARTS.fullmatch(written)):
        return {}
    sign, before, number, after = parts.groups()
    if sign == "(" and not after.endswith(")"):  # accountants' minus
        return {}
    readings = {mark: -e if sign else e for mark, e in cells.decimal_readings(number).items()}
    return _in_unit(readings, f"{before} {after.removesuffix(')') if sign == '(' else after}")


def converted(amount: Amount, unit: str) -> Decimal | cells.Unreadable:
    """Convert an amount to `unit`, rounded to the two decimal places that records keep."""
    value = amount.value
    if amount.unit not in ("", unit):
        family = next((each for each in (_LENGTHS, _TIMES) if amount.unit in each), {})
        if unit not in family:
            text = _("%(value)s is in %(given)s, but this counts in %(wanted)s.")
            return cells.Unreadable(text % {"value": value, "given": amount.unit, "wanted": unit})
        value = value * family[amount.unit] / family[unit]
    return value.quantize(Decimal("0.01"), ROUND_HALF_UP) + 0


def _in_unit(numbers: cells.Readings, written: str) -> cells.Readings:
    """`written` has the words around the number."""
    words = [bare for word in written.split() if (bare := word.strip(".")) not in ("", *_PIECES)]
    factor = 1000 if words and words[0] in THOUSANDS else 1
    named = " ".join(words[factor > 1 :])
    if (unit := named and unit_named(named)) is None:
        return {}
    return {mark: Amount(factor * value, unit) for mark, value in numbers.items()}


def _minutes(count: Decimal) -> cells.Readings:
    return dict.fromkeys(cells.DECIMAL_MARKS, Amount(count, "min"))
