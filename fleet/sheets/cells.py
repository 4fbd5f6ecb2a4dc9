"""Read a column's cells as text, numbers, dates or yes and no.

A spelling such as 1,234 or 03/04/2020 has two readings. The column's other cells decide between
them, and for numbers the sheet's. Where they do not, the file is refused with the option that
settles it: nothing is guessed.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.utils.translation import gettext as _

from fleet.models.record import tidy

DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = ("dmy", "mdy", "ymd")

NO_VALUE = {"", "-", "–", "—", "na", "n/a", "null", "none"}
YES, NO = {"yes", "y", "true", "1", "tak", "x"}, {"no", "n", "false", "0", "nie"}
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
EXCEL_EPOCH = date(1899, 12, 30)
TIME_OF_DAY = re.compile(
    r"[t ,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$"
)


@dataclass(frozen=True)
class Unreadable:
    """Stands for the value of a cell that could not be read."""

    reason: str


Readings = dict[str, Any]  # convention → the cell's value under it


def text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():  # a workbook keeps vehicle 5297 as 5297.0
        return str(int(cell))
    return unicodedata.normalize("NFC", str(cell)).strip()


def texts(cells: Sequence[Any]) -> list[Any]:
    return [text(cell).replace("\N{NO-BREAK SPACE}", " ") or None for cell in cells]


def names(cells: Sequence[Any]) -> list[Any]:
    return [tidy(text(cell)) or None for cell in cells]


def keywords(cells: Sequence[Any]) -> list[Any]:
    return [_spelling(cell) or None for cell in cells]


def flags(cells: Sequence[Any]) -> list[Any]:
    known = dict.fromkeys(YES, True) | dict.fromkeys(NO, False) | dict.fromkeys(NO_VALUE)
    return [
        known.get(_spelling(cell), Unreadable(_("“%s” is neither yes nor no.") % text(cell)))
        for cell in cells
    ]


def exact_numbers(cells: Sequence[Any], mark: str | None, ambiguous: str) -> list[Any]:
    return _by_one_convention(
        cells,
        decimal_readings,
        [mark] if mark else list(DECIMAL_MARKS),
        unreadable=_("“%s” is not a number, or not written like the rest of the column."),
        ambiguous=ambiguous,
    )


def numbers(cells: Sequence[Any], mark: str | None) -> list[Any]:
    """Decimals, rounded to the two places that records keep."""
    ambiguous = _("“%s” can be read in two ways. Give --decimal point or --decimal comma.")
    return [
        value.quantize(Decimal("0.01"), ROUND_HALF_UP) if isinstance(value, Decimal) else value
        for value in exact_numbers(cells, mark, ambiguous)
    ]


def decimal_mark(cells: Iterable[Any]) -> str | None:
    """The one mark under which all of these cells can be read, if there is just one."""
    marks = set(DECIMAL_MARKS)
    for cell in set(cells):
        marks &= decimal_readings(cell).keys() or marks
    return marks.pop() if len(marks) == 1 else None


def whole_numbers(cells: Sequence[Any], mark: str | None) -> list[Any]:
    def whole(value: Any) -> Any:
        if not isinstance(value, Decimal):
            return value
        return Unreadable(_("%s is not a whole number.") % value) if value % 1 else int(value)

    return [whole(value) for value in numbers(cells, mark)]


def dates(cells: Sequence[Any], order: str | None) -> list[Any]:
    return _by_one_convention(
        cells,
        _date_readings,
        [order] if order else list(DATE_ORDERS),
        unreadable=_("“%s” is not a date, or not written like the rest. Write it as 2024-12-31."),
        ambiguous=_("“%s” can be read in more than one way. Give --dates dmy, mdy or ymd."),
    )


def _by_one_convention(
    cells: Sequence[Any],
    readings_of: Callable[[Any], Readings],
    conventions: list[str],
    unreadable: str,
    ambiguous: str,
) -> list[Any]:
    filled = {cell: readings_of(cell) for cell in set(cells) if _spelling(cell) not in NO_VALUE}
    support = {name: sum(name in each for each in filled.values()) for name in conventions}
    best = [name for name in conventions if support[name] == max(support.values())]
    values = {}
    for cell, readings in filled.items():
        found = {readings.get(name) for name in best}
        if len(found) > 1:
            values[cell] = Unreadable(ambiguous % text(cell))
        else:
            value = found.pop()
            values[cell] = Unreadable(unreadable % text(cell)) if value is None else value
    return [values.get(cell) for cell in cells]


def _spelling(cell: Any) -> str:
    return tidy(text(cell)).lower()


def decimal_readings(cell: Any) -> Readings:
    """The cell's value under each decimal mark that can read it."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        plain = {name: str(cell) for name in DECIMAL_MARKS}
    else:
        spelling = _spelling(cell).replace("−", "-").replace("’", "'")
        plain = {}
        for name, mark in DECIMAL_MARKS.items():
            group = r"[, ']" if mark == "." else r"[. ']"
            whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+"
            pattern = rf"([+-]?)({whole}|(?=.\d))(?:[{mark}](\d*))?(e[+-]?\d{{1,2}})?"
            if match := re.fullmatch(pattern, spelling, re.ASCII):
                sign, digits, fraction, exponent = match.groups("")
                plain[name] = f"{sign}0{re.sub(group, '', digits)}.{fraction}{exponent}"
    values = {name: Decimal(each) for name, each in plain.items()}
    return {
        name: value for name, value in values.items() if value.is_finite() and value.adjusted() < 20
    }


def _date_readings(cell: Any) -> Readings:
    if isinstance(cell, date):
        return dict.fromkeys(DATE_ORDERS, cell.date() if isinstance(cell, datetime) else cell)
    spelling = TIME_OF_DAY.sub("", _spelling(cell))
    if re.fullmatch(r"\d{5}(\.\d+)?", spelling):
        return dict.fromkeys(DATE_ORDERS, EXCEL_EPOCH + timedelta(days=int(spelling[:5])))
    if re.fullmatch(r"\d{8}", spelling):
        spelling = f"{spelling[:4]}-{spelling[4:6]}-{spelling[6:]}"
    parts = re.split(r"[-/., ]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", spelling).rstrip("."))
    if len(parts) != 3:
        return {}
    found = {
        order: day for order in DATE_ORDERS if (day := _date(dict(zip(order, parts, strict=True))))
    }
    # A full year in front, or a month's name, is clear whatever the column's order.
    if len(found) == 1 and (len(parts[0]) == 4 or not "".join(parts).isdigit()):
        return dict.fromkeys(DATE_ORDERS, *found.values())
    return found


def _date(parts: dict[str, str]) -> date | None:
    year, month, day = parts["y"], parts["m"], parts["d"]
    named = [n for n, name in enumerate(MONTHS, 1) if len(month) > 2 and name.startswith(month)]
    if len(year) not in (2, 4) or len(day) > 2 or (len(month) > 2 and not named):
        return None
    try:
        full_year = int(year)
        if len(year) == 2:  # a log looks back, so take the latest such year
            full_year += 2000 if full_year + 2000 <= date.today().year + 1 else 1900
        return date(full_year, named[0] if named else int(month), int(day))
    except ValueError:
        return None
